"""A spreadsheet in an .xlsx file."""

import re
from functools import cached_property
from typing import IO, Any, NamedTuple
from zipfile import ZipFile

from ...basics.vectors import Complexes
from ...errors import quoted
from ..amplitudes.columns import LIKE_A_NUMBER, Table, one_heading
from ..amplitudes.parts import choose, joined
from ..amplitudes.sheets import Block, halves_of
from ..core.documents import Stored
from ..core.limits import MAX_CELLS
from ..core.record import Record, Refusal, check_count
from ..formula.values import Pairs
from ..tables.cells import are_kets, is_label
from ..tables.headings import spelled

# The attributes of a formula's cell, the tag of the value that was stored with it, and that value.
_FORMULA = re.compile(
    rb"<(?:\w+:)?c( [^<>]*+)>\s*<(?:\w+:)?f\b[^>]*+>"
    rb"(?:[^<]*</[^>]*>)?\s*(?:(<(?:\w+:)?v\b[^<>]*+>)([^<]*))?"
)
_PLACE = re.compile(rb' r="(\w+)"')
_FILLED = re.compile(rb"<(\w+:)?(v|f|is)\b")
_NUMBER = re.compile(rb'<(?:\w+:)?c\b(?![^<>]* t="[^n])[^<>]*+>\s*<(?:\w+:)?v>')
# A longer sheet with a number in it is not decoded merely to learn that it has numbers.
_SHORT_SHEET_BYTES = 2**18
_SUMMARY = re.compile(r"(squared )?(norm|sum|total|trace|normali[sz]ation)( 2| squared| of .*)?")
_MERGED = re.compile(rb'mergeCell ref="(\w+):')


class Sheets(NamedTuple):
    """The cells of each sheet as text, from the first row and column on. Two are the two parts."""

    grids: dict[str, list[list[str]]]

    def read(self, record: Record) -> Complexes:
        return joined(self.grids, lambda rows: _read_sheet(rows, record), record)


class _Sheet(Stored):
    """`spanned` counts the cells of all the sheets that have been decoded."""

    def __init__(self, sheet: Any, is_stale: bool, spanned: list[int], record: Record) -> None:
        self._sheet, self._is_stale, self._spanned, self._record = sheet, is_stale, spanned, record
        self._dates: list[str] = []

    @cached_property
    def _source(self) -> bytes:
        """openpyxl shows a formula or its value, never both, and no merged cells in this mode."""
        return self._sheet._get_source().read()

    @cached_property
    def _rows(self) -> list[list[str]]:
        if not _FILLED.search(self._source):
            return []
        return _rows(self._sheet, self._source, self._is_stale, self._spanned, self._dates)

    def _has_numbers(self) -> bool:
        return any(LIKE_A_NUMBER.match(x) for row in self._rows for x in row if x != "#MERGED")

    def has_array(self) -> bool:
        is_long = len(self._source) > _SHORT_SHEET_BYTES
        return (is_long and bool(_NUMBER.search(self._source))) or self._has_numbers()

    def is_many(self) -> bool:
        return self.has_array() or bool(self._dates)

    def value(self) -> list[list[str]] | None:
        rows = self._rows if self._has_numbers() else None
        if self._dates:
            raise Refusal(
                f"A cell contains the date {self._dates[0]}, which may be a fraction that the "
                "spreadsheet converted. Enter a fraction as a formula, such as =1/2, and move any "
                "actual date to another sheet"
            )
        if any(_is_empty_text(*cell) for cell in _FORMULA.findall(self._source)):
            self._record.assumed.append("a formula that returns empty text is an empty cell")
        return rows


def load_sheets(file: IO[bytes], record: Record) -> Sheets:
    from openpyxl import load_workbook

    is_stale = re.search(rb'fullCalcOnLoad="(1|true)"', ZipFile(file).read("xl/workbook.xml"))
    parts, spanned = Pairs(), [0]
    for sheet in load_workbook(file, read_only=True, data_only=True).worksheets:
        is_shown = sheet.sheet_state == "visible" or record.select.lower() == sheet.title.lower()
        stored = _Sheet(sheet, bool(is_stale), spanned, record)
        parts.append((sheet.title, stored if is_shown else None))
    grids = choose(parts, record)
    for title, rows in grids.items():
        if not rows:
            raise Refusal(
                f"The sheet {quoted(title)} contains no numbers. Choose another sheet with --select"
            )
    return Sheets(grids)


def _is_empty_text(attributes: bytes, tag: bytes, value: bytes) -> bool:
    return b' t="str"' in attributes and bool(tag) and not value.strip()


def _rows(
    sheet: Any, source: bytes, is_stale: bool, spanned: list[int], dates: list[str]
) -> list[list[str]]:
    """Merged numbers and formulas that were never calculated become marks, refused if used.

    Dates are left out, and are added to `dates` with their places.
    """
    from openpyxl.utils import coordinate_to_tuple, get_column_letter

    sheet.reset_dimensions()  # Some programs state them wrongly.
    cells: dict[tuple[int, int], str] = {}
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        spanned[0] += 1 + len(row)
        check_count(spanned[0], 4 * MAX_CELLS, "cells, including empty cells")
        for column, entry in enumerate(row, 1):
            if hasattr(entry, "year"):
                dates.append(f"{entry} (cell {get_column_letter(column)}{number})")
            elif entry not in (None, ""):
                cells[number, column] = str(entry).strip().replace("−", "-")
    for attributes, tag, value in _FORMULA.findall(source):
        is_placeholder = is_stale and value in (b"", b"0")
        is_missing = not value and not _is_empty_text(attributes, tag, value)
        if (is_placeholder or is_missing) and (found := _PLACE.search(attributes)):
            cells[coordinate_to_tuple(found[1].decode())] = "="
    height, width = (max((place[axis] for place in cells), default=0) for axis in (0, 1))
    # Only words may span cells. Anything else hides how many amplitudes there are.
    for row, column in (coordinate_to_tuple(place.decode()) for place in _MERGED.findall(source)):
        is_below = row == height + 1 and column <= width
        if is_below or LIKE_A_NUMBER.match(cells.get((row, column), "")):
            cells[row, column], height = "#MERGED", max(height, row)
    check_count(height * width, 4 * MAX_CELLS, "cells, including empty cells")
    return [[cells.get((r + 1, c + 1), "") for c in range(width)] for r in range(height)]


def _read_sheet(rows: list[list[str]], record: Record) -> Complexes:
    rows = _without_summary(rows, record)
    blocks = halves_of(rows, record) or {"table": Block(rows)}
    return joined(blocks, lambda block: _read(block, record), record)


def _without_summary(rows: list[list[str]], record: Record) -> list[list[str]]:
    """Rows at the end that begin with a word like norm, and give one number, are left out."""
    filled = [number for number, row in enumerate(rows) if any(row)]
    end = len(rows)
    while len(filled) > 2:
        cells = [cell for cell in rows[filled[-1]] if cell]
        if len(cells) != 2 or not _SUMMARY.fullmatch(spelled(cells[0])):
            break
        record.skip("row", cells[0])
        filled.pop()
        end = filled[-1] + 1
    return rows[:end]


def _read(block: Block, record: Record) -> Complexes:
    from openpyxl.utils import get_column_letter

    rows = block.rows
    filled = [number for number, row in enumerate(rows) if any(row)]
    first, heading = filled[0], None
    for number in filled[:-1][:8]:
        if not _is_heading(rows[number], rows[filled[-1]]):
            break
        one_heading(heading, rows[number], record)
        first, heading = number + 1, rows[number]
    if heading is None and first:
        record.assumed.append(f"the table starts in row {block.top + first + 1}")
    if heading and sum(map(bool, heading)) == 1 and sum(map(bool, rows[-1])) > 2:
        record.skip("title", " ".join(heading))
        heading = None

    kept = [number for number in filled if number >= first]

    def place(row: int, column: int) -> str:
        return f"cell {get_column_letter(block.left + column + 1)}{block.top + kept[row] + 1}"

    table = Table(heading, [rows[number] for number in kept], place, record)
    empty = next((number for number in range(first, len(rows)) if not any(rows[number])), None)
    if empty is None:
        return table.read("a spreadsheet")
    seen = f"Row {block.top + empty + 1} of the sheet has only empty cells"
    try:
        values = table.read("a spreadsheet")
    except Refusal as refusal:
        raise Refusal(
            f"{seen}, and the remaining rows cannot be read. {refusal.problem}", refusal.place
        ) from None
    if not table.is_keyed:
        raise Refusal(
            f"{seen}. Delete the row, or write 0 for a zero amplitude",
            f"cell {get_column_letter(block.left + 1)}{block.top + empty + 1}",
        )
    if len(kept) <= kept[-1] - kept[0]:
        record.warn(f"{seen}. The rows above and below it were read as one state.")
    return values


def _is_heading(row: list[str], last: list[str]) -> bool:
    """Words, or the labels or numbers that stand over a matrix's columns."""
    cells = [cell for cell in row if cell]
    if not row[0] and last[0] and all(is_label(x) or x.isdecimal() for x in cells):
        return True
    if len(cells) > 2 and are_kets(cells[1:]):
        return True
    is_data = re.compile(r"[-+(.]*(?:[0-9]|sqrt|nan|inf)|#[A-Z]|=").match
    return not any(is_data(cell) or is_label(cell) for cell in cells) and cells != ["i"]
