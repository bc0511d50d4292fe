"""The data in a file, recognised by content and never by the file's name. Nothing is unpickled."""

import codecs
import io
import os
import re
import zipfile
from dataclasses import dataclass
from math import prod
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...basics.arguments import expanded
from ...errors import StateError, quoted
from ..amplitudes.parts import choose, is_one_array, joined, names_rows
from ..core.documents import Stored
from ..core.limits import MAX_FILE_BYTES, check_size
from ..core.record import Record, Refusal
from ..formula.values import Pairs
from ..tables.cells import is_label
from ..tables.headings import role_of
from .matlab import SAVE_ALONE, MatFile
from .silence import silenced
from .workbook import load_sheets

_PICKLE = (
    "The file contains pickled Python objects, which are not loaded because loading them could "
    "run code. Save the plain amplitudes with numpy.save(name, numpy.asarray(state, complex))."
)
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
        raise StateError(f"Cannot read {quoted(path, 200)}: {error.strerror}.") from None


def contents(data: bytes, record: Record) -> Any:
    """Text, an array, a dictionary of arrays, or `Sheets`."""
    if len(data) > MAX_FILE_BYTES and data.startswith(_MAT_5):
        raise Refusal(f"The file exceeds the limit of {MAX_FILE_BYTES >> 20} MB. {SAVE_ALONE}")
    check_size(len(data))
    if data[:1] == b"\x80" or data.startswith((b"(lp0\n", b"(dp0\n", b"cnumpy", b"ccopy_reg")):
        raise StateError(_PICKLE)
    if data.startswith((b"MATLAB 7.3 MAT", b"\x89HDF")):
        raise StateError(
            "HDF5 files, including MATLAB files of version 7.3, cannot be read. In MATLAB, use "
            "save('psi.mat', 'psi', '-v7')."
        )
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise StateError(
            "Files in the old .xls format cannot be read. Save the sheet as .xlsx or CSV."
        )
    for magic, form, read in (
        (b"\x93NUMPY", "a .npy file", lambda file, _: _npy(file)),
        (b"PK\3\4", "a .npz file", _archive),
        (_MAT_5, "a .mat file", lambda *_: _state_in(MatFile(data).variables(), record)),
        (_MAT_4, "a .mat file", _old_mat),
    ):
        if re.match(magic, data, re.DOTALL):
            record.form = form
            try:
                with silenced():
                    return read(io.BytesIO(data), record)
            except StateError:
                raise
            except Exception as error:  # These readers fail on damage in many different ways.
                detail = quoted(error)
                raise StateError(f"The file is damaged ({detail}). Save it again.") from None
    return _decoded(data)


def _npy_header(file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    return shape, dtype


def _npy(file: IO[bytes]) -> NDArray[Any]:
    shape, dtype = _npy_header(file)
    if dtype.hasobject:
        raise StateError(_PICKLE)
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


def _archive(file: IO[bytes], record: Record) -> Any:
    with zipfile.ZipFile(file) as archive:
        names = archive.namelist()
        if any(name.endswith(".pkl") for name in names):
            raise StateError(_PICKLE)
        check_size(sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in names:
            return load_sheets(file, record)
        if not all(name.endswith(".npy") for name in names):
            raise StateError(
                "This archive is neither a .npz nor an .xlsx file. Save the state as CSV or .npy."
            )
        return _state_in(Pairs((x[:-4], _Member(archive.read(x))) for x in names), record)


def _old_mat(file: IO[bytes], record: Record) -> Any:
    """SciPy reads version 4 in plain Python, so that damage cannot crash it."""
    from scipy.io import loadmat

    arrays = loadmat(file)
    check_size(sum(8 * prod(array.shape) for array in arrays.values()))
    dense = (x.toarray() if hasattr(x, "toarray") else x for x in arrays.values())
    return _state_in(Pairs(zip(arrays, dense, strict=True)), record)


def _state_in(parts: Pairs, record: Record) -> Any:
    """One array, or else a dictionary of those that make the state up."""
    arrays = choose(parts, record)
    if len(arrays) > 1 and _is_unrelated(name := list(arrays)[-1], arrays):
        record.skip("part", name)
        record.warn(
            f"{quoted(name, 30)} does not have the same length as the state, so it was not used."
        )
        del arrays[name]
    if len(arrays) > 1 and any(isinstance(array, Pairs) for array in arrays.values()):
        raise Refusal(
            f"The variables {quoted(', '.join(arrays))} seem to describe one state, but they are "
            f"not all plain arrays. {SAVE_ALONE}"
        )
    if not is_one_array(arrays):
        return {name: np.squeeze(array) for name, array in arrays.items()}
    found = joined(arrays, lambda array: array, record)
    return _state_in(found, record) if isinstance(found, Pairs) else found


def _is_unrelated(name: str, arrays: dict[str, Any]) -> bool:
    """Whether a variable like k or labels, as any workspace has, cannot label the state's rows."""
    state, keys = next(iter(arrays.values())), arrays[name]
    if not (names_rows(name) and isinstance(keys, np.ndarray) and isinstance(state, np.ndarray)):
        return False
    if ({state.size, *state.shape} & {keys.size, *keys.shape}) - {1}:
        return False
    is_words = keys.dtype.kind == "U" and not any(is_label(x) or x.isdecimal() for x in keys.flat)
    return is_words or role_of(name) == "index"


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:100]:
        encoding = "utf-16-le" if data[1:100:2].count(0) > data[:100:2].count(0) else "utf-16-be"
    # A byte of some other code page is harmless in a title, and a syntax error anywhere else.
    text = data.decode(encoding or "utf-8-sig", errors="replace")
    if any(chr(code) in text for code in range(9)) or text.count("\ufffd") > 20 + len(text) // 20:
        raise StateError(
            "The file is not a text, .npy, .npz, .mat or .xlsx file. Save it in one of these "
            "formats."
        )
    return text
