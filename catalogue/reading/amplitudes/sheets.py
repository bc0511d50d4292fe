"""A state in a sheet: one table, or its real and imaginary parts as two titled blocks."""

import re
from functools import partial
from typing import NamedTuple

from ...basics.vectors import Complexes
from ...errors import quoted
from ..core.context import Context
from ..core.documents import Grid, Sheet
from ..core.refusal import Code, Refusal
from ..core.report import Report
from ..tables.cells import LIKE_A_NUMBER, are_kets, is_label
from ..tables.headings import half_of, spelled
from ..tables.title_lines import heading_of_sheet
from .amplitude_columns import Table
from .parts import joined
from .state_vocabulary import States

# Narrower blocks side by side are columns of one table, with their titles as its heading.
_LEAST_WIDTH = 3
_SUMMARY = re.compile(r"(squared )?(norm|sum|total|trace|normali[sz]ation)( 2| squared| of .*)?")


class Block(NamedTuple):
    """Some cells of a sheet, and the numbers of rows above them and of columns to their left."""

    rows: list[list[str]]
    top: int = 0
    left: int = 0

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0]) if self.rows else 0


class _Title(NamedTuple):
    row: int
    column: int
    text: str


def read_sheet(sheet: Sheet, context: Context) -> Complexes:
    rows = _without_summary(sheet.rows, context.report)
    blocks = _halves_of(rows, context.report) or {"table": Block(rows)}
    return joined(blocks, lambda block: _read(block, context), context.report)


def _halves_of(rows: list[list[str]], report: Report) -> dict[str, Block] | None:
    """The real and then the imaginary block, or None if the sheet is not laid out in that way."""
    titles = _titles(rows)
    if len({half_of(title.text) for title in titles}) < 2:
        return None
    first, second = titles[:2]
    above = [cell for row in rows[: first.row] for cell in row if cell]
    if any(map(LIKE_A_NUMBER.match, above)):
        return None
    if first.row == second.row:
        blocks = _side_by_side(rows, first, second)
        if min(min(block.shape) for block in blocks) < _LEAST_WIDTH:
            return None
    else:
        spans = range(first.row + 1, second.row), range(second.row + 1, len(rows))
        blocks = [_trimmed(rows, span, range(len(rows[0]))) for span in spans]
        if not any(LIKE_A_NUMBER.match(cell) for row in blocks[0].rows for cell in row):
            return None
    names = quoted(", ".join(title.text for title in titles), 100)
    if len(titles) > 2:
        raise Refusal(
            Code.INCONSISTENT,
            f"The sheet has more than two blocks of real or imaginary parts: {names}",
            "Put each state on a separate sheet",
        )
    if blocks[0].shape != blocks[1].shape:
        sizes = " and ".join("{} × {}".format(*block.shape) for block in blocks)
        raise Refusal(
            Code.INCONSISTENT,
            f"The blocks {names} have {sizes} cells",
            "Give both blocks the same rows, columns and labels, and move anything else to "
            "another sheet",
        )
    report.skip("title", " ".join(above))
    real, imaginary = blocks if half_of(first.text) == "real" else blocks[::-1]
    return {"real": real, "imaginary": imaginary}


def _titles(rows: list[list[str]]) -> list[_Title]:
    """The cells that name a real or an imaginary part, in rows that contain nothing else."""
    titles = []
    for number, row in enumerate(rows):
        if all(half_of(cell) for cell in row if cell):
            titles += [_Title(number, column, cell) for column, cell in enumerate(row) if cell]
    return titles


def _side_by_side(rows: list[list[str]], first: _Title, second: _Title) -> list[Block]:
    """They meet at the last empty column between the titles, or else at the second title."""
    between = range(second.column - 1, first.column, -1)
    edge = next((c for c in between if not any(row[c] for row in rows)), second.column)
    below = range(first.row + 1, len(rows))
    return [_trimmed(rows, below, span) for span in (range(edge), range(edge, len(rows[0])))]


def _trimmed(rows: list[list[str]], down: range, across: range) -> Block:
    """The cells in these rows and columns, without the empty margins."""
    filled = [r for r in down if any(rows[r][across.start : across.stop])]
    if not filled:
        return Block([])
    columns = [c for c in across if any(rows[r][c] for r in filled)]
    cells = [row[columns[0] : columns[-1] + 1] for row in rows[filled[0] : filled[-1] + 1]]
    return Block(cells, filled[0], columns[0])


def _without_summary(rows: list[list[str]], report: Report) -> list[list[str]]:
    """Rows at the end that begin with a word like norm, and give one number, are left out."""
    filled = [number for number, row in enumerate(rows) if any(row)]
    end = len(rows)
    while len(filled) > 2:
        cells = [cell for cell in rows[filled[-1]] if cell]
        if len(cells) != 2 or not _SUMMARY.fullmatch(spelled(cells[0])):
            break
        report.skip("row", cells[0])
        filled.pop()
        end = filled[-1] + 1
    return rows[:end]


def _read(block: Block, context: Context) -> Complexes:
    from openpyxl.utils import get_column_letter

    rows, report = block.rows, context.report
    last = next(row for row in reversed(rows) if any(row))
    is_words = partial(_is_heading, last=last)
    heading, first = heading_of_sheet(rows, is_words, States().is_heading, report)
    if first and not any(map(any, rows[:first])):
        report.assume(f"the table starts in row {block.top + first + 1}")
    kept = [number for number in range(first, len(rows)) if any(rows[number])]

    def place(row: int, column: int) -> str:
        return f"cell {get_column_letter(block.left + column + 1)}{block.top + kept[row] + 1}"

    table = Table(Grid(heading, [rows[number] for number in kept], place, "a spreadsheet"), context)
    empty = next((number for number in range(first, len(rows)) if not any(rows[number])), None)
    if empty is None:
        return table.read()
    seen = f"Row {block.top + empty + 1} of the sheet has only empty cells"
    try:
        values = table.read()
    except Refusal as refusal:
        problem = f"{seen}, and the remaining rows cannot be read. " + refusal.problem
        raise Refusal(refusal.code, problem, refusal.remedy, refusal.place) from None
    if not table.is_keyed:
        raise Refusal(
            Code.AMBIGUOUS,
            seen,
            "Delete the row, or write 0 for a zero amplitude",
            f"cell {get_column_letter(block.left + 1)}{block.top + empty + 1}",
        )
    if len(kept) <= kept[-1] - kept[0]:
        report.warn(f"{seen}. The rows above and below it were read as one state.")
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
