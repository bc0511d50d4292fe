"""The answer to "how do I get there?"."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ..basics.rationals import Number, decimal_text, read_rational
from ..basics.vectors import Complexes, as_pairs, length
from ..errors import CritdbError, InputError, quoted
from ..points.point import Point
from ..reading.account import leading_kets
from .analysis import Analysis
from .answer import StateAnswer, matrix_text
from .classification import Classification
from .local import apply, entropy_of_state, identity
from .local_filters import exact_filters, filters_toward


@dataclass(frozen=True, eq=False)
class Distillation(StateAnswer):
    """`filters` has a matrix for each qubit, each with a largest singular value of 1.

    Together they succeed with `probability`, and leave `state`, which has `entropy`. The class's
    highest entropy is `attained` if finite filters reach it, and is otherwise only a limit.
    """

    point: Point
    filters: Complexes = field(repr=False)
    probability: float
    entropy: float
    state: Complexes = field(repr=False)
    attained: bool

    def facts(self) -> Iterator[tuple[str, str]]:
        yield from super().facts()
        highest = self.point.entropy
        limit = "only a limit: the nearer, the lower the chance of success"
        yield "class", self.point.title
        yield "highest entropy", f"{highest} ≈ {decimal_text(highest, 9)}"
        yield "attained", "yes, by finite filters" if self.attained else limit
        yield "entropy after them", f"{self.entropy:.9f}"
        yield "chance of success", f"{self.probability:.6g}"
        yield "state after them", leading_kets(self.state, smallest=1e-9)
        yield "", ""
        for qubit, matrix in enumerate(self.filters, 1):
            yield f"filter on qubit {qubit}", matrix_text(matrix)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "point": self.point.to_dict(),
            "attained": self.attained,
            "entropy": self.entropy,
            "probability": self.probability,
            "filters": as_pairs(self.filters),
            "state": as_pairs(self.state),
        }


def read_within(within: Number) -> float:
    value = read_rational(within, "--within")
    if not 1 <= value * 10**12 <= 10**12 // 2:
        raise InputError(f"--within must be from 1e-12 to 0.5, not {quoted(within)}.")
    return float(value)


def distill(analysis: Analysis, found: Classification, within: float) -> Distillation:
    if found.point is None:
        raise CritdbError(f"No filters are given, since the class is not decided. {found.reason}")
    state, highest = analysis.state.amplitudes, float(found.point.entropy)

    def shortfall(filters: Complexes) -> float:
        return abs(highest - entropy_of_state(apply(filters, state)))

    filters = identity(analysis.L) if found.is_critical else exact_filters(analysis)
    if filters is None or shortfall(filters) > within:
        choices = [
            filters_toward(analysis, highest, within),
            *([] if filters is None else [filters]),
        ]
        filters = min(choices, key=shortfall)
    image, warnings = apply(filters, state), list(found.warnings)
    if shortfall(filters) > within:
        warnings.append(
            f"These filters come within {shortfall(filters):.1e} of the highest entropy, and not "
            f"within {within:g}. Stronger ones would magnify the error of the state or of "
            "double precision too far."
        )
    return Distillation(
        reading=found.reading,
        warnings=warnings,
        point=found.point,
        filters=filters,
        probability=min(1.0, length(image) ** 2),
        entropy=entropy_of_state(image),
        state=image / length(image),
        attained=analysis.is_attained,
    )
