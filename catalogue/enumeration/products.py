"""The points that hold product states. Every other point is genuine."""

import numpy as np

from ..solver.integers import Ints
from ..solver.ordering import norm_keys
from .walk import small_enumeration


class Products:
    """The concatenations of two points that have L qubits between them."""

    def __init__(self, L: int) -> None:
        halves = range(1, L // 2 + 1)
        pairs = [_concatenations(small_enumeration(k), small_enumeration(L - k)) for k in halves]
        self._rows = np.concatenate([np.empty((0, L + 1), np.int64), *pairs])
        self._keys = norm_keys(self._rows)

    def near(self, betas: Ints) -> Ints:
        """The products within the range of entropies of some ordered rows."""
        high, low = norm_keys(betas[[0, -1]])
        return self._rows[(low <= self._keys) & (self._keys <= high)]


def _concatenations(some: Ints, others: Ints) -> Ints:
    left = np.repeat(some, len(others), axis=0).astype(np.int64)
    right = np.tile(others, (len(some), 1)).astype(np.int64)
    common = np.lcm(left[:, :1], right[:, :1])
    numerators = np.hstack([rows[:, 1:] * (common // rows[:, :1]) for rows in (left, right)])
    return np.hstack([common, -np.sort(-numerators, axis=1)])
