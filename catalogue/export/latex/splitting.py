"""Splitting a table into parts that fit the pages of both `article` and REVTeX.

A table with too many columns becomes several tables, and one with too many rows becomes several
parts. Only TeX knows the page on which a file is typeset, so each part must fit all of them.
Widths are in ems and heights in lines, both of the 8-point type in which large tables are set.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from ..layout import Layout
from .grid import Column, Grid, notes_of, piece_widths, width_of

# The space between columns, and how far it may shrink beside a column that wraps.
GAP = 1.0
_LEAST_GAP = 0.4
# The height of a row of one line.
ROW_HEIGHT = 1.2
# The indentation of the later lines of a cell that wraps.
INDENT = 1.0
# A cell that is set under its row is raised towards that row by this much.
UNDER_ROW_LIFT = 0.25
# The factor by which an estimated width is enlarged wherever it must not be too small.
MARGIN = 1.02

# A long cell goes under its row if it would take more than about this many lines beside it.
_MOST_LINES_BESIDE = 2.5
# The width of two terms of a state.
_TWO_TERMS = 12


class Page(NamedTuple):
    """The width of a line, and the height that is left for rows and notes beside a caption."""

    width: float
    lines: float
    # The lines that the first part of a table leaves free.
    reserved: float = 0


_REVTEX_COLUMN = Page(28.9, 62)
# The same column in 7-point type, in which the table of five qubits fits a float of the author's.
_REVTEX_COLUMN_IN_7_POINTS = Page(30.8, 72)
# REVTeX never places a one-column float that is nearly a page tall.
_REVTEX_COLUMN_FLOAT = Page(28.9, 50)
# The class article at 10, 11 and 12 points. Whatever fits these also fits two columns of REVTeX.
_ARTICLES = (Page(40.5, 50), Page(42.3, 49), Page(45.8, 49))
# REVTeX warns of a stuck float whenever it makes a page of floats while others are still waiting.
# It makes none from two parts of this height, and puts them at the top of a page of text instead.
# The first part is shorter, since it may share its page with an earlier table.
_REVTEX_HALF_PAGE = Page(60, 26, reserved=8)
# The class article at 12 points, if the table is left in its \footnotesize of 10 points.
_ARTICLE_IN_LARGE_TYPE = Page(38.9, 37)
# A standalone document fits both A4 and letter paper.
_STANDALONE = Page(56.8, 62)


class Part(NamedTuple):
    """The content of one `tabular`, and how it is to be set. Only its last column can wrap."""

    columns: Sequence[Column]
    L: int | None
    # The narrowest line on which it must fit.
    narrowest_line: float
    # On a line that is narrower than this, the cells of a column that wraps go under their rows.
    least_line_beside: float
    spans_two_columns: bool
    # Whether it must be set in 8 points even in a document of 11 or 12.
    needs_small_type: bool
    # Whether it must be set in 7 points in a narrow column.
    shrinks_in_a_column: bool


def natural_width(columns: Sequence[Column]) -> float:
    """The width of a table in which nothing wraps."""
    return sum(column.width for column in columns) + GAP * (len(columns) - 1)


def leading_width(columns: Sequence[Column]) -> float:
    """The width of all but the last column, with the gap after each."""
    return MARGIN * sum(column.width + GAP for column in columns[:-1])


def parts_of(grid: Grid, layout: Layout) -> Iterator[Part]:
    is_wide = _spans_two_columns(grid, layout)
    pages = _pages_for(layout, is_wide)
    narrowest_line = min(page.width for page in pages)
    for columns in split_columns(grid, narrowest_line):
        rows = _RowHeights(columns)
        ranges = rows.ranges(pages)
        if len(ranges) > 1 and is_wide and not layout.standalone:
            ranges = rows.ranges([*pages, _REVTEX_HALF_PAGE])
        shrinks = (
            len(ranges) > 1
            and not layout.floats
            and rows.fit([_REVTEX_COLUMN_IN_7_POINTS])
            and rows.fit(_ARTICLES)
        )
        if shrinks:
            ranges = [slice(None)]
        fits_large_type = (
            len(ranges) == 1
            and _fit_together(columns, _ARTICLE_IN_LARGE_TYPE.width)
            and rows.fit([_ARTICLE_IN_LARGE_TYPE])
        )
        for some in ranges:
            yield Part(
                columns=[column._replace(cells=column.cells[some]) for column in columns],
                L=grid.L,
                narrowest_line=narrowest_line,
                least_line_beside=rows.least_line_beside,
                spans_two_columns=is_wide,
                needs_small_type=not fits_large_type,
                shrinks_in_a_column=shrinks,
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
    return layout.has_caption and MARGIN * natural_width(grid.columns) > _REVTEX_COLUMN.width


def _pages_for(layout: Layout, is_wide: bool) -> Sequence[Page]:
    if layout.standalone:
        return [_STANDALONE]
    if is_wide:
        return _ARTICLES
    return [_REVTEX_COLUMN_FLOAT if layout.floats else _REVTEX_COLUMN, *_ARTICLES]


def _fit_together(columns: Sequence[Column], line: float) -> bool:
    *leading, last = columns
    if any(column.wraps for column in leading):
        return False
    if last.wraps:
        return leading_width(columns) - (GAP - _LEAST_GAP) * len(leading) <= line
    return natural_width(columns) <= line


class _RowHeights:
    """An estimate of how TeX will break the last column of a table into lines."""

    def __init__(self, columns: Sequence[Column]) -> None:
        last = columns[-1]
        self._leading = leading_width(columns)
        self._rows = [piece_widths(cell) if last.wraps else [] for cell in last.cells]
        self._note_width = width_of(" ".join(notes_of(columns)))
        has_choice = last.wraps and len(columns) > 1
        self.least_line_beside = self._leading + self._least_room(last) if has_choice else 0

    def ranges(self, pages: Sequence[Page]) -> list[slice]:
        """The rows of each part. A row counts with the largest share that it takes of any page."""
        shares = [
            max(self._height(pieces, page.width) / page.lines for page in pages)
            for pieces in self._rows
        ]
        opening = max(
            (page.reserved + ceil(self._note_width / page.width)) / page.lines for page in pages
        )
        return split_rows(shares, opening)

    def fit(self, pages: Sequence[Page]) -> bool:
        """Whether one part can contain all the rows."""
        return len(self.ranges(pages)) == 1

    def _least_room(self, column: Column) -> float:
        """The room that the cells need in order to stay beside their rows."""
        widest_piece = max((width for pieces in self._rows for width in pieces), default=0)
        # A cell that has half of the line already would gain little by going under its row.
        readable = min(column.width / _MOST_LINES_BESIDE, self._leading)
        room = max(width_of(column.heading), widest_piece + INDENT, _TWO_TERMS, readable)
        return MARGIN * min(room, column.width)

    def _height(self, pieces: Sequence[float], line: float) -> float:
        if line < self.least_line_beside:
            return 2 * ROW_HEIGHT - UNDER_ROW_LIFT + _line_breaks(pieces, line - INDENT)
        return ROW_HEIGHT + _line_breaks(pieces, line - self._leading)


def _line_breaks(pieces: Sequence[float], room: float) -> int:
    breaks = 0
    used = 0.0
    for width in pieces:
        if used + width > room:
            breaks += 1
            used = INDENT
        used += width
    return breaks
