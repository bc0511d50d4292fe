"""The tables of points and polytopes, the paper's three, and a page on one point."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice

from ..points.fields import FIELDS, Field
from ..points.inequalities import Polytope
from ..points.naming import NAMES
from ..points.notation import LATEX, MOST_FACE_KETS
from ..points.point import Point, Totals
from ..points.titles import title_in_latex
from .latex_frame import BATCH, WRAPS, Column, Grid, least_room, pages_for, widths_of
from .latex_math import escaped
from .layout import Layout

# A column, with the function that gives its cells.
Cells = tuple[Column, Callable[[Point], str]]


def _cell(field: Field, point: Point) -> str:
    if pieces := field.formula(point, LATEX):
        return f"${''.join(pieces)}$"
    if field.key in ("title", "parts"):
        return title_in_latex(field.cell(point))
    text = field.cell(point)
    if field.kind is Fraction:
        return f"${text}$"
    if field.key == "label":
        return rf"\texttt{{{escaped(text)}}}"
    return title_in_latex(text) if text in NAMES and field.key == "name" else escaped(text)


def _of(field: Field) -> Cells:
    align = "r" if field.is_number else "l"
    column = Column(field.symbol or field.heading, WRAPS if field.is_sum else align)
    return column, partial(_cell, field)


_CELLS = {key: _of(field) for key, field in FIELDS.items()}


def _class(point: Point) -> str:
    """Its name, or a product that it holds."""
    if point.name or point.genuine:
        return _cell(FIELDS["name"], point)
    return rf"${{\supset}}\,{title_in_latex(point.product)[1:]}"


def _followed_by_class(cell: Callable[[Point], str], point: Point) -> str:
    """The name is the class's. Its critical state need not be the state of that name."""
    return rf"{cell(point)} \mbox{{(class {name})}}" if (name := _class(point)) else cell(point)


def _inequalities(point: Point) -> str:
    """The braces keep each on one line."""
    from ..solver.facets import polytope_of

    own = polytope_of(point.beta).inequalities
    return ", ".join(f"${{{LATEX.inequality(*each)}}}$" for each in own) or "none"


def _shifted_matrix(qubit: int) -> Cells:
    """ρ − 1/2 = diag(−β, β), which is −β σ_z."""

    def cell(point: Point) -> str:
        if qubit >= point.L:
            return ""
        entry: Fraction = point.beta[qubit]
        return rf"$-\frac{{{entry.numerator}}}{{{entry.denominator}}}\sigma_z$" if entry else "$0$"

    return Column(rf"$\rho_{qubit + 1}{{-}}\frac{{1}}{{2}}$", "r"), cell


def _grid(fields: Sequence[Cells], points: Sequence[Point]) -> Grid:
    return Grid([column for column, _ in fields], [[cell(p) for _, cell in fields] for p in points])


def _default_grid(points: Sequence[Point], layout: Layout) -> Grid:
    qubits, beta = {point.L for point in points}, _CELLS["beta"]
    entropy, state = _CELLS["entropy"], _CELLS["witness"]
    if layout.table == "vertices":
        keys = ["L", "norm_squared", "beta", "spanning_vertices"]
        return _grid([_CELLS[key] for key in (keys if len(qubits) > 1 else keys[1:])], points)
    if layout.table == "matrices":
        matrices = list(map(_shifted_matrix, range(max(qubits, default=1))))
        return _with_classes(points, layout, matrices, [entropy, state], needed=0)
    own: Cells = Column("own inequalities", WRAPS), _inequalities
    rest: list[Cells] = [own] if layout.table == "polytopes" else [entropy, state]
    return _with_classes(points, layout, [beta], rest, least_room(_grid(rest[-1:], points)))


def _with_classes(
    points: Sequence[Point], layout: Layout, first: list[Cells], rest: list[Cells], needed: float
) -> Grid:
    """Classes get a column after the `first` if most have a name or a product, and the last column
    then still has the room that is `needed`. Otherwise they follow its cells."""
    *middle, (heading, last) = rest

    def room(columns: Sequence[Cells]) -> float:
        return pages_for(layout)[0].width - sum(widths_of(_grid(columns, points)))

    named = [*first, (Column("class", "l"), _class), *middle]
    are_named = 2 * sum(bool(point.name) or not point.genuine for point in points) > len(points)
    if are_named and room(named) >= needed:
        return _grid([*named, (heading, last)], points)
    # A table that is cut in two needs a key.
    key = [] if room([*first, *middle]) >= -1 else [_CELLS["beta"]]
    return _grid([*key, *first, *middle, (heading, partial(_followed_by_class, last))], points)


def points_grids(points: Iterable[Point], layout: Layout) -> Iterator[Grid]:
    points = iter(points)
    batch = list(islice(points, BATCH))
    while True:
        if layout.columns:
            yield _grid(list(map(_of, layout.columns)), batch)
        else:
            yield _default_grid(batch, layout)
        if not (batch := list(islice(points, BATCH))):
            return


def totals_grid(totals: Sequence[Totals]) -> Grid:
    headings = ("$L$", "points", "entropies", "genuine", "strata", r"$\|\beta\|^2_{\min}$")
    rows = [
        [*(f"{count:,}".replace(",", r"\,") for count in row[:-1]), f"${row.least_norm_squared}$"]
        for row in totals
    ]
    return Grid([Column(heading, "r") for heading in headings], rows)


def details_grid(
    point: Point, borders: Mapping[str, Sequence[Point]], polytope: Polytope | None
) -> Grid:
    """Everything on a point, one fact to a row."""
    rows = [[column.heading, cell(point)] for column, cell in _CELLS.values() if cell(point)]
    face = point.face
    lists = {
        r"$\rho_i$": [f"${LATEX.matrix(diagonal)}$" for diagonal in point.spectra],
        r"basis of $Z_\beta$": [f"${LATEX.ket.format(ket)}$" for ket in face[:MOST_FACE_KETS]]
        + ([f"of {len(face):,}"] if len(face) > MOST_FACE_KETS else []),
    } | {side: list(map(_CELLS["label"][1], others)) for side, others in borders.items()}
    if polytope is not None:
        lists["own inequalities"] = [_inequalities(point)]
        lists["polytope's vertices"] = [f"${LATEX.vector(each)}$" for each in polytope.vertices]
    for heading, items in lists.items():
        for start in range(0, len(items), 24):  # A row cannot break, and a face can fill a page.
            rows.append(["" if start else heading, ", ".join(items[start : start + 24])])
    return Grid([Column("", "l"), Column("", WRAPS)], rows)
