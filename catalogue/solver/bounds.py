"""How wide the solver's integers must be, from worst-case bounds.

NumPy lets integers wrap in silence. So nothing is left to observation: each L gets the narrowest
types in which the bounds below fit, since a vector instruction handles more of those at once. Here
a vertex has the entries ±1. Critical states are computed in Python's unbounded integers.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from itertools import count
from math import isqrt, lcm


def minor_bound(size: int) -> int:
    """Hadamard's bound on the determinant of a square matrix of zeros and ones."""
    return isqrt((size + 1) ** (size + 1)) >> size


def gram_bound(L: int, rank: int) -> int:
    """A bound on the Gram determinant of `rank` vertices of {±1}^L, over 4^(rank-1).

    It is Hadamard's too, given that differences of vertices are even.
    """
    return int(L**rank // 4 ** (rank - 1))


def edge_gram_bound(L: int, rank: int) -> Fraction:
    """A bound on the Gram determinant of the edges of a simplex of `rank` vertices of {0,1}^L.

    It is largest for a regular simplex.
    """
    return rank * Fraction(L * rank, max(1, 4 * rank - 4)) ** (rank - 1)


@cache
def denominator_bound(L: int) -> int:
    """β's denominator divides twice the Gram determinant of a simplex's edges."""
    return int(2 * max(edge_gram_bound(L, rank) for rank in range(1, L + 1)))


def least_gap(beta: Sequence[Fraction]) -> Fraction:
    """A bound on the increase from a point's |β|² to any greater one: 1/(d²G).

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
    """A bound on every integer in the metric of a flat, and in the simplex method's right side."""
    ranks = range(1, L + 1)
    gram = max(gram_bound(L, k) for k in ranks)
    parent = max(gram_bound(L, k) for k in range(1, max(L, 2)))
    # The square of a flat's normal is its Gram determinant times half the denominator.
    normal = isqrt(gram * denominator_bound(L) // 2) + 1
    root = isqrt(L - 1) + 1
    # The two products in a step of Gram–Schmidt, `Flats._step`.
    projection = 4 * gram * normal + (parent + root * normal) * root * parent
    # Two products of a pivot and a right side, which is an average of minors times the denominator.
    pivot = 2 * denominator_bound(L) * minor_bound(L) * minor_bound(L - 1)
    return max(projection, pivot)


def largest_in_tableau(L: int) -> int:
    """A bound on what the simplex method's cells must store: a minor, times a power of two
    that divides another.

    Its products may wrap, since it multiplies by the inverse of a divisor's odd part before it
    shifts the rest away.
    """
    return minor_bound(L) << (minor_bound(L).bit_length() - 1)


@cache
def flat_type(L: int) -> str:
    """The narrowest NumPy type for the metric of a flat, and the simplex method's right side."""
    return "int32" if largest_intermediate(L) < 2**31 else "int64"


@cache
def cell_type(L: int) -> str:
    """The narrowest NumPy type for the simplex method's cells."""
    return "int16" if largest_in_tableau(L) < 2**15 else "int32"


def largest_in_equation(L: int) -> int:
    """A bound on the integers of a foot's equation, which are saved in 16 bits.

    For a hyperplane they are minors. For a smaller flat they divide its D and W, and |W|² is D
    times half of β's denominator.
    """
    lower = (
        max(gram_bound(L, k), isqrt(gram_bound(L, k) * int(edge_gram_bound(L, k))) + 1)
        for k in range(1, L)
    )
    return max([minor_bound(L - 1), *lower])


def largest_in_loops(L: int) -> int:
    """A bound on every integer in the compiled loops, which need it to be below 2^50.

    Their right side is 2|a|² times a point of the cube, and a pivot multiplies it by two minors.
    Their step of Gram–Schmidt also gives a foot's denominator, times 4 and a Gram determinant.
    """
    side = 2 * largest_in_equation(L) ** 2
    foot = 4 * max(gram_bound(L, k) for k in range(1, L + 1)) * denominator_bound(L)
    return max(largest_intermediate(L), foot, 2 * side * minor_bound(L) * minor_bound(L - 1))


MAX_SOLVER_L = next(L for L in count(1) if largest_in_equation(L + 1) >= 2**15)
# A catalogue stops here, since the rows of ten qubits would take 0.7 TB.
MAX_L = 9


def largest_in_tree(L: int) -> int:
    """A bound on every integer in the tree search. Double precision is exact below 2^53.

    The scaled determinant of the active constraints is at most E = 4G, as for a flat, and an entry
    of their scaled inverse at most E/4. An update of that inverse is two products, whose factors
    each sum at most L entries times L. A multiplier, the solution, and its product with a
    constraint are at most 2L²EM, since no right side is above the margin M.
    """
    entry = 4 * max(gram_bound(L, k) for k in range(1, L + 1))
    return max(2 * (L * L * entry) ** 2 // 16, 2 * L * L * entry * tree_margin(L))


MAX_TREE_L = next(L for L in count(1) if largest_in_tree(L + 1) >= 2**53)
