"""A spreadsheet in an .xlsx file."""

import re
from typing import IO, Any, NamedTuple
from zipfile import ZipFile

from ..basics.vectors import Complexes
from ..errors import quoted
from .cells import are_kets, is_label
from .parts import choose, joined
from .record import Record, Refusal, check_count
from .sizes import MAX_CELLS
from .tabular import LIKE_A_NUMBER, Table, one_heading
from .values import Pairs

# A formula's cell, and the value that was stored with it.
_FORMULA = re.compile(
    rb'<(?:\w+:)?c [^>]*?r="(\w+)"[^>]*>\s*<(?:\w+:)?f\b[^>]*+>'
    rb"(?:[^<]*</[^>]*>)?\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_MERGED = re.compile(rb'mergeCell ref="(\w+):')


class Sheets(NamedTuple):
    """The cells of each sheet as text, from the first row and column on. Two are the two parts."""

    grids: dict[str, list[list[str]]]

    def read(self, record: Record) -> Complexes:
        return joined(self.grids, lambda rows: _read(rows, record), record)


def load_sheets(file: IO[bytes], record: Record) -> Sheets:
    from openpyxl import load_workbook

    is_stale = re.search(rb'fullCalcOnLoad="(1|true)"', ZipFile(file).read("xl/workbook.xml"))
    parts, spanned = Pairs(), [0]
    for sheet in load_workbook(file, read_only=True, data_only=True).worksheets:
        # openpyxl shows a formula or its value, never both, and no merged cells in this mode.
        source = sheet._get_source().read()
        is_shown = sheet.sheet_state == "visible" or record.select.lower() == sheet.title.lower()
        is_filled = is_shown and re.search(rb"<(\w+:)?(v|f|is)\b", source)
        rows = _rows(sheet, source, bool(is_stale), spanned) if is_filled else []
        has_numbers = any(LIKE_A_NUMBER.match(x) for row in rows for x in row if x != "#MERGED")
        parts.append((sheet.title, rows if has_numbers else None))
    grids = choose(parts, record)
    for title, rows in grids.items():
        if not rows:
            raise Refusal(f"The sheet {quoted(title)} holds no numbers. Pick another with --select")
    return Sheets(grids)


def _rows(sheet: Any, source: bytes, is_stale: bool, spanned: list[int]) -> list[list[str]]:
    """Merged numbers and formulas that were never calculated become marks, refused if used."""
    from openpyxl.utils import coordinate_to_tuple

    sheet.reset_dimensions()  # Some programs state them wrongly.
    cells: dict[tuple[int, int], str] = {}
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        spanned[0] += 1 + len(row)
        check_count(spanned[0], 4 * MAX_CELLS, "cells, with the empty ones")
        if dates := [value for value in row if hasattr(value, "year")]:
            raise Refusal(f"A cell is the date {dates[0]}, as a typed fraction becomes. Use =1/2")
        filled = ((n, str(x)) for n, x in enumerate(row, 1) if x not in (None, ""))
        cells |= {(number, n): text.strip().replace("−", "-") for n, text in filled}
    for place, value in _FORMULA.findall(source):
        if not value or (is_stale and value == b"0"):
            cells[coordinate_to_tuple(place.decode())] = "="
    height, width = (max((place[axis] for place in cells), default=0) for axis in (0, 1))
    # Only words may span cells. Anything else hides how many amplitudes there are.
    for row, column in (coordinate_to_tuple(place.decode()) for place in _MERGED.findall(source)):
        is_below = row == height + 1 and column <= width
        if is_below or LIKE_A_NUMBER.match(cells.get((row, column), "")):
            cells[row, column], height = "#MERGED", max(height, row)
    check_count(height * width, 4 * MAX_CELLS, "cells, with the empty ones")
    return [[cells.get((r + 1, c + 1), "") for c in range(width)] for r in range(height)]


def _read(rows: list[list[str]], record: Record) -> Complexes:
    from openpyxl.utils import get_column_letter

    filled = [number for number, row in enumerate(rows) if any(row)]
    first, heading = filled[0], None
    for number in filled[:-1][:8]:
        if not _is_heading(rows[number], rows[filled[-1]]):
            break
        one_heading(heading, rows[number], record)
        first, heading = number + 1, rows[number]
    if heading is None and first:
        record.assumed.append(f"the table starts in row {first + 1}")
    if heading and sum(map(bool, heading)) == 1 and sum(map(bool, rows[-1])) > 2:
        record.skip("title", " ".join(heading))
        heading = None

    def place(row: int, column: int) -> str:
        return f"cell {get_column_letter(column + 1)}{first + row + 1}"

    return Table(heading, rows[first:], place, record).read("a spreadsheet")


def _is_heading(row: list[str], last: list[str]) -> bool:
    """Words, or the labels or numbers that stand over a matrix's columns."""
    cells = [cell for cell in row if cell]
    if not row[0] and last[0] and all(is_label(x) or x.isdecimal() for x in cells):
        return True
    if len(cells) > 2 and are_kets(cells[1:]):
        return True
    is_data = re.compile(r"[-+(.]*(?:[0-9]|sqrt|nan|inf)|#[A-Z]|=").match
    return not any(is_data(cell) or is_label(cell) for cell in cells) and cells != ["i"]
