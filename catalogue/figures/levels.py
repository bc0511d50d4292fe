"""A few points as named levels of entropy, in a column for each L."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

import numpy as np
from matplotlib.figure import Figure

from ..basics.vectors import Reals
from ..points.point import Point
from .style import name_of, new_figure

MOST_LEVELS = 25


def can_be_named(points: Sequence[Point]) -> bool:
    """Whether the names fit. A label is so long that it needs the whole width."""
    columns = len({point.L for point in points})
    are_short = columns <= 2 and all(point.name for point in points)
    return len(points) <= MOST_LEVELS and (columns == 1 or are_short)


def named_levels(points: Sequence[Point]) -> Figure:
    columns = {
        L: [(entropy, list(alike)) for entropy, alike in groupby(of_L, attrgetter("entropy"))]
        for L, of_L in groupby(points, attrgetter("L"))
    }
    height = max(2.6, 0.6 + 0.16 * max(map(len, columns.values())))
    figure = new_figure(height)
    axes = figure.add_subplot(ylabel="linear entropy, $E$", xlim=(-0.04, len(columns)))
    axes.set_ylim(-0.02, 0.52)
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    line = 0.12 * len(columns)
    axes.set_xticks(np.arange(len(columns)) + line / 2, [f"$L={L}$" for L in columns])
    axes.tick_params(axis="x", length=0)
    for left, levels in enumerate(columns.values()):
        entropies = np.array([float(entropy) for entropy, _ in levels])
        places = _spread(entropies, 0.54 * 0.135 / (height - 0.3))
        for (entropy, alike), y, place in zip(levels, entropies, places, strict=True):
            axes.plot([left, left + line], [y, y], "k", linewidth=0.8, solid_capstyle="butt")
            axes.plot([left + line, left + 1.7 * line], [y, place], color="0.55", linewidth=0.4)
            names = ", ".join(map(name_of, alike))
            axes.text(left + 1.78 * line, place, f"{entropy}:  {names}", va="center", fontsize=7.5)
    return figure


def _spread(heights: Reals, gap: float) -> Reals:
    """Rising heights up to 1/2, moved just so far that each is `gap` from the next."""
    steps = gap * np.arange(len(heights))
    highest = np.minimum.accumulate((heights - steps)[::-1])[::-1]
    return np.maximum(highest, 0) + steps
