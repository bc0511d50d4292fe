"""A nearly canonical image of a flat under the cube's symmetries."""

import numpy as np

from .flats import Flats
from .integers import Ints, digits


def standard_members(members: Ints, flats: Flats) -> Ints:
    """Flip and sort each flat's coordinates by invariants. The (m, n) kets become n ascending rows.

    The image is always congruent to the flat. Where invariants tie, two congruent flats may
    keep different images, which costs time and never a result.
    """
    L = len(flats.normal)
    bits = digits(members, L)
    balance = 2 * bits.sum(axis=1, dtype=np.int16) - len(members)
    flipped = np.where(flats.normal == 0, balance < 0, flats.normal < 0)
    places = _places(flats, np.where(flipped, -balance, balance))
    bits ^= flipped[:, None]
    bits *= (np.int16(1) << places)[:, None]
    rows = np.ascontiguousarray(bits.sum(axis=0, dtype=np.int16).T)
    rows.sort(axis=1)
    return rows


def _places(flats: Flats, balance: Ints) -> Ints:
    """The binary place that each coordinate moves to, with the shape (L, n).

    The invariants are packed into one key. For L ≤ 9 the projector's entries are at most the Gram
    determinant, which is below 2^13, and a row's absolute sum is at most √L times that, so below
    2^15. Four bits hold the coordinate's own number, which makes all keys differ.
    """
    L = len(balance)
    diagonal = np.arange(L)
    key = np.abs(flats.normal).astype(np.int64)
    for invariant, width in (
        (flats.projector[diagonal, diagonal], 13),
        (np.abs(flats.projector).sum(axis=1, dtype=np.int32), 15),
        (balance + (1 << L), L + 2),
        (diagonal[:, None], 4),
    ):
        key <<= width
        key += invariant
    return (key[:, None] < key).sum(axis=0, dtype=np.int16)
