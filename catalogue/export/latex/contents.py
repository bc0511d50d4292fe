"""The columns of each LaTeX table: points, matrices, vertices, polytopes, counts and one point."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice

from ...points.fields import FIELDS, NEIGHBOUR_HEADINGS, TITLE, Field
from ...points.inequalities import Polytope
from ...points.naming import NAMES
from ...points.notation import LATEX, MOST_FACE_KETS
from ...points.point import Point, Totals
from ...points.titles import title_in_latex
from ..layout import Layout
from . import notes as latex_notes
from .escaping import escaped
from .grid import WRAPS, Column, Grid

# The number of rows that are laid out together, which keeps memory flat in a long export.
_BATCH = 1200
# A row cannot break across pages, so a long list continues in a new row after this many items.
_ITEMS_IN_A_ROW = 24
_INEQUALITIES = "additional inequalities"


def points_grids(points: Iterable[Point], layout: Layout) -> Iterator[Grid]:
    """At least one grid, even if there are no points."""
    points = iter(points)
    batch = list(islice(points, _BATCH))
    if not batch:
        yield _grid([], layout)
    while batch:
        if layout.standalone:
            for L, some in _by_qubits(batch).items():
                yield _grid(some, layout)._replace(L=L)
        else:
            yield _grid(batch, layout)
        batch = list(islice(points, _BATCH))


def totals_grid(totals: Sequence[Totals]) -> Grid:
    def counts(heading: str, attribute: str, *notes: str) -> Column:
        cells = [f"{getattr(row, attribute):,}".replace(",", r"\,") for row in totals]
        return Column(heading, "r", cells, notes)

    norms = [f"${row.least_norm_squared}$" for row in totals]
    return Grid(
        [
            counts("$L$", "L", latex_notes.QUBITS),
            counts("points", "points", latex_notes.COUNTS),
            counts("entropies", "distinct_entropies"),
            counts("genuine", "genuine_points", latex_notes.GENUINE),
            counts("strata", "strata", latex_notes.STRATA),
            Column(r"$\|\beta\|^2_{\min}$", "r", norms, [latex_notes.BETA, latex_notes.LEAST_NORM]),
        ]
    )


def details_grid(
    point: Point, neighbours: Mapping[str, Sequence[Point]], polytope: Polytope | None
) -> Grid:
    """All the properties of a point, with one in each row."""
    facts: dict[str, list[str]] = {}
    notes: list[str] = []
    for field in FIELDS.values():
        if cell := _cell(field, point):
            facts[field.symbol or field.heading] = [cell]
            notes += _notes(field, [cell])
    facts[r"$\rho_i$"] = [f"${LATEX.matrix(diagonal)}$" for diagonal in point.spectra]
    facts[r"basis of $Z_\beta$"] = _face(point)
    notes += [*_on_dicke([point]), latex_notes.REDUCED_MATRIX, latex_notes.FACE]
    for side, others in neighbours.items():
        facts[NEIGHBOUR_HEADINGS[side]] = list(map(_title_and_label, others))
    if any(neighbours.values()):
        notes.append(latex_notes.DEGENERATES)
    if polytope is not None:
        facts[_INEQUALITIES] = [_inequalities(polytope)]
        facts["polytope vertices"] = [f"${LATEX.vector(each)}$" for each in polytope.vertices]
        notes.append(latex_notes.INEQUALITIES)

    headings, cells = [], []
    for heading, items in facts.items():
        for start in range(0, len(items), _ITEMS_IN_A_ROW):
            headings.append("" if start else heading)
            cells.append(", ".join(items[start : start + _ITEMS_IN_A_ROW]))
    return Grid([Column("", "l", headings), Column("", WRAPS, cells, notes)])


def _by_qubits(points: Iterable[Point]) -> dict[int, list[Point]]:
    groups = defaultdict(list)
    for point in points:
        groups[point.L].append(point)
    return groups


def _grid(points: Sequence[Point], layout: Layout) -> Grid:
    if layout.columns:
        return Grid([_column(field, points) for field in layout.columns])
    return _GRIDS[layout.table](points)


def _points_grid(points: Sequence[Point]) -> Grid:
    numbers = _columns(points, "beta", "entropy", "dimension")
    return Grid([*numbers, *_titles(points), *_columns(points, "witness")])


def _matrices_grid(points: Sequence[Point]) -> Grid:
    qubits = max((point.L for point in points), default=1)
    matrices = [_shifted_matrices(points, qubit) for qubit in range(1, qubits + 1)]
    columns = [*matrices, *_titles(points), *_columns(points, "entropy", "witness")]
    return Grid(columns, key=_column(FIELDS["beta"], points))


def _vertices_grid(points: Sequence[Point]) -> Grid:
    qubits = ["L"] if len({point.L for point in points}) > 1 else []
    return Grid(_columns(points, *qubits, "norm_squared", "beta", "spanning_vertices"))


def _polytopes_grid(points: Sequence[Point]) -> Grid:
    from ...polytopes.of_class import polytope_of

    cells = [_inequalities(polytope_of(point.beta)) for point in points]
    inequalities = Column(_INEQUALITIES, WRAPS, cells, [latex_notes.INEQUALITIES])
    return Grid([*_columns(points, "beta"), *_titles(points), inequalities])


_GRIDS: dict[str, Callable[[Sequence[Point]], Grid]] = {
    "points": _points_grid,
    "matrices": _matrices_grid,
    "vertices": _vertices_grid,
    "polytopes": _polytopes_grid,
}


def _columns(points: Sequence[Point], *keys: str) -> list[Column]:
    return [_column(FIELDS[key], points) for key in keys]


def _titles(points: Sequence[Point]) -> list[Column]:
    """The column of titles, unless it would be empty."""
    column = _column(TITLE, points)
    return [column] if any(column.cells) else []


def _column(field: Field, points: Sequence[Point]) -> Column:
    if field.key == "witness":
        states = [f"${''.join(LATEX.unnormalised_state(point.witness))}$" for point in points]
        return Column(field.heading, WRAPS, states, [*_on_dicke(points), latex_notes.UNNORMALISED])
    cells = [_cell(field, point) for point in points]
    if field.key == "dimension":
        return Column("dim.", "r", cells, [latex_notes.DIM])
    align = WRAPS if field.is_sum else "r" if field.is_number else "l"
    return Column(field.symbol or field.heading, align, cells, _notes(field, cells))


def _on_dicke(points: Sequence[Point]) -> list[str]:
    return [latex_notes.DICKE_ROW] if any("Dicke" in point.class_title for point in points) else []


def _notes(field: Field, cells: Sequence[str]) -> list[str]:
    key = re.sub(r"_(\d+|numerator|denominator|decimal)$", "", field.key)
    notes = [latex_notes.OF_FIELD[key]] if key in latex_notes.OF_FIELD and any(cells) else []
    if any(r"\mathrm{D}_" in cell for cell in cells):
        notes.append(latex_notes.DICKE)
    return notes


def _cell(field: Field, point: Point) -> str:
    if pieces := field.formula(point, LATEX):
        return f"${''.join(pieces)}$"
    text = field.cell(point)
    if field.key in ("title", "parts") or (field.key == "name" and text in NAMES):
        return title_in_latex(text)
    if field.kind is Fraction:
        return f"${text}$"
    if field.key == "label":
        return rf"\texttt{{{escaped(text)}}}"
    return escaped(text)


def _shifted_matrices(points: Sequence[Point], qubit: int) -> Column:
    """ρ − 1/2 = diag(−β, β), which is −β σ_z. Qubits count from 1."""

    def cell(point: Point) -> str:
        if qubit > point.L:
            return ""
        entry: Fraction = point.beta[qubit - 1]
        return rf"$-\frac{{{entry.numerator}}}{{{entry.denominator}}}\sigma_z$" if entry else "$0$"

    heading = rf"$\rho_{qubit}{{-}}\frac{{1}}{{2}}$"
    return Column(heading, "r", list(map(cell, points)), [latex_notes.MATRICES])


def _inequalities(polytope: Polytope) -> str:
    """The braces keep each inequality on one line."""
    formulas = (f"${{{LATEX.inequality(*each)}}}$" for each in polytope.inequalities)
    return ", ".join(formulas) or "none"


def _face(point: Point) -> list[str]:
    face = point.face
    kets = [f"${LATEX.ket.format(ket)}$" for ket in face[:MOST_FACE_KETS]]
    omitted = len(face) - len(kets)
    return [*kets, f"and {omitted:,} more"] if omitted else kets


def _title_and_label(point: Point) -> str:
    label = _cell(FIELDS["label"], point)
    return f"{title_in_latex(point.class_title)}~({label})" if point.class_title else label
