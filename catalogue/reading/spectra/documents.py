"""What a file of eigenvalues contains: a text, an array, a sheet, or several named arrays."""

import io
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from zipfile import ZipFile

import numpy as np

from ...errors import InputError, StateError
from ...points.beta import MAX_QUBITS
from ..core.limits import MAX_FILE_BYTES
from ..core.record import Record
from ..files.binary import contents
from ..files.matlab import MatFile, Variable
from ..files.workbook import Sheets
from ..formula.values import Pairs
from .headings import BAR, INDIRECT_BAR, VALUE, role_in_spectra
from .tables import Grid

_SEVERAL = (
    "It is unclear which array or sheet of this file contains the eigenvalues. Save them in a "
    "separate file."
)


def file_contents(data: bytes, record: Record) -> Any:
    names = _array_names(data)
    roles = {name: role_in_spectra(name.rpartition(".")[2]) for name in names}
    if len(names) < 2 or not {VALUE, BAR, INDIRECT_BAR} & set(roles.values()):
        return _one_part(data, record)
    parts = Pairs()
    for name, role in roles.items():
        is_needed = role in (VALUE, BAR, INDIRECT_BAR)
        try:
            part = _one_part(data, Record(select=name))
        except InputError:
            if is_needed:
                raise
            part = None
        if is_needed or (isinstance(part, np.ndarray) and part.size <= 2 * MAX_QUBITS):
            parts.append((name.rpartition(".")[2], part))
        else:
            record.skip("part", name)
    return parts


def _one_part(data: bytes, record: Record) -> Any:
    """The part that the reader of states would take. Its advice to select one does not apply."""
    own = Record(select=record.select)
    try:
        found = contents(data, own)
    except StateError as error:
        raise InputError(_SEVERAL if "--select" in str(error) else str(error)) from None
    record.skipped += own.skipped
    record.warnings += own.warnings
    if isinstance(found, dict):
        return found.get(record.select, found)
    if not isinstance(found, Sheets):
        return found
    rows, *others = found.grids.values()
    if others:
        raise InputError(_SEVERAL)
    filled = [row for row in rows if any(row)]
    if len(filled) > 1:
        return Grid(rows)
    cells = filled[0][min(n for n, cell in enumerate(filled[0]) if cell) :]
    return cells[0] if len(cells) == 1 else cells


def _array_names(data: bytes) -> list[str]:
    """The names in a .npz or .mat file. Any damage is reported when the file is read."""
    if len(data) <= MAX_FILE_BYTES:
        with suppress(Exception):
            if data.startswith(b"MATLAB 5.0 MAT"):
                return list(_field_names(MatFile(data).variables()))
            members = ZipFile(io.BytesIO(data)).namelist()
            return [name.removesuffix(".npy") for name in members if name.endswith(".npy")]
    return []


def _field_names(variables: Pairs) -> Iterator[str]:
    for name, value in variables:
        if isinstance(value, Variable) and value.is_one_struct:
            yield from (f"{name}.{field}" for field in _field_names(value.value()))
        elif name:
            yield name
