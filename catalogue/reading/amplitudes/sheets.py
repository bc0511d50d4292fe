"""The real and the imaginary part of a state as two titled blocks of one sheet."""

from typing import NamedTuple

from ...errors import quoted
from ..core.record import Record, Refusal
from ..tables.headings import half_of
from .columns import LIKE_A_NUMBER

# Narrower blocks side by side are columns of one table, with their titles as its heading.
_LEAST_WIDTH = 3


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


def halves_of(rows: list[list[str]], record: Record) -> dict[str, Block] | None:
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
            f"The sheet has more than two blocks of real or imaginary parts: {names}. Put each "
            "state on a separate sheet"
        )
    if blocks[0].shape != blocks[1].shape:
        sizes = " and ".join("{} × {}".format(*block.shape) for block in blocks)
        raise Refusal(
            f"The blocks {names} have {sizes} cells. Give both blocks the same rows, columns and "
            "labels, and move anything else to another sheet"
        )
    record.skip("title", " ".join(above))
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
