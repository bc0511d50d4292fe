"""Steering a state towards given one-qubit spectra 1/2 ± λ_i.

Give each qubit a unit vector y_i, and minimise log‖gψ‖ + Σ s_i log‖g_i y_i‖ over local maps g_i of
determinant 1, where s = 2λ. If n_i is the Bloch vector of g_i y_i, the gradient vanishes when qubit
i has the Bloch vector −s_i n_i, and therefore the wanted spectrum. For generic y, the gradient
tends to zero if SLOCC can approach these spectra at all.

The function does not change under local unitaries, so each step can be made lower triangular. Such
a map never turns a digit 1 into 0, so a state on the upper set of β stays on it, despite round-off.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ..basics.vectors import Complexes, Reals, length
from .local import PAULI, apply, exponentials, pauli_images
from .newton import DAMPING, LEAST_DAMPING, line_search, newton_step

# Spectra on the boundary of a polytope are limits, which take some tens of steps.
_STEPS = 100


def steered(
    state: Complexes, spectra: Reals, vectors: Complexes
) -> Iterator[tuple[Complexes, float]]:
    """Unit images of a state, each with a bound on the distance of its λ from `spectra`.

    `vectors` has a row y_i for each qubit. It need not be normalised.
    """
    L, s = len(spectra), 2 * spectra
    for _ in range(_STEPS):
        state = state / length(state)
        vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
        axes = np.einsum("qa,kab,qb->qk", vectors.conj(), PAULI, vectors).real
        images = pauli_images(state).reshape(3 * L, -1).view(float)
        bloch = images @ state.view(float)
        gradient = bloch + (s[:, None] * axes).ravel()
        yield state, length(gradient) / 2
        blocks = 2 * s[:, None, None] * (np.eye(3) - axes[:, :, None] * axes[:, None])
        curvature = np.einsum("qr,qkl->qkrl", np.eye(L), blocks).reshape(3 * L, -1)
        damping = (DAMPING * length(gradient) + LEAST_DAMPING) * np.eye(3 * L)
        step = newton_step(images, bloch, gradient, curvature + damping).reshape(L, 3)
        change, _, _ = line_search(state, step, partial(_shift, s, vectors))
        maps = _lower_triangular(change)
        state, vectors = apply(maps, state), _mapped(maps, vectors)


def _shift(s: Reals, vectors: Complexes, step: Reals) -> float:
    return float(-s @ np.log(np.linalg.norm(_mapped(exponentials(step), vectors), axis=1)))


def _mapped(maps: Complexes, vectors: Complexes) -> Complexes:
    return (maps @ vectors[:, :, None])[:, :, 0]


def _lower_triangular(maps: Complexes) -> Complexes:
    """The factor T of each map UT of determinant 1, where U is unitary."""
    squares = maps.conj().swapaxes(1, 2) @ maps
    last = np.sqrt(squares[:, 1, 1].real)
    factors = np.zeros_like(maps)
    factors[:, 0, 0], factors[:, 1, 0], factors[:, 1, 1] = 1 / last, squares[:, 1, 0] / last, last
    return factors
