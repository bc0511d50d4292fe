"""The data in a file, recognised by content and never by the file's name. Nothing is unpickled."""

import codecs
import io
import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import prod
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...basics.arguments import expanded
from ...errors import quoted
from ..core.documents import Array, Pairs, Parts, Stored
from ..core.limits import MAX_FILE_BYTES, check_size
from ..core.refusal import Code, Refusal
from ..core.report import Report
from .matlab import SAVE_ALONE, MatFile
from .silence import silenced
from .workbook import sheets_of

_PICKLE = (
    Code.UNSUPPORTED,
    "The file contains pickled Python objects, which are not loaded because loading them could "
    "run code",
    "Save the plain amplitudes with numpy.save(name, numpy.asarray(state, complex))",
)
_ZIP, _WORKBOOK = b"PK\3\4", "xl/workbook.xml"
# Version 4 has no mark but its header: a type, two sizes, a complex flag and a length.
_MAT_4 = rb"[\0-\x34]\0{3}...\0...\0[\0\1]\0{3}[\2-\x40]\0{3}[A-Za-z]"
_MAT_5 = b"MATLAB 5.0 MAT"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class NamesakeFile:
    """A file whose name, as the user typed it, could also be read as a named state."""

    name: str

    def __fspath__(self) -> str:
        return self.name

    @property
    def remark(self) -> str:
        return (
            f"{quoted(self.name)} was read as the file of that name, and not as a named state. "
            f"Write {quoted(f'({self.name})')} for the state, or {quoted(f'./{self.name}')} for "
            "the file."
        )


def read_path(path: str | os.PathLike[str]) -> bytes:
    try:
        with expanded(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise Refusal(
            Code.NO_FILE, f"Cannot read {quoted(path, 200)}: {error.strerror}", "Check the path"
        ) from None


def check_file(data: bytes) -> None:
    """Refuse a file that is too large, or whose format is known and is not read."""
    if len(data) > MAX_FILE_BYTES and data.startswith(_MAT_5):
        problem = f"The file exceeds the limit of {MAX_FILE_BYTES >> 20} MB"
        raise Refusal(Code.TOO_LARGE, problem, SAVE_ALONE)
    check_size(len(data))
    if data[:1] == b"\x80" or data.startswith((b"(lp0\n", b"(dp0\n", b"cnumpy", b"ccopy_reg")):
        raise Refusal(*_PICKLE)
    if data.startswith((b"MATLAB 7.3 MAT", b"\x89HDF")):
        problem = "HDF5 files, including MATLAB files of version 7.3, cannot be read"
        raise Refusal(Code.UNSUPPORTED, problem, "In MATLAB, use save('psi.mat', 'psi', '-v7')")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        problem = "Files in the old .xls format cannot be read"
        raise Refusal(Code.UNSUPPORTED, problem, "Save the sheet as .xlsx or CSV")


@contextmanager
def refusing_damage() -> Iterator[None]:
    """For decoding a file. The libraries fail on damage in many different ways."""
    try:
        with silenced():
            yield
    except Refusal:
        raise
    except Exception as error:
        problem = f"The file is damaged ({quoted(error)})"
        raise Refusal(Code.DAMAGED, problem, "Save it again") from None


def is_npy(data: bytes) -> bool:
    return data.startswith(b"\x93NUMPY")


def open_npy(data: bytes, report: Report) -> Array:
    report.describe("a .npy file")
    return Array(_npy(io.BytesIO(data)))


def is_mat(data: bytes) -> bool:
    return data.startswith(_MAT_5) or bool(re.match(_MAT_4, data, re.DOTALL))


def open_mat(data: bytes, report: Report) -> Parts:
    report.describe("a .mat file")
    return Parts(MatFile(data).variables() if data.startswith(_MAT_5) else _old_mat(data))


def is_xlsx(data: bytes) -> bool:
    return data.startswith(_ZIP) and _WORKBOOK in _members(data)


def open_xlsx(data: bytes, report: Report) -> Parts:
    return Parts(sheets_of(io.BytesIO(data), report))


def is_npz(data: bytes) -> bool:
    return data.startswith(_ZIP) and _WORKBOOK not in _members(data)


def open_npz(data: bytes, report: Report) -> Parts:
    if not all(name.endswith(".npy") for name in _members(data)):
        problem = "This archive is neither a .npz nor an .xlsx file"
        raise Refusal(Code.UNSUPPORTED, problem, "Save the data as CSV or .npy")
    report.describe("a .npz file")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return Parts(Pairs((x[:-4], _Member(archive.read(x))) for x in archive.namelist()))


def _members(data: bytes) -> list[str]:
    """The names in an archive, once it is known to be safe to unpack."""
    with refusing_damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        if any(name.endswith(".pkl") for name in archive.namelist()):
            raise Refusal(*_PICKLE)
        check_size(sum(member.file_size for member in archive.infolist()))
        return archive.namelist()


def _npy_header(file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    return shape, dtype


def _npy(file: IO[bytes]) -> NDArray[Any]:
    shape, dtype = _npy_header(file)
    if dtype.hasobject:
        raise Refusal(*_PICKLE)
    check_size(prod(shape) * dtype.itemsize)
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


class _Member(Stored):
    """An array of a .npz file. One of objects is refused only if it is chosen."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._shape, self._dtype = _npy_header(io.BytesIO(data))

    def value(self) -> NDArray[Any]:
        return _npy(io.BytesIO(self._data))

    def is_many(self) -> bool:
        return self._dtype.hasobject or prod(self._shape) > 1

    def has_array(self) -> bool:
        return self._dtype.kind in "biufc"

    def may_be_few(self, most: int) -> bool:
        return not self._dtype.hasobject and prod(self._shape) <= most

    def labels(self) -> NDArray[Any] | None:
        return self.value().astype(str) if self._dtype.kind in "SU" else None


def _old_mat(data: bytes) -> Pairs:
    """SciPy reads version 4 in plain Python, so that damage cannot crash it."""
    from scipy.io import loadmat

    arrays = loadmat(io.BytesIO(data))
    check_size(sum(8 * prod(array.shape) for array in arrays.values()))
    dense = (x.toarray() if hasattr(x, "toarray") else x for x in arrays.values())
    return Pairs(zip(arrays, dense, strict=True))


def text_in(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:100]:
        encoding = "utf-16-le" if data[1:100:2].count(0) > data[:100:2].count(0) else "utf-16-be"
    # A byte of some other code page is harmless in a title, and a syntax error anywhere else.
    text = data.decode(encoding or "utf-8-sig", errors="replace")
    if any(chr(code) in text for code in range(9)) or text.count("\ufffd") > 20 + len(text) // 20:
        raise Refusal(
            Code.DAMAGED,
            "The file is not a text, .npy, .npz, .mat or .xlsx file",
            "Save it in one of these formats",
        )
    return text
