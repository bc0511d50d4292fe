"""The entropies of a few points, with one row for each so that every name is beside its mark."""

from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter

import numpy as np
from matplotlib.figure import Figure

from ..points.point import Point
from .style import MARKERS, add_genuine_legend, draw_marks, name_of, new_figure

MOST_LEVELS = 25
_ROW_INCHES = 0.135
# The height of the entropy axis and the legend together.
_MARGIN_INCHES = 0.85
_LEAST_INCHES = 1.55
_MARK_SIZE = 3.5


def named_levels(points: Sequence[Point]) -> Figure:
    """One panel for each L. The class is named on the left, and its exact entropy on the right."""
    groups = {L: list(of_L) for L, of_L in groupby(points, attrgetter("L"))}
    # The heading of a panel takes about as much room as two rows.
    height = _MARGIN_INCHES + _ROW_INCHES * (len(points) + 2 * len(groups))
    figure = new_figure(max(_LEAST_INCHES, height))
    ratios = [len(group) for group in groups.values()]
    panels = figure.subplots(len(groups), sharex=True, squeeze=False, height_ratios=ratios)[:, 0]
    for axes, (L, group) in zip(panels, groups.items(), strict=True):
        rows = range(len(group))
        axes.set(xlim=(-0.02, 0.52), ylim=(-0.6, len(group) - 0.4))
        axes.set_title(f"$L={L}$", fontsize=8, pad=2)
        axes.set_yticks(rows, map(name_of, group), fontsize=7.5)
        axes.tick_params(axis="y", length=0)
        axes.grid(color="0.85", linewidth=0.4)
        exact = axes.secondary_yaxis("right")
        exact.set_yticks(rows, [str(point.entropy) for point in group], fontsize=7.5)
        exact.tick_params(length=0)
        for word in MARKERS:
            places = [(p.entropy, row) for row, p in enumerate(group) if p.genuine_word == word]
            if places:
                draw_marks(axes, np.array(places, float), word, _MARK_SIZE)
    panels[-1].set_xlabel("linear entropy, $E$")
    handles = {line.get_label(): line for axes in panels for line in axes.lines}
    add_genuine_legend(figure, [handles[word] for word in MARKERS if word in handles])
    return figure
