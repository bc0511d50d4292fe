"""The upper bound: a local map that brings the marginals of the part on b's face close to b.

That part is a limit of SLOCC images of the state, so no image of it has spectra shorter than β.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import sqrt

import numpy as np

from ..basics.vectors import Complexes, Flags, Reals, largest_singular_value, length
from .local import apply, cube, exponentials, identity, pauli_images
from .lower_bound import LowerBound

_STEPS = 200
# No step is longer than the inverse of its damping.
_DAMPING = 0.3
_CAREFUL_DAMPING = 2.0


@dataclass(frozen=True, eq=False)
class UpperBound:
    """On the face, |μ|² = |b|² + `residual`². The input's error adds `uncertainty` at most.

    `magnified` is the input's error in the unit image of the part on the face.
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


def kempf_ness_steps(lower: LowerBound, tolerance: float, careful: bool) -> Iterator[UpperBound]:
    """Damped Newton steps on log|gψ|², less its slope along b. The function is convex.

    g is diagonal wherever b_i > 0, so that it keeps the face. A careful descent takes short
    steps, which magnify the input's error less, and bounds that error more sharply.
    """
    L = len(lower.beta)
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
        means = images @ state[kets].view(float)
        slope = means - target[moving]
        magnified = error * _largest_gain(maps, lower) / size
        uncertainty = sqrt(L) * magnified
        if careful and magnified < 0.3:
            gradients = np.zeros((len(images), len(state)), complex)
            gradients[:, kets] = images.view(complex) - np.outer(means, state[kets])
            linear = error * _pulled_back(gradients, maps, lower) / size
            uncertainty = min(uncertainty, (linear + sqrt(L) * magnified**2) / (1 - magnified) ** 2)
        yield UpperBound(maps, length(slope) / 2, uncertainty, magnified)
        curvature = 2 * (images @ images.T - np.outer(means, means))
        damping = (_CAREFUL_DAMPING if careful else _DAMPING) * length(slope) + 1e-14
        step = np.zeros((L, 3))
        step[moving] = -np.linalg.solve(curvature + damping * np.eye(len(slope)), slope)
        change, state, growth = line_search(state, step, target)
        maps, size = change @ maps, size * growth


def _rows(images: Complexes, moving: Flags) -> Reals:
    """The chosen images as real rows, with no copy if that is all of them."""
    return (images.reshape(moving.size, -1) if moving.all() else images[moving]).view(float)


def line_search(state: Complexes, step: Reals, target: Reals) -> tuple[Complexes, Complexes, float]:
    """Halve a step until it goes downhill. Returns its maps, the unit image and the growth."""
    for _ in range(8):
        change = exponentials(step)
        image = apply(change, state)
        growth = length(image)
        if np.log(growth) <= np.vdot(step, target) + 1e-15:
            break
        step = step / 2
    return change, image / growth, growth


def _pulled_back(gradients: Complexes, maps: Complexes, lower: LowerBound) -> float:
    """How fast μ can change with the input, from its gradients at the input's image."""
    adjoints = maps.conj().swapaxes(1, 2)
    rows = np.array([apply(adjoints, gradient)[lower.face] for gradient in gradients])
    return largest_singular_value(np.ascontiguousarray(rows).view(float))


def log_gains(maps: Complexes) -> Reals:
    """The log of each map's larger singular value. The determinants are 1."""
    return np.arccosh(((np.abs(maps) ** 2).sum(axis=(1, 2)) / 2).clip(1)) / 2


def _largest_gain(maps: Complexes, lower: LowerBound) -> float:
    """The operator norm of the maps on the span of the face."""
    free = lower.free
    diagonal = np.log(np.abs(maps[~free, 1, 1])) @ cube(len(maps))[0][~free][:, lower.face]
    return float(np.exp(diagonal.max() + log_gains(maps[free]).sum()))
