"""The points whose classes contain product states, other than those with an entry 1/2."""

from fractions import Fraction

import numpy as np

from ..solver.integers import Ints
from ..solver.ordering import entropy_bands
from . import critical
from .stages import small_enumeration


class Products:
    """The concatenations of two points of at least two qubits each, and L qubits together.

    A factor of one qubit needs no list, since it shows as the entry 1/2.
    """

    def __init__(self, L: int, max_entropy: Fraction | None = None) -> None:
        """Those above `max_entropy` may be left out."""
        pairs = []
        for size in range(2, L // 2 + 1):
            # L times the entropy is the sum of the same for the two factors.
            larger = None if max_entropy is None else max_entropy * L / (L - size)
            pairs.append(
                _concatenations(small_enumeration(size, None), small_enumeration(L - size, larger))
            )
        self._rows = np.concatenate([np.empty((0, L + 1), np.int64), *pairs])
        self._bands = entropy_bands(self._rows)

    def near(self, chunk: Ints) -> Ints:
        """The products in the bands of entropy of a chunk of an `Enumeration`."""
        first, last = entropy_bands(critical.betas_in(chunk[[0, -1]]))
        return self._rows[(first <= self._bands) & (self._bands <= last)]


def _concatenations(some: Ints, others: Ints) -> Ints:
    left = np.repeat(some, len(others), axis=0).astype(np.int64)
    right = np.tile(others, (len(some), 1)).astype(np.int64)
    common = np.lcm(left[:, :1], right[:, :1])
    numerators = np.hstack([rows[:, 1:] * (common // rows[:, :1]) for rows in (left, right)])
    return np.hstack([common, -np.sort(-numerators, axis=1)])
