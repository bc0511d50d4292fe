from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import critdb
from critdb.basics.rationals import read_rational
from tests.helpers import run, solved


@given(st.fractions(-3, 3, max_denominator=10**7))
def test_a_float_is_the_fraction_that_it_came_from(fraction):
    assert read_rational(float(fraction), "x") == fraction


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_the_fraction_rounds_to_the_float(number):
    assert float(read_rational(number, "x")) == number


def test_single_precision_is_judged_as_such():
    assert read_rational(np.float32(4 / 9), "x") == Fraction(4, 9)


def test_no_point_is_lost_when_bounded_by_its_own_float_entropy(catalogue):
    for point in (point for L in range(3, 8) for point in solved(L)):
        entropy = float(point.entropy)
        assert point in catalogue.query(L=point.L, min_entropy=entropy, max_entropy=entropy)
    assert catalogue.get([1 / 6] * 3).name == next(catalogue.query(L=3, entropy=4 / 9)).name == "W"


@pytest.mark.parametrize(
    ("beta", "meant"),
    [
        ("0.1667,0.1667,0.1667", r"W \(L3.6.1-1-1\)"),
        ("0.166,0.5,0.166,0.166", "W3x1"),
        ("0.07,0.07,0.14,0.07", "Phi1"),
        ([0.5 - 1 / 3] * 3, "W"),
    ],
)
def test_a_rounded_beta_gets_a_suggestion(catalogue, beta, meant):
    with pytest.raises(critdb.NotFoundError, match=f"Did you mean {meant}"):
        catalogue.get(beta)


def test_a_rounded_entropy_gets_a_suggestion(copy5):
    assert "Did you mean 4/9?" in run("query", "--L", 3, "--entropy", "0.4444").stderr
    assert "Did you mean" not in run("show", "0.3,0.3,0.3", status=1).stderr
