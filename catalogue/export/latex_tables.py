"""The catalogue's own table, the paper's three, and a page on one point."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice

from ..points.notation import LATEX, MOST_FACE_KETS
from ..points.point import Point, Totals
from . import latex_math as tex
from .latex_frame import BATCH, WRAPS, Column, Grid, pages_for, widths_of
from .layout import Layout

Field = tuple[Column, Callable[[Point], str]]


def _state(point: Point) -> str:
    return f"${''.join(LATEX.state(point.witness))}$"


def _named_state(point: Point) -> str:
    """The name is the class's. Its critical state need not be the state of that name."""
    return f"{_state(point)} (class~{tex.name(point.name)})" if point.name else _state(point)


def _average(point: Point) -> str:
    return f"${''.join(LATEX.average(point.spanning_vertices))}$"


def _shifted_matrix(qubit: int) -> Field:
    """ρ − 1/2 = diag(−β, β), which is −β σ_z."""

    def cell(point: Point) -> str:
        if qubit >= point.L:
            return ""
        entry: Fraction = point.beta[qubit]
        return rf"$-\frac{{{entry.numerator}}}{{{entry.denominator}}}\sigma_z$" if entry else "$0$"

    return Column(rf"$\rho_{qubit + 1}{{-}}\frac{{1}}{{2}}$", "r"), cell


_FIELDS: dict[str, Field] = {
    "label": (Column("label", "l"), lambda p: rf"\texttt{{{tex.escaped(p.label)}}}"),
    "L": (Column("$L$", "r"), lambda p: str(p.L)),
    "beta": (Column(r"$\beta$", "l"), lambda p: f"${LATEX.vector(p.beta)}$"),
    "norm_squared": (Column(r"$\|\beta\|^2$", "r"), lambda p: f"${p.norm_squared}$"),
    "entropy": (Column("$E$", "r"), lambda p: f"${p.entropy}$"),
    "class": (Column("type", "l"), lambda p: tex.escaped(p.class_)),
    "name": (Column("name", "l"), lambda p: tex.name(p.name)),
    "genuine": (Column("genuine", "l"), lambda p: p.genuine_word),
    "dimension": (Column("dimension", "r"), lambda p: str(p.dimension)),
    "morse_index": (Column("Morse index", "r"), lambda p: str(p.morse_index)),
    "permutations": (Column("qubit orders", "r"), lambda p: str(p.permutations)),
    "spanning_vertices": (Column("spanning vertices", WRAPS), _average),
    "witness": (Column("critical state", WRAPS), _state),
}


def _grid(fields: Sequence[Field], points: Sequence[Point]) -> Grid:
    return Grid([column for column, _ in fields], [[cell(p) for _, cell in fields] for p in points])


def _default_grid(points: Sequence[Point], layout: Layout) -> Grid:
    """Names get a column only where most points have one. Elsewhere they stand by the state."""
    qubits = {point.L for point in points}
    if layout.table == "vertices":
        keys = ["L"] * (len(qubits) > 1) + ["norm_squared", "beta", "spanning_vertices"]
        return _grid([_FIELDS[key] for key in keys], points)
    are_named = 2 * sum(point.name is not None for point in points) > len(points)
    name = [_FIELDS["name"]] * are_named
    last = [_FIELDS["entropy"], (_FIELDS["witness"][0], _state if are_named else _named_state)]
    if layout.table == "matrices":
        fields = [*name, *map(_shifted_matrix, range(max(qubits, default=1))), *last]
        otherwise = [_FIELDS["label"], *fields]  # It will be cut in two, and needs a key.
    else:
        fields = [_FIELDS["label"], *name, _FIELDS["beta"], *last]
        otherwise = [_FIELDS["label"], *name, *last]  # The label spells β out.
    grid = _grid(fields, points)
    fits = sum(widths_of(grid)[:-1]) - 1 <= pages_for(layout)[0].width
    return grid if fits else _grid(otherwise, points)


def points_grids(points: Iterable[Point], layout: Layout) -> Iterator[Grid]:
    points = iter(points)
    batch = list(islice(points, BATCH))
    while True:
        if layout.columns:
            yield _grid([_FIELDS[key] for key in layout.columns], batch)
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
    rows = [[column.heading, cell(point)] for column, cell in _FIELDS.values() if cell(point)]
    rows.append(["total variance", f"${point.variance}$"])
    face = point.face
    lists = {
        r"$\rho_i$": [f"${LATEX.matrix(diagonal)}$" for diagonal in point.spectra],
        r"basis of $Z_\beta$": [f"${LATEX.ket.format(ket)}$" for ket in face[:MOST_FACE_KETS]]
        + [f"of {len(face):,}"] * (len(face) > MOST_FACE_KETS),
    } | {side: [_FIELDS["label"][1](other) for other in others] for side, others in borders}
    for heading, items in lists.items():
        for start in range(0, len(items), 24):  # A row cannot break, and a face can fill a page.
            rows.append(["" if start else heading, ", ".join(items[start : start + 24])])
    return Grid([Column("", "l"), Column("", WRAPS)], rows)
