"""A spreadsheet in an .xlsx file."""

import re
from typing import IO, Any, NamedTuple
from zipfile import ZipFile

from ..basics.vectors import Complexes
from ..errors import quoted
from .cells import is_label
from .parts import choose, halves_in
from .record import Record, Refusal
from .sizes import MAX_CELLS
from .tabular import LIKE_A_NUMBER, Table, joined, one_heading
from .values import Pairs

# A formula's cell, and the value that was stored with it.
_FORMULA = re.compile(
    rb'<(?:\w+:)?c [^>]*?r="(\w+)"[^>]*>\s*<(?:\w+:)?f\b[^>]*+>'
    rb"(?:[^<]*</[^>]*>)?\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_TOO_LARGE = f"The workbook spans over {MAX_CELLS:,} cells. Save the state as .npy"


class Sheets(NamedTuple):
    """The cells of each sheet as text, from the first row and column on. Two are the two parts."""

    grids: list[list[list[str]]]


def load_sheets(file: IO[bytes], record: Record) -> Sheets:
    from openpyxl import load_workbook

    is_stale = re.search(rb'fullCalcOnLoad="(1|true)"', ZipFile(file).read("xl/workbook.xml"))
    parts, sources, budget = Pairs(), {}, [4 * MAX_CELLS]
    for sheet in load_workbook(file, read_only=True, data_only=True).worksheets:
        # openpyxl shows a formula or its value, never both, and no merged cells in this mode.
        sources[sheet.title] = source = sheet._get_source().read()
        is_shown = sheet.sheet_state == "visible" or record.select.lower() == sheet.title.lower()
        is_filled = is_shown and re.search(rb"<(\w+:)?(v|f|is)\b", source)
        rows = _rows(sheet, source, bool(is_stale), budget) if is_filled else []
        has_numbers = any(LIKE_A_NUMBER.match(cell) for row in rows for cell in row)
        parts.append((sheet.title, rows if has_numbers else None))
    grids = choose(parts, record)
    for title, rows in grids.items():
        if not rows:
            raise Refusal(f"The sheet {quoted(title)} holds no numbers. Pick another with --select")
        _check_merged(sources[title], rows)
    return Sheets(halves_in(grids))


def _rows(sheet: Any, source: bytes, is_stale: bool, budget: list[int]) -> list[list[str]]:
    """A formula that was never calculated becomes "=", which is refused if it is ever used."""
    from openpyxl.utils import coordinate_to_tuple

    sheet.reset_dimensions()  # Some programs state them wrongly.
    cells: dict[tuple[int, int], str] = {}
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        budget[0] -= 1 + len(row)
        if budget[0] < 0:
            raise Refusal(_TOO_LARGE)
        if dates := [value for value in row if hasattr(value, "year")]:
            raise Refusal(f"A cell is the date {dates[0]}, as a typed fraction becomes. Use =1/2")
        cells |= {(number, n): str(x).strip() for n, x in enumerate(row, 1) if x not in (None, "")}
    for place, value in _FORMULA.findall(source):
        if not value or (is_stale and value == b"0"):
            cells[coordinate_to_tuple(place.decode())] = "="
    height, width = (max((place[axis] for place in cells), default=0) for axis in (0, 1))
    if height * width > 4 * MAX_CELLS:
        raise Refusal(_TOO_LARGE)
    columns = range(1, width + 1)
    return [
        [cells.get((r, c), "").replace("−", "-") for c in columns] for r in range(1, height + 1)
    ]


def _check_merged(source: bytes, rows: list[list[str]]) -> None:
    """Only words may span cells. Anything else hides how many amplitudes there are."""
    from openpyxl.utils import coordinate_to_tuple

    for span in re.findall(r'mergeCell ref="((\w+):\w+)"', source.decode(errors="replace")):
        row, column = coordinate_to_tuple(span[1])
        cell = rows[row - 1][column - 1] if row <= len(rows) and column <= len(rows[0]) else ""
        if LIKE_A_NUMBER.match(cell) or (row == len(rows) + 1 and column <= len(rows[0])):
            raise Refusal("These cells are merged. Give each amplitude its own", f"cells {span[0]}")


def read_sheets(sheets: Sheets, record: Record) -> Complexes:
    return joined([_read(rows, record) for rows in sheets.grids], record)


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
    if (
        len(cells) > 2
        and all(is_label(x) or not x.strip("01") for x in cells[1:])
        and any(map(is_label, cells[1:]))
    ):
        return True
    is_data = re.compile(r"[-+(.]*(?:[0-9]|sqrt|nan|inf)|#[A-Z]|=").match
    return not any(is_data(cell) or is_label(cell) for cell in cells) and cells != ["i"]
