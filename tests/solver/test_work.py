"""The short cuts of the solver. A broken one still finds every point, but far more slowly."""

from collections import Counter
from contextlib import closing
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import sympy

from critdb.enumeration import chunks
from critdb.enumeration import walk as enumeration
from critdb.enumeration.products import Products
from critdb.solver import bounds, facets, growth, hull, integers, ordering, raising
from critdb.solver.cutting import all_spectra
from critdb.solver.witness import padded_vertices, padded_witness
from critdb.work.runners import Runner
from critdb.work.spool import Spool
from tests.approved import assert_approved
from tests.helpers import solved, spy_on


def rows_of(L):
    return np.array([(point.denominator, *point.numerators) for point in solved(L)])


@pytest.mark.parametrize("L", [2, 5, 7])
def test_the_rows_of_each_stage(L, monkeypatch):
    """Saved work is numbered by chunk and dealt by hash, so a change here needs a new version."""
    expected = rows_of(L).tolist()
    saved, facts = spy_on(monkeypatch, Spool, "save"), []
    monkeypatch.setattr(enumeration, "_POINTS", 2000)
    with closing(Spool("work")) as spool:
        found = enumeration.Enumeration(L, spool, Runner())
        for skip in {0, 1, len(found) // 2, len(found) - 1, len(found)}:
            parts = list(found.chunks(skip))
            assert [row for _, rows in parts for row in rows.tolist()] == expected[skip:]
            assert all(len(rows) and rows[0].tolist() == expected[at] for at, rows in parts)
    for (_, stage, number, parts), _ in saved:
        sizes = Counter()
        for part, rows in parts:
            sizes[part] += len(rows)
        weighted = sum(part * size for part, size in sizes.items())
        facts.append(f"{stage}, {number}: {sizes.total()} rows, {len(sizes)} parts, sum {weighted}")
    assert_approved("solver", f"stages, {L}", facts)


def test_the_size_of_each_stages_chunks(monkeypatch):
    asked, facts = spy_on(monkeypatch, enumeration, "_ranges"), []
    monkeypatch.setattr(Spool, "sizes", lambda *_: {})
    for L in (7, 8, 9):
        with closing(Spool("work")) as spool:
            enumeration.Enumeration(L, spool, Runner())
        facts.append([rows for (_, rows), _ in asked])
        asked.clear()
    assert_approved("solver", "rows in a chunk", facts)
    sizes = Counter({1: 4, 2: 6, 3: 1, 5: 30, 6: 3, 9: 7, 11: 1})
    assert enumeration._ranges(sizes, 10) == [(1, 2), (3, 3), (5, 5), (6, 9), (11, 11)]


@pytest.mark.parametrize("L", [5, 8, 9])
def test_rows_are_dealt_evenly_and_equal_ones_alike(L):
    rows = np.random.default_rng(0).integers(0, 500, (6400, 3)).astype(np.int16)
    parts, count = chunks._by_key([rows[:4000], rows[3000:]], L), 4 ** max(0, L - 6)
    assert [part for part, _ in parts] == list(range(3 * count, 4 * count))
    assert all(0.6 < len(some) * count / 6400 < 1.4 for _, some in parts)
    assert all([x for x, _ in chunks._by_key([some], L)] == [part] for part, some in parts)


def test_small_batches_give_the_same_rows(monkeypatch):
    def grown():
        rows = np.array([[31]], np.int16)
        for rank in (1, 2, 3):
            rows = max(chunks._joined(growth.grow(rows, 5, rank)), key=len)
        return [*map(np.ndarray.tolist, hull.combine_on_faces(rows_of(5)[-9:-1]))], sorted(
            rows.tolist()
        )

    whole = grown()
    for module in (growth, hull):
        monkeypatch.setattr(module, "batches", lambda total, size=0: integers.batches(total, 2))
    assert grown() == whole


def test_a_foot_on_the_boundary_of_its_hull_is_seen():
    square = np.array([[0b100], [0b101], [0b110], [0b111]], np.int16)
    for numerators, expected in {
        (2, 0, 0): (True, False),
        (2, 2, 0): (True, True),
        (2, -2, -2): (True, True),
        (1, 0, 0): (False, False),
        (2, 3, 0): (False, False),
    }.items():
        found = hull.combine(
            square, np.array([4], np.int32), np.array(numerators, np.int32)[:, None]
        )
        assert (found.inside[0], found.on_boundary[0]) == expected
    found = hull.combine(square[1:] & 3, np.array([3], np.int32), np.array([[1], [0]], np.int32))
    weights = dict(zip(found.kets[:, 0], found.weights[:, 0] / found.weights.sum(), strict=True))
    assert weights == pytest.approx({1: 1 / 6, 2: 1 / 2, 3: 1 / 3})


def test_sort_keys_and_bands():
    rows = rows_of(7)
    keys = [int(point.norm_squared * 2**40) for point in solved(7)]
    assert ordering.norm_keys(rows).tolist() == keys
    bands = ordering.entropy_bands(rows)
    assert (np.diff(bands) >= 0).all() and np.bincount(bands).max() < 40
    shuffled = np.random.default_rng(0).permutation(np.vstack([rows, rows[::3]]))
    assert ordering.in_catalogue_order(shuffled).tolist() == rows.tolist()


def test_the_products_near_some_rows_are_just_those_in_their_range():
    products, points = Products(6), solved(6)
    for first, last in ((0, 0), (3, 20), (40, 117)):
        near = {tuple(row) for row in products.near(rows_of(6)[first : last + 1]).tolist()}
        within = (x for x in points if points[first].entropy <= x.entropy <= points[last].entropy)
        assert near == {(x.denominator, *x.numerators) for x in within if not x.genuine}


@pytest.mark.parametrize("L", [3, 4, 5])
def test_few_rank_tests_find_each_polytope(L, monkeypatch):
    tests = spy_on(monkeypatch, facets, "reaches")
    cuts = [len(facets.solid_of(point.beta).half_spaces) for point in solved(L)]
    facts = {"half-spaces": len(facets._half_spaces(L)[0]), "rank tests": len(tests), "cuts": cuts}
    assert_approved("solver", f"polytopes, {L}", [facts])


def test_the_rank_test_is_that_of_dense_matrices():
    random = np.random.default_rng(0)
    for _ in range(300):
        sides, qubits = random.choice(3, 16, p=[0.5, 0.15, 0.35]), int(random.integers(16))
        state, kets = (sides == 0) * random.normal(size=16), np.flatnonzero(sides == 1)
        matrix = [[state[k ^ b] * bool(k & b & qubits) for b in (1, 2, 4, 8)] for k in kets]
        support, missing = (sum(1 << int(k) for k in np.flatnonzero(sides == n)) for n in (0, 1))
        is_full = not len(kets) or np.linalg.matrix_rank(matrix) == len(kets)
        assert raising.reaches(support, missing, qubits) == is_full
    assert sympy.isprime(raising._PRIME) and raising._PRIME > 2**60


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
    facts = [padded_witness(x, zeros) for x in (core, [("01", 1), ("10", 1)]) for zeros in (1, 2)]
    assert_approved("solver", "padded witnesses", facts)


def test_the_bounds_on_the_integers():
    limits = (bounds.largest_intermediate, bounds.largest_in_tableau, bounds.denominator_bound)
    assert_approved("solver", "bounds", [[L, *(x(L) for x in limits)] for L in range(1, 13)])
    assert (bounds.MAX_L, bounds.MAX_TREE_L) == (9, 11)
    assert bounds.least_gap([Fraction(1, 3)] * 3) == Fraction(2, 36 * bounds.denominator_bound(3))
