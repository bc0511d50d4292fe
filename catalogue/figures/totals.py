"""Figures that sum the catalogue up: how many points there are, and where their entropies lie."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from .style import GREYS, new_figure, write

# Maciążek and Sawicki, arXiv:1407.2639, section 5.
PUBLISHED_COUNTS = {1: 1, 2: 2, 3: 4, 4: 9, 5: 25, 6: 115, 7: 921}

_BINS_IN_DECADE = 25


def counts(ours: Mapping[int, int], compare: bool) -> Figure:
    """The paper's counts are of all points, so they are shown only beside unfiltered ones."""
    figure = new_figure(2.6)
    axes = figure.add_subplot(yscale="log", xlabel="qubits, $L$", ylabel="critical points")
    axes.set_xticks(list(ours))
    axes.spines[["top", "right"]].set_visible(False)
    label = "this catalogue" if compare else "points that pass the filters"
    axes.plot(list(ours), list(ours.values()), "ko-", markersize=3, linewidth=0.7, label=label)
    for L, count in ours.items():
        write(axes, f"{count:,}", (L, count), (-3, 3), fontsize=7)
    published = {L: count for L, count in PUBLISHED_COUNTS.items() if compare and L in ours}
    if published:
        style: dict[str, Any] = {
            "markersize": 6,
            "fillstyle": "none",
            "color": "0.4",
            "markeredgewidth": 0.7,
        }
        axes.plot(list(published), list(published.values()), "s", label="arXiv:1407.2639", **style)
    for L, count in published.items():
        if count != ours[L]:
            write(axes, f"{count:,}", (L, count), (4, -3), fontsize=7, color="0.4")
    axes.margins(0.1)
    axes.legend(loc="upper left")
    return figure


def entropies(spread: Mapping[int, Mapping[Fraction, int]]) -> Figure:
    """A strip for each L. Entropies crowd toward 1/2, so the axis is -log10(1/2 - E)."""
    places = {
        L: -np.log10(np.array([0.5 - float(e) for e in of_L]).clip(1e-99))
        for L, of_L in spread.items()
    }
    last = max([1.0, *(x[x < 99].max(initial=0) for x in places.values())])
    half = 1.2 * last
    edges = np.arange(0, (half + 0.2) * _BINS_IN_DECADE) / _BINS_IN_DECADE + 0.5 / _BINS_IN_DECADE
    strips = np.ma.masked_equal(
        [
            np.histogram(places[L].clip(max=half), edges, weights=list(of_L.values()))[0]
            for L, of_L in spread.items()
        ],
        0,
    )
    figure = new_figure(1.1 + 0.19 * len(spread))
    axes = figure.add_subplot(xlabel="linear entropy, $E$", ylabel="qubits, $L$")
    scale = LogNorm(1, max(10, strips.max()))
    for row, strip in enumerate(strips):
        mesh = axes.pcolormesh(edges, [row - 0.38, row + 0.38], [strip], cmap=GREYS, norm=scale)
    nines = {float(decade): "0.4" + "9" * (decade - 1) for decade in range(1, int(last) + 1)}
    ticks = {float(np.log10(2)): "0", **nines, half: "½"}
    axes.set_xticks(list(ticks), ticks.values(), fontsize=7)
    axes.set_yticks(range(len(spread)), map(str, spread))
    axes.set(xlim=(0.2, half + 0.15), ylim=(-0.6, len(spread) - 0.4))
    axes.axvline(1.1 * last, color="0.5", linewidth=0.5, linestyle=":")
    figure.colorbar(mesh, label="points in a bin", pad=0.03)
    return figure
