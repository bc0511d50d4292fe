"""Blank lines and comments among rows that have no kets or indices to say which is which."""

from collections import Counter

from ..core.documents import Gap, Grid
from ..core.refusal import Code, Refusal
from ..core.report import Report


def check_gaps(grid: Grid, report: Report) -> None:
    height, width = len(grid.rows), len(grid.rows[0])
    may_be_two_parts_of_a_matrix = height == 2 * width > 4
    if may_be_two_parts_of_a_matrix or (grid.is_printed and width > 1):
        return
    comments = {gap.row for gap in grid.gaps if gap.kind == "comment"}
    if width <= 2:
        _refuse_headed_groups(grid, comments - {height} | ({0} if grid.has_title else set()))
    if comments - {0, height}:
        report.warn("A comment interrupts the rows. All the rows were read as one state.")
    blanks = [gap for gap in grid.gaps if gap.kind != "comment"]
    inside = [gap for gap in blanks if 0 < gap.row < height]
    if inside and not _is_evenly_spaced(inside, height):
        raise Refusal(
            Code.AMBIGUOUS,
            "A blank line among the rows may stand for empty cells, or may separate two states",
            "Write 0 for a zero amplitude, and give only one state",
            inside[0].place,
        )
    is_column = width == 1 and not grid.is_printed
    doubtful = [gap for gap in blanks if is_column or gap.kind == "empty cells"]
    if set(doubtful) & set(inside) or len(doubtful) >= height:
        report.warn(
            "Blank lines were ignored. If they stand for zero amplitudes, write 0 on each of them."
        )


def _is_evenly_spaced(gaps: list[Gap], height: int) -> bool:
    counts = Counter(gap.row for gap in gaps)
    return len(counts) == height - 1 > 1 and len(set(counts.values())) == 1


def _refuse_headed_groups(grid: Grid, firsts: set[int]) -> None:
    """Equal groups of rows, each under a comment of its own, may be a state each."""
    size = len(grid.rows) // max(len(firsts), 1)
    if len(firsts) > 1 and size > 1 and sorted(firsts) == list(range(0, len(grid.rows), size)):
        raise Refusal(
            Code.AMBIGUOUS,
            "Comments divide the rows into equal groups, which may be separate states",
            "Give only one state, or remove the comments between the rows",
            grid.place(size, 0),
        )
