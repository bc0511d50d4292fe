"""The catalogue's own table, the paper's three, and a page on one point."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..beta import HALF
from ..point import Point, Totals
from . import latex_math as tex
from .latex_frame import Column, document, table
from .layout import FIELDS, Layout


class Field(NamedTuple):
    """`width` is the least that its cells need, in points of small type: a + b·L."""

    heading: str
    width: tuple[float, float]
    cell: Callable[[Point], str]


def _math(value: Fraction) -> str:
    return f"${tex.fraction(value)}$"


def _weighted_kets(point: Point) -> str:
    return ", ".join(rf"${tex.fraction(w)}\,{tex.ket(ket)}$" for ket, w in point.spanning_vertices)


def _coordinates(point: Point) -> str:
    vertices = (
        [HALF if digit == "1" else -HALF for digit in v.ket] for v in point.spanning_vertices
    )
    return ", ".join(rf"${tex.vector(vertex, ',')}$" for vertex in vertices)


def _state(point: Point) -> str:
    return f"{tex.name(point) + ': ' if point.name else ''}${tex.witness_sum(point.witness)}$"


_FIELDS = {
    "label": Field("label", (30, 4.4), tex.label),
    "L": Field("$L$", (11, 0), lambda p: str(p.L)),
    "beta": Field(r"$\beta$", (20, 8.3), lambda p: f"${tex.vector(p.beta)}$"),
    "norm_squared": Field(r"$\|\beta\|^2$", (20, 0.8), lambda p: _math(p.norm_squared)),
    "entropy": Field("$E$", (8, 2.4), lambda p: _math(p.entropy)),
    "class": Field("class", (40, 0), lambda p: tex.escaped(p.class_)),
    "name": Field("name", (49, -2), tex.name),
    "genuine": Field("gen.", (20, 0), lambda p: "yes" if p.genuine else "no"),
    "dimension": Field("dim.", (21, 0), lambda p: str(p.dimension)),
    "morse_index": Field("index", (25, 0), lambda p: str(p.morse_index)),
    "permutations": Field("orders", (31, 0), lambda p: str(p.permutations)),
    "spanning_vertices": Field("spanning vertices", (90, 7), _weighted_kets),
    "witness": Field("witness", (90, 7), lambda p: f"${tex.witness_sum(p.witness)}$"),
    "matrices": Field(
        r"$\rho_i-\frac{1}{2}$",
        (122, 0),
        lambda p: ", ".join(f"${tex.matrix(-entry, entry)}$" for entry in p.beta),
    ),
    "state": Field("state", (55, 5), _state),
    "coordinates": Field("spanning vertices", (40, 13), _coordinates),
}
_TABLES = {
    "points": ("label", "name", "beta", "entropy", "genuine", "witness"),
    "matrices": ("matrices", "state", "entropy"),
    "vertices": ("L", "norm_squared", "beta", "coordinates"),
}
# The width of a column of REVTeX, the narrowest that a table must fit.
_LINE = 246


def points_latex(points: Iterable[Point], layout: Layout, command: str, L: int) -> Iterator[str]:
    fields = [_FIELDS[name] for name in layout.columns or _TABLES[layout.table]]
    lines: list[list[Column]] = [[]]
    for heading, (fixed, each), _ in fields:
        column = Column(heading, fixed + each * L)
        if lines[-1] and sum(c.width for c in (*lines[-1], column)) > _LINE:
            lines.append([])
        lines[-1].append(column)
    rows = ([field.cell(point) for field in fields] for point in points)
    return document(table(lines, rows, short=45 // max(L, 3)), command, layout.standalone)


def totals_latex(totals: Sequence[Totals], layout: Layout, command: str) -> Iterator[str]:
    columns = [
        Column("$L$", 12),
        Column("critical points", 36),
        Column("distinct entropies", 38),
        Column("genuine points", 36),
        Column("strata", 62),
        Column(r"least non-zero $\|\beta\|^2$", 40),
    ]
    rows = (
        [*(f"{count:,}".replace(",", r"\,") for count in row[:-1]), _math(row.least_norm_squared)]
        for row in totals
    )
    return document(table([columns], rows, short=len(totals)), command, layout.standalone)


def details_latex(points: Sequence[Point], command: str) -> Iterator[str]:
    """Everything on each point, one fact to a row."""
    columns = [[Column("", 1), Column("", 3)]]
    tables = (piece for point in points for piece in table(columns, _facts(point), short=0))
    return document(tables, command, standalone=False)


def _facts(point: Point) -> Iterator[tuple[str, str]]:
    headings = {
        "genuine": "genuine",
        "dimension": "dimension",
        "morse_index": "Morse index",
        "permutations": "qubit orders",
        "entropy": "entropy",
    }
    for key in FIELDS:
        if cell := _FIELDS[key].cell(point):
            yield headings.get(key, _FIELDS[key].heading), cell
    yield "total variance", _math(point.variance)
    yield r"$\rho_i$", ", ".join(f"${tex.matrix(*spectrum)}$" for spectrum in point.spectra)
    face = [f"${tex.ket(ket)}$" for ket in point.face]
    for start in range(0, len(face), 32):  # A row cannot break, and a face can fill a page.
        yield "" if start else r"basis of $Z_\beta$", " ".join(face[start : start + 32])
