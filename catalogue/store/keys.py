"""The integers that put rows in order. Workers use them, so this imports no database code."""

from fractions import Fraction

# A point's id is L times this, plus its position in the catalogue's order.
# An entropy has the id of its first point.
IDS_PER_L = 10**10


def ids_of(L: int) -> range:
    return range(L * IDS_PER_L, (L + 1) * IDS_PER_L)


def sort_key(entropy: Fraction) -> int:
    """⌊E·2^60⌋. Stored entropies have denominators below 2^30, so no two share a key."""
    return (entropy.numerator << 60) // entropy.denominator
