"""The kernel's algebra against dense matrices, and the walks on trees that plain Python can do."""

from itertools import product

import numpy as np
import pytest
import scipy.optimize
import scipy.stats

import critdb
from critdb.basics.progress import silent
from critdb.solver.bounds import tree_margin
from critdb.tree import kernel as k
from critdb.tree import sampling, thinning, walk
from critdb.tree.sampling import Estimate
from critdb.work.runners import Runner
from tests.helpers import spy_on


@pytest.mark.parametrize("L", [3, 4])
def test_one_constraint_implies_another_just_as_prefix_sums_say(L):
    rows, implies, _ = walk._rules(L)
    count, margin = 2**L, tree_margin(L)
    vertices = np.array(list(product((-1, 1), repeat=L)))
    assert rows[:count, :L].tolist() == vertices.tolist() == (-rows[count : 2 * count, :L]).tolist()
    assert set(rows[:count, k.LAST]) == {margin} and set(rows[count:, k.LAST]) == {1 - margin, 0}
    for (one, v), (other, w) in product(enumerate(vertices), repeat=2):
        assert implies[one, other] == (np.cumsum(w - v) >= 0).all()
        assert implies[count + one, count + other] == (np.cumsum(v - w) >= 0).all()
        assert implies[one, count + other] == (np.cumsum(-v - w) >= 0).all()
    root = walk._root(L)
    may_be_in = [n for n, v in enumerate(vertices[:-1]) if np.cumsum(v).max() > 0]
    assert root.lists[0, 1, : root.counts[0, k.OPEN]].tolist() == may_be_in[::-1]


@pytest.mark.parametrize("seed", range(4))
def test_a_programmes_solution_is_the_shortest_vector_or_there_is_none(seed):
    random, L = np.random.default_rng(seed), 6
    rows, outcomes = walk._rules(L).rows, set()
    for _ in range(40):
        numbers = [63, *random.choice(64, 4), *64 + random.choice(63, 2), *range(128, 134)]
        root = walk._root(L)
        state, counts = root.states[0].tolist(), root.counts[0].tolist()
        counts[k.CONSTRAINTS] = len(numbers)
        is_solved = k.solve(state, counts, rows.tolist(), numbers)
        matrix, bounds = rows[numbers, :L], rows[numbers, k.LAST]
        # Lawson and Hanson's reduction of the least-distance problem.
        system = np.vstack([matrix.T, bounds / tree_margin(L)])
        weights = scipy.optimize.lsq_linear(system, np.eye(L + 1)[L], (0, np.inf), "bvls").x
        rest = system @ weights - np.eye(L + 1)[L]
        outcomes.add(is_solved)
        assert is_solved == (np.linalg.norm(rest) > 1e-9)
        if is_solved:
            scale, active = -state[k.SOLUTION][k.LAST], rows[counts[: counts[k.ACTIVE]], :L]
            found = np.array(state[k.SOLUTION][:L]) / scale / tree_margin(L)
            assert np.allclose(found, -rest[:L] / rest[L])
            size, gram = len(active), active @ active.T
            assert scale == pytest.approx(np.linalg.det(gram) / 4 ** (size - 2))
            assert np.allclose(np.array(state)[:size, :size], scale * np.linalg.inv(gram))
    assert outcomes == {True, False}


def test_a_walk_may_pause_anywhere(monkeypatch):
    whole, runs = walk.walk(5, capacity=25), spy_on(monkeypatch, k, "solve_root")
    monkeypatch.setattr(k, "STEPS", 3)
    paused = walk.walk(5, capacity=25)
    assert paused[:3] == whole[:3] and paused.betas.tolist() == whole.betas.tolist()
    assert len(runs) == 4
    assert walk.walk(5, capacity=24).betas.tolist() == whole.betas.tolist()
    assert len(walk.walk(5).betas) == 0


@pytest.mark.parametrize(("split", "count"), [(3, 3), (8, 4), (14, 2), (99, 2)])
def test_the_shares_of_a_tree_add_up_to_it(split, count):
    parts = [walk.walk(6, k.Share(split, share, count), 200) for share in range(count)]
    whole = walk.walk(6, capacity=200)
    assert np.sum([part[:3] for part in parts], axis=0).tolist() == list(whole[:3])
    assert sorted(np.concatenate([x.betas for x in parts]).tolist()) == sorted(whole.betas.tolist())


def test_a_walk_that_is_not_thinned_is_exact(monkeypatch):
    whole, ticks = walk.walk(6), []
    monkeypatch.setattr(thinning, "STEPS", 100)
    found = walk.thinned(6, np.full(64, 1e9), 0, ticks.append)
    assert found[:4] == (*whole[:3], whole.nodes)
    assert len(ticks) == whole.nodes // 100 + 1 and ticks[0] >= 100 and ticks[-1] == whole.nodes
    assert walk.thinned(6, np.zeros(64), 0)[:4] == (0, 1, 0, 0)


def test_thinned_walks_are_unbiased():
    chances, whole = np.full(32, 30.0), walk.walk(5)
    walks = np.array([walk.thinned(5, chances, seed)[:4] for seed in range(200)])
    assert walks[:, :3].mean(axis=0) == pytest.approx(whole[:3], 0.05)
    assert walks[:, 3].mean() < 0.9 * whole.nodes


def test_an_interval_is_students():
    repeats = np.random.default_rng(0).normal(50, 9, sampling.REPEATS)
    bounds = scipy.stats.t.interval(0.95, 29, repeats.mean(), scipy.stats.sem(repeats))
    assert Estimate.of(repeats) == pytest.approx((repeats.mean(), *bounds), 1e-4)
    assert Estimate.of(np.eye(30)[0]).low == 0


def test_a_sample_follows_its_seed_and_reports_each_repeat():
    steps = []
    found = critdb.count(5, sample=3, seed=-7, jobs=1, progress=steps.append)
    assert found == critdb.count(5, sample=3, seed=7, jobs=1) and found.method == "sample"
    assert found.interval[0] <= 25 <= found.interval[1]
    assert [step[2:] for step in steps if step.stage == "sampling"] == [(n, 30) for n in range(31)]
    assert critdb.count(5, sample=3, jobs=1) == critdb.count(5, sample=3, seed=0, jobs=1)
    assert [critdb.count(L, sample=1, jobs=1).exact for L in (1, 3, 4)] == [True, True, False]


@pytest.mark.parametrize("L", [5, 9, 10])
def test_the_pilot_goes_from_the_root_down(L, monkeypatch):
    asked = []

    def thinned(L, chances, *_):
        asked.append(chances)
        return walk.Thinned(0, 0, 0, 0, np.arange(2.0**L, 0, -1) ** 2 + len(asked))

    monkeypatch.setattr(sampling, "thinned", thinned)
    sampling._pilot(L, 0)
    assert len(asked) == 32 * max(1, L - 8) and all((np.diff(x[x > 0]) >= 0).all() for x in asked)


def test_the_pace_is_the_median_time_of_a_node(monkeypatch):
    clock = iter(np.cumsum([5, 2] * 30))
    monkeypatch.setattr(sampling, "perf_counter", lambda: next(clock))
    monkeypatch.setattr(sampling, "thinned", lambda *_: walk.Thinned(9, 3, 1, 8, np.ones(16)))
    found = sampling.sample(4, 10, 0, Runner(), silent)
    assert found == ((9, 9, 9), (3, 3, 3), (1, 1, 1), 0.25)
