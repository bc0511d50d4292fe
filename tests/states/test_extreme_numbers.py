"""An exact state with extreme numbers gets its right answer, or is told which limit it passed."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import critdb
from critdb.basics.arguments import read_choice, read_count, read_qubit_count
from critdb.basics.ranges import read_range
from critdb.basics.rationals import last_place, read_rational
from critdb.reading.state import read_state

HUGE = 10**5000
TINY = [
    "exp(-400)",
    "2^(-1000/3)",
    "(2^(-100/3))^(31/3)",
    "pi^(-300 sqrt(2))",
    "(1 - exp(-exp(-300)))",
    "sin(exp(-300))",
    "(1 - cos(exp(-200)))",
    "(cos(cos(cos(cos(1/10^20) - 1) - 1) - 1) - 1)",
    "(1 + i tan(300i))",
    "(1/cos(500i))",
    "(1/exp(800))",
    "(1/10^400)",
]


@pytest.mark.parametrize("tiny", TINY)
def test_a_tiny_term_entangles_a_product_and_a_tiny_tilt_does_not(tiny):
    entangled = critdb.classify(f"|++> + {tiny}|11>")
    assert (entangled.factors, entangled.warnings) == ([[1, 2]], [])
    product = critdb.classify(f"(|+> + {tiny}|1>)(|0> + sqrt(2)|1>)")
    assert (product.factors, product.warnings) == ([[1], [2]], []) and product.digits > 400


@pytest.mark.parametrize(
    ("state", "name"),
    [
        ("|000>+(exp(200)|0>+|1>)^⊗3", "GHZ"),
        ("|+++> + (|+> + 2^(-500/3)|1>)^⊗3", "GHZ"),
        ("(|+> + exp(-100)|1>)^⊗3", "Sep"),
        ("|001> + |010> + |100> + exp(-400)|111>", "GHZ"),
        ("|001> + |010> + exp(-400)|100>", "W"),
        ("|000> + 10^400|111>", "GHZ"),
        ("W + 10^400|001>", "W"),
        ("a|000> + |111>, a = exp(800)", "GHZ"),
        ("10^400|000> + |111> = |000> + |111>/10^400", "GHZ"),
        ("|000> + |111>/(10^30 + 1 - 10^30)", "GHZ"),
        ("exp(-10^9)(|000> + |111>)", "GHZ"),
        ("|000> + exp(-4000)|111>", "GHZ"),
        ([10**400, 0, 0, 0, 0, 0, 0, 1], "GHZ"),
        ({"001": Fraction(1, 10**400), "010": 1, "100": 1}, "W"),
    ],
    ids=range(14),
)
def test_each_has_its_class_with_no_warning_of_doubles(state, name):
    answer = critdb.classify(state)
    assert answer.point.name == name and answer.digits
    assert not any("doubles" in warning for warning in answer.warnings)


def test_cancellation_in_doubles_does_not_make_a_zero_vector():
    text = "(10^30+1)|00>-10^30|00>"
    assert read_state(text).amplitudes.tolist() == [1, 0, 0, 0]
    assert critdb.classify(text).point.name == "Sep"
    assert np.allclose(read_state("exp(-900)(3|0> + 4i|1>)").amplitudes, [0.6, 0.8j])


@pytest.mark.parametrize(
    "text", ["|000>+exp(-10^9)|111>", "|++> + exp(-4000)|11>", "|00> + exp(-exp(200))|11>"]
)
def test_beyond_the_digits_a_warning_names_them_and_not_the_time(text):
    for answer in (critdb.classify(text), critdb.distill(text), critdb.compare(text, text)):
        assert any("within 5,000 digits" in warning for warning in answer.warnings)


@pytest.mark.parametrize(
    ("state", "cause"),
    [
        ("|00> + exp(exp(exp(100)))|11>", "5,000 digits"),
        ("|00> + |11>/(sin(1)^2 + cos(1)^2 - 1)", "5,000 digits"),
        ("|00> + (10^1000)^1000|11>", "over 2,400 digits"),
        ("1" * 5000 + "|0>", "over 2,400 digits"),
        ([HUGE, 0, 0, 1], "over 2,400 digits"),
        ({"00": Fraction(1, HUGE), "11": 1}, "over 2,400 digits"),
        (sympy.Matrix([HUGE, 1]), "over 2,400 digits"),
        ("10^400|00> + 0.5|11>", "too large"),
        ("|00> + |11>/(10^400 - 10^400)", "divides by zero"),
        ("sin(pi)|00>", "is the zero vector"),
        ("(10^30 + 1 - 10^30 - 1)|00>", "is the zero vector"),
    ],
    ids=range(11),
)
def test_a_refusal_names_its_cause(state, cause):
    with pytest.raises(critdb.StateError, match=cause):
        critdb.classify(state)


def test_compare_and_distill_see_a_tiny_term():
    text = "|++> + exp(-400)|11>"
    assert critdb.compare(text, "|00>").verdict == "inequivalent"
    assert critdb.compare(text, "|00> + |11>").verdict == "equivalent"
    found = critdb.distill("|000> + 10^400|111>")
    assert found.attained and found.entropy == pytest.approx(0.5)


@pytest.mark.parametrize("value", [HUGE, -HUGE, Fraction(1, HUGE), [HUGE]], ids=range(4))
def test_an_argument_of_five_thousand_digits_is_an_input_error(value):
    for call in (
        lambda: read_rational(value, "The entropy"),
        lambda: read_range(value),
        lambda: read_choice(value, ["big"], "order"),
        lambda: read_qubit_count(value, 9, "it is too many"),
        lambda: read_count(-HUGE, "The limit", 0),
        lambda: critdb.classify("|00>", tolerance=value),
        lambda: critdb.classify("|00>", select=value),
        lambda: critdb.distill("|00>", within=value),
        lambda: critdb.exclude([value, 0, 0]),
        lambda: critdb.count(value),
    ):
        with pytest.raises(critdb.InputError):
            call()
    assert last_place([value]) == 0
