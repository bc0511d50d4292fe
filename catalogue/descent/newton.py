"""One damped Newton step on the Kempf–Ness function log‖gψ‖, less a shift that sets its target.

A step multiplies each qubit's map by exp(x·σ). At x = 0 the gradient of log‖gψ‖ consists of the
Bloch vectors ⟨σ⟩, which are twice the momentum map, and its Hessian is twice their covariance.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..basics.vectors import Complexes, Reals, length
from .local import apply, exponentials

# No step is longer than the inverse of its damping. Long steps diverge sooner to a basis.
DAMPING = 0.3
# The Hessian is singular along the stabiliser, so some damping remains at the minimum.
LEAST_DAMPING = 1e-14
# After so many halvings a step is too short to do harm, and is accepted.
_HALVINGS = 8
# A rise of the function by this much is round-off.
_ROUND_OFF = 1e-15


def newton_step(images: Reals, bloch: Reals, gradient: Reals, added: Reals) -> Reals:
    """The step x, along the Pauli matrices whose `images` of the state are given as real rows.

    The matrix `added` to the Hessian contains the damping, and any curvature of the shift.
    """
    hessian = 2 * (images @ images.T - np.outer(bloch, bloch))
    return np.asarray(-np.linalg.solve(hessian + added, gradient), float)


def line_search(
    state: Complexes, step: Reals, shift: Callable[[Reals], Any]
) -> tuple[Complexes, Complexes, float]:
    """Halve a step until it goes downhill. Returns its maps, the unit image and the growth."""
    for _ in range(_HALVINGS):
        change = exponentials(step)
        image = apply(change, state)
        growth = length(image)
        if np.log(growth) <= shift(step) + _ROUND_OFF:
            break
        step = step / 2
    return change, image / growth, growth
