"""Any document or Python object as plain lists, `Pairs` and grids of cells."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import Any

import numpy as np

from ...errors import text_of
from ...points.beta import MAX_QUBITS
from ..core.documents import (
    Array,
    Data,
    Document,
    Expression,
    Grid,
    Pairs,
    Parts,
    Printout,
    Sheet,
    Stored,
    decoded,
)
from ..core.limits import MAX_NESTING
from ..core.refusal import Code, Refusal
from ..core.report import Report
from ..files.binary import refusing_damage
from ..files.matlab import Variable
from .eigenvalue_headings import BAR, INDIRECT_BAR, VALUE, role_in_spectra
from .lists import parse_list
from .qubits import EXAMPLE

_MOST_ENTRIES = 10_000
_NEEDED = (VALUE, BAR, INDIRECT_BAR)


def contents_of(document: Document, report: Report) -> Any:
    match document:
        case Expression(text, start):
            return parse_list(re.sub(r"(?<=\S)\t\t(?=\S)", ",,", text[start:].strip()))
        case Data(value) | Array(value):
            return plain_data(value)
        case Parts(pairs):
            with refusing_damage():
                return _of_parts(pairs, report)
        case Printout(Grid() as grid, "", size):
            if size not in (None, cells := sum(map(len, grid.rows))):
                problem = f"The printout announces {size} entries, but contains {cells}"
                raise Refusal(Code.INCOMPLETE, problem, "Paste the whole printout")
            return [list(row) for row in grid.rows]
        case Grid() | Sheet():
            return document
    raise Refusal(Code.UNSUPPORTED, "This printout cannot be read as eigenvalues", EXAMPLE)


def _of_parts(pairs: Pairs, report: Report) -> Pairs:
    """A workspace or a workbook contains much else, so only plausible parts are decoded."""
    parts, fields = Pairs(), list(_fields(pairs))
    for name, part in fields:
        is_needed = len(fields) == 1 or role_in_spectra(name) in _NEEDED
        if isinstance(part, Stored) and not is_needed and not part.may_be_few(2 * MAX_QUBITS):
            report.skip("part", name)
            continue
        value = decoded(part)
        is_document = isinstance(value, Document)
        parts.append((name, contents_of(value, report) if is_document else plain_data(value)))
    return parts


def _fields(pairs: Pairs) -> Iterator[tuple[str, Any]]:
    for name, part in pairs:
        if isinstance(part, Variable) and part.is_one_struct:
            yield from _fields(part.value())
        else:
            yield str(name), part


def plain_data(given: Any) -> Any:
    return _plain(given, count())


def _plain(given: Any, entries: Iterator[int], depth: int = 0) -> Any:
    """Lists and `Pairs` of cells. Each number keeps its type, which shows its precision."""
    if next(entries) > _MOST_ENTRIES:
        raise Refusal(
            Code.TOO_LARGE,
            f"The input has more than {_MOST_ENTRIES:,} entries, which is too many for a list of "
            "eigenvalues",
            EXAMPLE,
        )
    if depth > MAX_NESTING:
        raise Refusal(
            Code.TOO_LARGE, f"The lists are nested more than {MAX_NESTING} levels deep", EXAMPLE
        )
    if isinstance(given := decoded(given), str | np.generic):
        return given
    if hasattr(given, "to_numpy") and hasattr(given, "axes"):
        return _of_pandas(given)
    if np.ma.is_masked(given):
        raise Refusal(
            Code.INCOMPLETE,
            "An entry is masked, so an eigenvalue is missing",
            "Give a value for every entry",
        )
    if hasattr(given, "__array__"):
        array = np.asarray(given)
        if array.size > _MOST_ENTRIES:
            raise Refusal(
                Code.TOO_LARGE,
                f"An array has {array.size:,} entries, which is too many for a list of eigenvalues",
                EXAMPLE,
            )
        fields = array.dtype.names
        if not fields and not array.ndim:
            return array[()]
        given = {name: array[name] for name in fields} if fields else list(array)
    if isinstance(given, Mapping | Pairs):
        pairs = given.items() if isinstance(given, Mapping) else given
        return Pairs((text_of(key), _plain(value, entries, depth + 1)) for key, value in pairs)
    return [_plain(x, entries, depth + 1) for x in given] if isinstance(given, Iterable) else given


def _of_pandas(given: Any) -> Grid:
    """A Series or a DataFrame, as the table that it would save."""
    columns = [*given.items()] if given.ndim == 2 else [("eigenvalue", given)]
    heading = [text_of(given.index.name or ""), *(text_of(name) for name, _ in columns)]
    cells = [list(map(text_of, given.index)), *(column.to_numpy() for _, column in columns)]
    rows = list(zip(*cells, strict=True))
    return Grid(heading, rows, lambda row, _: f"row {row + 1}", "a pandas table")
