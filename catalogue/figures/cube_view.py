"""The cube of three qubits, with a point's spanning vertices and its β."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..points.notation import TEXT
from ..points.point import Point
from ..solver.integers import signs
from .style import draw_edges, ket_text, name_of, new_figure, projected, write

_CORNERS = {f"{ket:03b}": (signs(np.array(ket), 3) / 2).tolist() for ket in range(8)}
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5}


def cubes(points: Sequence[Point]) -> Figure:
    """One panel for each point."""
    columns, rows = min(2, len(points)), (len(points) + 1) // 2
    figure = new_figure(3.3 * rows / columns)
    for number, point in enumerate(points, 1):
        _draw(figure.add_subplot(rows, columns, number, aspect="equal"), point)
    return figure


def _draw(axes: Axes, point: Point) -> None:
    axes.set_axis_off()
    axes.set_title(rf"{name_of(point)}: $\beta$ = {TEXT.vector(point.beta)}", fontsize=8)
    for one, other in combinations(_CORNERS, 2):
        if sum(map(str.__ne__, one, other)) == 1:
            draw_edges(
                axes, projected([_CORNERS[one], _CORNERS[other]]), color="0.6", linewidth=0.5
            )
    weights = dict(point.spanning_vertices)
    spanning = [_CORNERS[ket] for ket in weights]
    axes.fill(*projected(spanning).T, color="0.87", zorder=0)
    draw_edges(axes, projected(spanning), linewidth=1)
    for ket, corner in _CORNERS.items():
        place = projected(corner)
        text = ket_text(ket) + (f": {weights[ket]}" if ket in weights else "")
        offset = (0, 4 if ket[2] == "1" else -4)
        write(axes, text, place, offset, bbox=_BACKING, color="black" if ket in weights else "0.45")
    axes.plot(*projected(spanning).T, "ko", markersize=4)
    beta = np.array(point.beta, float)
    draw_edges(axes, projected([0 * beta, beta]), linestyle=":")
    axes.plot(0, 0, "k+", markersize=5, markeredgewidth=0.6)
    axes.plot(*projected(beta), "k*", markersize=9, markerfacecolor="white", markeredgewidth=0.7)
    write(axes, r"$\beta$", projected(beta), (5, -1))
    axes.margins(0.14)
