"""The short cuts of the solver. A broken one still finds every point, but far more slowly."""

from contextlib import closing
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import sympy

import critdb
from critdb.enumeration import chunks, critical, stages
from critdb.enumeration.products import Products
from critdb.polytopes.cutting import all_spectra
from critdb.solver import bounds, growth, hull, integers, ordering, raising, rays
from critdb.solver.witness import padded_vertices
from critdb.work.runners import Runner
from critdb.work.spool import Spool
from tests.helpers import solved


def rows_of(L):
    return np.array([(point.denominator, *point.numerators) for point in solved(L)])


@pytest.mark.parametrize("L", [2, 5, 7])
def test_the_points_may_be_read_from_any_position(L, monkeypatch):
    expected = rows_of(L).tolist()
    monkeypatch.setattr(stages, "_POINTS", 2000)
    with closing(Spool("work")) as spool:
        found = stages.Walk(L, spool, Runner()).points()
        for skip in {0, 1, len(found) // 2, len(found) - 1, len(found)}:
            parts = [
                (at, critical.betas_in(critical.in_order(rows))) for at, rows in found.chunks(skip)
            ]
            assert [row for _, rows in parts for row in rows.tolist()] == expected[skip:]
            assert all(len(rows) and rows[0].tolist() == expected[at] for at, rows in parts)


def test_a_chunk_is_a_run_of_parts_up_to_its_size():
    sizes = {1: 4, 2: 6, 3: 1, 5: 30, 6: 3, 9: 7, 11: 1}
    assert stages._ranges(sizes, 10) == [(1, 2), (3, 3), (5, 5), (6, 9), (11, 11)]


def test_rows_are_distributed_evenly_and_equal_ones_alike():
    rows = np.random.default_rng(0).integers(0, 500, (6400, 3)).astype(np.int16)
    parts = chunks._by_hash([rows[:4000], rows[4000:]], 16, np.asarray)
    assert [part for part, _ in parts] == list(range(3 * 16, 4 * 16))
    assert all(0.6 < len(some) * 16 / 6400 < 1.4 for _, some in parts)
    for part, some in parts:
        assert [x for x, _ in chunks._by_hash([some], 16, np.asarray)] == [part]


@pytest.mark.parametrize("L", [9, 10])
def test_packing_feet_changes_none(L):
    feet = np.array([[c, a, *[1] * (L - 1)] for c in (1, 255, 256) for a in (127, 255, 256)], "i2")
    large, small = chunks._packed(feet)
    assert len(small) == 4 and small.shape[1] < large.shape[1]
    unpacked = [row for rows in (large, small) for row in chunks._unpacked(rows, L).tolist()]
    assert sorted(unpacked) == feet.tolist()


def test_small_batches_give_the_same_points(monkeypatch):
    expected = solved(5)
    for module in (growth, rays, hull):
        monkeypatch.setattr(module, "batches", lambda total, size=0: integers.batches(total, 2))
    assert critdb.solve(5) == expected


def test_a_point_on_the_boundary_of_a_hull_is_inside():
    square = np.array([[0b100], [0b101], [0b110], [0b111]], np.int16)
    for numerators, expected in {
        (2, 0, 0): (True, 3),
        (2, 2, 0): (True, 3),
        (2, -2, -2): (True, 3),
        (1, 0, 0): (False, 0),
        (2, 3, 0): (False, 0),
    }.items():
        found = hull.combine(
            square, np.array([4], np.int32), np.array(numerators, np.int32)[:, None]
        )
        assert (found.inside[0], found.ranks[0]) == expected
    found = hull.combine(square[1:] & 3, np.array([3], np.int32), np.array([[1], [0]], np.int32))
    weights = dict(zip(found.kets[:, 0], found.weights[:, 0] / found.weights.sum(), strict=True))
    assert weights == pytest.approx({1: 1 / 6, 2: 1 / 2, 3: 1 / 3})


def test_sort_keys_and_bands():
    rows = rows_of(7)
    keys = [int(point.norm_squared * 2**40) for point in solved(7)]
    assert ordering.norm_keys(rows).tolist() == keys
    bands = ordering.entropy_bands(rows)
    assert (np.diff(bands) >= 0).all() and np.bincount(bands).max() < 40
    shuffled = np.random.default_rng(0).permutation(rows)
    assert shuffled[ordering.catalogue_order(shuffled)].tolist() == rows.tolist()


def test_the_products_near_some_rows_include_all_those_in_their_range():
    def is_listed(point):
        return not point.genuine and point.beta[0] < Fraction(1, 2)

    products, points = Products(6), solved(6)
    with closing(Spool("work")) as spool:
        ((_, rows),) = stages.Walk(6, spool, Runner()).points().chunks()
    for first, last in ((0, 0), (3, 20), (40, 117)):
        near = {
            tuple(row) for row in products.near(critical.in_order(rows)[first : last + 1]).tolist()
        }
        within = (x for x in points if points[first].entropy <= x.entropy <= points[last].entropy)
        assert near >= {(x.denominator, *x.numerators) for x in within if is_listed(x)}
        assert near <= {(x.denominator, *x.numerators) for x in points if not x.genuine}


def test_the_rank_test_is_that_of_dense_matrices():
    random = np.random.default_rng(0)
    for _ in range(300):
        sides, qubits = random.choice(3, 16, p=[0.5, 0.15, 0.35]), int(random.integers(16))
        state, kets = (sides == 0) * random.normal(size=16), np.flatnonzero(sides == 1)
        matrix = [[state[k ^ b] * bool(k & b & qubits) for b in (1, 2, 4, 8)] for k in kets]
        support, missing = (sum(1 << int(k) for k in np.flatnonzero(sides == n)) for n in (0, 1))
        is_full = not len(kets) or np.linalg.matrix_rank(matrix) == len(kets)
        assert raising.reaches(support, missing, qubits) == is_full
    assert sympy.isprime(raising.PRIME) and raising.PRIME > 2**60


def test_the_polytope_of_all_spectra():
    solid = all_spectra(3)
    corners = [(1, 0, 0, 0), (2, 0, 0, 1), (2, 0, 1, 0), (2, 1, 0, 0), (2, 1, 1, 1)]
    found = [tuple(row // np.gcd.reduce(row)) for row in solid.vertices]
    assert sorted(found) == corners and len(solid.facets()) == 6
    ends = {
        frozenset((found[a], found[b]))
        for a, b in zip(*solid.edges(*[np.arange(5)] * 2), strict=True)
    }
    assert ends == set(map(frozenset, combinations(corners, 2))) - {frozenset(corners[::4])}


def test_padding_follows_the_released_rule():
    core = [("011", 2), ("101", 3), ("110", 4), ("111", 1)]
    assert padded_vertices(core, 2) == [("01100", 4), ("10100", 6), ("11011", 8), ("11111", 2)]


def test_the_least_gap():
    assert bounds.least_gap([Fraction(1, 3)] * 3) == Fraction(2, 36 * bounds.denominator_bound(3))
