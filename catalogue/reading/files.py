"""What a file holds, told from its content and never from its name. Nothing is unpickled."""

import codecs
import io
import os
import re
import warnings
import zipfile
from collections.abc import Callable, Sequence
from math import prod
from typing import IO, Any

from numpy.lib import format as npy
from numpy.typing import NDArray

from ..basics.arguments import expanded
from ..errors import StateError, quoted
from .headings import real_and_imaginary
from .record import Record
from .sheets import Sheet, load_sheet
from .sizes import MAX_FILE_BYTES

_PICKLE = (
    "This is a pickle, or an array of objects, and loading one could run code. "
    "Save plain amplitudes with numpy.save(name, numpy.asarray(state, complex))."
)
# Version 4 has no mark but its header: a type, two sizes, a complex flag and a length.
_MAT_4 = rb"[\0-\x34]\0{3}...\0...\0[\0\1]\0{3}[\2-\x40]\0{3}[A-Za-z]"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_path(path: str | os.PathLike[str]) -> bytes:
    try:
        with expanded(path).open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise StateError(f"Cannot read {quoted(path, 200)}: {error.strerror}.") from None


def contents(data: bytes, record: Record) -> str | NDArray[Any] | Sheet:
    _check_size(len(data))
    if data[:1] == b"\x80" or data.startswith((b"(lp0\n", b"(dp0\n", b"cnumpy", b"ccopy_reg")):
        raise StateError(_PICKLE)
    if data.startswith((b"MATLAB 7.3 MAT", b"\x89HDF")):
        raise StateError("HDF5 files are not read. In MATLAB, use save('psi.mat', 'psi', '-v7').")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise StateError("Old .xls files are not read. Save the sheet as .xlsx or CSV.")
    for magic, form, read in (
        (b"\x93NUMPY", "a .npy file", _npy),
        (b"PK\3\4", "a .npz file", _archive),
        (b"MATLAB 5.0 MAT", "a .mat file", _mat),
        (_MAT_4, "a .mat file", _mat),
    ):
        if re.match(magic, data, re.DOTALL):
            record.form = form
            try:
                with warnings.catch_warnings(action="ignore"):
                    return read(io.BytesIO(data))
            except StateError:
                raise
            except Exception as error:  # These readers fail on damage in many different ways.
                detail = quoted(error)
                raise StateError(f"The file is damaged ({detail}). Save it again.") from None
    return _decoded(data)


def _check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise StateError(f"The data is over the limit of {MAX_FILE_BYTES >> 20} MB.")


def _npy(file: IO[bytes]) -> NDArray[Any]:
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise StateError(_PICKLE)
    _check_size(prod(shape) * dtype.itemsize)
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def _archive(file: IO[bytes]) -> NDArray[Any] | Sheet:
    with zipfile.ZipFile(file) as archive:
        names = archive.namelist()
        if any(name.endswith(".pkl") for name in names):
            raise StateError(_PICKLE)
        _check_size(sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in names:
            return load_sheet(file)
        if not all(name.endswith(".npy") for name in names):
            raise StateError(
                "This archive is no .npz or .xlsx file. Save the state as CSV or .npy."
            )
        arrays = {name[:-4]: _npy(io.BytesIO(archive.read(name))) for name in names}
    names = [name for name, a in arrays.items() if a.size > 1 and a.dtype.kind in "iufc"]
    return _only(names, arrays.__getitem__)


def _mat(file: IO[bytes]) -> NDArray[Any]:
    from scipy.io import loadmat, whosmat

    others = ("char", "cell", "struct", "object", "function", "opaque")
    shapes = {
        n: shape for n, shape, kind in whosmat(file) if prod(shape) > 1 and kind not in others
    }

    def load(name: str) -> NDArray[Any]:
        _check_size(16 * prod(shapes[name]))
        file.seek(0)
        array = loadmat(file, variable_names=[name])[name]
        return array.toarray() if hasattr(array, "toarray") else array

    return _only(list(shapes), load)


def _only(names: Sequence[str], load: Callable[[str], NDArray[Any]]) -> NDArray[Any]:
    """The one array, or the one whose real and imaginary parts are two."""
    if parts := real_and_imaginary(names):
        real, imaginary = map(load, parts)
        if real.shape == imaginary.shape:
            return real + 1j * imaginary
    if len(names) != 1:
        listed = f" ({quoted(', '.join(names))}), which is ambiguous" if names else ""
        raise StateError(
            f"The file holds {len(names)} numeric arrays{listed}. Save just the state."
        )
    return load(names[0])


def _decoded(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:100]:
        encoding = "utf-16-le" if data[1:100:2].count(0) > data[:100:2].count(0) else "utf-16-be"
    # A byte of some other code page is harmless in a title, and a syntax error anywhere else.
    text = data.decode(encoding or "utf-8-sig", errors="replace")
    if any(chr(code) in text for code in range(9)) or text.count("\ufffd") > 20 + len(text) // 20:
        raise StateError("The file is not text, .npy, .npz, .mat or .xlsx. Save it as one of them.")
    return text
