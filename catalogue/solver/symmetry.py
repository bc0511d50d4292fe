"""A nearly canonical image of a flat under the cube's symmetries."""

import numpy as np

from .flats import Flats
from .integers import Ints, digits, sort_columns

# Any large odd number would do. A poor one would only let more invariants tie.
_MIXER = 1_000_003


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
    bits *= (1 << places.astype(np.int16))[:, None]
    return np.ascontiguousarray(sort_columns(bits.sum(axis=0, dtype=np.int16)).T)


def _places(flats: Flats, balance: Ints) -> Ints:
    """The binary place that each coordinate moves to, with the shape (L, n).

    That is the rank of a hash of the coordinate's invariants, which is itself an invariant. Its
    last bits hold the coordinate's own number, so that all the keys differ.
    """
    L = len(balance)
    diagonal = np.arange(L, dtype=np.int32)
    key = np.abs(flats.normal)
    row_sums = np.abs(flats.projector).sum(axis=1, dtype=np.int32)
    for invariant in (flats.projector[diagonal, diagonal], balance, row_sums):
        key *= _MIXER
        key += invariant
    key <<= L.bit_length()
    key += diagonal[:, None]
    return (key[:, None] < key).view(np.int8).sum(axis=0, dtype=np.int8)
