"""Figures that sum the catalogue up: how many points there are, and where their entropies lie."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .style import new_figure, write

# Maciążek and Sawicki, arXiv:1407.2639, section 5.
PUBLISHED_COUNTS = {1: 1, 2: 2, 3: 4, 4: 9, 5: 25, 6: 115, 7: 921}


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
    """A histogram for each L. Entropies crowd toward 1/2, so the axis is -log10(1/2 - E).

    GHZ lies at infinity on that, and gets a bin of its own past a dotted line.
    """
    places = {
        L: -np.log10(np.array([0.5 - float(e) for e in of_L]).clip(1e-99))
        for L, of_L in spread.items()
    }
    last = max([1.0, *(x[x < 99].max(initial=0) for x in places.values())])
    per_decade = 10 if len(spread) == 1 else 5
    edges = np.log10(2) + (np.arange((1.15 * last - 0.3) * per_decade + 3) - 0.5) / per_decade
    half = edges[-2:].mean()
    figure = new_figure(2.5)
    axes = figure.add_subplot(xlabel=r"linear entropy, $E$ (logarithmic in $1/2-E$)")
    axes.spines[["top", "right"]].set_visible(False)
    for number, L in enumerate(sorted(spread, reverse=True)):
        heights = np.histogram(places[L].clip(max=half), edges, weights=list(spread[L].values()))[0]
        # A smaller L has fewer points, so it lies in front, and is darker.
        shade = str(0.88 - 0.8 * number / max(3, len(spread) - 1))
        style: dict[str, Any] = {"facecolor": shade, "edgecolor": "black", "linewidth": 0.5}
        axes.stairs(heights, edges, fill=True, label=f"$L={L}$", **style)
    if len(spread) > 1:
        axes.set(yscale="log", ylim=(0.6, None))
    axes.set(ylabel="points in a bin", xlim=(edges[0] - 0.05, edges[-1] + 0.05))
    nines = {float(decade): "0.4" + "9" * (decade - 1) for decade in range(1, int(last) + 1)}
    ticks = {float(np.log10(2)): "0", **nines, half: "1/2"}
    axes.set_xticks(list(ticks), ticks.values(), fontsize=7)
    axes.axvline(edges[-2] - 0.3 / per_decade, color="0.5", linewidth=0.5, linestyle=":")
    figure.legend(
        loc="outside upper center",
        ncols=5,
        fontsize=7,
        handlelength=1,
        reverse=True,
        borderpad=0,
        columnspacing=1,
    )
    return figure
