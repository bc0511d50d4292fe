"""An entanglement polytope, as its vertices and the inequalities that bound it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..basics.compatibility import public
from .beta import Beta, norm_squared, over_common_denominator
from .notation import TEXT

QUBIT_ORDER = "Here qubit i has the eigenvalues 1/2 ± λi, with the qubits in the order of β."
ALWAYS = (
    f"{QUBIT_ORDER} The bounds 0 ≤ λi ≤ 1/2 and the polygon inequalities also hold, as they do for "
    "every pure state."
)


@public
class Inequality(NamedTuple):
    """Σ coefficients[i] λ_i ≥ bound, where qubit i has the eigenvalues 1/2 ± λ_i."""

    coefficients: tuple[int, ...]
    bound: Fraction

    def __str__(self) -> str:
        return TEXT.inequality(*self)

    def left_side(self, spectra: Sequence[Fraction]) -> Fraction:
        return sum((n * x for n, x in zip(self.coefficients, spectra, strict=True)), Fraction(0))


@public
class Polytope(NamedTuple):
    """The λ that the states of a class can approach, with the qubits in the order of its β.

    It lists just the class's own inequalities. The box and the polygon inequalities hold too.
    """

    vertices: tuple[Beta, ...]
    inequalities: tuple[Inequality, ...]


def only_inequality(beta: Beta) -> str:
    known = f"Beyond 6 qubits, only one inequality of a class is known: {tangent_at(beta)}."
    return f"{known} {QUBIT_ORDER}"


def tangent_at(beta: Beta) -> Inequality:
    """β·λ ≥ |β|², which holds for any L, since β is the polytope's nearest point to the origin."""
    denominator, numerators = over_common_denominator(beta)
    return Inequality(tuple(numerators), norm_squared(beta) * denominator)
