import json
import pickle
from itertools import permutations, product

import numpy as np
import pytest

import critdb
from critdb.arithmetic import exact_numbers
from critdb.polytopes import obstacles
from critdb.polytopes.approach import gap_at
from critdb.polytopes.cutting import solid_within
from tests.helpers import run, sample, sized, slow, solved
from tests.polytopes.samples import as_text, integer_state, worst_violation
from tests.states.samples import (
    dicke,
    disguised,
    families,
    gaussian,
    of_kets,
    reordered,
    sparse,
    upper_kets,
)

PAIRS = "|0000> + |0011> + |1100> + |1111>"


@pytest.mark.parametrize(
    ("state", "vertices"),
    {
        **{"GHZ4": 12, "W4": 7, "Bell ⊗ Bell": 4, "W3 ⊗ W3": 16, "Dicke(5,2)": 26},
        **{"Dicke(6,2)": 51, "GHZ7": 121, "Dicke(7,2)": 92, "W8": 29, "Dicke(8,3)": 239},
        **{"|0>": 1, "Bell": 2, "|0> ⊗ W3 ⊗ |1>": 4, "Bell ⊗ |0> ⊗ GHZ3": 10},
    }.items(),
)
def test_named_states(state, vertices):
    found = critdb.orbit_polytope(state)
    assert (found.status, len(found.vertices), found.undetermined) == ("decided", vertices, set())
    # The listed inequalities describe the same polytope as the vertices.
    assert set(solid_within(found.L, found.inequalities).exact_vertices()) == set(found.vertices)


@pytest.mark.parametrize("L", [1, 2, 3, 4, 5, *slow(6)])
def test_a_generic_state_has_the_polytope_of_its_class(catalogue, L):
    random = np.random.default_rng(L)
    for point in sample(solved(L), 12):
        state = random.integers(1, 1000, 2**L) * upper_kets(point)
        found = critdb.orbit_polytope(as_text(state))
        assert found.status == "decided" and found.is_whole_class and not found.beyond_class
        assert (found.vertices, found.inequalities) == catalogue.polytope(point)


def test_four_qubits_have_the_seven_polytopes_of_walter_et_al():
    kinds = {}
    values = sized([[0, 1]] * 4, [[0, 1, -1, 3], [0, 1], [0, 1, 2], [0, 1]])
    for parameters in product(*values):
        for state in families(*parameters).values():
            if state.any() and critdb.classify(state).is_genuinely_entangled:
                vertices = critdb.orbit_polytope(state).vertices
                kinds[frozenset(vertices)] = np.array(vertices, float)
    shapes = {
        max(tuple(sorted(map(tuple, rows[:, order]))) for order in permutations(range(4)))
        for rows in kinds.values()
    }
    assert sorted(map(len, shapes)) == [7, 8, 9, 10, 10, 12, 12]


@pytest.mark.parametrize("seed", range(20))
def test_a_disguise_and_a_new_order_keep_the_polytope(seed):
    random, L = np.random.default_rng(seed), 3 + seed % 4
    state, order = sparse(random, L), random.permutation(L)
    plain, hidden = map(critdb.orbit_polytope, (state, disguised(random, reordered(state, order))))
    assert plain.status == hidden.status == "decided"
    assert {tuple(np.array(each)[order]) for each in plain.vertices} == set(hidden.vertices)
    assert plain.is_whole_class == hidden.is_whole_class != bool(plain.beyond_class)
    assert worst_violation(random, state, plain) < 1e-12
    assert min(np.dot(plain.beta, each) for each in plain.vertices) == plain.point.norm_squared


@pytest.mark.parametrize("L", [4, 5, 6, 7, *slow(8)])
def test_an_exact_disguise_keeps_the_polytope(L):
    plain, hidden = (
        critdb.orbit_polytope(as_text(x)) for x in integer_state(np.random.default_rng(L), L)
    )
    assert plain.status == hidden.status == "decided"
    assert (plain.vertices, plain.inequalities) == (hidden.vertices, hidden.inequalities)


@pytest.mark.parametrize("size", ["1", "10^-8", "10^-12", "10^-30", "sqrt(2)*10^-100", "exp(-200)"])
@pytest.mark.parametrize(
    ("state", "ket", "alone", "vertices"),
    [(PAIRS, "0110", 4, 8), ("W4", "1111", 7, 12), ("|00000>", "11111", 1, 27)],
)
def test_a_tiny_exact_term_counts_in_full(state, ket, size, alone, vertices):
    found = critdb.orbit_polytope(f"{state} + {size}|{ket}>")
    assert (found.status, len(found.vertices)) == ("decided", vertices)
    assert len(critdb.orbit_polytope(state).vertices) == alone


@pytest.mark.parametrize("size", 10.0 ** np.arange(-8, 0))
def test_a_term_near_the_tolerance_gives_one_of_the_two_polytopes_or_a_bound(size):
    state = dicke(4, 1) / 2 + size * of_kets("1111")
    found = critdb.orbit_polytope(disguised(np.random.default_rng(0), state, 1), tolerance=1e-6)
    if size < 1e-6:
        assert len(found.vertices) == 7 and "vertices" in found.undetermined
    elif size > 1e-6:
        assert len(found.vertices) == 12 and not found.inequalities
    assert found.status == "decided" or 1e-6 <= size < 0.1


@pytest.mark.parametrize("decimals", [2, 3, 4, 6])
def test_rounding_never_reaches_a_vertex_that_the_true_state_cannot(decimals):
    random = np.random.default_rng(decimals)
    for _ in range(4):
        state = sparse(random, 4)
        true, found = map(critdb.orbit_polytope, (state, disguised(random, state).round(decimals)))
        reached = set(found.vertices) - set(found.unreached)
        assert all(each.holds_at(vertex) for each in true.inequalities for vertex in reached)
        assert ("vertices" in found.undetermined) == bool(found.inequalities or found.unreached)


def test_an_accidental_zero_in_pinned_bases_is_no_obstacle():
    random = np.random.default_rng(0)
    state = gaussian(random, 8) * (np.arange(8) > 0)
    ones = np.ones(3, int)
    accident = obstacles.Obstacle(np.array([np.eye(2, dtype=complex)] * 3), ones > 0, ones, 1)
    assert not obstacles._survives_turns(state / np.linalg.norm(state), 1e-6, accident, random)


def test_the_gap_is_less_than_the_distance_from_any_facet_of_a_class(catalogue):
    polytopes = [catalogue.polytope(point) for point in solved(5)]
    for vertex in {vertex for each in polytopes for vertex in each.vertices}:
        for facet in {facet for each in polytopes for facet in each.inequalities}:
            height = abs(facet.left_side(vertex) - facet.bound)
            assert not height or height / np.linalg.norm(facet.coefficients) >= gap_at(vertex)


def test_abandoned_exact_work_gives_only_what_holds_for_every_state(monkeypatch):
    monkeypatch.setattr(exact_numbers, "MOST_SECONDS", 0)
    found = critdb.orbit_polytope("|0001> + |0010> + |0100> + |1000>")
    assert (found.status, found.inequalities, found.point) == ("bounded", (), None)
    assert {"vertices", "is_whole_class"} <= found.undetermined and found.warnings


def test_the_command():
    text = run("polytope", f"{PAIRS} + |0110>").stdout
    assert text.startswith("polytope                 smaller than that of its class: it has 8")
    assert "λ2 + λ3 + λ4 - λ1 ≥ 0" in text and "confirmed to 64 digits" in text
    assert "the whole polytope of its class" in run("polytope", "-|001>+|010>+|100>").stdout
    assert "within the tolerance of 0.001" in run("polytope", "W3", "--tolerance", "1e-3").stdout
    found = json.loads(
        run("polytope", "|0> ⊗ Bell", "--qubit-order=little", "--format=json").stdout
    )
    assert found["vertices"] == [["1/2", "1/2", "1/2"], ["0", "0", "1/2"]]
    assert found["inequalities"] == [{"coefficients": [0, 0, 1], "bound": "1/2"}]
    assert (found["status"], found["unreached"], found["tolerance"]) == ("decided", [], 1e-12)
    assert "only for up to 8 qubits" in run("polytope", "W9", status=2).stderr


def test_a_bounded_answer_lists_its_open_vertices():
    found = critdb.orbit_polytope("GHZ5", tolerance=0.05)
    assert found.status == "bounded" and set(found.unreached) < set(found.vertices)
    assert found.is_whole_class is None and "vertices not reached" in dict(found.facts())
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()


def test_the_figure_shows_the_state_within_its_class(catalogue):
    axes = catalogue.plot("polytope", "state.pdf", state=f"{PAIRS} + |0110>").axes[0]
    leftmost = {each.get_label(): each.get_xy()[:, 0].min() for each in axes.patches}
    assert list(leftmost.values()) == [-0.5, -0.5, 0] and list(leftmost)[-1] == "the state"
    assert "W" in catalogue.plot("polytope", state="W3").axes[0].get_title()
    for options in ({"point": "W3"}, {"L": 3}, {"state": "|0>"}):
        with pytest.raises(critdb.InputError):
            catalogue.plot("polytope", **{"state": "W3"} | options)
