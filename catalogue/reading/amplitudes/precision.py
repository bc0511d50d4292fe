"""How exact the input is, judged from its digits. docs/input.md gives the rules."""

from collections.abc import Callable, Collection, Mapping
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ...basics.vectors import Complexes, Reals, length, scaled_down

DOUBLE = 1e-12
SINGLE = 1e-6

_FULL_DIGITS = 15
# A handful of short numbers was typed; many of them were printed.
_HANDFUL = 8
# The digits do not show an amplitude that was rounded to zero, so leave some room.
_MARGIN = 1.5
_MANY = 1000

Reader = Callable[[str], float]


def _significant_digits(literals: NDArray[np.str_]) -> NDArray[np.int64]:
    digits = np.strings.lstrip(literals, "+-0.")
    exponent = np.maximum(np.strings.find(digits, "e"), np.strings.find(digits, "E"))
    ends = np.where(exponent < 0, np.strings.str_len(digits), exponent)
    return ends - (np.strings.find(digits, ".") >= 0)


def tolerance_of(
    values: Complexes,
    decimals: Collection[str],
    evaluate: Callable[[Reader], Complexes],
    has_kets: bool = False,
) -> float:
    """The relative error that rounding may have left in `values`.

    `evaluate` computes them again with another reading of each of the distinct `decimals`, which
    are the literals that are not integers.
    """
    if not decimals:
        return DOUBLE
    numbers = np.array(list(map(float, decimals)))
    # Digits beyond double precision are padding, and may hide an earlier rounding.
    trimmed = (x if len(x) <= _FULL_DIGITS + 2 else repr(float(x)) for x in decimals)
    literals = np.array(list(islice(trimmed, _MANY)))
    if _significant_digits(literals).max() < _FULL_DIGITS:  # Else there is no need to go on.
        literals = np.append(literals, np.array(list(trimmed), str))
    significant = _significant_digits(literals)
    most = significant.max()
    least = SINGLE if _is_single(numbers, most) else DOUBLE
    if most >= _FULL_DIGITS:
        return least
    last = np.floor(np.log10(np.abs(numbers) * (1 + 1e-15))).astype(int) + 1 - significant
    has_exponent = np.strings.count(literals, "e") + np.strings.count(literals, "E") > 0
    raised = numbers + np.copysign(10.0 ** _places(significant, last, has_exponent) / 2, numbers)
    scaled = scaled_down(values, values)
    sizes = np.abs(scaled) / length(scaled)
    again = _looked_up(values, numbers, raised) if len(numbers) > _MANY else None
    if again is None:
        nudged = dict(zip(decimals, raised.tolist(), strict=True))
        again = evaluate(lambda text: nudged.get(text) or float(text))
    shifts = np.abs(scaled_down(again, values) - scaled) / length(scaled)
    # The error of an amplitude that dominates the state only rescales it.
    error = _MARGIN * length(shifts * np.sqrt((1 - sizes**2).clip(0)))
    off_unit = abs(length(values) - 1)
    is_exactly_unit = off_unit < 1e-15 and most < 7
    # Rounding leaves one digit of each small amplitude in a list that has a dominant one.
    is_list_of_small = not has_kets and np.count_nonzero(values) > 2 and np.abs(numbers).max() < 0.1
    has_printed_digits = most > 2 or ((most == 2 or is_list_of_small) and off_unit <= error)
    is_many = len(np.unique(np.abs(numbers))) > _HANDFUL
    was_rounded = is_many or (has_printed_digits and not is_exactly_unit)
    return max(least, min(0.25, error)) if was_rounded else least


def hidden_in_zeros(values: Complexes, literals: Mapping[str, int]) -> float:
    """The relative error that zeros like 0.0000 may hide. Those were printed to a fixed place."""
    zeros = [text for text in literals if text[-3:] in ("000", ".00") and not text.strip("+-0.")]
    squares = sum(literals[x] * 100.0 ** -len(x.partition(".")[2]) / 4 for x in zeros if "." in x)
    if not squares or not values.any():
        return 0.0
    largest = max(abs(float(text)) for text in literals) or 1.0
    scaled = scaled_down(values, values)
    return min(0.25, squares**0.5 * np.abs(scaled.view(float)).max() / (largest * length(scaled)))


def _looked_up(values: Complexes, numbers: Reals, raised: Reals) -> Complexes | None:
    """Avoids a second reading when each part is one literal times a common factor."""
    parts = np.ascontiguousarray(values).view(float)
    order = np.argsort(np.abs(numbers))
    sizes = np.abs(numbers[order]) * (np.abs(parts).max() / np.abs(numbers).max())
    found = np.searchsorted(sizes, np.abs(parts) * (1 - 1e-14)).clip(max=len(sizes) - 1)
    if ((parts == 0) | np.isclose(sizes[found], np.abs(parts), 1e-13, 0)).all():
        return (parts * (raised / numbers)[order][found]).view(complex)
    return None


def _places(
    significant: NDArray[np.int64], last: NDArray[np.int64], has_exponent: NDArray[np.bool_]
) -> NDArray[np.int64]:
    """The decimal place that each literal was rounded at, given that final zeros may be dropped.

    A printer fixes either the decimals or the significant digits. NumPy may do one for real
    parts and the other for imaginary ones, so each notation is judged on its own.
    """
    places = np.maximum(last.min(), last - (significant.max() - significant))
    for notation in (has_exponent, ~has_exponent):
        if (alike := notation & (significant > 2)).any():
            shortfall = significant[alike].max() - significant[alike]
            places[alike] = np.maximum(last[alike].min(), last[alike] - shortfall)
    return places


def _is_single(numbers: Reals, digits: int) -> bool:
    """Whether these are single-precision numbers, widened or in their shortest spelling."""
    singles = numbers.astype(np.float32)
    if digits > 9:
        return bool((singles == numbers).all())
    some = np.argsort(numbers)[:: 1 + len(numbers) // _MANY]
    return digits > 6 and all(float(str(singles[k])) == numbers[k] for k in some)


def tolerance_of_array(values: Complexes) -> float:
    parts = np.ascontiguousarray(values).view(float)
    distinct, index = np.unique(np.abs(parts), return_inverse=True)
    numbers = distinct[distinct % 1 > 0]
    some = np.array(list(map(repr, numbers[:: 1 + len(numbers) // _MANY].tolist())), str)
    if len(some) and _significant_digits(some).max() >= _FULL_DIGITS:  # The rest need no spelling.
        return SINGLE if _is_single(numbers, _FULL_DIGITS) else DOUBLE

    def evaluate(read: Reader) -> Complexes:
        again = np.array([read(repr(x)) for x in distinct.tolist()])[index].reshape(parts.shape)
        return np.copysign(again, parts).view(complex)

    return tolerance_of(values, list(map(repr, numbers.tolist())), evaluate)
