"""The candidates of the search in `fidelity.py`, and the ways to select among them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..basics.vectors import Places, Reals


class Tries(NamedTuple):
    """`owner` is the class's place, and `numerators` its β in some order: qubit, then try.

    `rows` are the last rows of the bases' SU(2) matrices: qubit, entry, then try.
    """

    owner: Places
    numerators: Places
    rows: NDArray[Any]
    weight: Reals

    def take(self, index: Places | slice) -> "Tries":
        parts: list[Any] = [part[..., index] for part in self]
        return Tries(*parts)


def joined(parts: Sequence[Tries]) -> Tries:
    return Tries(*(np.concatenate(arrays, axis=-1) for arrays in zip(*parts, strict=True)))


def best(tries: Tries, share: float, least: int) -> Tries:
    """For each class, this share of its tries and at least so many, by decreasing weight."""
    return _leading(tries, np.lexsort((-tries.weight, tries.owner)), share, least)


def near_best(tries: Tries, margin: float) -> Tries:
    """The tries whose weight is within the margin of the best of their class."""
    highest = best(tries, 0, 1).weight
    return tries.take(np.flatnonzero(tries.weight >= highest[tries.owner] - margin))


def best_of_each_order(tries: Tries) -> Tries:
    tries = tries.take(_by_qubit_order(tries))
    changes = np.diff(np.vstack([tries.owner, tries.numerators]), prepend=-1)
    return tries.take(np.flatnonzero(changes.any(axis=0)))


def in_first_orders(tries: Tries, count: int) -> Tries:
    """For each class, this many tries, whose β has its larger entries on the first qubits."""
    return _leading(tries, _by_qubit_order(tries), 0, count)


def _by_qubit_order(tries: Tries) -> Places:
    return np.lexsort((-tries.weight, *-tries.numerators[::-1], tries.owner))


def _leading(tries: Tries, order: Places, share: float, least: int) -> Tries:
    owners = tries.owner[order]
    rank = np.arange(len(owners)) - np.searchsorted(owners, owners)
    return tries.take(order[rank < np.maximum(least, share * np.bincount(owners)[owners])])
