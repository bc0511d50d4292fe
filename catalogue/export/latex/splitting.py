"""Splitting a table into as few parts as will fit their pages.

A table with too many columns becomes several tables, and one with too many rows becomes several
parts. A float is sized for a page of two-column REVTeX. If it could be too tall for `article`, it
also gets a place at which TeX may divide it in two.

Widths are in ems and heights in lines, both of the 8-point type in which large tables are set.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import ceil
from typing import NamedTuple

from ..layout import Layout
from .grid import Column, Grid, notes_of
from .widths import piece_widths, width_of

# The space between columns, and how far it may shrink beside a column that wraps.
GAP = 1.0
_LEAST_GAP = 0.4
# The height of a row of one line.
ROW_HEIGHT = 1.2
# The indentation of the later lines of a cell that wraps.
INDENT = 1.0
# A cell that is set under its row is raised towards that row by this much.
UNDER_ROW_LIFT = 0.25
# A note is as wide as its table, but no narrower than this.
LEAST_NOTE_WIDTH = 24

# A long cell goes under its row if it would take more than about this many lines beside it.
_MOST_LINES_BESIDE = 2.5
# The width of two terms of a state.
_TWO_TERMS = 12


class Page(NamedTuple):
    """The width of a line, and the height that is left for rows and notes beside a caption."""

    width: float
    lines: float


_REVTEX_PAGE = Page(60, 62)
_REVTEX_COLUMN = Page(28.9, 62)
# The same column in 7-point type, to which TeX turns if that lets a table fit.
_REVTEX_COLUMN_IN_7_POINTS = Page(30.8, 72)
# REVTeX never places a one-column float that is nearly a page tall.
_REVTEX_COLUMN_FLOAT = Page(28.9, 50)
# The class article at 10, 11 and 12 points. Whatever fits these also fits one-column REVTeX.
_ARTICLES = (Page(40.5, 51), Page(42.3, 51), Page(45.8, 51))
# Two such pages take a little less than twice as much, since a row cannot be divided.
_PAIRS_OF_ARTICLES = [Page(width, 2 * lines - 4) for width, lines in _ARTICLES]
# A standalone document fits both A4 and letter paper.
_STANDALONE = Page(56.8, 62)


class Part(NamedTuple):
    """The content of one `tabular`, and how it is to be set."""

    columns: Sequence[Column]
    L: int | None
    spans_two_columns: bool
    # With less room than this, the cells of the last column go under their rows. It may be 0.
    least_room: float
    # The row at which TeX may divide a float that is too tall for its page, or 0.
    middle: int


def parts_of(grid: Grid, layout: Layout) -> Iterator[Part]:
    is_wide = _spans_two_columns(grid, layout)
    page = _page_for(layout, is_wide)
    # A table that spans two columns only of necessity must fit `article` too.
    line = min(page.width, _ARTICLES[0].width) if is_wide and not layout.is_wide else page.width
    for columns in split_columns(grid, line):
        rows = _RowHeights(columns)
        is_for_articles = not layout.standalone and _fit_together(columns, _ARTICLES[0].width)
        may_be_divided = is_for_articles and layout.floats
        others = _PAIRS_OF_ARTICLES if may_be_divided else _ARTICLES if is_for_articles else ()
        is_whole = rows.fit([page if layout.floats else _REVTEX_COLUMN_IN_7_POINTS, *others])
        for some in [slice(None)] if is_whole else rows.ranges([page, *others]):
            yield Part(
                columns=[column._replace(cells=column.cells[some]) for column in columns],
                L=grid.L,
                spans_two_columns=is_wide,
                least_room=rows.least_room,
                middle=rows.middle(some, _ARTICLES) if may_be_divided else 0,
            )


def split_columns(grid: Grid, line: float) -> list[list[Column]]:
    """Groups of columns that fit a line. Each repeats the key if there is room for it."""
    if _fit_together(grid.columns, line):
        return [list(grid.columns)]
    key, *others = [grid.key, *grid.columns] if grid.key else grid.columns
    groups = [[key]]
    for column in others:
        if _fit_together([*groups[-1], column], line):
            groups[-1].append(column)
        elif _fit_together([key, column], line):
            groups.append([key, column])
        else:
            groups.append([column])
    return groups


def split_rows(shares: Sequence[float], opening: float) -> list[slice]:
    """The fewest parts that fit, as equal as possible.

    Args:
        shares: The share of a page that each row takes.
        opening: The share of the first part that is not available for rows.
    """
    starts = _starts(shares, opening, limit=1)
    count = len(starts)
    limit = (sum(shares) + opening) / count
    while count > 1 and limit < 1:
        even_starts = _starts(shares, opening, limit)
        if len(even_starts) == count:
            starts = even_starts
            break
        limit += min(shares) / 2
    return [slice(start, stop) for start, stop in pairwise([*starts, len(shares)])]


def _starts(shares: Sequence[float], opening: float, limit: float) -> list[int]:
    """The first row of each part, if parts are filled up to a limit."""
    starts = [0]
    used = opening
    for row, share in enumerate(shares):
        if used + share > limit and row > starts[-1]:
            starts.append(row)
            used = 0
        used += share
    return starts


def _spans_two_columns(grid: Grid, layout: Layout) -> bool:
    if layout.is_wide or layout.is_narrow or layout.standalone:
        return layout.is_wide
    return layout.has_caption and _natural_width(grid.columns) > _REVTEX_COLUMN.width


def _page_for(layout: Layout, is_wide: bool) -> Page:
    if layout.standalone:
        return _STANDALONE
    if is_wide:
        return _REVTEX_PAGE
    return _REVTEX_COLUMN_FLOAT if layout.floats else _REVTEX_COLUMN


def _width(column: Column) -> float:
    return max(map(width_of, [column.heading, *column.cells]))


def _natural_width(columns: Sequence[Column]) -> float:
    """The width of a table in which nothing wraps."""
    return sum(map(_width, columns)) + GAP * (len(columns) - 1)


def _fixed_width(columns: Sequence[Column]) -> float:
    """The width of the gaps and of the columns that cannot wrap."""
    return _natural_width(columns) - sum(_width(column) for column in columns if column.wraps)


def _may_go_under_rows(columns: Sequence[Column]) -> bool:
    return len(columns) > 1 and [column for column in columns if column.wraps] == [columns[-1]]


def _least_width(column: Column) -> float:
    """The room that the cells of a column that wraps need in order to stay in their rows."""
    pieces = (width + INDENT for cell in column.cells for width in piece_widths(cell))
    return min(_width(column), max(width_of(column.heading), _TWO_TERMS, *pieces))


def _fit_together(columns: Sequence[Column], line: float) -> bool:
    if _may_go_under_rows(columns):
        return _fixed_width(columns) - (GAP - _LEAST_GAP) * (len(columns) - 1) <= line
    least = [_least_width(column) for column in columns if column.wraps]
    shared = len(least) * max(least, default=0)  # The columns that wrap share the room equally.
    return min(_natural_width(columns), _fixed_width(columns) + shared) <= line


class _RowHeights:
    """An estimate of how TeX will break the cells of a table into lines."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self._natural, self._fixed = _natural_width(columns), _fixed_width(columns)
        self._wrapping = [list(map(piece_widths, x.cells)) for x in columns if x.wraps]
        self._count = len(columns[0].cells)
        self._note_width = width_of(" ".join(notes_of(columns)))
        self.least_room = 0.0
        if _may_go_under_rows(columns):
            # A cell that has half of the line already would gain little by going under its row.
            readable = min(_width(columns[-1]) / _MOST_LINES_BESIDE, self._fixed)
            self.least_room = max(_least_width(columns[-1]), readable)

    def fit(self, pages: Sequence[Page]) -> bool:
        """Whether the whole table fits each of these pages."""
        return all(len(self.ranges([page])) == 1 for page in pages)

    def ranges(self, pages: Sequence[Page]) -> list[slice]:
        """The rows of each part."""
        return split_rows(self._shares(pages), self._opening(pages))

    def middle(self, rows: slice, pages: Sequence[Page]) -> int:
        """The row that divides a part most evenly, or 0 if the part fits all the pages."""
        _, *ends = accumulate(self._shares(pages)[rows], initial=self._opening(pages))
        if len(ends) < 2 or ends[-1] <= 1:
            return 0
        return 1 + min(range(len(ends) - 1), key=lambda row: abs(ends[row] - ends[-1] / 2))

    def _shares(self, pages: Sequence[Page]) -> list[float]:
        """For each row, the largest share that it takes of any page."""
        rows = range(self._count)
        return [max(self._height(row, page.width) / page.lines for page in pages) for row in rows]

    def _opening(self, pages: Sequence[Page]) -> float:
        """The share of the note, which is as wide as the table."""
        width = max(self._natural, LEAST_NOTE_WIDTH)
        return max(ceil(self._note_width / min(x.width, width)) / x.lines for x in pages)

    def _height(self, row: int, line: float) -> float:
        if self._natural <= line or not self._wrapping:
            return ROW_HEIGHT
        room = (line - self._fixed) / len(self._wrapping)
        if room < self.least_room:
            breaks = _line_breaks(self._wrapping[0][row], line - INDENT)
            return 2 * ROW_HEIGHT - UNDER_ROW_LIFT + breaks
        return ROW_HEIGHT + max(_line_breaks(cells[row], room) for cells in self._wrapping)


def _line_breaks(pieces: Sequence[float], room: float) -> int:
    breaks = 0
    used = 0.0
    for width in pieces:
        if used + width > room:
            breaks += 1
            used = INDENT
        used += width
    return breaks
