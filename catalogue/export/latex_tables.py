"""The catalogue's own table, the paper's three, and a page on one point."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice

from ..points.fields import FIELDS, Field
from ..points.notation import LATEX, MOST_FACE_KETS
from ..points.point import Point, Totals
from . import latex_math as tex
from .latex_frame import BATCH, WRAPS, Column, Grid, pages_for, widths_of
from .layout import Layout

# A column, with the function that gives its cells.
Cells = tuple[Column, Callable[[Point], str]]


def _cell(field: Field, point: Point) -> str:
    if pieces := field.formula(point, LATEX):
        return f"${''.join(pieces)}$"
    text = field.cell(point)
    if field.kind is Fraction:
        return f"${text}$"
    if field.key == "label":
        return rf"\texttt{{{tex.escaped(text)}}}"
    return tex.name(text) if field.key == "name" else tex.escaped(text)


def _of(field: Field) -> Cells:
    align = "r" if field.is_number else "l"
    column = Column(field.symbol or field.heading, WRAPS if field.is_sum else align)
    return column, partial(_cell, field)


_CELLS = {key: _of(field) for key, field in FIELDS.items()}


def _named_state(point: Point) -> str:
    """The name is the class's. Its critical state need not be the state of that name."""
    state = _cell(FIELDS["witness"], point)
    return f"{state} (class~{tex.name(point.name)})" if point.name else state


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
    """Names get a column only where most points have one. Elsewhere they stand by the state."""
    qubits = {point.L for point in points}
    if layout.table == "vertices":
        keys = ["L", "norm_squared", "beta", "spanning_vertices"]
        return _grid([_CELLS[key] for key in (keys if len(qubits) > 1 else keys[1:])], points)
    are_named = 2 * sum(point.name is not None for point in points) > len(points)
    name = [_CELLS["name"]] if are_named else []
    state = _CELLS["witness"] if are_named else (_CELLS["witness"][0], _named_state)
    last = [_CELLS["entropy"], state]
    if layout.table == "matrices":
        fields = [*name, *map(_shifted_matrix, range(max(qubits, default=1))), *last]
        otherwise = [_CELLS["label"], *fields]  # It will be cut in two, and needs a key.
    else:
        fields = [_CELLS["label"], *name, _CELLS["beta"], *last]
        otherwise = [_CELLS["label"], *name, *last]  # The label spells β out.
    grid = _grid(fields, points)
    fits = sum(widths_of(grid)[:-1]) - 1 <= pages_for(layout)[0].width
    return grid if fits else _grid(otherwise, points)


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


def details_grid(point: Point, borders: Iterable[tuple[str, Sequence[Point]]]) -> Grid:
    """Everything on a point, one fact to a row."""
    rows = [[column.heading, cell(point)] for column, cell in _CELLS.values() if cell(point)]
    face = point.face
    lists = {
        r"$\rho_i$": [f"${LATEX.matrix(diagonal)}$" for diagonal in point.spectra],
        r"basis of $Z_\beta$": [f"${LATEX.ket.format(ket)}$" for ket in face[:MOST_FACE_KETS]]
        + ([f"of {len(face):,}"] if len(face) > MOST_FACE_KETS else []),
    } | {side: [_CELLS["label"][1](other) for other in others] for side, others in borders}
    for heading, items in lists.items():
        for start in range(0, len(items), 24):  # A row cannot break, and a face can fill a page.
            rows.append(["" if start else heading, ", ".join(items[start : start + 24])])
    return Grid([Column("", "l"), Column("", WRAPS)], rows)
