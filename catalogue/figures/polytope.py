"""The polytope of one-qubit spectra, with its critical points."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, permutations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from ..basics.vectors import Places
from ..points.point import Point
from .style import GREYS, draw_edges, name_of, new_figure, projected, write

# More points than this are counted in cells, so that the figure stays small and legible.
_MOST_MARKS = 2000
_CELLS = 100
_TICKS = {0: "0", 1 / 8: "1/8", 1 / 4: "1/4", 3 / 8: "3/8", 1 / 2: "1/2"}


def solid(points: Iterable[Point]) -> Figure:
    """Three qubits: two tetrahedra on the triangle of biseparable states."""
    figure = new_figure(3.0)
    axes = figure.add_subplot(aspect="equal")
    axes.set_axis_off()
    triangle = (np.eye(3) / 2).tolist()
    axes.fill(*projected(triangle).T, color="0.9")
    for corner in triangle:
        draw_edges(axes, [(0, 0, 0), corner], linestyle="--")
        draw_edges(axes, [(0.5, 0.5, 0.5), corner])
    draw_edges(axes, triangle)
    for qubit, tip in enumerate(projected(np.eye(3) * [0.75, 0.62, 0.6]), 1):
        arrow = {"arrowstyle": "<-", "color": "0.45", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", tuple(projected(triangle[qubit - 1])), tuple(tip), arrowprops=arrow)
        write(axes, rf"$\lambda_{qubit}$", tip, (-2 if qubit == 1 else 2, 0), color="0.3")
        axes.update_datalim([tip * 1.08])
    offsets = {"GHZ": (2, -4), "W": (4, 0), "Sep": (4, 3)}
    by_axis = ((4, -3), (0, -6), (-5, 0))
    for point in points:
        for beta in sorted(set(permutations(map(float, point.beta)))):
            axes.plot(*projected(beta), "o", color="black", markersize=4)
            offset = offsets.get(point.name or "", by_axis[int(np.argmax(beta))])
            write(axes, name_of(point), projected(beta), offset)
    axes.margins(0.1)
    return figure


def projection(
    points: Iterator[Point], betas: Iterable[Places], L: int, coordinates: tuple[int, int]
) -> Figure:
    """Two coordinates of the sorted spectra. For two qubits that is the whole polytope.

    `betas` has the same points as rows of a denominator and numerators, and is read if they are
    many.
    """
    figure = new_figure(3.1)
    axes = figure.add_subplot(aspect="equal", xlim=(-0.04, 0.54), ylim=(-0.04, 0.54))
    across, up = coordinates
    axes.set(xlabel=rf"$\lambda_{across}$", ylabel=rf"$\lambda_{up}$", title=f"{L} qubits")
    axes.set_xticks(list(_TICKS), _TICKS.values())
    axes.set_yticks(list(_TICKS), _TICKS.values())
    axes.spines[["top", "right"]].set_visible(False)
    corner = (0, 0) if L == 2 else (0.5, 0) if across < up else (0, 0.5)
    axes.fill(*zip((0, 0), corner, (0.5, 0.5), strict=True), fc="0.96", ec="black", linewidth=0.7)
    first = list(islice(points, _MOST_MARKS + 1))
    if len(first) > _MOST_MARKS:
        _count_in_cells(axes, betas, across - 1, up - 1)
    else:
        _mark(axes, first, across - 1, up - 1)
    return figure


def _mark(axes: Axes, points: list[Point], across: int, up: int) -> None:
    names = defaultdict(list)
    size = 4 if len(points) < 50 else 2.5 if len(points) < 500 else 1.5
    for genuine, label, fill in (
        (True, "genuine", "black"),
        (False, "not always genuine", "white"),
    ):
        places = [(p.beta[across], p.beta[up]) for p in points if p.genuine == genuine]
        if places:
            style: dict[str, Any] = {
                "markersize": size,
                "markerfacecolor": fill,
                "markeredgewidth": 0.5,
            }
            axes.plot(*np.array(places, float).T, "ko", label=label, **style)
    for point in points:
        if point.name:
            names[point.beta[across], point.beta[up]].append(name_of(point))
    for (x, y), together in names.items():
        # Names go toward the side of the diagonal that sorted spectra never reach.
        offset = (-3, 2) if across < up else (3, -2)
        offset = (0, -4) if x == y == 0 else offset
        write(axes, ", ".join(together), (float(x), float(y)), offset)
    axes.legend(loc="upper left" if across < up else "lower right", handletextpad=0)


def _count_in_cells(axes: Axes, betas: Iterable[Places], across: int, up: int) -> None:
    counts = np.zeros((_CELLS + 1, _CELLS + 1), int)
    for block in betas:
        whole = block[:, 0]
        row, column = ((4 * _CELLS * block[:, 1 + k] + whole) // (2 * whole) for k in (up, across))
        np.add.at(counts, (row, column), 1)
    edges = (np.arange(_CELLS + 2) - 0.5) / (2 * _CELLS)
    cells = np.ma.masked_equal(counts, 0)
    mesh = axes.pcolormesh(
        edges, edges, cells, cmap=GREYS, norm=LogNorm(), rasterized=True, zorder=2
    )
    bar = axes.inset_axes((0.06, 0.5, 0.035, 0.45) if across < up else (0.8, 0.06, 0.035, 0.45))
    axes.figure.colorbar(mesh, cax=bar, label="points in a cell")
