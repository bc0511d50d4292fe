"""A polytope that is cut down by half-spaces, in integers: the double description method.

A vertex is a row (d, d·λ), and a half-space a row that has no negative product with any vertex.
Qhull works in floating point, and cddlib has to be compiled where it is installed.
"""

from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np

from ..basics.vectors import Places
from ..points.beta import Beta


class Solid(NamedTuple):
    vertices: Places
    half_spaces: Places

    def exact_vertices(self) -> list[Beta]:
        """The λ of each vertex, as fractions."""
        return [tuple(Fraction(n, d) for n in row) for d, *row in self.vertices.tolist()]

    def edges(self, some: Places, others: Places) -> tuple[Places, Places]:
        """The ends of the edges from some vertices to others.

        Two vertices make an edge if no third lies on every boundary that they share.
        """
        tight, L = self.vertices @ self.half_spaces.T == 0, self.vertices.shape[1] - 1
        shared = tight[some, None] & tight[others]
        first, second = np.nonzero(shared.sum(axis=2) >= L - 1)
        is_edge = (~(shared[first, second] @ ~tight.T)).sum(axis=1) == 2
        return some[first[is_edge]], others[second[is_edge]]

    def cut(self, half_space: Places) -> "Solid":
        """Each edge that crosses the boundary gives a new vertex there."""
        heights = self.vertices @ half_space
        a, b = self.edges(np.flatnonzero(heights > 0), np.flatnonzero(heights < 0))
        new = heights[a, None] * self.vertices[b] - heights[b, None] * self.vertices[a]
        new //= np.gcd.reduce(new, axis=1, keepdims=True)
        vertices = np.vstack([self.vertices[heights >= 0], new])
        return Solid(vertices, np.vstack([self.half_spaces, half_space]))

    def facets(self) -> list[int]:
        """For each facet, the place of the first half-space that gives it."""
        tight = self.half_spaces @ self.vertices.T == 0
        places = np.flatnonzero(tight.any(axis=1) & ~tight.all(axis=1))
        within = ~(tight[places] @ ~tight[places].T)
        gives_way = within & (~within.T | np.tri(len(places), k=-1, dtype=bool))
        return places[~gives_way.any(axis=1)].tolist()


def all_spectra(L: int) -> Solid:
    """The region within the bounds 0 ≤ λ_i ≤ 1/2 and the polygon inequalities."""
    unit, ones = np.eye(L, dtype=np.int64), np.ones((L, 1), np.int64)
    corners = np.array([(2, *corner) for corner in product((0, 1), repeat=L)])
    solid = Solid(corners, np.block([[0 * ones, unit], [ones, -2 * unit]]))
    for polygon in np.hstack([(L - 2) * ones, 4 * unit - 2]):
        solid = solid.cut(polygon)
    return solid
