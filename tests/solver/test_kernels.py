from fractions import Fraction

import numpy as np
import sympy
from hypothesis import assume, example, given
from hypothesis import strategies as st

from critdb.enumeration.texts import numerator_texts, term_texts
from critdb.points.beta import join_numerators, outside_polytope
from critdb.points.cube import heights_of
from critdb.points.terms import join_terms
from critdb.solver import bounds
from critdb.solver.bounds import MAX_L, denominator_bound, largest_intermediate, minor_bound
from critdb.solver.flats import Flats
from critdb.solver.hull import combine, heights
from critdb.solver.integers import cross_out, distinct, divide_exactly, sort_columns
from critdb.solver.least_norm import least_norm_point
from critdb.solver.tableau import Tableau
from tests.helpers import solved


def ket_sets(L, most):
    return st.lists(st.integers(0, 2**L - 1), min_size=1, max_size=most, unique=True)


def vertices(kets, L):
    return [[2 * int(digit) - 1 for digit in f"{ket:0{L}b}"] for ket in kets]


@given(st.integers(1, 2**15 - 1), st.integers(-(2**16), 2**16))
def test_exact_division(divisor, quotient):
    values = np.array([divisor * quotient], np.int32)
    assert divide_exactly(values, np.array([divisor])).tolist() == [quotient]


MINORS = st.integers(-minor_bound(MAX_L), minor_bound(MAX_L))


@given(MINORS.filter(bool).map(abs), MINORS, MINORS, MINORS)
@example(128, -195, 195, 195)
def test_a_pivot_step_is_exact_though_its_products_wrap(divisor, result, cell, factor):
    rest = (factor * cell - divisor * result + 2**15) % 2**16 - 2**15
    table, column = np.array([[[cell]]], np.int16), np.array([[rest]], np.int16)
    factors, row = np.array([factor], np.int16), np.ones((1, 1), np.int16)
    assert cross_out(table, factors, column, row, np.array([divisor])).item() == result


def test_the_tableau_holds_the_largest_determinant_of_nine_qubits():
    """A circulant pair gives the order-10 matrix of ±1 that has the greatest determinant."""
    block = 1 - 2 * np.eye(5, dtype=int)
    matrix = np.block([[block, block], [-block, block]])
    kets = (matrix[:, 1:] * matrix[:, :1] > 0) @ 2 ** np.arange(9)
    members = np.array([*kets, *range(512)], np.int16)
    tableau = Tableau(members[:, None], np.zeros((10, 1, 1), np.int32))
    columns = np.vstack([np.ones(522, int), members >> np.arange(8, -1, -1)[:, None] & 1])
    assert tableau.scale.tolist() == [144]
    assert (columns[:, tableau.basis[:, 0]] @ tableau.cells[:, :, 0] == 144 * columns).all()


@given(st.integers(1, 10_000), st.integers(1, MAX_L))
@example(2047, 8)
@example(2049, 8)
def test_heights_take_the_width_that_they_need(scale, L):
    """Sep, written over a large denominator."""
    found = heights(np.array([[2 * scale, *[scale] * L]], np.int16))[:, 0]
    assert [2 * h for h in found.tolist()] == [scale * h for h in heights_of([Fraction(1, 2)] * L)]


@given(st.lists(st.tuples(st.integers(0, 511), st.integers(0, 511)), min_size=1, max_size=40))
def test_columns_are_sorted(rows):
    assert (sort_columns(np.array(rows, np.int16)) == np.sort(rows, axis=0)).all()


@given(st.lists(st.lists(st.integers(0, 8000), min_size=4, max_size=4).filter(any), min_size=1))
@example([[0, 7, 0, 0], [10_000, 1, 22_000, 0]])
def test_texts_in_bulk_are_the_texts_one_by_one(rows):
    weights, kets = np.array(rows), np.array([[0, 3, 5, 6]] * len(rows))
    terms = [zip(("000", "011", "101", "110"), row, strict=True) for row in rows]
    assert term_texts(kets, weights, 3) == [join_terms([t for t in ts if t[1]]) for ts in terms]
    assert numerator_texts(weights) == list(map(join_numerators, rows))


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
    products = np.array(vertices(kets, 7)) @ np.array(point) / 2
    assert min(products) == sum(x * x for x in point) or not any(point)
    beta = tuple(sorted(map(abs, point), reverse=True))
    assert outside_polytope(beta) or beta in {p.beta for p in solved(7)}


def test_the_limit_is_where_the_bounds_outgrow_the_integers():
    assert largest_intermediate(MAX_L) < 2**31 <= largest_intermediate(MAX_L + 1)
    assert denominator_bound(MAX_L) < 2**15


def test_the_bounds_are_those_of_their_formulas():
    """Hadamard's is met by the known largest determinants for 1, 3 and 7 rows."""
    assert [bounds.minor_bound(k) for k in range(1, 10)] == [1, 1, 2, 3, 6, 14, 32, 76, 195]
    assert bounds.largest_in_tableau(9) == 195 * 128
    bits = [bounds.largest_intermediate(L).bit_length() for L in range(8, 15)]
    assert bits == [25, 30, 36, 42, 49, 57, 66]
    for L in range(2, 13):
        G = max(L**k // 4 ** (k - 1) for k in range(1, L + 1))
        D = max(int(2 * k * sympy.Rational(L * k, 4 * k - 4) ** (k - 1)) for k in range(2, L + 1))
        M = D * L // 4 + 2
        assert (bounds.denominator_bound(L), bounds.tree_margin(L)) == (D, M)
        assert bounds.largest_in_tree(L) == max(2 * (L * L * G) ** 2, 8 * L * L * G * M)
