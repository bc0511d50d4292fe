"""The answer to "which class is my state in?", with its evidence."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from ..basics.rationals import decimal_text
from ..basics.vectors import Complexes, as_pairs, length
from ..points.beta import Beta, entropy_of, variance_of
from ..points.notation import TEXT
from ..points.point import Point
from ..reading.state import State
from .analysis import Analysis
from .answer import StateAnswer
from .factors import factors_of
from .families import family_of
from .local import entropy_of_state, pauli_images
from .special_classes import neighbours

_NEARLY_EVERY = ", which holds nearly every state, and not just those equivalent to GHZ"


@dataclass(frozen=True, eq=False)
class Evidence:
    """Enough to check both bounds with NumPy; docs/classify.md shows how.

    Under the unitaries `local_basis`, the amplitudes of `state` with v·b < |b|² vanish within
    tolerance, where b is `lower_beta`. Keep those with v·b = |b|² and apply `local_map`: the
    result has |μ|² = `upper_norm_squared`.
    """

    state: Complexes
    local_basis: Complexes
    lower_beta: Beta
    lower_norm_squared: Fraction
    local_map: Complexes
    upper_norm_squared: float

    def to_dict(self) -> dict[str, Any]:
        return {
            "lower_beta": list(map(str, self.lower_beta)),
            "lower_norm_squared": str(self.lower_norm_squared),
            "upper_norm_squared": self.upper_norm_squared,
            "local_basis": as_pairs(self.local_basis),
            "local_map": as_pairs(self.local_map),
            "state": as_pairs(self.state),
        }


@dataclass(frozen=True, eq=False)
class Classification(StateAnswer):
    """`entropy_bounds` hold the highest entropy that SLOCC can approach.

    `entropy`, `eigenvalues`, `variance` and `is_critical` describe the state as it was given.
    """

    L: int
    point: Point | None
    reason: str | None
    entropy_bounds: tuple[float, float]
    tolerance: float
    qubit_order: str
    entropy: float
    eigenvalues: tuple[float, ...]
    is_critical: bool
    evidence: Evidence = field(repr=False)
    factors: list[list[int]]
    orbit_dimension: int
    family: str | None
    family_reason: str | None

    @property
    def is_genuinely_entangled(self) -> bool:
        """Whether the state itself, within its tolerance, is a product across no split."""
        return self.L > 1 and len(self.factors) == 1

    @property
    def status(self) -> str:
        """It is "decided" if the bounds leave one point, and otherwise "bounded"."""
        return "bounded" if self.point is None else "decided"

    @property
    def beta(self) -> Beta | None:
        """β in the state's own qubit order."""
        return None if self.point is None else self.evidence.lower_beta

    @property
    def genuine(self) -> bool | None:
        """Whether the class proves genuine entanglement. False does not disprove it."""
        return None if self.point is None else self.point.genuine

    @property
    def variance(self) -> float:
        """The total variance of the state as it was given."""
        return variance_of(self.entropy, self.L)

    def facts(self) -> Iterator[tuple[str, str]]:
        yield from super().facts()
        beta = TEXT.vector(self.evidence.lower_beta)
        yield "status", self.status
        if point := self.point:
            yield "class", point.title + _NEARLY_EVERY * (point.name == "GHZ" and self.L > 3)
            yield "β, in your qubit order", beta
            yield (
                "highest entropy",
                f"{point.entropy} ≈ {decimal_text(point.entropy, 6)}, under SLOCC",
            )
        else:
            yield "reason", self.reason or ""
            yield (
                "highest entropy",
                "from {:.9f} to {:.9f}, under SLOCC".format(*self.entropy_bounds),
            )
            yield "|β| is at least that of", beta
        yield "tolerance", f"{self.tolerance:.2g}"
        yield "", ""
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
        groups = " ⊗ ".join(f"({', '.join(map(str, group))})" for group in self.factors)
        return "yes" if self.is_genuinely_entangled else f"no: it is a product, {groups}"

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "status": self.status,
            "reason": self.reason,
            "L": self.L,
            "point": self.point and self.point.to_dict(),
            "beta": self.beta and list(map(str, self.beta)),
            "genuine": self.genuine,
            "factors": self.factors,
            "is_genuinely_entangled": self.is_genuinely_entangled,
            "orbit_dimension": self.orbit_dimension,
            "family": self.family,
            "family_reason": self.family_reason,
            "entropy_bounds": list(self.entropy_bounds),
            "tolerance": self.tolerance,
            "qubit_order": self.qubit_order,
            "entropy": self.entropy,
            "eigenvalues": list(self.eigenvalues),
            "variance": self.variance,
            "is_critical": self.is_critical,
            "evidence": self.evidence.to_dict(),
        }


def classify(analysis: Analysis, point_at: Callable[[Beta], Point]) -> Classification:
    state, lower, upper, L = analysis.state, analysis.lower, analysis.upper, analysis.L
    point = point_at(lower.beta) if analysis.is_decided else None
    radii, is_critical = _as_given(state)
    entropy = entropy_of_state(state.amplitudes)
    highest = float(entropy_of(lower.norm_squared, L))
    reached = highest if point else max(entropy, highest - 2 * min(upper.bound, L) ** 2 / L)
    upper_square = float(lower.norm_squared) + upper.residual**2
    name = point.name if point else None
    family, family_reason = family_of(analysis, name) if L == 4 else (None, None)
    factors = factors_of(state.amplitudes, state.tolerance)
    return Classification(
        reading=state.read_as,
        warnings=[*state.warnings, *_doubts(analysis)],
        L=L,
        point=point,
        reason=None if point else _why_open(state.tolerance),
        entropy_bounds=(min(reached, highest), highest),
        tolerance=state.tolerance,
        qubit_order=state.read_as.qubit_order,
        entropy=entropy,
        eigenvalues=tuple(min(1.0, 0.5 + radius) for radius in radii),
        is_critical=is_critical,
        evidence=Evidence(
            state.amplitudes, lower.basis, lower.beta, lower.norm_squared, upper.maps, upper_square
        ),
        factors=[[qubit + 1 for qubit in group] for group in factors],
        orbit_dimension=analysis.orbit_dimension,
        family=family,
        family_reason=family_reason,
    )


def _doubts(analysis: Analysis) -> Iterator[str]:
    state = analysis.state
    if state.has_tiny_term:
        yield (
            f"A term is so small that the tolerance of {state.tolerance:.0e} counts it as zero. If "
            "it is meant, the class may be a higher one. Scale one qubit to enlarge it."
        )
    is_open = analysis.is_decided and not state.is_exact
    if is_open and (near := neighbours(state.amplitudes, analysis.lower, analysis.path)):
        yield (
            f"A more special class is near: {', and '.join(map(str, near))}. If the state was "
            "rounded or measured, give its error as the tolerance."
        )


def _as_given(state: State) -> tuple[list[float], bool]:
    """Each qubit's larger eigenvalue less 1/2, and whether μ̂(ψ)ψ = λψ within tolerance."""
    vector = state.amplitudes
    images = pauli_images(vector)
    halves = np.real(images @ vector.conj()) / 2
    image = np.tensordot(halves, images, 2)
    residual = length(image - np.vdot(vector, image) * vector)
    return np.linalg.norm(halves, axis=1).tolist(), residual <= 2 * len(halves) * state.tolerance


def _why_open(tolerance: float) -> str:
    return (
        f"The bounds leave more than one point: at a tolerance of {tolerance:.1e} the state "
        "cannot be told from others of another class. Give more digits, or a smaller tolerance "
        "if these are exact."
    )
