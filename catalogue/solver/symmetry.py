"""A nearly canonical image of a flat under the cube's symmetries."""

import numpy as np

from .flats import Flats
from .integers import Ints, digits, sort_columns

# Coordinates are ordered by a sum of three invariants with these weights. Any unrelated numbers
# would do, and poor ones would only let more of the sums tie.
NORMAL_WEIGHT, DIAGONAL_WEIGHT = 3727, 61
# Ties go to the balance of the digits, which is below 2^10 in size, and then to the qubit's number.
BALANCE_RANGE, QUBIT_RANGE = 2**11, 2**4


def standard_members(marked: Ints, flats: Flats) -> Ints:
    """Flip and sort each flat's coordinates by invariants, and sort its kets.

    `marked` has the shape (m, n), and a mark in the last bit of each ket, which stays with it. The
    image is always congruent to the flat. Where invariants tie, two congruent flats may keep
    different images, which costs time and never a result.
    """
    L = len(flats.normal)
    bits = digits(marked >> 1, L)
    balance = 2 * bits.sum(axis=1, dtype=np.int16) - len(marked)
    flipped = np.where(flats.normal == 0, balance < 0, flats.normal < 0)
    places = _places(flats, np.where(flipped, -balance, balance))
    bits ^= flipped[:, None]
    bits *= (2 << places.astype(np.int16))[:, None]
    return sort_columns(bits.sum(axis=0, dtype=np.int16) | marked & 1)


def _places(flats: Flats, balance: Ints) -> Ints:
    """The binary place that each coordinate moves to, with the shape (L, n).

    The metric of a flat is known only up to a factor, which depends on the basis. The weighted sum
    is proportional to that factor, and so the order is the same for every basis.
    """
    qubits = np.arange(len(balance))
    keys = np.abs(flats.projector).sum(axis=1, dtype=flats.gram.dtype)
    keys += NORMAL_WEIGHT * np.abs(flats.normal) + DIAGONAL_WEIGHT * flats.projector[qubits, qubits]
    keys = (keys.astype(np.int64) * BALANCE_RANGE + balance) * QUBIT_RANGE + qubits[:, None]
    return (keys[:, None] < keys).view(np.int8).sum(axis=0, dtype=np.int8)
