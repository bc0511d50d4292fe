"""Measured one-qubit spectra with their error bars, in exact arithmetic."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import accumulate
from math import isqrt
from typing import Any, NamedTuple

from ..basics.arguments import listed
from ..basics.compatibility import public
from ..basics.rationals import Number, read_rational, short_text, split_list
from ..errors import CritdbError, InputError, quoted
from ..points.beta import HALF, MAX_QUBITS
from ..reading.core.report import Report
from ..reading.eigenvalues import read_eigenvalues
from ..reading.spectra.measurements import SINGLE_BITS, Measurement
from ..reading.spectra.qubits import Qubits

Numbers = Number | Iterable[Number]

_OWN_BARS = "The error bars were read with the eigenvalues."
# The eigenvalues of a whole density matrix sum to 1 within this, however coarse they are.
_NEAR_ONE = Fraction(1, 50)
# A number is shown as a fraction if its decimals do not end and its denominator is below this.
_SHOWN_DENOMINATOR = 10**4
_SHOWN_DIGITS = 10


def round_off_for(L: int, bits: int = SINGLE_BITS) -> Fraction:
    """A bound on the round-off in an eigenvalue, which is a sum of 2^(L−1) terms.

    For single precision, the worst that was seen on product states is 4e-7 for 3 qubits, 3e-6 for
    12 and 7e-5 for 16. Half precision gets the worst case: one rounding for each term, and eight
    more for the amplitudes, their squares and the norm.
    """
    if bits < SINGLE_BITS:
        return min(HALF, Fraction(2 ** (L - 1) + 8, 2**bits))
    return Fraction(2 ** max(0, L - 11), 10**5)


@public
class Spectra(NamedTuple):
    """The larger eigenvalue of each qubit's reduced density matrix, with its error bar.

    Each of the `errors` includes the allowance `round_off`. `last_place` is one unit in the last
    decimal place of the eigenvalues. `notes` and `warnings` describe how the input was read.
    """

    eigenvalues: tuple[Fraction, ...]
    errors: tuple[Fraction, ...]
    last_place: Fraction
    round_off: Fraction
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @classmethod
    def read(cls, eigenvalues: Any, error: Numbers, input_format: str | None = None) -> "Spectra":
        qubits, report = read_eigenvalues(eigenvalues, input_format)
        L, entries = len(qubits), [entry for qubit in qubits for entry in qubit]
        round_off = max((round_off_for(L, x.bits) for x in entries if x.bits), default=Fraction(0))
        option = _read_bars(error, L)
        own = _own_bars(qubits, option)
        bars = [bar + round_off for bar in own or option]
        widen = _how_to_widen(bool(own))
        values = [_one_of(n + 1, qubits[n], bars[n], widen) for n in range(L)]
        notes = list(_notes_on(report))
        if own:
            notes.append(_OWN_BARS)
        if len(entries) > L:
            notes.append(f"Both eigenvalues were read for each of {L} qubits.")
        if round_off:
            notes.append(
                "The eigenvalues may contain floating-point round-off, so "
                f"{float(round_off):g} was added to each error bar. Fractions and short decimals "
                "are taken as exact."
            )
        unit = min((x.last_place for x in entries if x.last_place), default=Fraction(0))
        warnings = list(report.warnings)
        if len(entries) == L and _look_like_one_spectrum(values, sum(bars) + L * unit / 2):
            warnings.append(
                f"The {L} numbers were read as {L} qubits, one eigenvalue each, but they sum to 1, "
                f"like the spectrum of a whole density matrix of {L.bit_length() - 1} qubits. If "
                "they are such a spectrum, give the density matrix to critdb nearest instead. If "
                "not, give the larger eigenvalue of each qubit to avoid this warning."
            )
        if len(entries) == L and _look_paired(values, 2 * max(*bars, unit)):
            warnings.append(
                f"The {L} numbers were read as {L} qubits, one eigenvalue each, but they sum to 1 "
                f"in pairs. If they are both eigenvalues of {L // 2} qubits, give only one "
                "eigenvalue for each qubit, or put each pair in its own row."
            )
        larger = tuple(max(value, 1 - value) for value in values)
        return cls(larger, tuple(bars), unit, round_off, tuple(notes), tuple(warnings))

    @property
    def error(self) -> Fraction:
        return max(self.errors)

    @property
    def has_own_bars(self) -> bool:
        """Whether the error bars came with the eigenvalues, so that `--error` would conflict."""
        return _OWN_BARS in self.notes

    @property
    def how_to_widen(self) -> str:
        return _how_to_widen(self.has_own_bars)

    @property
    def summary(self) -> str:
        """The values that were read, with their error bars before any round-off is added."""
        bars = [error - self.round_off for error in self.errors]
        shown = (
            f"{_shown(value)} ± {_shown(bar)}" if any(bars) else _shown(value)
            for value, bar in zip(self.eigenvalues, bars, strict=True)
        )
        if len(bars) == 1:
            return f"1 qubit, with the larger eigenvalue {next(shown)}"
        return f"{len(bars)} qubits, with the larger eigenvalues\n{', '.join(shown)}"

    def widened(self, by: Fraction) -> "Spectra":
        return self._replace(errors=tuple(error + by for error in self.errors))

    @property
    def if_rounded(self) -> "Spectra":
        """The same spectra, with error bars of at least one unit in the last decimal place."""
        return self._replace(errors=tuple(max(error, self.last_place) for error in self.errors))

    @property
    def smaller(self) -> list[tuple[Fraction, Fraction]]:
        """For each qubit, the least and greatest possible values of its smaller eigenvalue."""
        pairs = zip(self.eigenvalues, self.errors, strict=True)
        return [(max(Fraction(0), 1 - x - bar), min(HALF, 1 - x + bar)) for x, bar in pairs]

    @property
    def largest_lambda(self) -> list[Fraction]:
        """The largest possible values of the larger eigenvalues minus 1/2, in decreasing order."""
        return sorted((HALF - least for least, _ in self.smaller), reverse=True)

    @property
    def least_norm_at_risk(self) -> Fraction:
        """No class with a smaller |β|² is ruled out, so the many points there need not be read.

        A decreasing β is a positive sum of vectors (1, …, 1, 0, …, 0), so β·λ is at least |β| times
        λ's shortest projection on them. A class that needs a pure qubit has |β|² ≥ 1/4.
        """
        sums = enumerate(accumulate(self.largest_lambda), 1)
        return min(Fraction(1, 4), *(total**2 / count for count, total in sums))

    def check_polygon(self, subject: str, otherwise: str) -> None:
        """Raise an error unless the spectra can satisfy the polygon inequalities.

        These say that the smaller eigenvalue of each qubit is at most the sum of the smaller
        eigenvalues of the other qubits (the paper's section 2).
        """
        total = sum(most for _, most in self.smaller)
        for qubit, (least, most) in enumerate(self.smaller, 1):
            if least > total - most:
                raise CritdbError(
                    f"No {subject} has these spectra: qubit {qubit}'s smaller eigenvalue is at "
                    f"least {float(least):g}, but it cannot exceed the sum of the smaller "
                    f"eigenvalues of the other qubits, which is at most {float(total - most):g}. "
                    f"{' '.join([otherwise, *self.warnings])}"
                )


def _how_to_widen(has_own_bars: bool) -> str:
    return "larger error bars" if has_own_bars else "a larger --error"


def _shown(value: Fraction) -> str:
    decimal = f"{float(value):.{_SHOWN_DIGITS}g}"
    is_fraction = Fraction(decimal) != value and value.denominator < _SHOWN_DENOMINATOR
    return str(value) if is_fraction else decimal


def _notes_on(report: Report) -> Iterator[str]:
    yield from (f"{assumed[0].upper()}{assumed[1:]}." for assumed in report.assumed)
    if report.left_out:
        yield f"These parts of the input were ignored: {', '.join(report.left_out)}."


def _own_bars(qubits: Qubits, option: list[Fraction]) -> list[Fraction]:
    """The error bar that the input gives for each qubit, or an empty list if it gives none."""
    bars = [[entry.bar for entry in qubit if entry.bar is not None] for qubit in qubits]
    if not any(bars):
        return []
    if any(option):
        raise InputError(
            "The eigenvalues already include error bars, which conflicts with --error. Omit "
            "--error, or remove the error bars."
        )
    if not all(bars):
        raise InputError(
            f"Qubit {bars.index([]) + 1} has no error bar, but other qubits do. Give an error "
            "bar for every qubit, and write an exact value in the form 1 ± 0."
        )
    return list(map(max, bars))


def _read_bars(error: Numbers, L: int) -> list[Fraction]:
    if isinstance(error, str) and re.search(r"(?<![0-9.])0,0[0-9]", error):
        raise InputError(
            f"The error {quoted(error)} appears to contain a decimal comma. Use a decimal point, "
            "like 0.01."
        )
    given = split_list(error) if isinstance(error, str) else error
    bars = [read_rational(x, "The error") for x in listed(given, "error bars", MAX_QUBITS)]
    if len(bars) not in (1, L):
        raise InputError(
            f"The error must be a single number, or one number for each qubit (here {L}), but "
            f"{len(bars)} numbers were given."
        )
    for bar in bars:
        if not 0 <= bar <= 1:
            raise InputError(f"The error must be a number from 0 to 1, not {short_text(bar)}.")
    return bars * (L // len(bars))


def _one_of(qubit: int, entries: list[Measurement], bar: Fraction, widen: str) -> Fraction:
    """The qubit's eigenvalue, or the larger of two, once they are seen to be possible."""
    for entry in entries:
        if entry.imaginary > bar:
            raise InputError(
                f"Qubit {qubit}'s eigenvalue has an imaginary part of "
                f"{short_text(entry.imaginary)}. Check that its reduced density matrix is "
                f"Hermitian, or give {widen}."
            )
        if not -bar <= entry.value <= 1 + bar:
            raise InputError(
                f"Qubit {qubit} has the value {short_text(entry.value)}, which cannot be an "
                "eigenvalue of a density matrix. Give one eigenvalue for each qubit, from 0 to 1, "
                "like 0.9,0.8,0.75."
            )
    values = [entry.value for entry in entries]
    if len(values) == 2 and abs(values[0] + values[1] - 1) > 2 * bar:
        raise InputError(
            f"Qubit {qubit} has two numbers that sum to {float(sum(values)):.7g}, but its two "
            f"eigenvalues must sum to 1. Give {widen}, or only one eigenvalue for each qubit. If "
            "the second number is an error bar, write it like 0.66 ± 0.03."
        )
    return max(values)


def _look_like_one_spectrum(values: list[Fraction], slack: Fraction) -> bool:
    """Whether these could be all the eigenvalues of a density matrix of two qubits or more."""
    is_dimension = len(values) > 2 and len(values).bit_count() == 1
    return is_dimension and abs(sum(values, Fraction(0)) - 1) <= min(slack, _NEAR_ONE)


def _look_paired(values: list[Fraction], slack: Fraction) -> bool:
    """Whether these could be a flattened array of both eigenvalues. Halves alone are no sign."""
    half = len(values) // 2
    if len(values) % 2 or half < 2 or all(abs(value - HALF) <= slack for value in values):
        return False
    pairings = ((values[::2], values[1::2]), (values[:half], values[half:]))
    return any(
        all(abs(a + b - 1) <= slack for a, b in zip(*pairing, strict=True)) for pairing in pairings
    )


def widenings(purity: Fraction) -> tuple[Fraction, Fraction]:
    """How much wider the error bars are for the leading eigenvector, and for the state itself.

    If Tr ρ² ≥ p, the largest eigenvalue is r ≥ (1 + √(2p − 1))/2. Its eigenvector's spectra are
    within 1 − r of ρ's. One state of any mixture that makes ρ is within a further √(1 − r) of that
    vector.
    """
    if not HALF < purity <= 1:
        raise InputError(
            f"The purity must be above 1/2 and at most 1, not {short_text(purity)}. The method "
            "needs a density matrix with one dominant eigenvalue, which a purity of 1/2 or less "
            "does not guarantee."
        )
    rest = (1 - _root(2 * purity - 1, upward=False)) / 2
    return rest, rest + _root(rest, upward=True)


def _root(square: Fraction, upward: bool) -> Fraction:
    """A square root to six decimals, rounded to the safe side."""
    root = Fraction(isqrt(int(square * 10**12)), 10**6)
    return root + Fraction(upward and root**2 < square, 10**6)
