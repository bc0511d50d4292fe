"""One part of a table as a `tabular`, with one row on each line of the source.

Only the kernel's commands are used, since the class `iopart` rejects amsmath.
"""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from ..layout import Layout
from .grid import SIGN_SPACE_MU
from .splitting import (
    GAP,
    INDENT,
    MARGIN,
    ROW_HEIGHT,
    UNDER_ROW_LIFT,
    Part,
    leading_width,
    natural_width,
)


class Rules(NamedTuple):
    top: str
    middle: str
    bottom: str


_DOUBLE_RULES = Rules(r"\hline\hline", r"\hline", r"\hline\hline")
_BOOKTABS_RULES = Rules(r"\toprule", r"\midrule", r"\bottomrule")
_SMALL_TYPE = r"\ifdim1em>9pt\scriptsize\fi"
_SMALL_TYPE_IN_A_COLUMN = r"\ifdim\linewidth<35em\scriptsize\fi"
_SPACING = (
    rf"\setlength{{\tabcolsep}}{{{GAP / 2}em}}"
    rf"\renewcommand{{\arraystretch}}{{{ROW_HEIGHT}}}"
    rf"\medmuskip={SIGN_SPACE_MU}mu\relax"
)
# A note is as wide as its table, but no narrower than this many ems.
_LEAST_NOTE_WIDTH = 24


def tabular(part: Part, layout: Layout, note: str) -> str:
    """The table and the note under it, in a group of their own."""
    last = part.columns[-1]
    fills_line = part.spans_two_columns or (layout.standalone and last.wraps)
    may_wrap = last.wraps and MARGIN * natural_width(part.columns) > part.narrowest_line
    has_box = may_wrap or (last.wraps and fills_line)
    rules = _BOOKTABS_RULES if layout.has_booktabs else _DOUBLE_RULES
    aligns = "".join("l" if column.wraps else column.align for column in part.columns)

    size = r"\footnotesize"
    if part.needs_small_type:
        size += _SMALL_TYPE
    if part.shrinks_in_a_column:
        size += _SMALL_TYPE_IN_A_COLUMN
    lines = [r"\par\begingroup\centering\linespread{1}" + size, _SPACING]
    if has_box:
        lines += _wrap_macro(part, fills_line)
    if fills_line:
        lines.append(
            rf"\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}{aligns}@{{}}}}"
        )
    else:
        lines.append(rf"\begin{{tabular}}{{@{{}}{aligns}@{{}}}}")
    lines.append(rules.top)
    headings = [column.heading for column in part.columns]
    if any(headings):
        lines += [_row(headings, has_box), rules.middle]
    for cells in zip(*(column.cells for column in part.columns), strict=True):
        lines.append(_row(cells, has_box))
    if not last.cells:
        lines.append(rf"\multicolumn{{{len(headings)}}}{{c}}{{No point matches.}} \\")
    lines += [rules.bottom, r"\end{tabular*}" if fills_line else r"\end{tabular}"]
    if note:
        width = max(natural_width(part.columns), _LEAST_NOTE_WIDTH)
        box = r"\linewidth" if fills_line else _at_most(width, r"\linewidth")
        lines.append(rf"\par\nobreak\vskip3pt\parbox{{{box}}}{{\raggedright {note}}}")
    lines.append(r"\par\endgroup")
    return "\n".join(lines) + "\n"


def _row(cells: Sequence[str], has_box: bool) -> str:
    *leading, last = cells
    return " & ".join([*leading, rf"\wrap{{{last}}}" if has_box else last]) + r" \\"


def _wrap_macro(part: Part, fills_line: bool) -> list[str]:
    """The box of the last column. TeX decides its form, since only it knows the line's width."""
    leading = _ems(leading_width(part.columns))
    room = rf"\dimexpr\linewidth-{leading}\relax"
    width = room if fills_line else _at_most(MARGIN * part.columns[-1].width, room)
    beside = rf"\def\wrap#1{{{_box(width)}}}"
    if part.narrowest_line >= part.least_line_beside:
        return ["% The macro \\wrap breaks a long cell into lines.", beside]

    count = len(part.columns)
    spread = rf"\advance\tabcolsep\dimexpr(\linewidth-{leading})/{2 * (count - 1)}\relax"
    box = _box(rf"\dimexpr\linewidth-{_ems(INDENT)}\relax")
    spanning = rf"\multicolumn{{{count}}}{{@{{\hspace{{{_ems(INDENT)}}}}}l@{{}}}}{{{box}}}"
    return [
        "% The macro \\wrap breaks a long cell into lines, under its row if the page is narrow.",
        rf"\ifdim\linewidth<{_ems(part.least_line_beside)} {spread}",
        rf"  \def\wrap#1{{\\[-{UNDER_ROW_LIFT}\normalbaselineskip]{spanning}}}",
        r"\else",
        f"  {beside}",
        r"\fi",
    ]


def _box(width: str) -> str:
    return rf"\parbox[t]{{{width}}}{{\raggedright\hangindent={_ems(INDENT)} \strut#1\strut}}"


def _at_most(width: float, limit: str) -> str:
    """The lesser of a width in ems and a length that only TeX knows."""
    return rf"\ifdim{limit}>{_ems(width)} {_ems(width)}\else{limit}\fi"


def _ems(width: float) -> str:
    """The length in TeX, rounded up to a tenth of an em."""
    return f"{ceil(10 * width) / 10:g}em"
