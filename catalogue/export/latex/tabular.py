r"""One part of a table as TeX source, with one row on each line.

The source defines two macros. `\tablerows` is the `tabular`, and `\placetable` measures it. The
table keeps its natural width if that fits the line. Otherwise its long cells wrap, beside their
rows or under them, and as a last resort its type is reduced by one size.

Only the kernel's commands are used, since the class `iopart` rejects amsmath.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..layout import Layout
from .grid import Column
from .splitting import GAP, INDENT, LEAST_NOTE_WIDTH, ROW_HEIGHT, UNDER_ROW_LIFT, Part
from .widths import SIGN_SPACE_MU


class Rules(NamedTuple):
    top: str
    middle: str
    bottom: str


_DOUBLE_RULES = Rules(r"\hline\hline", r"\hline", r"\hline\hline")
_BOOKTABS_RULES = Rules(r"\toprule", r"\midrule", r"\bottomrule")
# A taller table leaves no room for its caption.
TALLEST = r".9\textheight"
_SPACING = (
    rf"\tabcolsep={GAP / 2}em\def\arraystretch{{{ROW_HEIGHT}}}\medmuskip={SIGN_SPACE_MU}mu\relax"
)
_ROOM = r"\room"
_MEASURE = r"\sbox0{\tablerows}"
# In type of more than 9 points, it is enough that the table fills the line.
_IF_TOO_WIDE = r"\ifdim\wd0>\dimexpr\linewidth\ifdim1em>9pt-\else+\fi1pt\relax"


def definitions(part: Part, layout: Layout, note: str) -> str:
    r"""The source that defines `\placetable`, which centres the table and the note under it."""
    lines = [
        *_tabular(part, _BOOKTABS_RULES if layout.has_booktabs else _DOUBLE_RULES),
        "% The following macros fit the table to the line and to the page.",
        rf"\def\fittable{{{_SPACING}",
        *_measuring(part),
        rf"  \setbox2\vbox{{\centering\usebox0\par{_note(note, part)}\par\kern0pt}}}}",
        r"\def\placetable{{\par\linespread{1}\footnotesize\fittable",
        rf"  {_IF_TOO_WIDE}\scriptsize\fittable\fi",
        rf"  \ifdim\ht2>{TALLEST}\scriptsize\fittable\fi\unvbox2}}}}",
    ]
    return joined(lines)


def joined(lines: Sequence[str]) -> str:
    """Lines of source whose ends add no space."""
    return "".join(f"{line}%\n" if line.endswith(("}", "{")) else f"{line}\n" for line in lines)


def _tabular(part: Part, rules: Rules) -> list[str]:
    columns = part.columns
    aligns = "".join("l" if column.wraps else column.align for column in columns)
    headings = [column.heading for column in columns]
    head = [_row(headings, columns), rules.middle] if any(headings) else []
    rows = [_row(cells, columns) for cells in zip(*(x.cells for x in columns), strict=True)]
    if part.middle:
        first, second = rows[: part.middle], rows[part.middle :]
        rows = [r"\firsthalf{", *first, r"}\secondhalf{", *second, "}"]
    rows = rows or [rf"\multicolumn{{{len(columns)}}}{{c}}{{No point matches.}} \\"]
    opening = rf"\def\tablerows{{\begin{{tabular}}{{@{{}}{aligns}@{{}}}}"
    return [opening, rules.top, *head, *rows, rules.bottom, r"\end{tabular}}"]


def _row(cells: Sequence[str], columns: Sequence[Column]) -> str:
    pairs = zip(cells, columns, strict=True)
    return " & ".join(rf"\wrap{{{cell}}}" if x.wraps else cell for cell, x in pairs) + r" \\"


def _measuring(part: Part) -> list[str]:
    """The lines that set the table in box 0. Without its long cells, it shows the room for them."""
    count, wrapping = len(part.columns), sum(column.wraps for column in part.columns)
    if not wrapping:
        return [f"  {_MEASURE}"]
    lines = [
        rf"  \def\wrap##1{{##1}}{_MEASURE}\ifdim\wd0>\linewidth",
        rf"    \def\wrap##1{{}}{_MEASURE}\edef\room{{\the\dimexpr(\linewidth-\wd0)/{wrapping}}}",
        rf"    \def\wrap##1{{{_box(_ROOM)}}}",
    ]
    if part.least_room:
        box = _box(rf"\dimexpr\linewidth-{INDENT:g}em")
        under = rf"\multicolumn{{{count}}}{{@{{\hspace{{{INDENT:g}em}}}}l@{{}}}}{{{box}}}"
        lines += [
            rf"    \ifdim\room<{part.least_room:.1f}em"
            rf"\advance\tabcolsep\dimexpr\room/{2 * (count - 1)}\relax",
            rf"      \def\wrap##1{{\\[-{UNDER_ROW_LIFT}\normalbaselineskip]{under}}}\fi",
        ]
    return [*lines, rf"    {_MEASURE}\fi"]


def _box(width: str) -> str:
    return rf"\parbox[t]{{{width}}}{{\raggedright\hangindent={INDENT:g}em\strut##1\strut}}"


def _note(note: str, part: Part) -> str:
    if not note:
        return ""
    least = f"{LEAST_NOTE_WIDTH}em"
    width = rf"\dimen0=\wd0 \ifdim\dimen0<{least}\dimen0={least}\fi"
    width += r"\ifdim\dimen0>\linewidth\dimen0=\linewidth\fi"
    source = (
        f"\n    {width}\n" + r"    \nobreak\vskip3pt\parbox{\dimen0}{\raggedright" + f"\n{note}}}"
    )
    return rf"\firsthalf{{{source}}}" if part.middle else source
