"""The polytope of a class, by the method that suits its number of qubits."""

from fractions import Fraction
from functools import cache

import numpy as np

from ..points.beta import HALF, Beta
from ..points.inequalities import Inequality, Polytope
from ..solver.raising import MAX_ORDER_L
from .cutting import Solid, all_spectra
from .facets import cut_by_every_hyperplane
from .vertex_search import cut_at_unreached_vertices

_whole = cache(all_spectra)


@cache
def polytope_of(beta: Beta) -> Polytope:
    """For the decreasing β of a point."""
    L, pure, solid = len(beta), beta.count(HALF), solid_of(beta)
    known = len(_whole(L).half_spaces)
    places = [*range(known, known + pure), *(n for n in solid.facets() if n >= known)]
    rows = solid.half_spaces[places].tolist()
    own = [Inequality(tuple(n // 2 for n in row), Fraction(-level, 2)) for level, *row in rows]
    own.sort(key=lambda each: (sum(each.coefficients), [-n for n in each.coefficients]))
    return Polytope(tuple(sorted(solid.exact_vertices(), reverse=True)), tuple(own))


@cache
def solid_of(beta: Beta) -> Solid:
    cut = cut_by_every_hyperplane if len(beta) <= MAX_ORDER_L else cut_at_unreached_vertices
    return cut(uncut_solid(beta), beta)


def uncut_solid(beta: Beta) -> Solid:
    """The spectra of all states that have the pure qubits of this class."""
    L, solid = len(beta), _whole(len(beta))
    # Below nine qubits, an entry 1/2 of β implies a pure qubit throughout the class.
    for row in np.eye(L, dtype=np.int64)[: beta.count(HALF)]:
        solid = solid.cut(np.array([-1, *2 * row]))
    return solid
