"""Local operations on a vector of 2^L amplitudes, qubit 1 being an index's highest bit."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..vectors import Complexes, Reals, qubits_of

# Signed so that the third is +1 on |1⟩, like a vertex.
PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[-1, 0], [0, 1]]])


@lru_cache(maxsize=4)
def cube(L: int) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """For each qubit and ket: its sign, and the ket with that qubit flipped."""
    bits, kets = 1 << np.arange(L - 1, -1, -1)[:, None], np.arange(2**L)
    return np.where(kets & bits, 1, -1), kets ^ bits


def identity(L: int) -> Complexes:
    return np.tile(np.eye(2, dtype=complex), (L, 1, 1))


def apply(maps: Complexes, state: Complexes) -> Complexes:
    """(maps[0] ⊗ maps[1] ⊗ …) state."""
    for matrix in maps:
        # Each product moves its qubit from first to last, so L of them restore the order.
        state = state.reshape(2, -1).T @ matrix.T
    return state.ravel()


def pauli_images(state: Complexes) -> Complexes:
    """Each Pauli matrix of each qubit, applied to the state. The axes are qubit, matrix, ket."""
    signs, flipped = cube(qubits_of(state))
    images = np.empty((len(signs), 3, len(state)), complex)
    images[:, 0] = state[flipped]
    images[:, 1] = 1j * signs * images[:, 0]
    images[:, 2] = signs * state
    return images


def exponentials(vectors: Reals, unitary: bool = False) -> Complexes:
    """exp(x·σ) for each row x, or exp(i x·σ)."""
    lengths = np.sqrt((vectors**2).sum(axis=1)).clip(1e-300)[:, None, None]
    directions = (vectors @ PAULI.reshape(3, 4)).reshape(-1, 2, 2) / lengths
    if unitary:
        return np.cos(lengths) * np.eye(2) + 1j * np.sin(lengths) * directions
    return np.cosh(lengths) * np.eye(2) + np.sinh(lengths) * directions
