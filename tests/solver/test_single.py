from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest

import critdb
from critdb.proof import row_proofs
from critdb.proof.claims import StoredRow
from critdb.solver.bounds import least_gap
from critdb.solver.least_norm import least_norm_point
from critdb.solver.single import compute_point
from tests.helpers import run, solved


@pytest.mark.parametrize("L", range(1, 9))
def test_a_computed_point_is_the_stored_one(catalogue, L):
    for point in list(catalogue.query(L=L))[:: 1 if L < 8 else 31]:
        assert compute_point(point.beta) == point


def test_nothing_else_is_a_point():
    betas = {
        tuple(sorted((Fraction(n, denominator) for n in numerators), reverse=True))
        for denominator in (10, 12, 14)
        for numerators in product(range(denominator // 2 + 1), repeat=4)
    }
    assert set(filter(compute_point, betas)) == {point.beta for point in solved(4)}


@pytest.mark.parametrize("L", range(10, 17))
def test_large_points_pass_the_checks_of_a_row(L):
    random, absent = np.random.default_rng(L), critdb.Catalogue()
    points = [absent.get(name, L) for name in ("Sep", "GHZ", "W", "Dicke4")]
    for size in (3, 5, L // 2, L - 2, L):
        points.append(absent.get(map(abs, least_norm_point(random.choice(2**L, size), L))))
    pair = [*random.choice(solved(7)).beta, *absent.get("W", L - 7).beta]
    points.append(absent.get(pair))
    assert [point.genuine for point in (*points[:3], points[-1])] == [False, False, True, False]
    for point in points:
        described = (getattr(point, key) for key in critdb.Point.__slots__)
        claim = row_proofs._read(StoredRow(0, 0, *described), L)
        assert row_proofs._prove_geometry([claim], L) == [None]
        row_proofs._check_description(claim, frozenset() if point.genuine else {point.label})


@pytest.mark.parametrize("L", range(1, 9))
def test_the_bound_on_the_gap_holds(L):
    norms = sorted({point.norm_squared for point in solved(L)})
    gaps = {low: high - low for low, high in pairwise(norms)}
    assert all(least_gap(p.beta) <= gaps.get(p.norm_squared, 1) for p in solved(L))


def test_show_says_that_it_computed_and_query_that_it_is_not_built(copy5):
    assert "computed" not in run("show", "Phi3").stdout
    for point in (["W", "--L", 12], ["L12.12." + "-".join("5" * 12)], ["5/12," * 12]):
        shown = run("show", *point).stdout
        assert "computed exactly" in shown and "11/72" in shown
    assert "65,536" in run("show", "GHZ", "--L", 16).stdout
    assert "not built" in run("query", "--L", 7, status=1).stderr


def test_names_with_no_database(tmp_path):
    absent = critdb.Catalogue()
    assert absent.get("Phi1").computed and absent.get("Phi1") == solved(4)[-2]
    assert [point.name for point in absent.borders("Phi1").below] == ["Phi2"]
    for arguments, cause in (
        (("W",), "Choose one with --L"),
        (("Dicke3", 6), "No point for L = 6"),
        (("W", 17), "up to 16"),
        (("0.4167," * 12,), "Did you mean W"),
    ):
        with pytest.raises(critdb.CritdbError, match=cause):
            absent.get(*arguments)
    assert list(tmp_path.iterdir()) == []
