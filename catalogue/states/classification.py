"""The answer to "which class is my state in?", with its evidence."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Protocol

import numpy as np

from ..beta import Beta, entropy_of
from ..display import html_facts
from ..notation import TEXT
from ..point import Point
from ..rationals import decimal_text
from ..reading.account import ReadAs
from ..reading.state import State
from ..vectors import Complexes, length, qubits_of
from .local import pauli_images
from .nearby import neighbours
from .squeeze import squeeze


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
        def pairs(values: Complexes) -> Any:
            return np.stack([values.real, values.imag], axis=-1).tolist()

        return {
            "lower_beta": list(map(str, self.lower_beta)),
            "lower_norm_squared": str(self.lower_norm_squared),
            "upper_norm_squared": self.upper_norm_squared,
            "local_basis": pairs(self.local_basis),
            "local_map": pairs(self.local_map),
            "state": pairs(self.state),
        }


@dataclass(frozen=True, eq=False)
class Classification:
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
    reading: ReadAs = field(repr=False)
    warnings: list[str]

    @property
    def read_as(self) -> str:
        """The form that was recognised, the qubits and their order, and the leading kets."""
        return str(self.reading)

    @property
    def status(self) -> str:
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
        return 2 * self.L * (self.entropy + 1)

    def facts(self) -> Iterator[tuple[str, str]]:
        """The answer in words, for the terminal, the site and notebooks. Blanks part its groups."""
        yield from self.reading.facts()
        yield "", ""
        beta = TEXT.vector(self.evidence.lower_beta)
        yield "status", self.status
        if point := self.point:
            yield "class", point.title
            yield "β, in your qubit order", beta
            yield (
                "highest entropy",
                f"{point.entropy} ≈ {decimal_text(point.entropy, 6)}, under SLOCC",
            )
            yield "genuine entanglement", point.genuine_text
        else:
            yield "reason", self.reason or ""
            yield (
                "highest entropy",
                "from {:.9f} to {:.9f}, under SLOCC".format(*self.entropy_bounds),
            )
            yield "|β| is at least that of", beta
        yield "tolerance", f"{self.tolerance:.2g}"
        yield "", ""
        yield "larger eigenvalues", ", ".join(f"{value:.6f}" for value in self.eigenvalues)
        yield "entropy as given", f"{self.entropy:.6f}"
        yield "total variance", f"{self.variance:.6f}"
        yield "critical", "yes" if self.is_critical else "no"

    def _repr_html_(self) -> str:
        return html_facts(self.facts(), self.warnings)

    def to_dict(self) -> dict[str, Any]:
        return {
            "read_as": self.read_as,
            "warnings": self.warnings,
            "status": self.status,
            "reason": self.reason,
            "L": self.L,
            "point": self.point and self.point.to_dict(),
            "beta": self.beta and list(map(str, self.beta)),
            "genuine": self.genuine,
            "entropy_bounds": list(self.entropy_bounds),
            "tolerance": self.tolerance,
            "qubit_order": self.qubit_order,
            "entropy": self.entropy,
            "eigenvalues": list(self.eigenvalues),
            "variance": self.variance,
            "is_critical": self.is_critical,
            "evidence": self.evidence.to_dict(),
        }


class Points(Protocol):
    """The points for one L, as a classification needs them."""

    def missing(self) -> str | None:
        """Why they cannot be had, if they cannot."""

    def next_norm(self, norm: Fraction) -> Fraction | float:
        """The least |β|² above this one, or infinity."""

    def at(self, beta: Beta) -> Point: ...


def classify(state: State, points_for: Callable[[int], Points]) -> Classification:
    L = qubits_of(state.amplitudes)
    points = points_for(L)
    missing = points.missing()
    next_norm = None if missing else points.next_norm
    lower, upper, closed, path = squeeze(state.amplitudes, state.tolerance, next_norm)
    radii, is_critical = _as_given(state)
    entropy = max(0.0, 0.5 - 2 * sum(radius**2 for radius in radii) / L)
    highest = float(entropy_of(lower.norm, L))
    reached = highest if closed else max(entropy, highest - 2 * min(upper.reach, L) ** 2 / L)
    upper_norm = float(lower.norm) + upper.residual**2
    warnings = list(state.warnings)
    if closed and not state.is_exact and (near := neighbours(state.amplitudes, lower, path)):
        warnings.append(
            f"A more special class is near: {', and '.join(map(str, near))}. If the state was "
            "rounded or measured, give its error as the tolerance."
        )
    return Classification(
        L=L,
        point=points.at(lower.beta) if closed else None,
        reason=None if closed else missing or _why_open(state.tolerance),
        entropy_bounds=(min(reached, highest), highest),
        tolerance=state.tolerance,
        qubit_order=state.read_as.qubit_order,
        entropy=entropy,
        eigenvalues=tuple(min(1.0, 0.5 + radius) for radius in radii),
        is_critical=is_critical,
        evidence=Evidence(
            state.amplitudes, lower.basis, lower.beta, lower.norm, upper.maps, upper_norm
        ),
        reading=state.read_as,
        warnings=warnings,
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
