import csv
import io
import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import critdb
from tests.helpers import reduced_matrices, run, solved
from tests.states.samples import member_of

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
    assert list(found) == [(p, product) for p, product in products if product < p.norm_squared]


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
        catalogue.exclude(eigenvalues, error)


def test_a_long_list_is_summed_up_and_given_in_full_on_request(sqlite8):
    command = ("exclude", "--eigenvalues", "0.55," * 7, "--db", sqlite8)
    listed = json.loads(run(*command, "--format", "json").stdout)["excluded"]
    rows = list(csv.DictReader(io.StringIO(run(*command, "--format", "csv").stdout)))
    assert [row["label"] for row in rows] == [item["label"] for item in listed]
    assert rows[0]["inequality"].endswith("lambda6 + lambda7 >= 7/2")
    lines = run(*command).stdout.splitlines()
    assert f"{len(listed)} of 1,107 classes" in "".join(lines) and len(listed) > 100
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
