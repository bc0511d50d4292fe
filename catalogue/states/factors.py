"""The finest split of the qubits across which a state is a product."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..basics.vectors import Complexes, length, qubits_of
from .local import unfolded

# With more qubits than this, trying every cut would take too long.
_FEW = 6


def factors_of(state: Complexes, tolerance: float) -> list[list[int]]:
    """The groups, with qubits counted from 0. The state is within `tolerance` of each product."""
    return finest_split(
        state,
        lambda part, cut: _distance_to_product(part, cut) <= tolerance,
        lambda part: max(part[0::2], part[1::2], key=length),
    )


def finest_split(
    state: Any, is_product: Callable[[Any, list[int]], bool], larger_half: Callable[[Any], Any]
) -> list[list[int]]:
    """Fix the last qubit, at the digit that leaves the larger half of the state.

    Each factor of that half is either a factor of the state too, or belongs with the last qubit.
    So there are L cuts to try at each size, and not 2^L.
    """
    L = qubits_of(state)
    if L <= _FEW:
        cuts = [[q for q in range(L) if mask >> q & 1] for mask in range(1, 2 ** (L - 1))]
    else:
        cuts = finest_split(larger_half(state), is_product, larger_half)
    true_cuts = [cut for cut in cuts if is_product(state, cut)]
    groups: dict[tuple[bool, ...], list[int]] = {}
    for qubit in range(L):
        groups.setdefault(tuple(qubit in cut for cut in true_cuts), []).append(qubit)
    return list(groups.values())


def _distance_to_product(state: Complexes, qubits: Sequence[int]) -> float:
    """At least the distance, and equal to it to first order: one step of the power method."""
    matrix = unfolded(state, qubits)
    row = matrix[np.argmax((np.abs(matrix) ** 2).sum(axis=1))]
    column = matrix @ row.conj()
    column /= length(column)
    return length((matrix - np.outer(column, column.conj() @ matrix)).ravel())
