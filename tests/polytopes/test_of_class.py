import json
from fractions import Fraction
from itertools import combinations_with_replacement, permutations, product

import numpy as np
import pytest
from scipy.spatial import HalfspaceIntersection

import critdb
from critdb.points.cube import heights_of
from critdb.polytopes import generic_state
from critdb.polytopes.generic_state import cut_by_a_generic_state
from critdb.polytopes.of_class import polytope_of, solid_of, uncut_solid
from critdb.solver.closure import classes_below
from critdb.solver.raising import reaches, upper_kets
from tests.helpers import reduced_matrices, sample, sized, slow, solved

POINTS = [point for L in range(1, 7) for point in solved(L)]


def obeys(polytope, spectra):
    return all(np.dot(each.coefficients, spectra) >= each.bound for each in polytope.inequalities)


@pytest.mark.parametrize(
    ("L", "vertices", "most", "facets"),
    [(3, 12, 5, 6), (4, 62, 12, 14), (5, 435, 30, 19), (6, 5549, 80, 29)],
)
def test_the_known_counts(L, vertices, most, facets):
    counts = [len(set(polytope_of(point.beta).vertices)) for point in solved(L)]
    assert (sum(counts), max(counts)) == (vertices, most)
    assert max(len(solid_of(point.beta).facets()) for point in solved(L)) == facets


def test_the_four_qubit_polytopes_of_walter_et_al():
    own = {p.name: ", ".join(map(str, polytope_of(p.beta).inequalities)) for p in solved(4)}
    assert own == {
        "Sep": "λ1 ≥ 1/2, λ2 ≥ 1/2, λ3 ≥ 1/2, λ4 ≥ 1/2",
        "TriSep": "λ1 ≥ 1/2, λ2 ≥ 1/2",
        "W3x1": "λ1 ≥ 1/2, λ2 + λ3 + λ4 ≥ 1/2",
        "W": "λ1 + λ2 + λ3 + λ4 ≥ 1",
        "BiSep": "λ1 ≥ 1/2",
        "Phi3": "λ1 + λ2 + λ3 ≥ 1/2, λ1 + λ2 + λ4 ≥ 1/2",
        "Phi2": "λ1 + λ2 + λ3 ≥ 1/2",
        "Phi1": "2λ1 + λ2 + λ3 + λ4 ≥ 1/2",
        "GHZ": "",
    }


def test_the_nearest_point_to_the_origin_is_beta():
    for point in POINTS:
        polytope = polytope_of(point.beta)
        assert obeys(polytope, point.beta)
        assert min(np.dot(point.beta, v) for v in polytope.vertices) == point.norm_squared


def test_qhull_finds_the_same_vertices_from_the_printed_inequalities():
    for point in (p for p in POINTS if p.L > 2 and max(p.beta) < 0.5):
        (vertices, own), unit, ones = (
            polytope_of(point.beta),
            np.eye(point.L),
            np.ones((point.L, 1)),
        )
        rows = [[-unit, 0 * ones], [unit, -ones / 2], [1 - 2 * unit, ones * (2 - point.L) / 2]]
        rows = np.vstack([np.block(rows), *([*-np.array(n), float(bound)] for n, bound in own)])
        corners = np.array(vertices, float)
        found = HalfspaceIntersection(rows, corners.mean(axis=0)).intersections
        assert set(map(tuple, found.round(7))) == set(map(tuple, corners.round(7)))


@pytest.mark.parametrize("L", [3, 4, 5, *slow(6)])
def test_a_polytope_lies_within_each_one_above_it_in_some_order(L):
    betas = tuple(point.beta for point in solved(L))
    solids, orders = list(map(solid_of, betas)), [(0, *p) for p in permutations(range(1, L + 1))]
    for upper, lowers in zip(solids, classes_below(betas), strict=True):
        for lower in lowers:
            corners = solids[lower].vertices
            assert any((corners[:, order] @ upper.half_spaces.T >= 0).all() for order in orders)


def test_if_any_order_of_the_spectra_is_inside_then_so_is_the_falling_one():
    """Sorting swaps neighbours that rise, and no such swap leaves a polytope."""
    for point in POINTS:
        solid, unit = solid_of(point.beta), np.eye(point.L + 1, dtype=np.int64)
        for qubit in range(1, point.L):
            corners = solid.cut(unit[qubit + 1] - unit[qubit]).vertices
            corners[:, [qubit, qubit + 1]] = corners[:, [qubit + 1, qubit]]
            assert (corners @ solid.half_spaces.T >= 0).all()


@pytest.mark.parametrize("L", sized([3, 4, 5], [3, 4, 5, 6]))
def test_no_inequality_with_a_negative_coefficient_cuts_further(L):
    signs, rows = np.array(list(product((-1, 1), repeat=L))), set()
    for normal in combinations_with_replacement(range({3: 2, 4: 3, 5: 4, 6: 6}[L]), L):
        for level in set(signs @ normal) if np.gcd.reduce(normal) == 1 else ():
            on = signs[signs @ normal == level]
            if np.linalg.matrix_rank(on - on[0]) == L - 1:
                rows |= {(level, *order) for order in permutations(normal)}
    images = np.array(list(rows))[:, None] * np.insert(signs, 0, 1, axis=1)
    rows = np.unique(images.reshape(-1, L + 1), axis=0)
    assert len(rows) == 2 * {3: 20, 4: 140, 5: 3254, 6: 252434}[L]
    outside = ((rows[:, 1:] @ signs.T < rows[:, :1]) << np.arange(2**L, dtype=np.uint64)).sum(
        axis=1
    )
    negative = (rows[:, 1:] < 0) @ (1 << np.arange(L)[::-1])
    for point in solved(L):
        upper, corners = upper_kets(point.beta), solid_of(point.beta).vertices
        sizes = np.bitwise_count(outside & np.uint64(upper))
        few = np.flatnonzero(sizes < np.bitwise_count(negative))
        for turned in range(2**L):
            tried = few[(sizes[few] == turned.bit_count()) & (negative[few] & turned == turned)]
            heights = (rows[tried] * [-1, *-2 * signs[turned]]) @ corners.T
            for missing in (outside[tried[(heights < 0).any(axis=1)]] & np.uint64(upper)).tolist():
                assert not reaches(upper & ~missing, missing, turned)


def test_random_states_break_no_inequality():
    """Amplitudes of very different sizes come near the facets."""
    random, least = np.random.default_rng(0), []
    for point in POINTS[1:]:
        shape = (400, 2**point.L)
        states = random.normal(size=shape) * np.exp(
            random.random((400, 1)) * 4 * random.normal(size=shape)
        )
        states = (
            states * np.exp(6j * random.random(shape)) * (np.array(heights_of(point.beta)) >= 0)
        )
        states /= np.linalg.norm(states, axis=1, keepdims=True)
        halves = (states.reshape(400, 2**q, 2, -1) for q in range(point.L))
        matrices = np.array([np.einsum("naib,najb->nij", x, x.conj()) for x in halves])
        spectra = np.linalg.eigvalsh(matrices)[..., 1] - 0.5
        own = polytope_of(point.beta).inequalities
        least += [(np.dot(each.coefficients, spectra) - float(each.bound)).min() for each in own]
    assert min(least) > -1e-12 and np.median(least) < 0.2


def test_the_catalogue_gives_a_polytope_or_says_what_is_known(catalogue):
    half = Fraction(1, 2)
    assert catalogue.polytope("L3.2.1-0-0") == (((half,) * 3, (half, 0, 0)), (((1, 0, 0), half),))
    with pytest.raises(critdb.InputError, match=r"only one inequality .*: 3λ1 .* 3λ8 ≥ 9"):
        catalogue.polytope(catalogue.get("W", L=8))


@pytest.mark.parametrize("L", [1, 2, 3, 4, 5, *slow(6)])
def test_the_search_at_vertices_agrees_with_trying_every_hyperplane(L):
    for point in sample(solved(L), 12):
        found = cut_by_a_generic_state(uncut_solid(point.beta), point.beta)
        assert sorted(found.vertices.tolist()) == sorted(solid_of(point.beta).vertices.tolist())


@pytest.mark.parametrize(
    ("name", "vertices"), [("GHZ7", 121), ("W7", 22), ("|1> x GHZ6", 58), ("Sep7", 1)]
)
def test_polytopes_of_seven_qubits_with_known_vertices(catalogue, name, vertices):
    """GHZ has every product of pure qubits and one mixed group, and W those with one pair."""
    assert len(catalogue.polytope(name).vertices) == vertices


@pytest.mark.parametrize("place", range(50, 1107, sized(300, 150)))
def test_random_states_of_seven_qubits_lie_in_the_polytope_of_their_class(place):
    point, random = solved(7)[place], np.random.default_rng(place)
    polytope = polytope_of(point.beta)
    # β is the nearest point to the origin.
    assert obeys(polytope, point.beta)
    assert min(np.dot(point.beta, each) for each in polytope.vertices) == point.norm_squared
    for _ in range(200):
        state = random.normal(size=256).view(complex) * np.exp(3 * random.normal(size=128))
        state *= np.array(heights_of(point.beta)) >= 0
        spectra = np.linalg.eigvalsh(reduced_matrices(state / np.linalg.norm(state)))[:, 1] - 0.5
        assert obeys(polytope, spectra + 1e-12)


def test_a_search_that_fails_is_undecided(monkeypatch):
    monkeypatch.setattr(generic_state, "reaches", lambda *_: False)
    beta = solved(3)[2].beta
    with pytest.raises(critdb.CritdbError, match="undecided"):
        cut_by_a_generic_state(uncut_solid(beta), beta)


def test_an_export_has_seven_qubits_only_on_request(catalogue):
    def exported(**filters):
        text = catalogue.render("jsonl", table="polytopes", class_="w", **filters)
        return [len(json.loads(line)["beta"]) for line in "".join(text).splitlines()]

    assert exported() == [3, 4, 5, 6] and exported(L="6..7") == [6, 7]
