"""Where a diagram's nodes and edges go from left to right, when the nodes' rows are given.

This is Sugiyama's method, with the linear programme of Graphviz's dot for the places. A long edge
gets a bend of its own in each row that it passes, so it never runs through a node. Graphviz is a
separate program, and igraph's version knows no widths.
"""

from itertools import pairwise

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_array, coo_array, eye_array

from ..basics.vectors import Places, Reals

_STARTS, _SWEEPS = 10, 12


def arranged(
    rows: list[int], widths: list[float], gap: float, edges: list[tuple[int, int]]
) -> tuple[Reals, list[Reals]]:
    """Each node's place, and each edge's place in every row from its upper node to its lower."""
    count, rows, paths = len(rows), list(rows), []
    for upper, lower in edges:
        passed = range(rows[upper] - 1, rows[lower], -1)
        paths.append([upper, *range(len(rows), len(rows) + len(passed)), lower])
        rows += passed
    links = np.array([link for path in paths for link in pairwise(path)], int).reshape(-1, 2)
    levels = np.array(rows)
    orders = (_ordered(levels, links, seed) for seed in range(_STARTS))
    ranks = min(orders, key=lambda ranks: _crossings(ranks, levels, links))
    places = _placed(ranks, levels, np.pad(widths, (0, len(rows) - count)) + gap, links, count)
    return places[:count], [places[path] for path in paths]


def _ordered(rows: Places, links: Places, seed: int) -> Reals:
    """Row by row, downward and upward in turn, each node goes to the mean of its neighbours."""
    ranks = np.random.default_rng(seed).random(len(rows))
    for sweep in range(_SWEEPS):
        fixed, moved = links.T if sweep % 2 else links.T[::-1]
        counts = np.bincount(moved, minlength=len(rows))
        for row in sorted(set(rows), reverse=bool(sweep % 2)):
            own, sums = np.flatnonzero(rows == row), np.bincount(moved, ranks[fixed], len(rows))
            means = np.where(counts[own], sums[own] / counts[own].clip(1), ranks[own])
            ranks[own[np.lexsort((ranks[own], means))]] = (np.arange(len(own)) + 0.5) / len(own)
    return ranks


def _crossings(ranks: Reals, rows: Places, links: Places) -> int:
    tops, bottoms = (ends[:, None] - ends for ends in ranks[links].T)
    return int(((tops * bottoms < 0) & (rows[links[:, :1]] == rows[links[:, 0]])).sum())


def _placed(ranks: Reals, rows: Places, widths: Reals, links: Places, nodes: int) -> Reals:
    """The least slant that keeps neighbours apart, in the least width. Long edges count most."""
    order = np.lexsort((ranks, rows))
    beside = np.column_stack([order[:-1], order[1:]])[np.diff(rows[order]) == 0]

    def differences(pairs: Places) -> coo_array:
        places = np.repeat(np.arange(len(pairs)), 2), pairs.ravel()
        return coo_array((np.tile([1.0, -1], len(pairs)), places), (len(pairs), len(rows)))

    slant, slack = differences(links), -eye_array(len(links))
    matrix = block_array([[slant, slack], [-slant, slack], [differences(beside), None]])
    limits = np.concatenate([np.zeros(2 * len(links)), -widths[beside].mean(axis=1)])
    whole = 1.15 * np.bincount(rows, widths).max()
    bounds = [(width / 2, whole - width / 2) for width in widths] + [(0, None)] * len(links)
    costs = np.concatenate([np.zeros(len(rows)), 2.0 ** (links >= nodes).sum(axis=1)])
    # Of equally good places, those that lean furthest left and right have a balanced mean.
    lean = np.concatenate([np.full(len(rows), 1e-4), np.zeros(len(links))])
    sides = [linprog(costs + sign * lean, matrix, limits, bounds=bounds).x for sign in (1, -1)]
    return np.mean(sides, axis=0)[: len(rows)]
