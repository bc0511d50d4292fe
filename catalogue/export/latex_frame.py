"""A table that fits any line width, and breaks across pages in any document class.

Widths are shares of the line and cells wrap, so one file fits a page and a narrow column. A short
table is one `tabular`. A long one is a `longtable` where that package is loaded and can work.
Elsewhere, as in two columns, it is a run of one-row `tabular`s, which TeX may break between.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from ..version import __version__

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{longtable}
\begin{document}
"""
# Cells are boxes in `l` columns, since REVTeX and the array package disagree on `p` columns.
_OPENING = r"""\par\addvspace{\medskipamount}\begingroup
\ifdim\linewidth<300pt \scriptsize\else\footnotesize\fi \setlength{\tabcolsep}{0pt}
\def\cell#1#2{\parbox[t]{#1\linewidth}{\raggedright\rightskip=4pt plus 1fil \binoppenalty=0
  \lineskiplimit=2pt \lineskip=2pt \rule{0pt}{1.3em}#2\par\kern3pt}}
"""
_BREAKABLE = r"""\def\tablestart#1{\noindent\begin{tabular}{<columns>}#1}
\def\tablebreak{\end{tabular}\par\nointerlineskip\vskip0pt plus 0.2pt
  \noindent\begin{tabular}{<columns>}}
\def\tableend{\end{tabular}}\setlength{\parskip}{0pt}
\ifdefined\longtable\ifinner\else\ifdim\linewidth>0.7\textwidth
  \def\tablestart#1{\begin{longtable}{<columns>}#1\endhead}
  \def\tablebreak{}\def\tableend{\end{longtable}\addtocounter{table}{-1}}
\fi\fi\fi
"""
_CLOSING = "\\par\\endgroup\\addvspace{\\medskipamount}\n"


class Column(NamedTuple):
    """`width` is relative to the other columns on the same line."""

    heading: str
    width: float


# A row may take several lines, each with its own columns.
Lines = Sequence[Sequence[Column]]


def document(body: Iterable[str], command: str, standalone: bool) -> Iterator[str]:
    yield f"% {command}\n% Made by critdb {__version__}.\n"
    if standalone:
        yield "% Packages needed: geometry, longtable.\n" + _PREAMBLE
    else:
        yield "% Packages needed: none. With longtable, a long table repeats its heading.\n"
    yield from body
    yield "\\end{document}\n" if standalone else ""


def table(lines: Lines, rows: Iterable[Sequence[str]], short: int) -> Iterator[str]:
    """`rows` holds the cells of all of a row's lines. Up to `short` rows fit on any page."""
    columns = "l" * len(lines[0])
    headings = [column.heading for line in lines for column in line]
    head = f"\\hline\\hline\n{_row(lines, headings)}\\hline" if any(headings) else "\\hline"
    texts = (_row(lines, cells) for cells in rows)
    first = list(islice(texts, short + 1))
    yield _OPENING
    if len(first) <= short:
        nothing = _spanning(lines, r"\cell{0.99}{No point matches.}") + " \\\\ \\hline"
        yield f"\\noindent\\begin{{tabular}}{{{columns}}}{head}\n"
        yield "\n".join(first or [nothing]) + "\n\\end{tabular}\n"
    else:
        yield _BREAKABLE.replace("<columns>", columns) + f"\\tablestart{{{head}}}\n{first[0]}"
        yield from (f"\\tablebreak\n{text}" for text in chain(first[1:], texts))
        yield "\n\\tableend\n"
    yield _CLOSING


def _row(lines: Lines, cells: Sequence[str]) -> str:
    rest, texts = iter(cells), []
    for number, line in enumerate(lines):
        total = sum(column.width for column in line)
        shares = (int(999 * column.width / total) / 1000 for column in line)
        boxes = [f"\\cell{{{share}}}{{{next(rest)}}}" for share in shares]
        texts.append(_spanning(lines, "".join(boxes)) if number else " & ".join(boxes))
    return " \\\\*\n  ".join(texts) + " \\\\ \\hline"


def _spanning(lines: Lines, text: str) -> str:
    return f"\\multicolumn{{{len(lines[0])}}}{{l}}{{{text}}}"
