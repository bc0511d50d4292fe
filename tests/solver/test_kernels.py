from fractions import Fraction

import numpy as np
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

from critdb.beta import outside_polytope
from critdb.limits import MAX_L, denominator_bound, largest_intermediate
from critdb.solver.flats import Flats
from critdb.solver.hull import combine
from critdb.solver.integers import distinct, divide_exactly
from critdb.solver.least_norm import least_norm_point
from critdb.solver.linear import solve_integer
from tests.helpers import solved


def ket_sets(L, most):
    return st.lists(st.integers(0, 2**L - 1), min_size=1, max_size=most, unique=True)


def vertices(kets, L):
    return [[2 * int(digit) - 1 for digit in f"{ket:0{L}b}"] for ket in kets]


@given(st.integers(1, 2**15 - 1), st.integers(-(2**16), 2**16))
def test_exact_division(divisor, quotient):
    values = np.array([divisor * quotient], np.int32)
    assert divide_exactly(values, np.array([divisor])).tolist() == [quotient]


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 511)), min_size=1))
def test_distinct_loses_nothing(rows):
    assert sorted(map(tuple, distinct(np.array(rows, np.int16)).tolist())) == sorted(set(rows))


@given(ket_sets(MAX_L, MAX_L))
def test_feet_and_hulls_at_the_largest_L_agree_with_sympy(kets):
    matrix = sympy.Matrix(vertices(kets, MAX_L))
    assume(matrix.rank() == len(kets))
    weights = (matrix * matrix.T).solve(sympy.ones(len(kets), 1))
    foot = matrix.T * weights / (2 * sum(weights))
    members = np.array(kets, np.int16)[:, None]
    flats = Flats.spanned_by(members, MAX_L)
    denominator = int(flats.denominators()[0])
    assert [Fraction(int(n), denominator) for n in flats.normal[:, 0]] == list(foot)
    assert denominator <= denominator_bound(MAX_L)
    assert combine(members, flats.denominators(), flats.normal).inside[0] == (min(weights) >= 0)


@given(ket_sets(7, 12))
def test_any_least_norm_point_is_in_the_catalogue(kets):
    point = least_norm_point(kets, 7)
    heights = np.array(vertices(kets, 7)) @ np.array(point) / 2
    assert min(heights) == sum(x * x for x in point) or not any(point)
    beta = tuple(sorted(map(abs, point), reverse=True))
    assert outside_polytope(beta) or beta in {p.beta for p in solved(7)}


@given(st.lists(st.lists(st.integers(-4, 4), min_size=5, max_size=5), min_size=4, max_size=4))
def test_integer_systems_agree_with_sympy(rows):
    matrix, right = [row[:4] for row in rows], [row[4] for row in rows]
    solution = solve_integer(matrix, right)
    assert (solution is None) == (sympy.Matrix(matrix).det() == 0)
    if solution:
        assert (np.array(matrix) @ solution[1]).tolist() == [solution[0] * r for r in right]


def test_the_limit_is_where_the_bounds_outgrow_the_integers():
    assert largest_intermediate(MAX_L) < 2**31 <= largest_intermediate(MAX_L + 1)
    assert denominator_bound(MAX_L) < 2**15
