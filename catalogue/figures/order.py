"""The Hasse diagram: which class borders on which."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Patch
from matplotlib.textpath import text_to_path

from ..points.point import Point
from .arrangement import arranged
from .style import COLUMN_INCHES, PAGE_INCHES, name_of, new_figure

# With more entropies than this, a row holds several, and there is no axis.
_MOST_LEVELS = 30
# In rows: half the height of a label, beside which an edge runs straight down.
_HALF_BOX = 0.27


def diagram(
    points: Sequence[Point],
    pairs: list[tuple[int, int]],
    fidelities: Mapping[Point, float],
    centre: Point | None,
) -> Figure:
    """`pairs` are the places of the points that each line joins. Any `fidelities` shade the points.

    Entropies crowd toward 1/2, so the axis gives each that occurs the same room.
    """
    levels = sorted({point.entropy for point in points})
    has_axis = len(levels) <= _MOST_LEVELS
    rows = [levels.index(p.entropy) for p in points] if has_axis else _tiers(len(points), pairs)
    names = list(map(name_of, points))
    if fidelities and has_axis:
        names = [f"{name}: {fidelities[p]:.3f}" for name, p in zip(names, points, strict=True)]
    size, margins = 8.0 if has_axis else 6.0, 0.1 + (0.75 if has_axis else 0)
    margins += 0.7 if fidelities else 0
    widths = [_ems(name) + 0.6 for name in names]
    places, paths = arranged(rows, widths, 0.9 if has_axis else 0.45, pairs)
    left, right = min(places - np.divide(widths, 2)), max(places + np.divide(widths, 2))
    left, right = min([left, *map(min, paths)]) - 0.3, max([right, *map(max, paths)]) + 0.3
    width = COLUMN_INCHES if 7 * (right - left) < 72 * (COLUMN_INCHES - margins) else PAGE_INCHES
    line = 72 * (width - margins)
    size = min(size, line / (right - left))
    spare = max(0, line / size / 1.5 - (right - left)) / 2

    figure = new_figure(min(9.2, 0.4 + 0.33 * (max(rows) + 1)), width)
    axes = figure.add_subplot(xticks=[], ylabel="linear entropy, $E$ (not to scale)")
    axes.set(xlim=(left - spare, right + spare), ylim=(-0.5, max(rows) + 0.5))
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    if has_axis:
        axes.set_yticks(range(len(levels)), map(str, levels), fontsize=7)
        axes.grid(axis="y", color="0.9", linewidth=0.4)
    else:
        axes.set_axis_off()
    for (upper, _), path in zip(pairs, paths, strict=True):
        _draw_edge(axes, path, rows[upper], 0.6 if has_axis else 0.35)
    shades = ScalarMappable(Normalize(min([0.99, *fidelities.values()]), 1), "Greys")
    for point, name, x, y in zip(points, names, places, rows, strict=True):
        box = {"boxstyle": "round,pad=0.22", **_outline(point.genuine, size, point == centre)}
        ink = "black"
        if fidelities:
            box["facecolor"] = shades.to_rgba(np.array(fidelities[point]))
            ink = "white" if box["facecolor"][0] < 0.5 else "black"
        axes.text(x, y, name, ha="center", va="center", fontsize=size, bbox=box, color=ink)
    if fidelities:
        figure.colorbar(shades, ax=axes, label="fidelity", shrink=0.6, aspect=30)
    kinds = {"genuine": True, "not always genuine": False}
    keys = [Patch(label=label, **_outline(genuine, 8)) for label, genuine in kinds.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=2, fontsize=7, borderpad=0)
    return figure


def _tiers(count: int, pairs: list[tuple[int, int]]) -> list[int]:
    """Each class is one row above the highest of those below it."""
    rows = [0] * count
    for upper, lower in sorted(pairs):
        rows[upper] = max(rows[upper], rows[lower] + 1)
    return rows


def _ems(name: str) -> float:
    font = FontProperties(size=10)
    return text_to_path.get_text_width_height_descent(name, font, ismath="$" in name)[0] / 10


def _draw_edge(axes: Axes, path: Any, top: int, thickness: float) -> None:
    """It changes its place only between the rows."""
    steps = np.linspace(0, 1, 9)
    across = path[:-1, None] + np.diff(path)[:, None] * steps**2 * (3 - 2 * steps)
    down = top - np.arange(len(path) - 1)[:, None] - _HALF_BOX - steps * (1 - 2 * _HALF_BOX)
    heights = [top, *down.ravel(), top - len(path) + 1]
    axes.plot([path[0], *across.ravel(), path[-1]], heights, color="0.2", linewidth=thickness)


def _outline(is_genuine: bool, size: float, is_bold: bool = False) -> dict[str, Any]:
    style, thickness = "-" if is_genuine else (0, (3, 2)), size / (6 if is_bold else 14)
    return {"facecolor": "white", "edgecolor": "black", "linewidth": thickness, "linestyle": style}
