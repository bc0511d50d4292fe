"""The steps of the search for the nearest state, against dense NumPy."""

from itertools import permutations

import numpy as np
import pytest

import critdb
from critdb.measured import fidelity
from critdb.measured.density import read_measured
from critdb.measured.fidelity import _Search
from critdb.measured.tries import Tries, best, joined
from critdb.states.lower_bound import LowerBound
from critdb.states.two_bounds import minimise
from tests.helpers import edge_of, reduced_matrices, solved
from tests.states.samples import disguised, gaussian, local_product, of_kets, upper_kets

STATE = disguised(np.random.default_rng(0), gaussian(np.random.default_rng(0), 16))
PHI3 = next(point for point in solved(4) if point.name == "Phi3")


def weight_on_y(state, tries, place, points):
    point, numerators = points[tries.owner[place]], tries.numerators[:, place]
    vertices = 2 * (np.arange(len(state))[:, None] >> np.arange(point.L)[::-1] & 1) - 1
    upper = vertices @ numerators * point.denominator >= 2 * numerators @ numerators
    turned = local_product(fidelity._matrices(tries.rows[..., place]), state)
    return np.linalg.norm(turned[upper]) ** 2


def test_each_try_has_its_true_weight_and_sweeps_only_raise_it():
    points = solved(4)
    search = _Search(STATE, points)
    rows = search._rows(5)
    tries = search.in_best_orders(rows, 2)
    for step in range(3):
        weights = [weight_on_y(STATE, tries, n, points) for n in range(len(tries.owner))]
        assert tries.weight == pytest.approx(weights, abs=1e-5)
        tries, before = search.swept(tries, 1 + step), tries.weight
        assert (tries.weight > before - 1e-5).all() and tries.weight.sum() > before.sum()
    (best,) = _Search(STATE, [PHI3]).in_best_orders(rows[..., :1], 1).weight
    orders = np.array(sorted(set(permutations(PHI3.numerators)))).T
    assert np.array_equal(fidelity._orders_of(PHI3.numerators), orders)
    every = Tries(np.zeros(6, int), orders, rows[..., [0] * 6], np.zeros(6))
    assert best == pytest.approx(max(weight_on_y(STATE, every, n, [PHI3]) for n in range(6)), 1e-5)


def test_the_best_row_is_an_eigenvector():
    view = gaussian(np.random.default_rng(0), 2, 2, 3, 8)
    view[:, 1, :, 0], view[:, 0, :, 1] = 0, 0
    a, b = fidelity._best_row(view, np.ones((2, 1, 3, 8)))
    best = np.linalg.norm(view.transpose(3, 1, 0, 2).reshape(8, 2, 6), 2, axis=(1, 2))
    assert np.allclose(np.linalg.norm(a * view[:, 0] + b * view[:, 1], axis=(0, 1)), best)
    assert np.allclose(abs(a) ** 2 + abs(b) ** 2, 1)


def test_a_basis_is_carried_back_through_any_maps():
    random, outside = np.random.default_rng(0), ~upper_kets(PHI3)
    rows, maps = gaussian(random, 4, 2, 1), gaussian(random, 4, 2, 2)
    member = gaussian(random, 16) * ~outside
    state = local_product(np.linalg.inv(fidelity._matrices(rows[..., 0]) @ maps), member)
    basis = fidelity._matrices(fidelity._carried_back(rows, maps)[..., 0])
    assert np.abs(local_product(basis, state)[outside]).max() < 1e-9


def test_the_hints_are_the_classifiers_basis_and_eigenbases():
    state = disguised(np.random.default_rng(0), PHI3.witness.to_numpy())
    path = minimise(LowerBound.trivial(state), 1e-12, 0.0, careful=True)[:3]
    hints = fidelity._hints(state, path)
    own, eigen = (local_product(fidelity._matrices(hints[..., n]), state) for n in (0, 1))
    assert np.abs(own[~upper_kets(PHI3)]).max() < 1e-9
    assert np.allclose(
        reduced_matrices(eigen)[:, 1, 1], np.linalg.eigvalsh(reduced_matrices(state))[:, 1]
    )
    counts = [fidelity._hints(state, (path * 20)[:n]).shape[-1] for n in (3, 23, 24, 60)]
    assert counts == [4, 24, 13, 21]


def test_the_best_of_each_class_are_kept():
    owner, weight = np.array([1, 0, 1, 1, 0, 1, 1, 1]), np.array([3, 1, 9, 4, 2, 8, 5, 7.0])
    tries = Tries(owner, np.zeros((1, 8)), np.zeros((1, 2, 8)), weight)
    assert best(tries, 0, 1).weight.tolist() == [2, 9]
    assert best(tries, 0.5, 1).weight.tolist() == [2, 9, 8, 7]
    assert best(tries, 0.5, 4).weight.tolist() == [2, 1, 9, 8, 7, 5]


def test_a_try_is_varied_in_each_two_qubits():
    search = _Search(STATE, [PHI3])
    one = Tries(np.zeros(1, int), np.arange(4)[:, None], search._rows(1), np.zeros(1))
    varied = search.varied(one)
    moved = [tuple(np.flatnonzero(x != range(4))) for x in varied.numerators.T]
    turned = [tuple(np.flatnonzero(x)) for x in (varied.rows != one.rows).any(axis=1).T]
    pairs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    assert moved[1::2] == turned[2::2] == pairs and not any(moved[::2] + turned[1::2])
    assert (np.sort(varied.numerators, axis=0) == one.numerators).all()


def test_a_try_is_swept_until_it_gains_nothing(monkeypatch):
    search = _Search(STATE, [PHI3])
    one = Tries(np.zeros(1, int), np.arange(4)[:, None], search._rows(1), np.zeros(1))

    def gained(step):
        def swept(tries, sweeps):
            return tries._replace(weight=tries.weight + step * sweeps / 12)

        monkeypatch.setattr(search, "swept", swept)
        return round(search.converged(one).weight[0] / step)

    assert gained(1e-3) == 40 and edge_of(gained, 1e-12, 1e-3) == pytest.approx(2e-9, 1e-3)


def test_the_starts_cover_every_class_and_favour_likely_orders():
    state = gaussian(np.random.default_rng(0), 64)
    state, points = state / np.linalg.norm(state), solved(6)[-12:]
    search = _Search(state, points)
    spectra = np.linalg.eigvalsh(reduced_matrices(state))[:, 1]
    for share in (1, 1 / 8):
        tries = joined([tries for _, tries in search._starts(1, share)])
        assert set(tries.owner) == set(range(12))
        assert spectra @ tries.numerators[:, 0] == pytest.approx(
            np.sort(spectra)[::-1] @ points[0].numerators
        )


def repaired(matrix):
    try:
        return read_measured(matrix)
    except critdb.StateError:
        return None


def test_how_far_a_density_matrix_may_be_off():
    pure = np.outer(of_kets("00 11"), of_kets("00 11")) / 2
    skew, negative = np.zeros((4, 4)), np.diag([0, 1, -1, 0])
    skew[1, 2] = 2**0.5
    for change, edge, word in (
        (pure, 0.05, "trace"),
        (-pure, 0.05, "trace"),
        (skew, 0.025, "Hermitian"),
        (negative, 0.05, "negative"),
    ):

        def mended(size, change=change):
            return repaired(pure + size * change)

        assert edge_of(lambda x: mended(x) is None, 1e-3, 0.4) == pytest.approx(edge, 1e-3)
        noted = edge_of(lambda x: word in str(mended(x).read_as), 1e-14, 1e-9)  # noqa: B023
        assert noted == pytest.approx(1e-12, 1e-2, 0)
    found = repaired(np.diag([0.8, 0.23, -0.01, -0.01]))
    assert (found.weight, found.repair) == pytest.approx((0.8 / 1.03, 0.025))
    assert repaired(np.diag([1.02, 0, 0, 0])).repair == pytest.approx(0.02)
    gap = edge_of(lambda x: repaired(np.diag([0.5 + x / 2, 0.5 - x / 2, 0, 0])).warnings, 1e-4, 0.5)
    assert gap == pytest.approx(0.01, 1e-3)
    leading = repaired(np.outer([0.6j, 0, 0, -0.8j], [-0.6j, 0, 0, 0.8j])).vector
    assert np.allclose(leading, [-0.6, 0, 0, 0.8])
