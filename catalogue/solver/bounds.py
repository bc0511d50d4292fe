"""How many qubits the solver's integers can hold, from worst-case bounds.

The kernels compute in 16 and 32-bit integers, which NumPy lets wrap in silence. So nothing is left
to observation: an L is supported only if the bounds below fit. A vector instruction
handles twice as many 32-bit integers as 64-bit ones, which would last up to L = 13. Here a vertex
has the entries ±1, and witnesses use Python's unbounded integers.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import count
from math import isqrt, lcm

from ..errors import InputError, quoted


def minor_bound(size: int) -> int:
    """Hadamard's bound on the determinant of a square matrix of zeros and ones."""
    return isqrt((size + 1) ** (size + 1)) >> size


def gram_bound(L: int, rank: int) -> int:
    """A bound on the Gram determinant of `rank` vertices of {±1}^L, over 4^(rank-1).

    It is Hadamard's too, given that differences of vertices are even.
    """
    return int(L**rank // 4 ** (rank - 1))


def denominator_bound(L: int) -> int:
    """β's denominator divides twice the Gram determinant of a simplex's edges.

    That determinant is largest for a regular simplex.
    """
    return max(
        [2] + [2 * k * (L * k) ** (k - 1) // (4 * k - 4) ** (k - 1) for k in range(2, L + 1)]
    )


def least_gap(beta: Sequence[Fraction]) -> Fraction:
    """A bound on the rise from a point's |β|² to any greater one: 1/(d²G).

    d is the least common denominator of β and 1/2, and G is half of `denominator_bound`.
    """
    d = lcm(2, *(entry.denominator for entry in beta))
    return Fraction(2, d * d * denominator_bound(len(beta)))


def tree_margin(L: int) -> int:
    """An M so large that a vertex outside a point's Y always has v·β < (1 − 1/M)|β|².

    With β's denominator d, two values of v·β differ by at least 1/d. And |β|² ≤ L/4.
    """
    return denominator_bound(L) * L // 4 + 2


def largest_intermediate(L: int) -> int:
    """A bound on every integer that the enumeration forms in its 32-bit arrays."""
    ranks = range(1, L + 1)
    # A ray's sort key packs L + 1 − k minors and a ket.
    sort_key = max((2 * minor_bound(k) + 1) ** (L + 1 - k) for k in ranks) << L
    gram = max(gram_bound(L, k) for k in ranks)
    parent = max(gram_bound(L, k) for k in range(1, max(L, 2)))
    # The square of a flat's normal is its Gram determinant times half the denominator.
    normal = isqrt(gram * denominator_bound(L) // 2) + 1
    root = isqrt(L - 1) + 1
    # The two products in a step of Gram–Schmidt, `Flats._step`.
    projection = 4 * gram * normal + (parent + root * normal) * root * parent
    # Two products of a pivot and a right side, which is an average of minors times the denominator.
    pivot = 2 * denominator_bound(L) * minor_bound(L) * minor_bound(L - 1)
    return max(sort_key, projection, pivot)


def largest_in_tableau(L: int) -> int:
    """A bound on what the simplex method's 16-bit cells must hold: a minor, times a power of two
    that divides another.

    Its products may wrap, since it multiplies by the inverse of a divisor's odd part before it
    shifts the rest away.
    """
    return minor_bound(L) << (minor_bound(L).bit_length() - 1)


MAX_L = next(
    L
    for L in count(1)
    if largest_intermediate(L + 1) >= 2**31 or largest_in_tableau(L + 1) >= 2**15
)


def largest_in_tree(L: int) -> int:
    """A bound on every integer that the tree's kernel forms. Doubles hold them below 2^53.

    The scaled determinant of the active constraints is at most E = 4G, as for a flat, and an entry
    of their scaled inverse at most E/4. An update of that inverse is two products, whose factors
    each sum at most L entries times L. A multiplier, the solution, and its product with a
    constraint are at most 2L²EM, since no right side is above the margin M.
    """
    entry = 4 * max(gram_bound(L, k) for k in range(1, L + 1))
    return max(2 * (L * L * entry) ** 2 // 16, 2 * L * L * entry * tree_margin(L))


MAX_TREE_L = next(L for L in count(1) if largest_in_tree(L + 1) >= 2**53)


def check_solvable(L: object) -> int:
    """Return L if the solver can enumerate it, and refuse it otherwise."""
    if isinstance(L, bool) or not hasattr(L, "__index__") or L.__index__() < 1:
        raise InputError(f"L must be a whole number from 1 to {MAX_L}, not {quoted(L)}.")
    qubits = int(L.__index__())
    if qubits > MAX_L:
        raise InputError(
            f"L = {qubits} is past the supported limit: the solver's integers could overflow. "
            f"Choose an L from 1 to {MAX_L}."
        )
    return qubits
