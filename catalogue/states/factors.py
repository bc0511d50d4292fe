"""The finest partition of the qubits across which a state is a product.

A *cut* is a bipartition of the qubits.

The distance d of a unit state from the products across a cut is the norm of all its Schmidt
coefficients but the largest. Genuine entanglement means that d exceeds the tolerance for each of
the 2^(L−1) − 1 cuts. Two lower bounds on d exclude many cuts at once.

1. Observables of unit norm on opposite sides of a cut have a covariance of at most 2d + 4d² + 4d⁴.
   So qubits that are more strongly correlated form a *cluster*, which no cut can divide.
2. Assign some qubits to the two sides, and project the others on each of their kets in turn. Every
   such *slice* of a product is a product. So d² is at least the sum of the slices' squared
   distances from products, on whichever sides the other qubits are.

The clusters are assigned one at a time, and a branch ends once the second bound exceeds the
tolerance. With every qubit assigned, there is one slice and the distance is d itself.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ..basics.vectors import Complexes, Reals, qubits_of
from ..descent.local import SMALLEST_DIVISOR, apply, exponentials, pauli_images, unfolded

# With more qubits than this, trying every cut of an exact state would take too long.
_FEW = 6
# The search may read this many amplitudes, which takes a few seconds.
_MOST_WORK = 2**26
# A bound for a small state takes as long as reading this many amplitudes.
_LEAST_WORK = 2**12
# The singular values of a cut take as long as this many bounds.
_BOUNDS_PER_DECOMPOSITION = 16
# The error of a distance in double precision.
_DISTANCE_ROUND_OFF = 2e-15
# The error of a covariance, which is a sum over up to 2^16 kets.
_COVARIANCE_ROUND_OFF = 1e-11
# The slices of GHZ are products in the usual basis. This rotation is far from every Pauli basis.
_ROTATION = (0.35, 0.33, 0.0)

Qubits = list[int]


class Split(NamedTuple):
    """Groups of qubits, counted from 0, which cuts within the tolerance of a product separate.

    It `is_finest` if it was shown that no part of a group can be cut off too.
    """

    factors: list[Qubits]
    is_finest: bool


class _OutOfWorkError(Exception):
    """The search has read as many amplitudes as it may."""


def split_of(state: Complexes, tolerance: float) -> Split:
    """Divide the qubits for as long as a cut is within the tolerance of a product."""
    search = _Search(state, tolerance + _DISTANCE_ROUND_OFF)
    factors, pending = [], [_clusters(state, tolerance)]
    while pending:
        clusters = pending.pop()
        try:
            cut = search.cut_among(clusters)
        except _OutOfWorkError:
            factors += [_joined(group) for group in (clusters, *pending)]
            return Split(sorted(factors), is_finest=False)
        if cut is None:
            factors.append(_joined(clusters))
        else:
            pending.append([cluster for cluster in clusters if cluster[0] in cut])
            pending.append([cluster for cluster in clusters if cluster[0] not in cut])
    return Split(sorted(factors), is_finest=True)


def _joined(clusters: list[Qubits]) -> Qubits:
    return sorted(chain(*clusters))


def _clusters(state: Complexes, tolerance: float) -> list[Qubits]:
    """The groups that are connected by strong correlations, largest first."""
    L = qubits_of(state)
    images = pauli_images(state).reshape(3 * L, -1).view(float)
    means = images @ np.ascontiguousarray(state, complex).view(float)
    covariances = (images @ images.T - np.outer(means, means)).reshape(L, 3, L, 3)
    strongest = np.linalg.svd(covariances.swapaxes(1, 2), compute_uv=False)[..., 0]
    allowed = 2 * tolerance + 4 * tolerance**2 + 4 * tolerance**4 + _COVARIANCE_ROUND_OFF
    is_connected = np.linalg.matrix_power((strongest > allowed) | np.eye(L, dtype=bool), L)
    clusters = {tuple(np.flatnonzero(row).tolist()) for row in is_connected}
    return sorted(map(list, clusters), key=lambda cluster: (-len(cluster), cluster))


class _Search:
    """A search for cuts within the tolerance of a product, with a limit on its total work."""

    def __init__(self, state: Complexes, tolerance: float) -> None:
        self._state = state
        self._tolerance = tolerance
        self._L = qubits_of(state)
        self._bounds_left = _MOST_WORK // max(len(state), _LEAST_WORK)

    @cached_property
    def _rotated(self) -> Complexes:
        return apply(exponentials(np.tile(_ROTATION, (self._L, 1)), unitary=True), self._state)

    def cut_among(self, clusters: list[Qubits]) -> Qubits | None:
        """The qubits of some but not all of these clusters, if they can be cut from the rest."""
        if len(clusters) == 1:
            return None
        qubits = _joined(clusters)
        others = [qubit for qubit in range(self._L) if qubit not in qubits]
        # A cut of all the qubits is the same from both sides, so one cluster's side can be fixed.
        unassigned, outside = (clusters, others) if others else (clusters[1:], clusters[0])
        # Most factors are single clusters, so those are tried first.
        cuts = chain(reversed(clusters), self._remaining_cuts([], outside, unassigned))
        proper = (cut for cut in cuts if 0 < len(cut) < len(qubits))
        return next(filter(self._is_product, proper), None)

    def _remaining_cuts(
        self, inside: Qubits, outside: Qubits, unassigned: list[Qubits]
    ) -> Iterator[Qubits]:
        """The completions of an assignment that the slices do not exclude."""
        if not unassigned:
            yield inside
        elif not inside or self._bounds(inside, outside)[0] <= self._tolerance:
            cluster, *rest = unassigned
            yield from self._remaining_cuts(inside, outside + cluster, rest)
            yield from self._remaining_cuts(inside + cluster, outside, rest)

    def _is_product(self, cut: Qubits) -> bool:
        lower, upper = self._bounds(cut, [qubit for qubit in range(self._L) if qubit not in cut])
        if lower <= self._tolerance < upper:
            self._spend(_BOUNDS_PER_DECOMPOSITION)
            values = np.linalg.svd(unfolded(self._state, cut), compute_uv=False)
            upper = float(np.linalg.norm(values[1:]))
        return upper <= self._tolerance

    def _bounds(self, inside: Qubits, outside: Qubits) -> tuple[float, float]:
        self._spend(1)
        rows, columns = sorted((inside, outside), key=len)
        slices = unfolded(self._rotated, sorted(rows) + sorted(columns))
        return _distance_bounds(slices.reshape(2 ** len(rows), 2 ** len(columns), -1))

    def _spend(self, bounds: int) -> None:
        self._bounds_left -= bounds
        if self._bounds_left < 0:
            raise _OutOfWorkError


def _distance_bounds(slices: Complexes) -> tuple[float, float]:
    """Bounds on the joint distance of matrices from rank one. The last axis lists the matrices.

    One step of the power method splits each matrix into a part of rank one and a residual, whose
    norm is the upper bound. Their squared norms p and q and their overlap c form the matrix
    [[p, c], [c, q]], whose smaller eigenvalue is at most the squared distance.
    """
    heaviest = _squared(slices).sum(axis=1).argmax(axis=0)
    first = np.take_along_axis(slices, heaviest[None, None], axis=0)[0]
    column = np.einsum("ijs,js->is", slices, first.conj())
    column /= np.sqrt(_squared(column).sum(axis=0)).clip(SMALLEST_DIVISOR)
    row = np.einsum("is,ijs->js", column.conj(), slices)
    residual = slices - column[:, None] * row
    p = _squared(row).sum(axis=0)
    q = _squared(residual).sum(axis=(0, 1))
    c_squared = _squared(np.einsum("ijs,js->is", residual, row.conj())).sum(axis=0)
    larger = (p + q) / 2 + np.sqrt((p - q) ** 2 / 4 + c_squared)
    smaller = (p * q - c_squared).clip(0) / larger.clip(SMALLEST_DIVISOR)
    return float(np.sqrt(smaller.sum())), float(np.sqrt(q.sum()))


def _squared(values: Complexes) -> Reals:
    return values.real**2 + values.imag**2


def finest_split(
    state: Any, is_product: Callable[[Any, list[int]], bool], larger_half: Callable[[Any], Any]
) -> list[list[int]]:
    """The factors of an exact state. Rounding errors would grow too large in this method.

    Fix the last qubit, at the digit that leaves the larger half of the state. Each factor of that
    half is either a factor of the state too, or belongs with the last qubit. So there are L cuts to
    try at each size, and not 2^L.
    """
    L = qubits_of(state)
    if L <= _FEW:
        cuts = [[q for q in range(L) if mask >> q & 1] for mask in range(1, 2 ** (L - 1))]
    else:
        cuts = finest_split(larger_half(state), is_product, larger_half)
    true_cuts = [cut for cut in cuts if is_product(state, cut)]
    groups: dict[tuple[bool, ...], list[int]] = {}
    for qubit in range(L):
        groups.setdefault(tuple(qubit in cut for cut in true_cuts), []).append(qubit)
    return list(groups.values())
