"""Which classes lie in the closure of which, for up to six qubits.

Write Y for the kets with v·β ≥ |β|². The closure of a class is the set of states that, in some
local basis, use only its Y. Class B lies in the closure of A exactly when, for some image Y′ of
Y_A under digit flips, raising one qubit of a generic state on Y′ ∩ Y_B reaches all of Y_B \\ Y′.

A set of kets is an integer with one bit for each. Ranks are taken modulo a prime at one fixed
state. A full rank there proves the relation. A generic one is missed only if that state is a root
of a polynomial of degree at most L, which has a chance below 2^-58 for each test.
"""

from collections.abc import Sequence
from functools import lru_cache
from random import Random

from ..points.beta import Beta, heights_of

# Beyond this, the images under qubit orders may be needed too, and there are too many pairs.
MAX_ORDER_L = 6

_PRIME = 2**61 - 1
_GENERIC = Random(0).sample(range(1, _PRIME), 2**MAX_ORDER_L)


@lru_cache(maxsize=MAX_ORDER_L)
def classes_below(betas: tuple[Beta, ...]) -> list[set[int]]:
    """For each falling β of one L, the places of those strictly in its closure."""
    L = len(betas[0])
    upper = [[ket for ket, height in enumerate(heights_of(b)) if height >= 0] for b in betas]
    sets = [sum(1 << ket for ket in kets) for kets in upper]
    below = []
    for place, kets in enumerate(upper):
        outsides = {~sum(1 << (ket ^ flips) for ket in kets) for flips in range(2**L)}
        below.append(
            {
                other
                for other, within in enumerate(sets)
                if other != place
                and any(
                    _reaches(within & ~outside, missing, L)
                    for outside in outsides
                    if (missing := within & outside).bit_count() <= L
                )
            }
        )
    return below


def direct_pairs(below: Sequence[set[int]]) -> list[tuple[int, int]]:
    """The pairs (upper, lower) that have no class between them."""
    return [
        (upper, lower)
        for upper, lowers in enumerate(below)
        for lower in sorted(lowers.difference(*(below[middle] for middle in lowers)))
    ]


def _reaches(support: int, missing: int, L: int) -> bool:
    """Whether the L states (|1⟩⟨0| on one qubit) x, cut down to the missing kets, span them."""
    rows: list[list[int]] = []
    while missing:
        ket = missing.bit_length() - 1
        missing ^= 1 << ket
        lowered = (ket & ~(1 << qubit) for qubit in range(L))
        row = [_GENERIC[source] * (support >> source & 1) for source in lowered]
        for earlier in rows:
            pivot = next(column for column, entry in enumerate(earlier) if entry)
            pairs = zip(row, earlier, strict=True)
            row = [(a * earlier[pivot] - b * row[pivot]) % _PRIME for a, b in pairs]
        if not any(row):
            return False
        rows.append(row)
    return True
