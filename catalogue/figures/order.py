"""The Hasse diagram: which class borders on which, with the entropy as height."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..points.point import Point
from .arrangement import arranged
from .style import COLUMN_INCHES, PAGE_INCHES, name_of, new_figure

_MOST_IN_A_COLUMN = 12
_MOST_IN_LARGE_TYPE = 40


def diagram(
    points: Sequence[Point], pairs: Sequence[tuple[int, int]], fidelities: Mapping[Point, float]
) -> Figure:
    """`pairs` are the places of the points that each line joins. Any `fidelities` shade the points.

    Entropies crowd toward 1/2, so the axis gives each that occurs the same room.
    """
    levels = sorted({point.entropy for point in points})
    is_crowded = len(points) > _MOST_IN_LARGE_TYPE
    width = COLUMN_INCHES if len(points) <= _MOST_IN_A_COLUMN else PAGE_INCHES
    size, height = 4.5 if is_crowded else 8, min(9.0, 0.5 + 0.36 * len(levels))
    figure = new_figure(height, width)
    axes = figure.add_subplot(xticks=[], ylabel="linear entropy, $E$ (not to scale)")
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    heights = [float(levels[0]) - 1, *map(float, levels), float(levels[-1]) + 1]
    ranks = [-0.6, *range(len(levels)), len(levels) - 0.4]
    scale = partial(np.interp, xp=heights, fp=ranks), partial(np.interp, xp=ranks, fp=heights)
    axes.set_yscale("function", functions=scale)
    axes.set_yticks(heights[1:-1], map(str, levels), fontsize=size)
    axes.minorticks_off()
    axes.set(xlim=(0, 1), ylim=(heights[0], heights[-1]))
    axes.grid(axis="y", color="0.9", linewidth=0.4)
    axes.set_axisbelow(True)

    line = 72 * (width - 0.8 - 0.7 * bool(fidelities))
    spans = np.array([size * (0.5 * len(p.name or p.label) + 1.5) / line for p in points])
    spans = spans.clip(
        0.3 + 0.17 * bool(fidelities)
        if len(levels) + 1 >= len(points) and width == COLUMN_INCHES
        else 0
    )
    rows = np.array([levels.index(point.entropy) for point in points])
    box_height = 1.6 * size / (72 * height / len(levels))
    places = arranged(rows, spans, box_height, np.array(pairs, int).reshape(-1, 2))
    centres = [(x, float(point.entropy)) for x, point in zip(places, points, strict=True)]
    for upper, lower in pairs:
        ends = zip(centres[upper], centres[lower], strict=True)
        axes.plot(*ends, color="0.45" if is_crowded else "black", linewidth=size / 12)
    shades = ScalarMappable(Normalize(min([0.99, *fidelities.values()]), 1), "Greys")
    for point, centre in zip(points, centres, strict=True):
        box = {"boxstyle": "round,pad=0.25", **_outline(point.genuine, size)}
        name, ink = name_of(point), "black"
        if fidelities:
            box["facecolor"] = shades.to_rgba(np.array(fidelities[point]))
            ink = "white" if box["facecolor"][0] < 0.5 else "black"
            if width == COLUMN_INCHES:
                name += f": {fidelities[point]:.3f}"
        axes.text(*centre, name, ha="center", va="center", fontsize=size, bbox=box, color=ink)
    if fidelities:
        figure.colorbar(shades, ax=axes, label="fidelity", shrink=0.6, aspect=30)
    kinds = {"genuine": True, "not always genuine": False}
    keys = [Patch(label=label, **_outline(genuine, 8)) for label, genuine in kinds.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=2, fontsize=7, borderpad=0)
    return figure


def _outline(is_genuine: bool, size: float) -> dict[str, Any]:
    style = "-" if is_genuine else (0, (3, 2))
    return {"facecolor": "white", "edgecolor": "black", "linewidth": size / 14, "linestyle": style}
