"""Measured one-qubit spectra with their error bars, in exact arithmetic."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import accumulate
from math import isqrt
from typing import NamedTuple

from ..beta import HALF
from ..errors import CritdbError, InputError
from ..limits import MAX_QUBITS
from ..rationals import Number, last_place, read_rational, split_list

Numbers = Number | Iterable[Number]


def _entries(given: Numbers) -> list[Number]:
    if isinstance(given, str):
        return list(split_list(given))
    return list(given) if isinstance(given, Iterable) else [given]


class Spectra(NamedTuple):
    """Each qubit's larger eigenvalue and its error bar.

    `last_place` is a unit of their last decimal.
    """

    eigenvalues: tuple[Fraction, ...]
    errors: tuple[Fraction, ...]
    last_place: Fraction

    @classmethod
    def read(cls, eigenvalues: Numbers, error: Numbers) -> "Spectra":
        entries = _entries(eigenvalues)
        values = [read_rational(entry, "Each eigenvalue") for entry in entries]
        bars = [read_rational(entry, "The error") for entry in _entries(error)]
        if len(bars) not in (1, len(values)) or not all(0 <= bar <= 1 for bar in bars):
            raise InputError("The error must be one number from 0 to 1, or one for each qubit.")
        bars *= len(values) // max(1, len(bars))
        if not values or not all(-b <= v <= 1 + b for v, b in zip(values, bars, strict=True)):
            raise InputError("Give one eigenvalue for each qubit, from 0 to 1, like 0.9,0.8,0.75.")
        if len(values) > MAX_QUBITS:
            raise InputError(f"There are {len(values)} eigenvalues, and the limit is {MAX_QUBITS}.")
        return cls(tuple(max(x, 1 - x) for x in values), tuple(bars), last_place(entries))

    @property
    def error(self) -> Fraction:
        return max(self.errors)

    def widened(self, by: Fraction) -> "Spectra":
        return self._replace(errors=tuple(error + by for error in self.errors))

    @property
    def if_rounded(self) -> "Spectra":
        """With error bars that cover the last digit, whether it was rounded or cut off."""
        return self._replace(errors=tuple(max(error, self.last_place) for error in self.errors))

    @property
    def smaller(self) -> list[tuple[Fraction, Fraction]]:
        """For each qubit, the least and the most that its smaller eigenvalue can be."""
        pairs = zip(self.eigenvalues, self.errors, strict=True)
        return [(max(Fraction(0), 1 - x - bar), min(HALF, 1 - x + bar)) for x, bar in pairs]

    @property
    def largest_lambda(self) -> list[Fraction]:
        """The falling λ within the error bars that makes every β·λ largest."""
        return sorted((HALF - least for least, _ in self.smaller), reverse=True)

    @property
    def least_norm_at_risk(self) -> Fraction:
        """No class with a smaller |β|² is ruled out, so the many points there need not be read.

        A falling β is a positive sum of vectors (1, …, 1, 0, …, 0), so β·λ is at least |β| times
        λ's shortest projection on them. A class that needs a pure qubit has |β|² ≥ 1/4.
        """
        sums = enumerate(accumulate(self.largest_lambda), 1)
        return min(Fraction(1, 4), *(total**2 / count for count, total in sums))

    def check_polygon(self, subject: str, otherwise: str) -> None:
        """No qubit's smaller eigenvalue exceeds the sum of the others' (the paper's section 2)."""
        total = sum(most for _, most in self.smaller)
        for qubit, (least, most) in enumerate(self.smaller, 1):
            if least > total - most:
                raise CritdbError(
                    f"No {subject} has these spectra: qubit {qubit}'s smaller eigenvalue is at "
                    f"least "
                    f"{float(least):g}, which is above the sum of the others', at most "
                    f"{float(total - most):g}. {otherwise}"
                )


def widenings(purity: Fraction) -> tuple[Fraction, Fraction]:
    """How much wider the error bars are for the leading eigenvector, and for the state itself.

    If Tr ρ² ≥ p, the largest eigenvalue is r ≥ (1 + √(2p − 1))/2. Its eigenvector's spectra are
    within 1 − r of ρ's. One state of any mixture that makes ρ is within a further √(1 − r) of that
    vector.
    """
    if not HALF < purity <= 1:
        raise InputError(
            "The purity must be above 1/2 and at most 1. At 1/2 or less no eigenvector need "
            "dominate, so the spectra of single qubits say nothing about entanglement."
        )
    rest = (1 - _root(2 * purity - 1, upward=False)) / 2
    return rest, rest + _root(rest, upward=True)


def _root(square: Fraction, upward: bool) -> Fraction:
    """A square root to six decimals, rounded to the safe side."""
    root = Fraction(isqrt(int(square * 10**12)), 10**6)
    return root + Fraction(upward and root**2 < square, 10**6)
