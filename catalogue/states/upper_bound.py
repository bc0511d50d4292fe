"""The upper bound on |β|, from minimising the Kempf–Ness function.

The part of the state on b's face is a limit of SLOCC images of the state. So each image of that
part under local maps g has |μ| ≥ |β|, and the best g brings μ closest to b.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from math import sqrt

import numpy as np

from ..basics.vectors import Complexes, Flags, Reals, largest_singular_value, length
from ..descent.local import apply, cube, identity, pauli_images
from ..descent.newton import DAMPING, LEAST_DAMPING, line_search, newton_step
from .lower_bound import LowerBound

# Convergence takes a few steps if the minimum is attained, and some tens if it is a limit.
_STEPS = 200
# Short steps overshoot less, and so magnify the input's error less.
_CAREFUL_DAMPING = 2.0
# Below this magnified error, a bound of first order can improve on the crude one.
_LINEAR_ERROR = 0.3


@dataclass(frozen=True, eq=False)
class UpperBound:
    """On the face, |μ|² = |b|² + `residual`². The input's error can add `uncertainty` to that.

    `magnified` is that error once the part on the face has been mapped and normalised. It includes
    the error of the fitted basis, which is estimated only to first order.
    """

    maps: Complexes
    residual: float
    uncertainty: float
    magnified: float

    @property
    def bound(self) -> float:
        """Every state within the input's error has |β|² ≤ |b|² + bound², if b is its lower bound.

        So β = b is decided when bound < √gap, where gap is the least rise from |b|² to the next
        point's |β|². That is the stopping inequality.
        """
        return self.residual + self.uncertainty


def kempf_ness_steps(
    lower: LowerBound, tolerance: float, careful: bool, least_damping: float = LEAST_DAMPING
) -> Iterator[UpperBound]:
    """Damped Newton steps on the Kempf–Ness function shifted by b, each with its upper bound.

    g is diagonal wherever b_i > 0, so that it keeps the face. A careful run takes short
    steps, which magnify the input's error less, and bounds that error more sharply.
    """
    L = len(lower.beta)
    # For each qubit, the Pauli matrices along which its map may move.
    moving = np.ones((L, 3), bool)
    moving[~lower.free, :2] = False
    target = np.zeros((L, 3))
    target[:, 2] = [2 * float(entry) for entry in lower.beta]
    error = lower.face_error(tolerance)
    state, maps = np.where(lower.face, lower.state, 0), identity(L)
    kets = slice(None) if lower.face.all() else np.flatnonzero(lower.face)
    size = length(state)
    state /= size
    for _ in range(_STEPS):
        images = _rows(pauli_images(state, kets), moving)
        bloch = images @ state[kets].view(float)
        gradient = bloch - target[moving]
        # The maps can stretch the error more than the state, whose norm is now `size`.
        magnified = error * _largest_gain(maps, lower) / size
        uncertainty = sqrt(L) * magnified
        if careful and magnified < _LINEAR_ERROR:
            derivatives = np.zeros((len(images), len(state)), complex)
            derivatives[:, kets] = images.view(complex) - np.outer(bloch, state[kets])
            linear = error * _pulled_back(derivatives, maps, lower) / size
            # An error e moves the unnormalised μ by a term linear in e, and by at most √L·|e|².
            # It can also shrink the squared norm, by which μ is divided, to (1 − |e|)².
            uncertainty = min(uncertainty, (linear + sqrt(L) * magnified**2) / (1 - magnified) ** 2)
        yield UpperBound(maps, length(gradient) / 2, uncertainty, magnified)
        damping = (_CAREFUL_DAMPING if careful else DAMPING) * length(gradient) + least_damping
        step = np.zeros((L, 3))
        step[moving] = newton_step(images, bloch, gradient, damping * np.eye(len(gradient)))
        change, state, growth = line_search(state, step, partial(np.vdot, target))
        maps, size = change @ maps, size * growth


def _rows(images: Complexes, moving: Flags) -> Reals:
    """The chosen images as real rows, with no copy if that is all of them."""
    return (images.reshape(moving.size, -1) if moving.all() else images[moving]).view(float)


def _pulled_back(derivatives: Complexes, maps: Complexes, lower: LowerBound) -> float:
    """How fast μ can change with the input, from its gradients at the input's image."""
    adjoints = maps.conj().swapaxes(1, 2)
    rows = np.array([apply(adjoints, row)[lower.face] for row in derivatives])
    return largest_singular_value(np.ascontiguousarray(rows).view(float))


def log_gains(maps: Complexes) -> Reals:
    """The log of each map's larger singular value. The determinants are 1."""
    return np.arccosh(((np.abs(maps) ** 2).sum(axis=(1, 2)) / 2).clip(1)) / 2


def _largest_gain(maps: Complexes, lower: LowerBound) -> float:
    """The operator norm of the maps on the span of the face."""
    free = lower.free
    diagonal = np.log(np.abs(maps[~free, 1, 1])) @ cube(len(maps))[0][~free][:, lower.face]
    return float(np.exp(diagonal.max() + log_gains(maps[free]).sum()))
