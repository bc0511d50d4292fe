"""How exact the input is, judged from its digits. docs/classify.md gives the rules."""

from collections.abc import Callable, Collection
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from .local import Complexes, length, scaled_down

DOUBLE = 1e-12
SINGLE = 1e-6

_FULL_DIGITS = 15
# A handful of short numbers was typed; many of them were printed.
_HANDFUL = 8
# The digits do not show an amplitude that was rounded to zero, so leave some room.
_MARGIN = 1.5


class _Digits(NamedTuple):
    significant: int
    last_place: int

    @classmethod
    def of(cls, literal: str) -> "_Digits":
        # Digits past a double's own are padding, and may hide an earlier rounding.
        number = Decimal(literal if len(literal) <= _FULL_DIGITS + 2 else repr(float(literal)))
        _, digits, exponent = number.as_tuple()
        return cls(len(digits), int(exponent))


Reader = Callable[[str], float]


def tolerance_of(
    values: Complexes, literals: Collection[str], evaluate: Callable[[Reader], Complexes]
) -> float:
    """The relative error that rounding may have left in `values`.

    `evaluate` computes them again with another reading of each of the distinct `literals`.
    """
    digits = {text: _Digits.of(text) for text in literals if not float(text).is_integer()}
    if not digits:
        return DOUBLE
    most = max(each.significant for each in digits.values())
    least = SINGLE if _is_single([float(text) for text in digits], most) else DOUBLE
    if most >= _FULL_DIGITS:
        return least
    places = _places(digits)

    def nudged(text: str) -> float:
        return float(text) + (10.0 ** places[text] / 2 if text in places else 0)

    scaled = scaled_down(values, values)
    sizes = np.abs(scaled) / length(scaled)
    with np.errstate(over="ignore", invalid="ignore"):
        shifts = np.abs(scaled_down(evaluate(nudged), values) - scaled) / length(scaled)
        # The error of an amplitude that dominates the state only rescales it.
        error = _MARGIN * length(shifts * np.sqrt((1 - sizes**2).clip(0)))
        off_unit = abs(length(values) - 1)
    is_exactly_unit = off_unit < 1e-15 and most < 7
    has_printed_digits = most > 2 or (most == 2 and off_unit <= error)
    was_rounded = len(digits) > _HANDFUL or (has_printed_digits and not is_exactly_unit)
    return max(least, min(0.25, error)) if was_rounded else least


def _places(digits: dict[str, _Digits]) -> dict[str, int]:
    """The decimal place that each literal was rounded at, given that final zeros may be dropped.

    A printer fixes either the decimals or the significant digits. NumPy may do one for real
    parts and the other for imaginary ones, so each notation is judged on its own.
    """
    places = dict.fromkeys(digits, min(each.last_place for each in digits.values()))
    for has_exponent in (False, True):
        alike = {
            t: d for t, d in digits.items() if ("e" in t) == has_exponent and d.significant > 2
        }
        most = max((each.significant for each in alike.values()), default=0)
        finest = min((each.last_place for each in alike.values()), default=0)
        places |= {t: max(finest, d.last_place + d.significant - most) for t, d in alike.items()}
    return places


def _is_single(numbers: list[float], digits: int) -> bool:
    """Whether these are single-precision numbers, widened or in their shortest spelling."""
    with np.errstate(over="ignore"):
        singles = map(np.float32, numbers)
        if digits > 9:
            return all(float(single) == n for single, n in zip(singles, numbers, strict=True))
        same = (float(str(single)) == n for single, n in zip(singles, numbers, strict=True))
        return digits > 6 and all(same)


def tolerance_of_array(values: Complexes) -> float:
    parts = np.ascontiguousarray(values).view(float)
    distinct, index = np.unique(np.abs(parts), return_inverse=True)
    literals = list(map(repr, distinct.tolist()))

    def evaluate(read: Reader) -> Complexes:
        again = np.array(list(map(read, literals)))[index].reshape(parts.shape)
        return np.copysign(again, parts).view(complex)

    return tolerance_of(values, literals, evaluate)
