"""The lower bound: a local basis in which many amplitudes vanish.

In any local basis, the least-norm point b of the hull of a state's support is no longer than β.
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
from ..points.beta import Beta, norm_squared, over_common_denominator
from ..solver.least_norm import least_norm_point
from .local import apply, cube, exponentials, identity

_POLISH_STEPS = 60
# An amplitude stands clear of an error that is this many times smaller.
_CLEAR = 100
# Far more equations than the 2L unknowns of a basis need, and few enough to solve at once.
_TELLING = 600


@dataclass(frozen=True)
class LowerBound:
    """`state` is the input in `basis`. Its amplitudes `below` b's face are within tolerance."""

    basis: Complexes
    state: Complexes
    beta: Beta
    norm_squared: Fraction
    face: Flags
    below: Flags

    @classmethod
    def in_basis(cls, given: Complexes, basis: Complexes, tolerance: float) -> "Lower":
        L = qubits_of(given)
        weights = np.abs(apply(basis, given)) ** 2
        order = np.argsort(weights)
        support = order[np.cumsum(weights[order]) > tolerance**2]
        point = least_norm_point(support, L)
        # Swap a qubit's basis vectors where that makes b's entry positive.
        basis = np.where(
            np.array([entry < 0 for entry in point])[:, None, None], basis[:, ::-1], basis
        )
        beta = tuple(map(abs, point))
        denominator, numerators = over_common_denominator(beta)
        heights = (
            np.array(numerators) @ cube(L)[0] - 2 * sum(n * n for n in numerators) // denominator
        )
        return cls(basis, apply(basis, given), beta, norm_squared(beta), heights == 0, heights < 0)

    @classmethod
    def trivial(cls, given: Complexes) -> "Lower":
        """The bound b = 0, whose face is the whole cube."""
        L, face = qubits_of(given), np.ones(len(given), bool)
        return cls(identity(L), given, (Fraction(0),) * L, Fraction(0), face, ~face)

    def is_beta_by_support(self, tolerance: float) -> bool:
        """Whether b is β with no descent: it has no zero, and is in the hull of the clear kets.

        Only diagonal maps keep such a face, and for those the support alone decides.
        """
        if self.free.any():
            return False
        clear = self.face & (np.abs(self.state) > _CLEAR * self.face_error(tolerance))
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
        """How much the face can change for each unit of change below it, as the basis turns."""
        if not self.below.any():
            return 0.0
        # Fewer kets pin the basis down less, so a choice of them errs on the safe side.
        telling = _most_sensitive(self.state, np.flatnonzero(self.below), np.ones(1))
        below, face = (
            np.concatenate(_as_real(_rotation_derivatives(self.state, kets)[~self.free]))
            for kets in (telling, np.flatnonzero(self.face))
        )
        _, values, axes = np.linalg.svd(below.T, full_matrices=False)
        return largest_singular_value(axes @ face / values.clip(1e-30)[:, None])


class LossSchedule(NamedTuple):
    """The first width of a polish's loss, and the factor that shrinks it at each step."""

    width: float
    factor: float


def refine_basis(
    given: Complexes, basis: Complexes, suspects: Flags, schedule: LossSchedule, tolerance: float
) -> Complexes:
    """Turn a basis until as many suspect amplitudes as possible vanish.

    These are Gauss–Newton steps under Cauchy's loss, whose width shrinks to the tolerance. An
    amplitude that will not vanish is left behind as an outlier.
    """
    L = qubits_of(given)
    floor = tolerance / 3
    width, step = max(schedule.width, floor), np.zeros((L, 3))
    kets = np.flatnonzero(suspects)
    for _ in range(_POLISH_STEPS):
        state = apply(basis, given)
        used = _most_sensitive(state, kets, 1 / (np.abs(state[kets]) ** 2 + width**2))
        weights = 1 / np.hypot(np.abs(state[used]), width)
        slopes = _as_real(_rotation_derivatives(state, used).reshape(2 * L, -1) * weights).T
        # The last rows hold still any direction that the amplitudes do not determine.
        system = np.vstack([slopes, np.eye(2 * L)])
        target = np.append(_as_real(-state[used] * weights), np.zeros(2 * L))
        angles = np.linalg.lstsq(system, target, rcond=1e-15)[0]
        step[:, :2] = angles.reshape(L, 2)
        basis = exponentials(step, unitary=True) @ basis
        settled = length(system @ angles) < 0.1
        if settled and width <= floor:
            break
        width = max(floor, width * schedule.factor ** (3 if settled else 1))
    return basis


def _most_sensitive(state: Complexes, kets: Places, weights: Reals) -> Places:
    """Of very many kets, those whose amplitudes change most as the basis turns, and some others."""
    if len(kets) <= 2 * _TELLING:
        return kets
    L = qubits_of(state)
    sizes = (np.abs(state) ** 2).reshape((2,) * L)
    nearby = sum((np.flip(sizes, qubit) for qubit in range(L)), np.zeros_like(sizes)).ravel()
    best = np.argpartition(nearby[kets] * weights, -_TELLING)[-_TELLING:]
    return kets[np.union1d(best, np.arange(0, len(kets), 3 * len(kets) // _TELLING | 1))]


def _rotation_derivatives(state: Complexes, kets: Places) -> Complexes:
    """The derivatives of some amplitudes as each qubit's basis turns about two axes."""
    signs, flipped = (table[:, kets] for table in cube(qubits_of(state)))
    neighbours = state[flipped]
    return np.stack([1j * neighbours, -signs * neighbours], axis=1)


def _as_real(values: Complexes) -> Reals:
    return np.ascontiguousarray(values).view(float)
