"""A spreadsheet in an .xlsx file."""

import re
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from ..basics.vectors import Complexes
from ..errors import quoted
from .cells import is_label
from .record import Record, Refusal
from .sizes import MAX_CELLS
from .tabular import Table


class Sheet(NamedTuple):
    """The cells as text, from the first row and column on."""

    rows: list[list[str]]


def load_sheet(file: IO[bytes]) -> Sheet:
    from openpyxl import load_workbook

    book = load_workbook(file, read_only=True, data_only=True)
    sheets = {sheet.title: list(_rows(sheet)) for sheet in book.worksheets}
    filled = {
        title: rows
        for title, rows in sheets.items()
        if any(re.match(r"[-(.]*[0-9]", cell) for row in rows for cell in row)
    }
    if len(filled) != 1:
        listed = f" ({quoted(', '.join(filled))})" if filled else ""
        raise Refusal(f"The workbook has {len(filled)} sheets of numbers{listed}. Keep just one")
    return Sheet(filled.popitem()[1])


def _rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        cells += max(1, len(row))
        if cells > MAX_CELLS:
            raise Refusal(f"The sheet has over {MAX_CELLS:,} cells. Save the state as .npy")
        if dates := [value for value in row if hasattr(value, "year")]:
            raise Refusal(f"A cell is the date {dates[0]}, as a typed fraction becomes. Use =1/2")
        yield ["" if value is None else str(value).strip().replace("−", "-") for value in row]


def read_sheet(sheet: Sheet, record: Record) -> Complexes:
    from openpyxl.utils import get_column_letter

    width = max(map(len, sheet.rows))
    filled = [number for number, row in enumerate(sheet.rows) if any(row)]
    rows = [row + [""] * (width - len(row)) for row in sheet.rows[: filled[-1] + 1]]
    first, heading = filled[0], None
    for number in filled[:-1][:8]:
        if not _is_heading(rows[number], rows[-1]):
            break
        record.skip("title", " ".join(heading or ()))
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
    """Words, or the numbers and the empty corner that pandas writes."""
    cells = [cell for cell in row if cell]
    if not row[0] and last[0] and cells == list(map(str, range(len(cells)))):
        return True
    is_data = re.compile(r"[-+(.]*(?:[0-9]|sqrt|nan|inf)|#[A-Z]").match
    return not any(is_data(cell) or is_label(cell) for cell in cells) and cells != ["i"]
