"""A LaTeX file of tables: its header, its floats and captions, and each note once."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from operator import attrgetter

from ...basics.progress import Notify
from ...version import __version__
from ..layout import Layout
from . import notes as latex_notes
from .escaping import escaped
from .grid import Grid, notes_of
from .splitting import Part, parts_of
from .tabular import TALLEST, definitions, joined

# LaTeX can defer only a limited number of floats, so the page is cleared after this many.
_MOST_DEFERRED_FLOATS = 12
_CONTINUED = "\\addtocounter{table}{-1}\\caption[]{Continued.}\\smallskip\n"
_SPACE = "\\addvspace{\\medskipamount}\n"
_WARNING_IN_A_FLOAT = (
    r"\ifinner\GenericWarning{}{LaTeX Warning: This table is too large for one float. "
    "Move it out of the table environment}\\fi\n"
)
# On a page without text, tables follow one another from the top instead of being spread out.
_FLOATS_AT_TOP = "\\makeatletter\\setlength{\\@fptop}{0pt}\\setlength{\\@fpsep}{2em}\\makeatother\n"


def document(grids: Iterable[Grid], layout: Layout, command: str, notify: Notify) -> Iterator[str]:
    escaped(layout.caption or "")  # A character that cannot be set is refused before any output.
    return _pieces(grids, layout, command, notify)


def _pieces(grids: Iterable[Grid], layout: Layout, command: str, notify: Notify) -> Iterator[str]:
    parts = (part for grid in grids for part in parts_of(grid, layout))
    first_parts = list(islice(parts, 2))
    all_parts = chain(first_parts, parts)
    yield _header(layout, command)
    if layout.standalone:
        notes = _unexplained(first_parts[0], set(latex_notes.DEFINED))
        yield _preamble(layout)
        yield latex_notes.front_matter(notes, selection=command.partition(" --format ")[0])
        yield from _tables(all_parts, layout, explained={*latex_notes.DEFINED, *notes})
        yield "\\end{document}\n"
    else:
        if len(first_parts) > 1:
            yield _warn_of_parts(layout, notify)
        yield from _tables(all_parts, layout, explained=set())


def _header(layout: Layout, command: str) -> str:
    wanted = {"geometry": layout.standalone, "booktabs": layout.has_booktabs}
    packages = ", ".join(package for package, is_needed in wanted.items() if is_needed)
    return (
        f"% {command}\n% Made by critdb {__version__}.\n% Packages needed: {packages or 'none'}.\n"
    )


def _preamble(layout: Layout) -> str:
    return (
        "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n"
        + ("\\usepackage{booktabs}\n" if layout.has_booktabs else "")
        + _FLOATS_AT_TOP
        + "\\begin{document}\n"
    )


def _warn_of_parts(layout: Layout, notify: Notify) -> str:
    """Tell the user that the table has several parts, and return the same warning for the file."""
    if layout.floats:
        advice = "Each part is a separate float."
    else:
        advice = (
            "Do not put the file inside a table environment. The option --caption of "
            "`critdb export` makes each part a float."
        )
    message = f"The table is too large for one float, so it is split into parts. {advice}"
    notify(message)
    return f"% {message}\n{'' if layout.floats else _WARNING_IN_A_FLOAT}"


def _unexplained(part: Part, explained: set[str]) -> list[str]:
    return [note for note in notes_of(part.columns) if note not in explained]


def _tables(parts: Iterable[Part], layout: Layout, explained: set[str]) -> Iterator[str]:
    """Consecutive parts with the same L share one table number."""
    written = 0
    for L, parts_of_table in groupby(parts, attrgetter("L")):
        caption = _caption(layout, L, is_first=not written)
        for part in parts_of_table:
            notes = _unexplained(part, explained)
            explained.update(notes)
            source = definitions(part, layout, "\n".join(notes))
            if written:
                yield "\n"
            written += 1
            if not layout.floats:
                yield f"\\par{_SPACE}\\begingroup\n{source}\\placetable\\endgroup\n{_SPACE}"
                continue
            yield _float(part, source, caption, layout)
            if written % _MOST_DEFERRED_FLOATS == 0:
                yield "\\clearpage\n"
            caption = caption and _CONTINUED


def _float(part: Part, source: str, caption: str, layout: Layout) -> str:
    """`source` defines the table. If the part has a middle, TeX may make two floats of it."""
    name = "table*" if part.spans_two_columns else "table"
    begin = f"\\begin{{{name}}}[{'!htbp' if layout.standalone else '!tbp'}]"
    if not part.middle:
        return f"{begin}\n{caption}{source}\\placetable\n\\end{{{name}}}\n"
    line = r"\textwidth" if part.spans_two_columns else r"\columnwidth"
    lines = [
        r"\begingroup",
        *source.splitlines(),
        rf"\def\floattable#1{{{begin}#1\placetable\end{{{name}}}}}",
        "% This is one float, unless it is too tall for the page.",
        r"\def\firsthalf#1{#1}\let\secondhalf\firsthalf",
        rf"\setbox4\vbox{{\hsize{line}\linewidth\hsize\placetable}}",
        rf"\ifdim\ht4>{TALLEST}\def\secondhalf#1{{}}\fi",
        rf"\floattable{{{caption.strip()}}}",
        r"\ifx\firsthalf\secondhalf\else\let\secondhalf\firsthalf\def\firsthalf#1{}",
        rf"  \floattable{{{caption and _CONTINUED.strip()}}}\fi",
        r"\endgroup",
    ]
    return joined(lines)


def _caption(layout: Layout, L: int | None, is_first: bool) -> str:
    """The caption of a table's first part, or nothing. Only the first table has the label."""
    if layout.has_caption:
        text = layout.latex_caption or escaped(layout.caption or "")
        text += "" if L is None else f" ($L={L}$)"
    elif L is not None:
        text = f"Classes of {L} {'qubit' if L == 1 else 'qubits'}."
    else:
        return ""
    label = f"\\label{{{layout.label}}}" if layout.label and is_first else ""
    return f"\\caption{{{text}}}{label}\\smallskip\n"
