"""Each sentence that is printed about a whole class, on generic states of its Y by dense NumPy."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import critdb
from critdb.lookup.on_demand import OnDemand
from critdb.solver.least_norm import least_norm_point
from tests.helpers import reduced_matrices, run, sample, slow, solved
from tests.states.samples import dicke, disguised, gaussian, upper_kets

COUNTEREXAMPLE = "L9.4.2-1-1-1-1-1-1-1-1"


class Holding(OnDemand):
    """Just these points, of an L that would take too long to build."""

    def __init__(self, *points):
        self.points = points

    def matching(self, filters):
        return filter(filters.passes, self.points)


@cache
def points_of(L):
    """All up to L = 7. Beyond, feet of random vertices, and some of them beside pure qubits."""
    if L <= 7:
        return solved(L)
    random, catalogue = np.random.default_rng(L), critdb.Catalogue("absent.sqlite")
    betas = [(Fraction(1, 2),) * pure + (Fraction(1, 4),) * (L - pure) for pure in (L - 8, L - 4)]
    for pure in (0, 0, 0, 0, 1, 1, 1, 1, 2, 3):
        kets = np.flatnonzero(dicke(L - pure, random.integers((L - pure + 1) // 2, L - pure)))
        foot = least_norm_point(random.choice(kets, random.integers(3, 2 * L)), L - pure)
        betas.append((Fraction(1, 2),) * pure + tuple(map(abs, foot)))
    return [catalogue.get(beta) for beta in betas if sum(x != Fraction(1, 2) for x in beta) != 1]


def product_cuts(state):
    """The sets of qubits, as masks, that the state is a product across."""
    L = len(state).bit_length() - 1
    kets, top = np.arange(2**L), np.abs(state).argmax()
    return [
        mask
        for mask in range(1, 2 ** (L - 1))
        if np.allclose(
            state[kets & mask | top & ~mask] * state[top & mask | kets & ~mask],
            state * state[top],
            rtol=0,
            atol=1e-13,
        )
    ]


def holds_a_product(random, point):
    """Whether a product of generic states on two parts of the face has the class's β."""
    L, numerators = point.L, np.array(point.numerators)
    catalogue = critdb.Catalogue("absent.sqlite")
    for mask in range(1, 2 ** (L - 1)):
        side = (mask >> np.arange(L) & 1).astype(bool)
        if 2 * (numerators[side] ** 2).sum() % point.denominator:
            continue
        try:
            parts = [catalogue.get(np.array(point.beta)[some]) for some in (side, ~side)]
        except critdb.NotFoundError:
            continue
        state = disguised(random, np.kron(*(part.witness.to_numpy() for part in parts)), 1.3)
        return catalogue.classify(state).point == point
    return False


@pytest.mark.parametrize("L", [*range(2, 7), 9, *slow(7, 8, 10, 11, 12)])
def test_what_is_said_of_a_class_holds_for_its_states(L):
    random = np.random.default_rng(L)
    for point in sample(points_of(L), {9: 20, 10: 6, 11: 3, 12: 2}.get(L, 12)):
        upper = upper_kets(point)
        state = gaussian(random, 2**L) * upper
        state /= np.linalg.norm(state)
        larger = np.linalg.eigvalsh(reduced_matrices(disguised(random, state, 2)))[:, 1]
        pure = (np.linalg.eigvalsh(reduced_matrices(state))[:, 0] < 1e-13).sum()

        said = point.genuine_text
        assert said.partition(":")[0] == point.genuine_word
        assert ("fully separable" in said) == (pure == L)
        assert ("an unentangled qubit" in said) == (0 < pure < L)
        assert (point.genuine_word == "no") == bool(product_cuts(state))
        assert (said == "yes") != holds_a_product(random, point)
        assert said != "yes" or not product_cuts(point.witness.to_numpy())

        # The highest entropy, the inequality of exclude, and the dimension with the Morse index.
        assert 1 - np.mean(larger**2 + (1 - larger) ** 2) <= point.entropy + 1e-12
        assert np.sort(larger - 0.5)[::-1] @ point.beta >= point.norm_squared - 1e-12
        lowered = state[np.flatnonzero(~upper)[:, None] | 1 << np.arange(L)]
        dimension = upper.sum() - 1 + (np.linalg.matrix_rank(lowered) if lowered.size else 0)
        assert (point.dimension, point.morse_index) == (dimension, 2 * (2**L - 1 - dimension))

        assert not list(critdb.exclude(larger, lookup=Holding(point)))


def test_an_entry_of_one_half_need_not_make_its_qubit_pure():
    state = np.append(np.arange(256) == 255, dicke(8, 6))
    larger = np.linalg.eigvalsh(reduced_matrices(state))[:, 1]
    assert larger == pytest.approx([28 / 29] + [22 / 29] * 8)
    catalogue = critdb.Catalogue()
    point = catalogue.classify(state).point
    assert (point.label, point.class_, point.genuine) == (COUNTEREXAMPLE, "partly-separable", False)
    needs_one = catalogue.get([Fraction(1, 2)] + [0] * 8)
    exclusion = critdb.exclude("28/29" + ",22/29" * 8, lookup=Holding(point, needs_one))
    assert [violation.point for violation in exclusion] == [needs_one]
    assert "genuine            not always" in run("show", COUNTEREXAMPLE).stdout


def test_ghz_is_not_always_genuine_in_every_table(sqlite5):
    for options in ([], ["--format", "latex", "--columns", "name,genuine"]):
        lines = run("query", "--L", "4", *options, "--db", sqlite5).stdout.splitlines()
        assert [line for line in lines if "not always" in line] == [x for x in lines if "GHZ" in x]


def test_a_name_is_the_classs_and_not_its_critical_states(catalogue):
    table = "".join(catalogue.render("latex", L=5))
    assert r" & $\mathrm{D}_{5}^{2}$ & " in table
    assert "named after a state that it contains" in table


@pytest.mark.parametrize(
    ("L", "name", "said"),
    [
        (6, "BiSep", "A class named BiSep exists only for 3 and 4 qubits."),
        (5, "phi3", "A class named Phi3 exists only for 4 qubits."),
        (4, "Dicke2", "A class named Dicke2 exists only for 5 or more qubits."),
        (2, "w", "A class named W exists only for 3 or more qubits."),
    ],
)
def test_a_name_that_an_L_lacks_is_no_empty_class(sqlite8, L, name, said):
    for options in ([], ["--count"], ["--format", "csv"]):
        message = run("query", "--L", L, "--class", name, *options, "--db", sqlite8).stderr
        assert said in message and "complete" not in message
