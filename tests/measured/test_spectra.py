"""How eigenvalues are read and widened, each rule at its edge."""

from fractions import Fraction as F
from math import sqrt

import numpy as np
import pytest

import critdb
from critdb.measured import exclusion, spectra
from critdb.measured.spectra import Spectra, widenings
from tests.helpers import solved


def is_read(eigenvalues, error=0):
    try:
        Spectra.read(eigenvalues, error)
    except critdb.InputError:
        return False
    return True


def test_round_off_doubles_past_eleven_qubits_and_needs_a_seventh_decimal():
    assert [spectra.round_off_for(L) * 10**5 for L in (1, 11, 12, 13, 16)] == [1, 1, 2, 4, 32]
    assert [Spectra.read(x, 0).round_off * 10**5 for x in ("0.500001", "0.5000001", "2/3")] == [
        0,
        1,
        0,
    ]
    assert Spectra.read("0.5000001,0.7", "0.01,0.02").errors == (F(1001, 10**5), F(2001, 10**5))


@pytest.mark.parametrize(
    ("within", "beyond", "error"),
    [
        ("1.01", "1.0101", "0.01"),
        ("-0.01", "-0.0101", "0.01"),
        ("0.6+0.01001j", "0.6-0.01002j", "0.01"),
        ("0.6 0.42\n0.5 0.5", "0.6 0.4201\n0.5 0.5", "0.01"),
        ("0.6 0.38\n0.5 0.5", "0.6 0.3799\n0.5 0.5", "0.01"),
        ("0.5," * 16, "0.5," * 17, 0),
        ("0.5 0.6 0.7\n0.5 0.4 0.3", "0.5 0.6 0.7\n0.5 0.4", 0),
        ("0.5 0.6 0.7\n0.5 0.4 0.3", "0.5 0.6 0.7\n0.5 0.4 0.3\n0.5 0.5 0.5", 0),
        ("0.5\n0.6", "", 0),
        ("0.5,0.6", "0.5,0.6,0.7", "0,1"),
        ("0.5".ljust(100_000), "0.5".ljust(100_001), 0),
    ],
    ids=range(11),
)
def test_what_is_just_possible(within, beyond, error):
    assert is_read(within, error) and not is_read(beyond, error)


def test_error_bars():
    assert [is_read("0.5,0.6", bar) for bar in ("-1e-9", 0, 1, "1.001")] == [
        False,
        True,
        True,
        False,
    ]
    found = Spectra.read("0.3,0.51,0.99", "0.1,0.02,0.02")
    assert found.smaller == [(F(2, 10), F(4, 10)), (F(47, 100), F(1, 2)), (0, F(3, 100))]
    assert found.largest_lambda == [F(1, 2), F(3, 10), F(3, 100)] and found.last_place == F(1, 100)
    assert Spectra.read("0.6,0.6,0.5", 0).least_norm_at_risk == F(1, 100)
    assert Spectra.read("0.8,0.5,0.5", 0).least_norm_at_risk == F(3, 100)
    assert Spectra.read("1,1", 0).least_norm_at_risk == F(1, 4)
    assert Spectra.read("0.6 0.4\n0.3 0.7", 0).eigenvalues == (F(6, 10), F(7, 10))


@pytest.mark.parametrize(
    ("eigenvalues", "is_warned"),
    [
        ("0.60,0.42,0.70,0.30", True),
        ("0.60,0.43,0.70,0.30", False),
        ("0.60,0.70,0.80,0.38,0.30,0.20", True),
        ("0.60,0.70,0.80,0.37,0.30,0.20", False),
        ("0.52,0.48,0.50,0.50", False),
        ("0.53,0.47,0.50,0.50", True),
        ("0.60,0.40", False),
        ("0.60,0.40,0.70,0.30,0.90", False),
    ],
)
def test_numbers_that_pair_up_to_one(eigenvalues, is_warned):
    found = Spectra.read(eigenvalues, 0)
    assert bool(found.warnings) == is_warned and not found.notes
    assert not is_warned or f"of {len(found.eigenvalues) // 2} qubits" in found.warnings[0]


def test_a_purity_widens_the_bars_to_the_safe_side():
    assert widenings(F(1)) == (0, 0) and widenings(F(5, 8)) == (F(1, 4), F(3, 4))
    for purity in (F(501, 1000), F(9, 10), F(99, 100)):
        near, far = widenings(purity)
        assert (
            0 <= near - (1 - sqrt(2 * purity - 1)) / 2 < 5e-7
            and 0 <= far - near - sqrt(near) < 1e-6
        )
    for purity in (F(1, 2), F(1001, 1000)):
        with pytest.raises(critdb.InputError, match="above 1/2 and at most 1"):
            widenings(purity)


@pytest.mark.parametrize("L", [4, 7])
@pytest.mark.parametrize("tiny", [F(1, 10**6), F(1, 2**38), F(1, 2**58), F(1, 10**40)])
def test_a_class_is_ruled_out_by_any_shortfall_however_small(L, tiny):
    for point in [x for x in solved(L) if x.genuine][:: L - 2][:8]:
        rows, larger = (
            np.array([[point.denominator, *point.numerators]]),
            [F(1, 2) + x for x in point.beta],
        )
        for shift, is_out in ((0, False), (tiny, True)):
            found = Spectra.read([larger[0] - shift, *larger[1:]], 0)._replace(errors=(0,) * L)
            assert exclusion._are_ruled_out(rows, found).tolist() == [is_out]


def test_spectra_on_a_classes_tangent_are_told_the_inequality_that_they_break():
    """Here β·λ = |β|² for W3x1, whose first qubit must be pure."""
    found = {x.point.name: x for x in critdb.exclude("9/10,4/5,3/4,3/4")}["W3x1"]
    assert found.value == found.point.norm_squared
    assert (found.inequality, found.left_side) == ("λ1 ≥ 1/2", F(2, 5))
