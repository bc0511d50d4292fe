"""The answer to "which class is my state in?", with its evidence."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any, Literal

import numpy as np

from ..basics.ball_precision import DisturbedError
from ..basics.compatibility import public
from ..basics.progress import Report, silent
from ..basics.rationals import Number, decimal_text
from ..basics.vectors import Complexes, length
from ..lookup.on_demand import ON_DEMAND, OnDemand
from ..points.beta import Beta, entropy_of, variance_of
from ..points.fields import FIELDS
from ..points.notation import TEXT
from ..points.point import Point
from ..reading.state import State, read_state
from .answer import Listed, StateAnswer, class_text
from .arithmetic import answer, without_bounds
from .certificate import Certificate
from .interface import StateAnalysis
from .local import entropy_of_state, pauli_images


@public
@dataclass(frozen=True, eq=False)
class Evidence(Listed):
    """Enough to check both bounds with NumPy; docs/classify.md shows how.

    Under the unitaries `local_basis`, the amplitudes of `state` with v·b < |b|² vanish within
    tolerance, where b is `lower_beta`. Keep those with v·b = |b|² and apply `local_map`: the
    result has |μ|² = `upper_norm_squared`.
    """

    lower_beta: Beta
    lower_norm_squared: Fraction
    upper_norm_squared: float
    local_basis: Complexes
    local_map: Complexes
    state: Complexes


@public
@dataclass(frozen=True, eq=False)
class Classification(StateAnswer):
    """The `status` is "decided" if the bounds leave one point. docs/python.md has each field."""

    status: Literal["decided", "bounded"]
    reason: str | None
    L: int
    # The class, with β in the state's own qubit order.
    point: Point | None
    beta: Beta | None
    genuine: bool | None
    # The state's orbit.
    factors: list[list[int]]
    is_genuinely_entangled: bool
    orbit_dimension: int
    family: str | None
    family_reason: str | None
    entropy_bounds: tuple[float, float]
    # The state as it was given.
    tolerance: float
    qubit_order: str
    entropy: float
    eigenvalues: tuple[float, ...]
    variance: float
    is_critical: bool
    evidence: Evidence = field(repr=False)
    # For an exact state: the digits to which its zeros were confirmed, and a proof of its class.
    digits: int | None = None
    certificate: Certificate | None = field(default=None, repr=False)

    def findings(self) -> Iterator[tuple[str, str]]:
        beta = TEXT.vector(self.evidence.lower_beta)
        if point := self.point:
            yield "class", class_text(point)
            if point.product and not point.class_title:
                yield "parts", FIELDS["parts"].detail(point)
            yield "β, in your qubit order", beta
            yield (
                "highest entropy",
                f"{point.entropy} ≈ {decimal_text(point.entropy, 6)}, under SLOCC",
            )
        else:
            yield "class", "not decided"
            yield "reason", self.reason or ""
            yield (
                "highest entropy",
                "from {:.9f} to {:.9f}, under SLOCC".format(*self.entropy_bounds),
            )
            yield "|β| is at least that of", beta
        yield "status", self.status
        if self.certificate:
            yield "proof", "the class is proved; the JSON output has the certificate"
        if self.certificate and self.certificate.normal_form:
            yield "in the proof's basis", self.certificate.normal_form
        if self.digits:
            yield "exact input", f"its zeros are confirmed to {self.digits} digits"
        else:
            yield "tolerance", f"{self.tolerance:.2g}"

    def details(self) -> Iterator[tuple[str, str]]:
        yield "genuinely entangled", self._entanglement()
        yield "orbit dimension", f"{self.orbit_dimension}, of {2**self.L - 1:,} for all states"
        if self.L == 4:
            yield "family", self.family or f"not named: {self.family_reason}"
        yield "larger eigenvalues", ", ".join(f"{value:.6f}" for value in self.eigenvalues)
        yield "entropy as given", f"{self.entropy:.6f}"
        yield "total variance", f"{self.variance:.6f}"
        yield "critical", "yes" if self.is_critical else "no"

    def _entanglement(self) -> str:
        if self.L == 1:
            return "does not apply to one qubit"
        if len(self.factors) == 1 and not self.is_genuinely_entangled:
            return "not shown: a product may lie within the tolerance"
        groups = " ⊗ ".join(f"({', '.join(map(str, group))})" for group in self.factors)
        return "yes" if self.is_genuinely_entangled else f"no: it is a product, {groups}"


def classify(
    state: Any,
    *,
    qubit_order: str | None = None,
    tolerance: Number | None = None,
    select: str | None = None,
    qubits: int | None = None,
    progress: Report = silent,
    lookup: OnDemand = ON_DEMAND,
) -> Classification:
    """The class of a pure state of up to 16 qubits.

    Args:
        state: Text, a label, a `Path`, an array, or a Qiskit or QuTiP object.
        qubit_order: "big" if qubit 1 is leftmost, which is the default, or "little", which is
            the default for Qiskit.
        tolerance: The length of the error in the unit state. The default follows its digits.
        select: The array, key, struct field or sheet that holds the state, where there are several.
        qubits: How many are meant. That settles a flattened matrix, or parts that alternate.
        progress: Called with a named tuple of `L`, `stage`, `done` and `total`.
        lookup: Where points are looked up; the methods of a Catalogue pass their own.

    >>> classify("|001> + |010> + |100>").point.name
    'W'
    """
    read = read_state(lookup.resolved(state), qubit_order, tolerance, select, qubits)
    try:
        return answer(partial(classification_of, lookup), [read], lookup.gap_above, progress)
    except DisturbedError as error:
        return replace(classification_of(lookup, without_bounds(read)), reason=str(error))


def classification_of(lookup: OnDemand, analysis: StateAnalysis) -> Classification:
    """The answer that follows from the bounds on |β|, in either arithmetic."""
    state = analysis.state
    lower = analysis.lower
    L = state.read_as.L
    point = lookup.at(lower.beta) if analysis.is_decided else None

    basis, maps, residual = analysis.evidence()
    upper_norm_squared = float(lower.norm_squared) + residual**2
    evidence = Evidence(
        lower.beta, lower.norm_squared, upper_norm_squared, basis, maps, state.amplitudes
    )

    entropy = entropy_of_state(state.amplitudes)
    highest = float(entropy_of(lower.norm_squared, L))
    reached = highest if point else max(entropy, highest - 2 * min(analysis.excess, L) ** 2 / L)

    factors = analysis.factors
    name = point.name if point else None
    family, family_reason = analysis.family(name) if L == 4 else (None, None)
    radii, seems_critical = _as_given(state)
    return Classification(
        reading=state.read_as,
        warnings=[
            *state.warnings,
            *analysis.fallback_warnings,
            *analysis.class_warnings(),
            *_factor_warnings(analysis),
        ],
        status="decided" if point else "bounded",
        reason=None if point else analysis.why_undecided(),
        L=L,
        point=point,
        beta=lower.beta if point else None,
        genuine=point.genuine if point else None,
        factors=[[qubit + 1 for qubit in group] for group in factors],
        is_genuinely_entangled=L > 1 and len(factors) == 1 and analysis.are_factors_finest,
        orbit_dimension=analysis.orbit_dimension,
        family=family,
        family_reason=family_reason,
        entropy_bounds=(min(reached, highest), highest),
        tolerance=state.tolerance,
        qubit_order=state.read_as.qubit_order,
        entropy=entropy,
        eigenvalues=tuple(min(1.0, 0.5 + radius) for radius in radii),
        variance=variance_of(entropy, L),
        is_critical=seems_critical and analysis.confirms_criticality(),
        evidence=evidence,
        digits=analysis.digits,
        certificate=analysis.certificate,
    )


def _factor_warnings(analysis: StateAnalysis) -> list[str]:
    if analysis.are_factors_finest:
        return []
    is_whole = len(analysis.factors) == 1
    doubt = "Genuine entanglement is not shown" if is_whole else "The factors may split further"
    return [
        f"{doubt}: at a tolerance of {analysis.state.tolerance:.2g}, too many cuts are near a "
        "product to test them all in the time allowed."
    ]


def _as_given(state: State) -> tuple[list[float], bool]:
    """Each qubit's larger eigenvalue less 1/2, and whether μ̂(ψ)ψ = λψ within tolerance."""
    vector = state.amplitudes
    images = pauli_images(vector)
    halves = np.real(images @ vector.conj()) / 2
    image = np.tensordot(halves, images, 2)
    residual = length(image - np.vdot(vector, image) * vector)
    return np.linalg.norm(halves, axis=1).tolist(), residual <= 2 * len(halves) * state.tolerance
