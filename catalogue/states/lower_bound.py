"""The lower bound on |β|, from the Hilbert–Mumford criterion.

In any local basis, let b be the point nearest the origin in the convex hull of the state's kets.
Diagonal maps along b contract the state at a rate that shows |b| ≤ |β|. The bound improves as more
amplitudes vanish, so `refine_basis` rotates a basis to make them vanish.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..basics.vectors import (
    Complexes,
    Flags,
    Places,
    Reals,
    largest_singular_value,
    length,
    qubits_of,
)
from ..descent.local import apply, cube, exponentials, heights_above_face, identity
from ..points.beta import Beta, norm_squared
from ..solver.least_norm import least_norm_point

# The slowest schedule needs about 40 steps to narrow the loss to round-off.
_REFINEMENT_STEPS = 60
# An amplitude is certainly present if it is this many times its error.
_SIGNIFICANCE = 100
# Far more equations than the 2L unknowns of a basis need, and few enough to solve at once.
_SAMPLED_KETS = 600
# A sample has one evenly spaced ket for every so many of the most sensitive ones.
_SENSITIVE_PER_REGULAR = 3
# A rotation that changes nothing below the face gives a huge sensitivity, but a finite one.
_LEAST_SINGULAR_VALUE = 1e-30
# The loss ends this many times narrower than the tolerance, so that an amplitude of the size of the
# tolerance is an outlier.
_TOLERANCE_PER_WIDTH = 3
# A step that changes the amplitudes by less than this many widths has converged.
_SETTLED_STEP = 0.1
# After such a step, the loss narrows by this many steps of its schedule at once.
_SETTLED_SPEED_UP = 3
# The weights span many orders of magnitude, so only round-off counts as a loss of rank.
_RANK_CUTOFF = 1e-15


@dataclass(frozen=True)
class LowerBound:
    """A point b, here `beta`, with |b| ≤ |β|.

    `state` is the input in the local unitary `basis`. `face` marks the kets with v·b = |b|², and
    `below` those with v·b < |b|², whose amplitudes are within tolerance of zero.
    """

    basis: Complexes
    state: Complexes
    beta: Beta
    norm_squared: Fraction
    face: Flags
    below: Flags

    @classmethod
    def in_basis(cls, given: Complexes, basis: Complexes, tolerance: float) -> "LowerBound":
        """The bound that one basis gives."""
        weights = np.abs(apply(basis, given)) ** 2
        # The smallest amplitudes are discarded, as long as their joint norm is within tolerance.
        order = np.argsort(weights)
        support = order[np.cumsum(weights[order]) > tolerance**2]
        point = least_norm_point(support, qubits_of(given))
        # Swap a qubit's basis vectors where that makes b's entry positive.
        is_negative = np.array([entry < 0 for entry in point])
        basis = np.where(is_negative[:, None, None], basis[:, ::-1], basis)
        beta = tuple(map(abs, point))
        heights = heights_above_face(beta)
        state = apply(basis, given)
        return cls(basis, state, beta, norm_squared(beta), face=heights == 0, below=heights < 0)

    @classmethod
    def trivial(cls, given: Complexes) -> "LowerBound":
        """The bound b = 0, whose face is the whole cube."""
        L, face = qubits_of(given), np.ones(len(given), bool)
        return cls(identity(L), given, (Fraction(0),) * L, Fraction(0), face, ~face)

    def is_beta_by_support(self, tolerance: float) -> bool:
        """Whether b has no zero entry and is in the hull of the significant kets, so that β = b.

        Only diagonal maps keep such a face, and for those the support alone decides.
        """
        if self.free.any():
            return False
        clear = self.face & (np.abs(self.state) > _SIGNIFICANCE * self.face_error(tolerance))
        return (
            bool(clear.any())
            and least_norm_point(np.flatnonzero(clear), len(self.beta)) == self.beta
        )

    @cached_property
    def free(self) -> Flags:
        """The qubits that b leaves maximally mixed, on which any map keeps the face."""
        return np.array([entry == 0 for entry in self.beta])

    def face_error(self, tolerance: float) -> float:
        """How far the part on the face may be off, counting the uncertainty of the basis.

        The basis is known only through the amplitudes that vanish. At the true β they pin it
        down, so a loose basis also shows that b is not yet β.
        """
        return tolerance * (1 + self._sensitivity)

    @cached_property
    def _sensitivity(self) -> float:
        """How much the face can change for each unit of change below it, as the basis rotates."""
        if not self.below.any():
            return 0.0
        # Fewer kets pin the basis down less, so a choice of them errs on the safe side.
        sensitive = _most_sensitive(self.state, np.flatnonzero(self.below), np.ones(1))
        below, face = (
            np.concatenate(_as_real(_rotation_derivatives(self.state, kets)[~self.free]))
            for kets in (sensitive, np.flatnonzero(self.face))
        )
        _, values, axes = np.linalg.svd(below.T, full_matrices=False)
        return largest_singular_value(axes @ face / values.clip(_LEAST_SINGULAR_VALUE)[:, None])


class LossSchedule(NamedTuple):
    """The first width of the loss in `refine_basis`, and its factor at each step."""

    width: float
    factor: float


def refine_basis(
    given: Complexes, basis: Complexes, suspects: Flags, schedule: LossSchedule, tolerance: float
) -> Complexes:
    """Rotate a basis until as many suspect amplitudes as possible vanish.

    These are Gauss–Newton steps under Cauchy's loss, Σ log(1 + |amplitude|²/width²), whose width
    shrinks to the tolerance. An amplitude that will not vanish is left behind as an outlier.
    """
    L = qubits_of(given)
    floor = tolerance / _TOLERANCE_PER_WIDTH
    width, step = max(schedule.width, floor), np.zeros((L, 3))
    kets = np.flatnonzero(suspects)
    for _ in range(_REFINEMENT_STEPS):
        state = apply(basis, given)
        used = _most_sensitive(state, kets, 1 / (np.abs(state[kets]) ** 2 + width**2))
        weights = 1 / np.hypot(np.abs(state[used]), width)
        slopes = _as_real(_rotation_derivatives(state, used).reshape(2 * L, -1) * weights).T
        # The last rows hold still any direction that the amplitudes do not determine.
        system = np.vstack([slopes, np.eye(2 * L)])
        target = np.append(_as_real(-state[used] * weights), np.zeros(2 * L))
        angles = np.linalg.lstsq(system, target, rcond=_RANK_CUTOFF)[0]
        step[:, :2] = angles.reshape(L, 2)
        basis = exponentials(step, unitary=True) @ basis
        settled = length(system @ angles) < _SETTLED_STEP
        if settled and width <= floor:
            break
        width = max(floor, width * schedule.factor ** (_SETTLED_SPEED_UP if settled else 1))
    return basis


def _most_sensitive(state: Complexes, kets: Places, weights: Reals) -> Places:
    """Of very many kets, those most sensitive to a rotation of the basis, and some others."""
    if len(kets) <= 2 * _SAMPLED_KETS:
        return kets
    L = qubits_of(state)
    sizes = (np.abs(state) ** 2).reshape((2,) * L)
    nearby = sum((np.flip(sizes, qubit) for qubit in range(L)), np.zeros_like(sizes)).ravel()
    best = np.argpartition(nearby[kets] * weights, -_SAMPLED_KETS)[-_SAMPLED_KETS:]
    # An even stride would fix the digit of the last qubit.
    stride = _SENSITIVE_PER_REGULAR * len(kets) // _SAMPLED_KETS | 1
    return kets[np.union1d(best, np.arange(0, len(kets), stride))]


def _rotation_derivatives(state: Complexes, kets: Places) -> Complexes:
    """The derivatives of some amplitudes as each qubit's basis rotates about two axes."""
    signs, flipped = (table[:, kets] for table in cube(qubits_of(state)))
    neighbours = state[flipped]
    return np.stack([1j * neighbours, -signs * neighbours], axis=1)


def _as_real(values: Complexes) -> Reals:
    return np.ascontiguousarray(values).view(float)
