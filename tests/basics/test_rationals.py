import re
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import critdb
from critdb.basics.ranges import range_text, read_range
from critdb.basics.rationals import decimal_text, read_rational
from critdb.cli.terminal import wrapped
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
        ("0.1667,0.1667,0.1667", r"W3 \(L3.6.1-1-1\)"),
        ("0.166,0.5,0.166,0.166", r"\|1⟩ ⊗ W3"),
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


@given(st.fractions(0, 100), st.integers(1, 8))
def test_a_decimal_is_the_nearest_of_its_length(value, places):
    text = decimal_text(value, places)
    assert len(text.partition(".")[2]) == places
    assert -1 < 2 * 10**places * (Fraction(text) - value) <= 1


@given(st.sets(st.integers(1, 12), min_size=1))
def test_numbers_of_qubits_are_written_briefly_and_read_back(qubits):
    text = range_text(qubits)
    assert set(read_range(text)) == qubits
    assert (".." in text) == (len(qubits) > 2 and max(qubits) - min(qubits) < len(qubits))


@given(st.text("ab+- ", max_size=40), st.integers(5, 30))
def test_wrapping_fills_no_line_past_its_width_but_with_one_word(text, columns):
    lines = wrapped(text, columns)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert all(len(x) <= columns or " " not in re.sub("[-+] ", "", x.strip()) for x in lines)
    assert len(text) > columns or lines == [text]
