"""A density matrix as a laboratory has it: slightly off, and perhaps in two parts."""

from typing import NamedTuple

import numpy as np

from ..basics.vectors import Complexes, length
from .record import Record, Refusal

# A reconstruction or its rounding may be off by this much. More is a sign of something else.
_SLIGHTLY = 0.05
_ROUND_OFF = 1e-12


class Leading(NamedTuple):
    """The largest eigenvalue and its eigenvector. Mending the matrix moved it by `repair`."""

    weight: float
    vector: Complexes
    repair: float


def joined_parts(values: Complexes, record: Record) -> Complexes:
    """One matrix, if these are its symmetric real part and its antisymmetric imaginary one."""
    side = values.shape[-1]
    if side > 2 and values.shape in ((2, side, side), (2 * side, side)) and not values.imag.any():
        real, imaginary = values.reshape(2, side, side)
        misfit = length(np.append(real - real.T, imaginary + imaginary.T))
        if misfit <= _SLIGHTLY * length(values.ravel()):
            record.assumed.append("the two arrays are real and imaginary parts")
            return real + 1j * imaginary
    return values


def leading_of(matrix: Complexes, record: Record) -> Leading:
    """Make a matrix Hermitian, positive and of trace 1, and note each step that changes it."""
    trace = matrix.trace().real
    if not abs(trace - 1) <= _SLIGHTLY:
        raise Refusal(f"This is no density matrix: its trace is {trace:.4g}. Normalise it to 1")
    skew = length((matrix - matrix.conj().T).ravel()) / 2 if np.abs(matrix).max() < 2 else np.inf
    if skew > _SLIGHTLY / 2:
        raise Refusal("This is no density matrix: it is not Hermitian. Check its imaginary parts")
    values, vectors = np.linalg.eigh((matrix + matrix.conj().T) / 2)
    negative = -values.clip(max=0).sum()
    if negative > _SLIGHTLY:
        raise Refusal(
            f"This is no density matrix: its negative eigenvalues sum to {-negative:.3g}. "
            "Reconstruct it as a positive one, such as by maximum likelihood"
        )
    mended = values.clip(0) / values.clip(0).sum()
    for size, note in (
        (skew, f"it was made Hermitian, which moved it by {skew:.1e}"),
        (negative, f"its negative eigenvalues, down to {values[0]:.1e}, were set to 0"),
        (abs(trace - 1), f"its trace of {trace:.7g} was made 1"),
    ):
        if size > _ROUND_OFF:
            record.assumed.append(note)
    if mended[-1] - mended[-2] < 0.01:
        record.warn("The two largest eigenvalues are nearly equal, so the fidelities mean little.")
    repair = max(np.abs(mended - values).sum() / 2, abs(mended[-1] - values[-1]))
    vector = vectors[:, -1]
    phase = np.exp(-1j * np.angle(vector[np.abs(vector).argmax()]))
    return Leading(float(mended[-1]), vector * phase, float(repair))
