"""Factors, orbits and families."""

from collections import Counter
from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import critdb
from tests.helpers import run, sized
from tests.states import samples
from tests.states.samples import dicke, disguised, gaussian, of_kets, reordered

CLUSTER = of_kets("0000 0011 1100") - of_kets("1111")


@given(st.lists(st.integers(1, 4), min_size=1, max_size=3), st.integers(0, 2**32))
def test_the_factors_of_a_product_are_found_in_any_order(catalogue, sizes, seed):
    random = np.random.default_rng(seed)
    kinds = [
        lambda n: gaussian(random, 2**n),
        lambda n: dicke(n, 1),
        lambda n: dicke(n, 0) + dicke(n, n),
    ]
    state = reduce(np.kron, [random.choice(kinds)(size) for size in sizes])
    order = random.permutation(sum(sizes))
    owners = np.repeat(range(len(sizes)), sizes)[order]
    expected = sorted((np.flatnonzero(owners == n) + 1).tolist() for n in range(len(sizes)))
    answer = catalogue.classify(disguised(random, reordered(state, order), 2))
    assert answer.factors == expected
    assert answer.is_genuinely_entangled == (len(sizes) == 1 and sizes[0] > 1)


@pytest.mark.parametrize(
    ("state", "dimension"),
    [
        (of_kets("0000 0011 1100 1111"), 6),
        (of_kets("0000 1111"), 9),
        (CLUSTER, 10),
        (dicke(4, 2), 11),
        (gaussian(np.random.default_rng(0), 16), 12),
        (dicke(3, 1), 6),
        (of_kets("00000"), 5),
    ],
)
def test_orbit_dimensions(catalogue, state, dimension):
    for given_ in (state, disguised(np.random.default_rng(0), state)):
        assert catalogue.classify(given_).orbit_dimension == dimension


@pytest.mark.slow
def test_the_nine_families_are_named_and_never_wrongly(catalogue):
    random = np.random.default_rng(0)
    outcomes = Counter()
    for _ in range(sized(15, 40)):
        for name, state in samples.disguised_families(random):
            answer = catalogue.classify(state)
            assert answer.family in (name, None) and bool(answer.family) != bool(
                answer.family_reason
            )
            outcomes[answer.family] += 1
    assert len(set(outcomes) - {None}) == 9 and outcomes[None] < 0.05 * outcomes.total()


def test_coarse_input_gets_no_wrong_family(catalogue):
    random = np.random.default_rng(1)
    for decimals in (3, 5, 8):
        for name, state in samples.families(*gaussian(random, 4)).items():
            assert catalogue.classify(disguised(random, state).round(decimals)).family in (
                name,
                None,
            )


def test_the_cluster_state_and_two_bell_pairs_read_differently():
    cluster = run("classify", "|0000> + |0011> + |1100> - |1111>").stdout
    pairs = run("classify", "(|00> + |11>)_{13} (|00> + |11>)_{24}").stdout
    assert "nearly every state" in cluster and "genuinely entangled     yes" in cluster
    assert "(1, 3) ⊗ (2, 4)" in pairs


@pytest.mark.parametrize(
    ("state", "is_warned"),
    [
        ("|000> + 1e-13|111>", True),
        ("|000> + 1.0*10^-30|111>", True),
        ("|000> + 10^-30|111>", False),
        ("|+++> + 1e-14|--->", True),
        (np.array([1, 0, 0, 1e-13]), True),
        ("|000> + 1e-9|111>", False),
        ("|00> + cos(pi/2)|11>", False),
        (np.array([1, 0, 0, 6.123233995736766e-17]), False),
    ],
)
def test_typed_input_that_the_tolerance_moves(state, is_warned):
    assert (
        "counts it as zero" in " ".join(critdb.Catalogue().classify(state).warnings)
    ) == is_warned


@pytest.mark.parametrize(
    ("small", "bound"), [(0.0185, "0.02"), (0.00093, "0.001"), (3.1e-5, "4e-5")]
)
def test_the_distance_of_a_neighbour_is_rounded_up_to_one_digit(small, bound):
    (warning,) = critdb.classify(f"|000> + {small}|111>", tolerance=1e-9).warnings
    assert f"Sep (L3.2.1-1-1) lies within a distance of {bound}." in warning
