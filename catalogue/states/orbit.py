"""The dimension of a state's SLOCC orbit."""

from math import sqrt

import numpy as np

from ..basics.vectors import Complexes, Reals, qubits_of
from ..descent.local import pauli_images

# A Gram matrix gives singular values above this to eight digits, and smaller ones poorly.
_WELL_KNOWN = 1e-4


def tangent_values(state: Complexes) -> Reals:
    """The 3L + 1 singular values of ψ and its images under each Pauli matrix, largest first."""
    rows = np.vstack([state, pauli_images(state).reshape(-1, len(state))])
    squares, axes = np.linalg.eigh(rows @ rows.conj().T)
    is_small = squares < _WELL_KNOWN**2
    if not is_small.any():
        return np.sqrt(squares[::-1])
    small = axes[:, is_small].conj().T @ rows
    # What leaked in from the large directions goes, before the small ones are measured.
    large = axes[:, ~is_small]
    small -= (rows @ small.conj().T).conj().T @ (large / squares[~is_small]) @ large.conj().T @ rows
    values = np.zeros(len(rows))
    found = np.append(np.sqrt(squares[~is_small]), np.linalg.svd(small, compute_uv=False))
    values[: len(found)] = np.sort(found)[::-1]
    return values


def tangent_error(L: int, error: float) -> float:
    """How far an error in the state can move any of its `tangent_values`."""
    return sqrt(3 * L + 1) * error


def orbit_dimension(state: Complexes, error: float) -> int:
    """The complex dimension in projective space: the least that the error allows."""
    return dimension_from(tangent_values(state), qubits_of(state), error)


def dimension_from(values: Reals, L: int, error: float) -> int:
    return max(L, int((values > tangent_error(L, error)).sum()) - 1)


def largest_dimension(L: int) -> int:
    """That of a generic orbit, which is bounded by the dimensions of the group and of the space."""
    return min(3 * L, 2**L - 1)
