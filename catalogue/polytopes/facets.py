"""The entanglement polytope of a class, exactly, for up to six qubits.

Each facet τ·λ ≥ c lies in a hyperplane that vertices of the cube span. Turn m signs of τ, so that
just m kets of Y fall outside the half-space. If raising those m qubits of a generic state on the
rest of Y reaches these kets, the inequality holds for the class.

Only non-negative τ are tried. Up to six qubits the others add nothing to 0 ≤ λ_i ≤ 1/2 and the
polygon inequalities, as a test shows by trying them all.
"""

from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, permutations
from math import gcd
from typing import Any

import numpy as np
from flint import fmpz_mat

from ..basics.vectors import Places
from ..points.beta import HALF, Beta, over_common_denominator
from ..points.inequalities import Inequality, Polytope
from ..solver.bounds import minor_bound
from ..solver.integers import signs
from ..solver.raising import reaches, upper_kets
from .cutting import Solid, all_spectra

# An array of sets of kets, each in 64 bits.
Sets = Any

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
    vertices = [tuple(Fraction(n, d) for n in row) for d, *row in solid.vertices.tolist()]
    return Polytope(tuple(sorted(vertices, reverse=True)), tuple(own))


def solid_of(beta: Beta) -> Solid:
    """What the inequalities leave. The deepest cut is tried first, and spares most other tests."""
    L, pure, upper = len(beta), beta.count(HALF), upper_kets(beta)
    solid = _whole(L)
    for row in np.eye(L, dtype=np.int64)[:pure]:  # Below nine qubits an entry 1/2 stays pure.
        solid = solid.cut(np.array([-1, *2 * row]))
    half_spaces, outsides = _half_spaces(L)
    denominator, numerators = over_common_denominator(beta)
    holds_at_beta = half_spaces @ [denominator, *numerators] >= 0
    places = np.flatnonzero(holds_at_beta & ~half_spaces[:, 1 : 1 + pure].any(axis=1))
    missing = outsides[places] & np.uint64(upper)
    may_pass = _may_be_reached(missing, upper, L)
    is_hopeful = may_pass.any(axis=1)
    rows, missing, may_pass = (x[is_hopeful] for x in (half_spaces[places], missing, may_pass))

    def holds(place: int) -> bool:
        turned = np.flatnonzero(may_pass[place])
        trials = zip(missing[place, turned].tolist(), turned.tolist(), strict=True)
        return any(reaches(upper & ~kets, kets, qubits) for kets, qubits in trials)

    left = np.arange(len(rows))
    while len(left):
        heights = rows[left] @ solid.vertices.T
        depths = (heights / solid.vertices[:, 0]).min(axis=1) / rows[left, 1:].sum(axis=1)
        order = np.argsort(depths, kind="stable")
        untried = iter(left[order][(heights < 0).any(axis=1)[order]].tolist())
        if (found := next(filter(holds, untried), None)) is not None:
            solid = solid.cut(rows[found])
        left = np.array(list(untried), int)
    return solid


def _may_be_reached(missing: Sets, upper: int, L: int) -> Any:
    """A quick test, for each half-space and each set of turned qubits.

    There must be as many kets as qubits, each qubit must reach a ket, and each ket be reached.
    """
    passes = np.bitwise_count(missing) == np.bitwise_count(np.arange(2**L))
    kets, turned = missing[passes], np.nonzero(passes)[1]
    reached, is_useful = np.zeros_like(kets), np.ones(len(kets), bool)
    for bit in 1 << np.arange(L):
        raised = (~kets & np.uint64(upper & _with_zero(bit, L))) << np.uint64(bit) & kets
        is_turned = turned & bit > 0
        reached |= np.where(is_turned, raised, np.uint64(0))
        is_useful &= ~is_turned | (raised > 0)
    passes[passes.copy()] = is_useful & (reached == kets)
    return passes


@cache
def _with_zero(bit: int, L: int) -> int:
    return sum(1 << ket for ket in range(2**L) if not ket & bit)


@cache
def _half_spaces(L: int) -> tuple[Places, Sets]:
    """The rows (−2c, 2τ) for c > 0, and the kets outside each once any set of signs is turned."""
    corners = signs(np.arange(2**L), L).T.astype(np.int64)
    rows = []
    for normal in combinations_with_replacement(range(max(1, minor_bound(L - 1)) + 1), L):
        levels = corners @ normal
        for level in np.unique(levels[levels > 0]) if gcd(*normal) == 1 else ():
            spanning = corners[levels == level]
            if len(spanning) >= L and fmpz_mat(spanning.tolist()).rank() == L:
                rows += [(level, *order) for order in sorted(set(permutations(normal)))]
    table = np.array(rows)
    is_outside = table[:, 1:] @ corners.T < table[:, :1]
    outsides = (is_outside << np.arange(2**L, dtype=np.uint64)).sum(axis=1, keepdims=True)
    for bit in 1 << np.arange(L):
        low, shift = np.uint64(_with_zero(bit, L)), np.uint64(bit)
        outsides = np.hstack([outsides, (outsides & low) << shift | outsides >> shift & low])
    return table * [-1, *[2] * L], outsides
