"""Arguments that are endless or far too large are refused with the true cause."""

from itertools import count, repeat

import pytest

import critdb


@pytest.mark.parametrize(
    "call",
    [
        lambda _: critdb.exclude([0.6] * 100_000),
        lambda _: critdb.exclude(repeat(0.6)),
        lambda _: critdb.exclude(repeat([0.6, 0.4])),
        lambda _: critdb.exclude([repeat(0.6)]),
        lambda _: critdb.exclude({"eigenvalues": repeat(0.6)}),
        lambda _: critdb.exclude([[0.6] * 5000] * 5000),
        lambda _: critdb.exclude("0.6,0.6,0.6", repeat(0.01)),
        lambda _: critdb.nearest("W3", points=repeat("W")),
        lambda catalogue: catalogue.get(repeat(0)),
        lambda catalogue: catalogue.count(L=count(1)),
        lambda catalogue: catalogue.count(depth=repeat(1)),
        lambda catalogue: catalogue.count(class_=repeat("W")),
        lambda catalogue: list(catalogue.render("csv", columns=repeat("beta"))),
        lambda catalogue: list(catalogue.render("latex", style=repeat("wide"))),
        lambda catalogue: catalogue.plot("polytope", L=4, coordinates=count(1)),
    ],
)
def test_an_endless_or_huge_collection_is_refused(catalogue, call):
    with pytest.raises(critdb.InputError, match=r"[Mm]ore than [\d,]+ "):
        call(catalogue)


def test_too_many_eigenvalues_are_refused_before_any_is_read():
    with pytest.raises(critdb.InputError, match="for 9001 qubits, and the limit is 16"):
        critdb.exclude([0.6] * 9000 + ["0.6.6"])


@pytest.mark.parametrize(
    "name",
    [
        *("GHZ17", "GHZ99999", "W123456", "|GHZ99999>", "GHZ_100", "W_{100}", "W(1000)", "GHZ₁₀₀"),
        *("Dicke(100,2)", "D_{100}^{50}", "GHZ 100", "W^{(100)}", "Bell ⊗ W99999"),
        pytest.param("GHZ" + "9" * 5000, id="5000 digits"),
    ],
)
def test_a_named_state_of_any_size_beyond_the_limit_is_too_large(name):
    with pytest.raises(critdb.StateError, match="the limit is 16 qubits"):
        critdb.classify(name)


@pytest.mark.parametrize("L", [10, 11])
@pytest.mark.parametrize("width", [200_001, 99_999_999_999, 10**30])
def test_a_very_wide_sample_must_be_confirmed(L, width):
    with pytest.raises(critdb.InputError, match="Add --confirm to start it"):
        critdb.count(L, sample=width)
