"""The tree of up-sets, against the walk over flats and the published counts."""

import json
from pathlib import Path

import numpy as np
import pytest

import critdb
from critdb.basics.progress import silent
from critdb.proof.thresholds import PUBLISHED
from critdb.tree import walk
from critdb.tree.shares import all_points
from critdb.work.runners import Runner
from tests.helpers import run, run_without, slow


@pytest.mark.parametrize("L", [*range(1, 7), *slow(7, 8)])
def test_the_tree_meets_each_point_of_the_walk_over_flats_once(L):
    rows = np.concatenate(list(all_points(L, Runner(), silent))).tolist()
    assert sorted(rows) == sorted([p.denominator, *p.numerators] for p in critdb.solve(L))
    found = critdb.count(L, jobs=1)
    assert (found.points, found.exact, found.interval) == (len(rows), True, None)
    assert found.threshold_points == PUBLISHED[L][0]


@pytest.mark.slow
def test_machine_code_and_plain_python_walk_the_same_tree(monkeypatch):
    plain = walk.walk(6, capacity=10)
    monkeypatch.setattr(walk, "LEAST_COMPILED_L", 6)
    compiled = walk.walk(6, capacity=10)
    assert compiled[:3] == plain[:3]
    assert compiled.betas.tolist() == plain.betas.tolist()


@pytest.mark.slow
def test_a_stopped_count_resumes_with_the_shares_that_are_left():
    def stop(step):
        if step.done == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        critdb.count(7, jobs=1, work_dir="work", progress=stop)
    steps = []
    assert critdb.count(7, jobs=2, work_dir="work", progress=steps.append) == critdb.count(
        7, jobs=1
    )
    assert steps[0].done == 4
    assert not list(Path("work").iterdir())


def test_damaged_totals_are_counted_again():
    Path("critdb-count.work6").write_text("not totals" * 100)
    assert critdb.count(6, work_dir=".").points == 118


@pytest.mark.slow
def test_samples_are_unbiased_and_follow_their_seed():
    found = [critdb.count(8, sample=100, seed=seed, jobs=1) for seed in range(6)]
    assert np.mean([each.points for each in found]) == pytest.approx(32_221, rel=0.05)
    assert sum(each.interval[0] <= 32_221 <= each.interval[1] for each in found) >= 5
    assert not found[0].exact
    assert found[0] == critdb.count(8, sample=100, seed=0, jobs=1) != found[1]


@pytest.mark.slow
def test_the_command():
    assert "118, exactly" in run("count", "--L", 6).stdout
    answer = json.loads(run("count", "--L", 5, "--format", "json").stdout)
    assert (answer["points"], answer["threshold_points"]) == (25, 7)
    assert "the 95% interval is" in run("count", "--L", 8, "--sample", 20, "--jobs", 1).stdout
    assert not list(Path().iterdir())


@pytest.mark.parametrize("L", [0, 12, 10**9, True, 2.5, "7"])
def test_an_L_beyond_the_arithmetic_is_refused(L):
    with pytest.raises(critdb.InputError, match="from 1 to 11"):
        critdb.count(L, sample=10)


@pytest.mark.slow
def test_ten_qubits_wait_for_confirmation():
    with pytest.raises(critdb.InputError, match=r"of CPU time.*--confirm"):
        critdb.count(10)


def test_a_plain_install_counts_small_trees_and_names_the_extra_for_large_ones():
    assert "118, exactly" in run_without("numba", "count", "--L", "6").stdout
    assert "critdb[fast]" in run_without("numba", "count", "--L", "9").stderr
