"""The lower bound: a local basis in which many amplitudes vanish.

In any local basis, the least-norm point b of the hull of a state's support is no longer than β.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..beta import Beta, norm_squared, over_common_denominator
from ..solver.least_norm import least_norm_point
from ..vectors import Complexes, Flags, Reals, length, qubits_of
from .local import apply, cube, exponentials

_POLISH_STEPS = 60


@dataclass(frozen=True)
class Lower:
    """`state` is the input in `basis`. Its amplitudes `below` b's face are within tolerance."""

    basis: Complexes
    state: Complexes
    beta: Beta
    norm: Fraction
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

    @cached_property
    def free(self) -> Flags:
        """The qubits that b leaves maximally mixed, on which any map keeps the face."""
        return np.array([entry == 0 for entry in self.beta])

    def face_error(self, tolerance: float) -> float:
        """How far the part on the face may be off, counting the play in the basis.

        The basis is known only through the amplitudes that vanish. At the true β they pin it
        down, so a loose basis also shows that b is not yet β.
        """
        if self.free.all():
            return tolerance
        below, face = (
            np.concatenate(_as_real(_turns(self.state, kets)[~self.free]))
            for kets in (self.below, self.face)
        )
        _, stiffness, axes = np.linalg.svd(below.T, full_matrices=False)
        play = axes @ face / stiffness.clip(1e-30)[:, None]
        return tolerance * (1 + float(np.linalg.norm(play, 2)))


class Schedule(NamedTuple):
    """The first width of a polish's loss, and the factor that shrinks it at each step."""

    width: float
    factor: float


def polish(
    given: Complexes, basis: Complexes, suspects: Flags, schedule: Schedule, tolerance: float
) -> Complexes:
    """Turn a basis until as many suspect amplitudes as possible vanish.

    These are Gauss–Newton steps under Cauchy's loss, whose width shrinks to the tolerance. An
    amplitude that will not vanish is left behind as an outlier.
    """
    L = qubits_of(given)
    floor = tolerance / 3
    width, step = max(schedule.width, floor), np.zeros((L, 3))
    # The last rows hold still any direction that the amplitudes do not determine.
    rows = 2 * int(suspects.sum())
    system, target = np.eye(rows + 2 * L, 2 * L, -rows), np.zeros(rows + 2 * L)
    for _ in range(_POLISH_STEPS):
        state = apply(basis, given)
        weights = 1 / np.hypot(np.abs(state[suspects]), width)
        system[:rows] = _as_real(_turns(state, suspects).reshape(2 * L, -1) * weights).T
        target[:rows] = _as_real(-state[suspects] * weights)
        angles = np.linalg.lstsq(system, target, rcond=1e-15)[0]
        step[:, :2] = angles.reshape(L, 2)
        basis = exponentials(step, unitary=True) @ basis
        settled = length(system @ angles) < 0.1
        if settled and width <= floor:
            break
        width = max(floor, width * schedule.factor ** (3 if settled else 1))
    return basis


def _turns(state: Complexes, kets: Flags) -> Complexes:
    """The derivatives of some amplitudes as each qubit's basis turns about two axes."""
    signs, flipped = (table[:, kets] for table in cube(qubits_of(state)))
    neighbours = state[flipped]
    return np.stack([1j * neighbours, -signs * neighbours], axis=1)


def _as_real(values: Complexes) -> Reals:
    return np.ascontiguousarray(values).view(float)
