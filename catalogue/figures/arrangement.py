"""Where to put a diagram's nodes from left to right, when their heights are given."""

import numpy as np

from ..basics.vectors import Places, Reals

_CHOICES = 25
_SWEEPS = 14
# A line behind a node that it does not end at would be misread, so that costs most.
_OVERLAP, _HIDDEN, _CROSSING, _SLANT = 1000, 30, 1, 3


def arranged(rows: Places, spans: Reals, height: float, edges: Places) -> Reals:
    """Each node's place from 0 to 1, given its row and its width. `height` is in rows.

    Each node in turn moves to a good place among a few, less and less at random. The seed is
    fixed, so a figure comes out the same every time.
    """
    random, best = np.random.default_rng(0), (np.inf, np.full(len(rows), 0.5))
    choices = np.linspace(0, 1, _CHOICES).clip(spans[:, None] / 2, 1 - spans[:, None] / 2)
    for start in range(max(1, min(12, 300 // len(rows)))):
        # A start with no randomness keeps a diagram that is nearly a chain straight.
        is_cold = not start and len(edges) <= len(rows)
        places, total = np.full(len(rows), 0.5), 0.0
        for heat in [*np.geomspace(2, 0.02, _SWEEPS * (not is_cold)), 0, 0, 0]:
            total = 0.0
            for node in random.permutation(len(rows)):
                costs = _costs(node, choices[node], places, rows, spans, height, edges)
                chosen = np.argmin(costs - heat * random.gumbel(size=_CHOICES))
                places[node], total = choices[node, chosen], total + costs[chosen]
        best = min(best, (total, places), key=lambda found: found[0])
    places = best[1]
    for row in np.flatnonzero(np.bincount(rows) > 1) if len(edges) <= len(rows) else ():
        places[rows == row] += 0.5 - places[rows == row].mean()
    return places


def _costs(
    node: int,
    choices: Reals,
    places: Reals,
    rows: Places,
    spans: Reals,
    height: float,
    edges: Places,
) -> Reals:
    """The cost of each choice for one node. The first axis of each array here is the choice."""
    x = np.tile(places, (len(choices), 1))
    x[:, node] = choices
    own = (edges == node).any(axis=1)
    mine, others, everyone = edges[own], edges[~own], np.arange(len(rows))

    def hidden(lines: Places, nodes: Places) -> Reals:
        (top, bottom), row = rows[lines].T[:, :, None], rows[nodes]
        start, end = x[:, lines[:, 0], None], x[:, lines[:, 1], None]
        slope = (end - start) / (top - bottom)
        offset = np.abs(start + slope * (top - row) - x[:, None, nodes])
        is_behind = offset < spans[nodes] / 2 + np.abs(slope) * height / 2
        return (is_behind & (bottom < row) & (row < top)).sum(axis=(1, 2))

    def sides(lines: Places, ends: Places) -> Reals:
        """For each line and each other line, negative if the other's ends are on opposite sides."""
        across, up = (x[:, lines[:, 1]] - x[:, lines[:, 0]])[..., None], np.diff(rows[lines])
        first, second = (
            across * (rows[end] - rows[lines[:, :1]]) - up * (x[:, None, end] - x[:, lines[:, :1]])
            for end in ends.T
        )
        return first * second

    is_near = (np.abs(rows - rows[node]) < height) & (everyone != node)
    overlaps = (np.abs(x - choices[:, None]) < (spans + spans[node]) / 2) & is_near
    crossings = (sides(mine, others) < 0) & (sides(others, mine).swapaxes(1, 2) < 0)
    slants = np.abs(x[:, mine[:, 0]] - x[:, mine[:, 1]]) ** 1.5
    return (
        _OVERLAP * overlaps.sum(axis=1)
        + _HIDDEN * (hidden(mine, everyone) + hidden(others, everyone[node : node + 1]))
        + _CROSSING * crossings.sum(axis=(1, 2))
        + _SLANT * (slants.sum(axis=1) + (choices - 0.5) ** 2 / 4)
    )
