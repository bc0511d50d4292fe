"""Plain `tabular`s that fit a page of `article` and a column of REVTeX, with no package.

A long table is cut into parts that each fit a page. A wide one is cut into tables of fewer columns.
Only the kernel's commands are used, since `iopart` rejects amsmath. All widths are in ems.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, islice
from math import ceil
from typing import NamedTuple

from ..basics.progress import Notify
from ..version import __version__
from .latex_math import escaped, width_of
from .layout import Layout


class Column(NamedTuple):
    """`align` is l or r, or WRAPS for a column of long cells."""

    heading: str
    align: str


class Grid(NamedTuple):
    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    # For a part, the widths of the whole table, so that all parts are set alike.
    widths: Sequence[float] = ()
    least_room: float = 0
    # Whether it fits a page of 11 or 12 points only in the type that a page of 10 has.
    is_tall: bool = False


class Page(NamedTuple):
    """The width of a line, and the lines of small type that fit beside a caption."""

    width: float
    lines: int


WRAPS = "w"
# The rows that are laid out together. Memory stays flat however many there are.
BATCH = 1200

# A column of REVTeX, a page of article, and a standalone page, all in type of 8 points.
_COLUMN, _ARTICLE, _OWN_PAGE = Page(28.9, 65), Page(39, 52), Page(56, 62)
# A wide table is for two columns. On a page of one it has this room, in still smaller type.
_WIDE = Page(44, 52)
# The lines of a page of article in 12 points, whose small type has 10.
_LARGE_LINES = 41
# A line may break after a comma between formulas, before a box, or after a sign outside braces.
_BREAK = re.compile(r"(?<=[$}],) | (?=\\mbox)|(?<=[\]e}] [-+]) (?![^$]*\\ge)")
_GAP = 1.0
_STRETCH = 1.3
_PREAMBLE = "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n"
_TOO_LONG = "The table is too long for one float, so it comes in parts"
_IN_A_FLOAT = (
    r"\ifinner\GenericWarning{}{LaTeX Warning: This table is too long for one float. "
    "Input it outside any}\\fi\n"
)


def pages_for(layout: Layout) -> tuple[Page, ...]:
    """The pages that a table must fit, the narrowest first."""
    if layout.standalone:
        return (_OWN_PAGE,)
    return (_WIDE,) if layout.is_wide else (_COLUMN, _ARTICLE)


def widths_of(grid: Grid) -> list[float]:
    """Each column's width, with the gap after it."""
    cells = zip([column.heading for column in grid.columns], *grid.rows, strict=True)
    return [max(map(width_of, column)) + _GAP for column in cells]


def document(grids: Iterable[Grid], layout: Layout, command: str, notify: Notify) -> Iterator[str]:
    pages = pages_for(layout)
    parts = (part for grid in grids for few in _narrowed(grid, pages) for part in _cut(few, pages))
    first = list(islice(parts, 2))
    wanted = {"geometry": layout.standalone, "booktabs": layout.has_booktabs}
    packages = [package for package, is_needed in wanted.items() if is_needed]
    yield f"% {command}\n% Made by critdb {__version__}.\n"
    yield f"% Packages needed: {', '.join(packages) or 'none'}.\n"
    if len(first) > 1 and not layout.standalone:
        mend = "Put it in no float of your own, or give --caption to make each part one"
        message = f"{_TOO_LONG}. {'Each is a float' if layout.floats else mend}."
        notify(message)
        yield f"% {message}\n{'' if layout.floats else _IN_A_FLOAT}"
    if layout.standalone:
        rules = "\\usepackage{booktabs}\n" if layout.has_booktabs else ""
        yield _PREAMBLE + rules + "\\begin{document}\n"
    for number, part in enumerate(chain(first, parts)):
        if number:
            yield "\n"
        yield _floated(_tabular(part, layout, pages), layout, number)
    if layout.standalone:
        yield "\\end{document}\n"


def _narrowed(grid: Grid, pages: Sequence[Page]) -> Iterator[Grid]:
    """Tables of as many columns as fit, each led by the first and with one long cell at most."""
    widths, groups = widths_of(grid), [[0]]
    for place, column in enumerate(grid.columns[1:], 1):
        needed = 0 if column.align == WRAPS else widths[place] - _GAP
        is_full = sum(widths[other] for other in groups[-1]) + needed > pages[0].width
        if grid.columns[groups[-1][-1]].align == WRAPS or (is_full and needed):
            has_key = widths[0] + needed <= pages[0].width and grid.columns[0].align != WRAPS
            groups.append([0] if has_key else [])
        groups[-1].append(place)
    for group in groups:
        rows = [[row[place] for place in group] for row in grid.rows]
        yield Grid([grid.columns[place] for place in group], rows)


def _pieces(cell: str) -> list[float]:
    """The widths between a long cell's breaks, once TeX has narrowed the spaces at its signs."""
    return [width_of(x) - (0.5 if x.endswith(("+", "-")) else 0) for x in _BREAK.split(cell)]


def least_room(grid: Grid) -> int:
    """The room that long cells need: for any piece, two terms a line, and four lines at most."""
    cells = [_pieces(row[-1]) for row in grid.rows]
    widest = max((width for pieces in cells for width in pieces), default=0)
    longest = max(map(sum, cells), default=0)
    return ceil(max(widest + 1.2, min(longest, 12), longest / 4))


def _cut(grid: Grid, pages: Sequence[Page]) -> Iterator[Grid]:
    """Parts of about equal length that each fit every page."""
    *others, longest = widths_of(grid)
    fixed, wraps = sum(others), grid.columns[-1].align == WRAPS
    pieces = [_pieces(row[-1]) if wraps else [] for row in grid.rows]
    least = least_room(grid) if wraps else 0

    def lines(widths: list[float], page: Page) -> float:
        is_under = wraps and fixed > 0 and page.width - fixed < least
        count, used, room = 0, 0.0, page.width - (1 if is_under else ceil(fixed))
        for width in widths:
            count, used = (count, used + width) if used + width <= room else (count + 1, 1 + width)
        return _STRETCH * (1 + is_under) + count

    shares = [max(lines(row, page) / page.lines for page in pages) for row in pieces]
    total = sum(shares)
    count = 1 if total <= 1 else ceil(total / max(0.5, 1 - max(shares)))
    is_tall = count > 1 or sum(lines(row, pages[-1]) for row in pieces) > _LARGE_LINES
    parts: list[list[Sequence[str]]] = [[] for _ in range(count)]
    for row, end, share in zip(grid.rows, accumulate(shares), shares, strict=True):
        parts[int((end - share / 2) / total * count)].append(row)
    whole = grid._replace(widths=[*others, longest], least_room=least, is_tall=is_tall)
    return (whole._replace(rows=rows) for rows in parts if rows or count == 1)


def _tabular(grid: Grid, layout: Layout, pages: Sequence[Page]) -> str:
    widths, count = grid.widths, len(grid.columns)
    heading, rows = [column.heading for column in grid.columns], list(map(list, grid.rows))
    macros = ""
    if grid.columns[-1].align == WRAPS and sum(widths) > pages[0].width:
        macros = _wrapping(grid, pages[0])
        heading, *rows = ([*row[:-1], rf"\wrap{{{row[-1]}}}"] for row in (heading, *rows))
    lines = [" & ".join(row) + r" \\" for row in rows]
    lines = lines or [rf"\multicolumn{{{count}}}{{c}}{{No point matches.}} \\"]
    double = r"\hline\hline"
    top, middle, bottom = (
        (r"\toprule", r"\midrule", r"\bottomrule")
        if layout.has_booktabs
        else (double, r"\hline", double)
    )
    head = [" & ".join(heading) + r" \\", middle] if any(c.heading for c in grid.columns) else []
    aligns = "".join(column.align for column in grid.columns).replace(WRAPS, "l")
    name, start = (
        ("tabular*", r"{\linewidth}{@{\extracolsep{\fill}}")
        if layout.is_wide
        else ("tabular", "{@{}")
    )
    is_cramped = r"\linewidth<50em" if layout.is_wide else "1em>9pt"
    smaller = rf"\ifdim{is_cramped}\scriptsize\fi" if grid.is_tall or layout.is_wide else ""
    return "\n".join(
        [
            r"\par\begingroup\centering\linespread{1}\footnotesize" + smaller,
            rf"\setlength{{\tabcolsep}}{{{_GAP / 2}em}}"
            rf"\renewcommand{{\arraystretch}}{{{_STRETCH}}}",
            f"{macros}\\begin{{{name}}}{start}{aligns}@{{}}}}",
            top,
            *head,
            *lines,
            bottom,
            f"\\end{{{name}}}\\par\\endgroup\n",
        ]
    )


def _wrapping(grid: Grid, narrowest: Page) -> str:
    """The macro for the last column. TeX decides, since only it knows the width of the line."""
    fixed, longest = ceil(sum(grid.widths[:-1]) * 2.02) / 2, ceil(grid.widths[-1] * 1.02)
    least, count = grid.least_room, len(grid.columns)
    box = r"\parbox[t]{%s}{\raggedright\hangindent=1em \strut#1\strut}"
    rest = rf"\dimexpr\linewidth-{fixed:g}em\relax"
    room = rf"\ifdim\linewidth>{fixed + longest:g}em {longest}em\else{rest}\fi"
    beside = rf"\def\wrap#1{{{box % room}}}"
    if not fixed or narrowest.width - fixed >= least:
        return f"% A long cell wraps.\n{beside}\n"
    whole = box % r"\dimexpr\linewidth-1em\relax"
    spread = rf"\advance\tabcolsep\dimexpr(\linewidth-{fixed:g}em)/{2 * count}\relax"
    return (
        "% A long cell wraps, or in a narrow column goes under its row.\n"
        f"\\ifdim\\linewidth<{fixed + least:g}em {spread}\n"
        f"  \\def\\wrap#1{{\\\\[-.3em]\\multicolumn{{{count}}}{{@{{\\quad}}l@{{}}}}{{{whole}}}}}\n"
        f"\\else\n  {beside}\n\\fi\n"
    )


def _floated(table: str, layout: Layout, number: int) -> str:
    if not layout.floats:
        return "\\par\\addvspace{\\medskipamount}\n" + table + "\\addvspace{\\medskipamount}\n"
    name, caption = "table*" if layout.is_wide else "table", ""
    if layout.has_caption and number:
        caption = "\\addtocounter{table}{-1}\\caption[]{Continued.}\\smallskip\n"
    elif layout.has_caption:
        label = f"\\label{{{layout.label}}}" if layout.label else ""
        text = layout.latex_caption or escaped(layout.caption or "")
        caption = f"\\caption{{{text}}}{label}\\smallskip\n"
    # LaTeX can hold back only a few floats.
    flush = "\\clearpage\n" if number % 12 == 11 else ""
    return f"\\begin{{{name}}}\n{caption}{table}\\end{{{name}}}\n{flush}"
