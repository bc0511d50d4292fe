"""Factors and families of inexact states, at the edge of each verdict."""

from itertools import combinations

import numpy as np
import pytest

from critdb.descent.local import unfolded
from critdb.states import factors
from critdb.states.factors import split_of
from tests.states import samples
from tests.states.rounded_samples import (
    DECIMALS,
    KINDS,
    entangled,
    integer_state,
    rounded_text,
    unit,
    weak_product,
)
from tests.states.samples import dicke, disguised, gaussian, of_kets, reordered


def distance_to_products(state, L):
    """By the singular values of every cut."""
    cuts = (cut for size in range(1, L // 2 + 1) for cut in combinations(range(L), size))
    values = (np.linalg.svd(unfolded(state, cut), compute_uv=False) for cut in cuts)
    return min(np.linalg.norm(row[1:]) for row in values)


def test_a_weak_factor_is_found(catalogue):
    answer = catalogue.classify("(|00>+0.012|11>)(|00000>+|11111>)", tolerance=0.01)
    assert answer.factors == [[1, 2], [3, 4, 5, 6, 7]] and not answer.is_genuinely_entangled


@pytest.mark.parametrize("L", range(4, 17))
def test_a_seeded_product_is_split(L):
    random = np.random.default_rng(L)
    for _ in range(6 if L < 13 else 1):
        state, tolerance = weak_product(random, L)
        assert len(split_of(unit(state), tolerance).factors) > 1


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("noise", [1e-11, 1e-4, 0.05, 0.5, 10])
def test_the_verdict_changes_at_the_distance_of_the_nearest_cut(kind, noise):
    random = np.random.default_rng(0)
    product = np.kron(entangled(random, kind, 3), entangled(random, kind, 4))
    state = reordered(product, random.permutation(7)) + noise * unit(gaussian(random, 2**7))
    state = unit(state)
    distance = distance_to_products(state, 7)
    assert split_of(state, 0.999 * distance) == ([list(range(7))], True)
    assert len(split_of(state, 1.001 * distance).factors) > 1


@pytest.mark.parametrize("strength", [1.01, 20])
def test_a_weak_factor_of_sixteen_qubits(strength):
    weak = unit(of_kets("00") + strength * 1e-3 * of_kets("11"))
    state = np.kron(weak, unit(dicke(14, 0) + dicke(14, 14)))
    assert split_of(state, 1e-3) == ([[0, 1], list(range(2, 16))], True)


@pytest.mark.parametrize("kind", KINDS)
def test_sixteen_qubits_are_shown_to_be_entangled_at_a_coarse_tolerance(kind):
    state = entangled(np.random.default_rng(0), kind, 16)
    assert split_of(state, 0.01) == ([list(range(16))], True)


def test_an_unfinished_search_says_so(catalogue, monkeypatch):
    monkeypatch.setattr(factors, "_MOST_WORK", 0)
    cluster = "|0000> + |0011> + |1100> - |1111>"
    answer = catalogue.classify(cluster, tolerance=1e-6)
    assert answer.factors == [[1, 2, 3, 4]] and not answer.is_genuinely_entangled
    assert dict(answer.facts())["genuinely entangled"].startswith("not established")
    assert "Genuine entanglement is not established" in " ".join(answer.warnings)
    assert catalogue.classify(cluster).is_genuinely_entangled


def test_a_split_that_may_not_be_the_finest_says_so(catalogue, monkeypatch):
    monkeypatch.setattr(factors, "_MOST_WORK", factors._LEAST_WORK)
    answer = catalogue.classify("|000>", tolerance=1e-6)
    assert answer.factors == [[1, 2], [3]]
    assert "The state may factorise further" in " ".join(answer.warnings)


def test_three_decimals_do_not_show_a_special_family(catalogue):
    text = "0.154|0000>+0.309|0011>-0.617|0101>+0.309|0110>-0.154|1010>+0.617|1111>"
    answer = catalogue.classify(text)
    assert answer.family is None and "tolerance" in answer.family_reason
    amplitudes = [1, 0, 0, 2, 0, -4, 2, 0, 0, 0, -1, 0, 0, 0, 0, 4]
    assert catalogue.classify(amplitudes).family == "L_a2b2"
    assert catalogue.classify(rounded_text(amplitudes, 8)).family == "L_a2b2"


@pytest.mark.parametrize("decimals", DECIMALS)
def test_a_rounded_integer_state_gets_no_wrong_family(catalogue, decimals):
    random = np.random.default_rng(decimals)
    for _ in range(8):
        amplitudes = integer_state(random)
        family = catalogue.classify(rounded_text(amplitudes, decimals)).family
        assert family in (catalogue.classify(amplitudes).family, None)


@pytest.mark.parametrize(("name", "state"), samples.families(1, 2j, -1 + 1j, 0.5 + 1j).items())
def test_a_family_is_kept_or_withheld_when_the_error_fills_the_tolerance(catalogue, name, state):
    random = np.random.default_rng(0)
    for tolerance, allowed in ((1e-10, {name}), (1e-5, {name, None}), (1e-3, {name, None})):
        moved = disguised(random, state, 1.5) + 0.99 * tolerance * unit(gaussian(random, 16))
        assert catalogue.classify(moved, tolerance=tolerance).family in allowed


def test_only_a_generic_state_is_named_at_a_coarse_tolerance(catalogue):
    generic = samples.families(1, 1j**0.5, 1j, 1j**1.5)["G_abcd"]
    assert catalogue.classify(generic, tolerance=1e-3).family == "G_abcd"
    for state, name in ((of_kets("0000 1111"), "G_abcd"), (dicke(4, 1), "L_ab3")):
        assert catalogue.classify(state, tolerance=1e-5).family == name
        assert catalogue.classify(state, tolerance=1.1e-5).family is None
