import csv
import io
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from sympy.utilities.iterables import multiset_partitions

import critdb
from tests.helpers import reduced_matrices, run, solved
from tests.states.samples import disguised, gaussian, member_of, mixture_of

POINTS = st.sampled_from([point for L in range(2, 7) for point in solved(L)])


@given(POINTS, st.integers(0, 2**32), st.sampled_from([1e-9, 1e-3, 0.05]), st.booleans())
def test_a_states_own_class_is_never_ruled_out(catalogue, point, seed, error, is_witness):
    random = np.random.default_rng(seed)
    state = point.witness.to_numpy() if is_witness else member_of(random, point)[0]
    spectra = np.linalg.eigvalsh(reduced_matrices(state))
    measured = spectra[np.arange(point.L), random.integers(0, 2, point.L)]
    measured += 0.99 * error * random.choice([-1, 1], point.L)
    assert point not in [violation.point for violation in catalogue.exclude(measured, error)]


@given(POINTS)
def test_exactly_the_violated_inequalities_are_listed(catalogue, source):
    found = catalogue.exclude([low for low, _ in source.spectra])
    products = [(point, np.dot(point.beta, source.beta)) for point in solved(source.L)]
    pure = source.beta.count(0.5)
    expected = [(p, x) for p, x in products if x < p.norm_squared or p.beta.count(0.5) > pure]
    assert list(found) == expected


def test_the_error_bar_is_exact(catalogue):
    def names(error):
        return [violation.point.name for violation in catalogue.exclude("0.6,0.6,0.4", error)]

    assert names("1/15") == ["Sep", "BiSep"]
    assert names(Fraction(1, 15) - Fraction(1, 10**30)) == ["Sep", "BiSep", "W"]


@pytest.mark.parametrize(
    ("eigenvalues", "error", "message"),
    [
        ("0.9,0.9,0.6", "0.01", "No pure state has these spectra: qubit 3"),
        ("1.2,0.5", "0", "from 0 to 1"),
        ("0.5,0.5", "-0.1", "The error"),
        ("0.5,,0.5", "0", "must be a number"),
        ("0.5," * 9, "0", "critdb build --max-L 9"),
    ],
)
def test_refusals(catalogue, eigenvalues, error, message):
    with pytest.raises(critdb.CritdbError, match=message):
        list(catalogue.exclude(eigenvalues, error))


def test_a_long_list_is_summed_up_and_given_in_full_on_request(sqlite8):
    command = ("exclude", "--eigenvalues", "0.55," * 7, "--db", sqlite8)
    listed = json.loads(run(*command, "--format", "json").stdout)["excluded"]
    rows = list(csv.DictReader(io.StringIO(run(*command, "--format", "csv").stdout)))
    assert [row["label"] for row in rows] == [item["label"] for item in listed]
    assert rows[0]["inequality"].endswith("lambda6 + lambda7 >= 7/2")
    lines = run(*command).stdout.splitlines()
    assert f"{len(listed)} of 1,107 classes" in " ".join(lines) and len(listed) > 100
    assert len(lines) < 70 and max(map(len, lines)) <= 80


def test_a_warning_says_when_the_last_digit_decides(catalogue, sqlite8):
    result = run("exclude", "--eigenvalues", "0.666,0.666,0.666", "--db", sqlite8)
    assert "taken as exact" in result.stdout
    assert "decides for W: give --error 0.001" in result.stderr
    assert "for W:" in catalogue.exclude([0.666] * 3).warnings[0]
    for eigenvalues, error in (("0.666,0.666,0.666", 0.001), ("0.655,0.655,0.655", 0)):
        assert catalogue.exclude(eigenvalues, error).warnings == []
    assert [violation.point.name for violation in catalogue.exclude([2 / 3] * 3)] == [
        "Sep",
        "BiSep",
    ]


def test_a_class_that_needs_a_pure_qubit_is_ruled_out_without_one(catalogue):
    found = {v.point.name: v for v in catalogue.exclude("0.9,0.87,0.84,0.8")}
    assert found["W3x1"].value >= found["W3x1"].point.norm_squared
    assert (found["W3x1"].inequality, found["W3x1"].left_side) == ("λ1 ≥ 1/2", Fraction(2, 5))
    wider = catalogue.exclude("0.9,0.87,0.84,0.8", [0.1, 0, 0, 0])
    assert "W3x1" not in [violation.point.name for violation in wider]


@pytest.mark.parametrize(
    ("eigenvalues", "depth"),
    [
        ("0.9,0.87,0.84,0.8", 4),
        ("0.5,0.9,0.9,0.9,0.9,0.9", 6),
        ("0.5,0.5,0.5,0.5", 2),
        ("1,1,1", 1),
        ("1,0.7,0.7,0.7", 3),
        ("15/16," * 16, 2),
        ("1/2," + "29/30," * 15, 16),
    ],
)
def test_the_depth_needs_no_catalogue(eigenvalues, depth):
    assert critdb.Catalogue().exclude(eigenvalues).depth == depth


@given(st.lists(st.integers(1, 4), min_size=1, max_size=4), st.integers(0, 2**32))
def test_a_product_of_small_groups_never_gets_a_greater_depth(catalogue, sizes, seed):
    random = np.random.default_rng(seed)
    groups = (disguised(random, gaussian(random, 2**size), 6) for size in sizes)
    larger = np.concatenate([np.linalg.eigvalsh(reduced_matrices(group))[:, 1] for group in groups])
    assert catalogue.exclude(random.permutation(larger), 1e-9).depth <= max(sizes)


@given(st.lists(st.integers(0, 10), min_size=2, max_size=7))
def test_the_depth_is_that_of_the_best_split(catalogue, smaller):
    splits = multiset_partitions(smaller)
    depths = [max(map(len, s)) for s in splits if all(2 * max(part) <= sum(part) for part in s)]
    eigenvalues = [Fraction(value, 20) for value in smaller]
    if depths:
        assert catalogue.exclude(eigenvalues).depth == min(depths)
    else:
        with pytest.raises(critdb.CritdbError, match="No pure state"):
            catalogue.exclude(eigenvalues)


@given(POINTS, st.integers(0, 2**32))
def test_a_mixture_of_a_class_never_has_it_ruled_out(catalogue, point, seed):
    rho = mixture_of(np.random.default_rng(seed), point)
    weights, vectors = np.linalg.eigh(rho)
    purity = (weights**2).sum() - 1e-9
    assume(purity > 0.5)
    marginals = sum(w * reduced_matrices(v) for w, v in zip(weights, vectors.T, strict=True))
    found = catalogue.exclude(np.linalg.eigvalsh(marginals)[:, 1], 1e-9, purity)
    assert point not in [violation.point for violation in found]
    assert found.count == len(list(found)) <= found.eigenvector.count


@pytest.mark.parametrize(
    "eigenvalues", ["0.55," * 8, "0.9,0.8,0.7,0.6,0.6,0.55,0.52,0.5", "1," * 8]
)
def test_the_quick_count_is_the_length_of_the_list(either, eigenvalues):
    found = either.exclude(eigenvalues)
    assert found.count == len(list(found))


def test_each_verdict_says_what_it_is_about():
    mixed = ("exclude", "--eigenvalues", "0.5,0.5,0.5")
    verdicts = json.loads(run(*mixed, "--format", "json").stdout)["verdicts"]
    assert all(verdict.startswith("For a state assumed pure,") for verdict in verdicts)
    found = json.loads(run(*mixed, "--purity", "0.9", "--format", "json").stdout)
    assert (found["depth"], found["mixed_depth"]) == (3, 3) and len(found["verdicts"]) == 4
    assert len(found["excluded"]) < len(found["excluded_for_eigenvector"])
    assert "no eigenvector need dominate" in run(*mixed, "--purity", "1/8", status=2).stderr
    large = ("exclude", "--eigenvalues", "0.5," * 12)
    assert "No classes are listed" in run(*large).stdout
    assert "not built" in run(*large, "--format", "csv", status=1).stderr
