"""From an array of any shape that people use to a vector of amplitudes."""

import numpy as np

from ..errors import StateError
from .limits import MAX_QUBITS
from .local import Complexes, length, scaled_down


def unit_vector(values: Complexes, tolerance: float, is_operator: bool = False) -> Complexes:
    values = np.squeeze(values) if values.size > 1 else values.ravel()
    if values.size and not values.any():
        raise StateError("The state is the zero vector. Some amplitude must not vanish.")
    if values.size:
        values = _flattened(values, scaled_down(values, values), tolerance, is_operator)
    if len(values) < 2 or len(values) & (len(values) - 1):
        raise StateError(
            f"The length is {len(values)}, which is no power of two from 2 on. "
            "L qubits have 2^L amplitudes; check for a missing or an extra one."
        )
    if len(values) > 2**MAX_QUBITS:
        qubits = len(values).bit_length() - 1
        raise StateError(f"The state has {qubits} qubits, and the limit is {MAX_QUBITS}.")
    return values / length(values)


def _flattened(
    given: Complexes, values: Complexes, tolerance: float, is_operator: bool
) -> Complexes:
    shape = values.shape
    if len(shape) == 1 or (len(shape) > 2 and set(shape) == {2}):
        return values.ravel()
    if shape == (2, 2) and not is_operator:
        raise StateError(
            "A 2 × 2 array is ambiguous: two qubits, a density matrix, or real and imaginary "
            "parts. Give a flat list of amplitudes."
        )
    if len(shape) == 2 and shape[0] == shape[1]:
        return _pure_part(values, tolerance)
    if len(shape) == 2 and shape[1] == 2 and not values.imag.any():
        if any((given[:, 0] == np.arange(shape[0]) + first).all() for first in (0, 1)):
            raise StateError("The first column seems to number the rows. Remove it.")
        return values[:, 0] + 1j * values[:, 1]
    raise StateError(
        f"An array of shape {shape} is not a state of qubits. Give a vector, a 2 × 2 × … × 2 "
        "tensor, or two columns of real and imaginary parts."
    )


def _pure_part(matrix: Complexes, tolerance: float) -> Complexes:
    slack = 4 * tolerance * length(matrix.ravel())
    diagonal = matrix.diagonal().real
    if length((matrix - matrix.conj().T).ravel()) > slack or diagonal.max() <= 0:
        raise StateError("This square matrix is no density matrix. Give the state as a vector.")
    vector = matrix @ matrix[:, diagonal.argmax()]
    vector /= length(vector)
    if length((matrix - diagonal.sum() * np.outer(vector, vector.conj())).ravel()) > slack:
        raise StateError(
            "This density matrix is mixed, and only pure states have a class. If it is meant to "
            "be pure, give its leading eigenvector."
        )
    return vector
