"""A measured density matrix, which may be mixed and may be slightly unphysical."""

from typing import Any, NamedTuple

import numpy as np

from ..basics.rationals import Number
from ..basics.vectors import Complexes, length
from ..reading.account import ReadAs
from ..reading.amplitudes.shapes import unit_vector
from ..reading.core.refusal import Code, Refusal, as_errors
from ..reading.core.report import Report
from ..reading.state import ordered, read_values

# A reconstruction or its rounding may be off by this much. More is a sign of something else.
_SLIGHTLY = 0.05
# A smaller repair is round-off, and is not reported.
_ROUND_OFF = 1e-12
# With a smaller gap between the largest eigenvalues, noise decides the leading eigenvector.
_NEARLY_DEGENERATE = 0.01
# A smaller amplitude of an eigenvector is taken for round-off, and is not printed.
_SMALLEST_SHOWN = 1e-9


class Measured(NamedTuple):
    """The leading eigenvector of a state that may be mixed, and its `weight`.

    Making the matrix physical moved it by `repair`, and its digits fix it to within `tolerance`.
    """

    vector: Complexes
    weight: float
    repair: float
    tolerance: float
    read_as: ReadAs
    warnings: tuple[str, ...]


def read_measured(
    source: Any,
    qubit_order: str | None = None,
    tolerance: Number | None = None,
    select: str | None = None,
    qubits: int | None = None,
    input_format: str | None = None,
) -> Measured:
    """As `read_state`, but a density matrix may be mixed, and slightly unphysical."""
    found = read_values(source, tolerance, select, qubits, input_format)
    values, report = found.values, found.context.report
    if values.ndim == 2:
        report.assume("a density matrix")
        with as_errors():
            weight, vector, repair = _leading(values, report)
    else:
        weight, vector, repair = 1.0, unit_vector(values, 0, report), 0.0
    vector, read_as = ordered(
        vector, qubit_order, report, _SMALLEST_SHOWN if values.ndim == 2 else 0
    )
    return Measured(vector, weight, repair, found.tolerance, read_as, report.warnings)


def _leading(matrix: Complexes, report: Report) -> tuple[float, Complexes, float]:
    """Make a matrix Hermitian, positive and of trace 1, and note each step that changes it."""
    trace = matrix.trace().real
    if not abs(trace - 1) <= _SLIGHTLY:
        raise Refusal(
            Code.NOT_A_STATE,
            f"The matrix is not a density matrix: its trace is {trace:.4g}",
            "Normalise it to trace 1",
        )
    skew = length((matrix - matrix.conj().T).ravel()) / 2 if np.abs(matrix).max() < 2 else np.inf
    if skew > _SLIGHTLY / 2:
        raise Refusal(
            Code.NOT_A_STATE,
            "The matrix is not a density matrix: it is not Hermitian",
            "Check its imaginary parts",
        )
    values, vectors = np.linalg.eigh((matrix + matrix.conj().T) / 2)
    negative = -values.clip(max=0).sum()
    if negative > _SLIGHTLY:
        raise Refusal(
            Code.NOT_A_STATE,
            f"The matrix is not a density matrix: its negative eigenvalues sum to {-negative:.3g}",
            "Use a reconstruction that ensures positivity, such as maximum likelihood",
        )
    repaired = values.clip(0) / values.clip(0).sum()
    for size, note in (
        (skew, f"it was made Hermitian, which changed it by {skew:.1e}"),
        (negative, f"its negative eigenvalues, down to {values[0]:.1e}, were set to 0"),
        (abs(trace - 1), f"its trace of {trace:.7g} was normalised to 1"),
    ):
        if size > _ROUND_OFF:
            report.assume(note)
    if repaired[-1] - repaired[-2] < _NEARLY_DEGENERATE:
        report.warn(
            "The two largest eigenvalues of the density matrix are nearly equal, so its leading "
            "eigenvector is poorly determined and the fidelities are not informative."
        )
    repair = max(np.abs(repaired - values).sum() / 2, abs(repaired[-1] - values[-1]))
    vector = vectors[:, -1]
    phase = np.exp(-1j * np.angle(vector[np.abs(vector).argmax()]))
    return float(repaired[-1]), vector * phase, float(repair)
