"""The tree of up-sets, against the walk over flats and the published counts."""

import inspect
import json
import os
import re
import resource
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import critdb
from critdb.basics.progress import silent
from critdb.proof.thresholds import PUBLISHED
from critdb.tree import walk, whole_count
from critdb.tree.sampling import Estimate, Sample
from critdb.tree.shares import all_points
from critdb.work.runners import Runner
from critdb.work.spool import Spool
from tests.helpers import run, run_without, sized, slow, solved


@pytest.mark.parametrize("L", [*range(1, 7), *slow(*sized([7], [7, 8]))])
def test_the_tree_meets_each_point_of_the_walk_over_flats_once(L):
    rows = np.concatenate(list(all_points(L, Runner(), silent))).tolist()
    assert sorted(rows) == sorted([p.denominator, *p.numerators] for p in solved(L))
    found = critdb.count(L, method="tree", jobs=1)
    assert (found.points, found.exact, found.interval) == (len(rows), True, None)
    assert (found.threshold_points, found.method) == (PUBLISHED[L][0], "tree")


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
        critdb.count(7, method="tree", jobs=1, work_dir="work", progress=stop)
    steps = []
    resumed = critdb.count(7, method="tree", jobs=2, work_dir="work", progress=steps.append)
    assert resumed == critdb.count(7, method="tree", jobs=1)
    assert steps[0].done == 4
    assert not list(Path("work").iterdir())


@pytest.mark.parametrize("cause", ["is damaged", "or for another computation"])
def test_unusable_work_is_set_aside_with_a_word(cause):
    path, notes = Path("critdb-count.work6"), []
    if cause == "is damaged":
        path.write_text("not totals" * 100)
    else:
        Spool("the count as it once was", path).close()
    before = path.read_bytes()
    assert critdb.count(6, method="tree", work_dir=".", notify=notes.append).points == 118
    assert f"{cause}. It has been renamed" in notes[0]
    assert [file.read_bytes() for file in Path().iterdir()] == [before]


@pytest.mark.slow
def test_a_second_count_is_refused_and_the_first_keeps_its_work():
    steps = []

    def start_another(step):
        steps.append(step.done)
        if step.done == 2:
            refused = run(
                "count", "--L", 7, "--method", "tree", "--jobs", 1, "--work-dir", ".", status=1
            )
            assert "Another run is using the work file" in refused.stderr

    assert (
        critdb.count(7, method="tree", jobs=1, work_dir=".", progress=start_another).points == 1107
    )
    assert steps == list(range(1, 9))


@pytest.mark.slow
def test_a_wide_sample_shows_progress_and_stops_on_ctrl_c():
    code = (
        "import signal; from critdb.cli import main, progress_bar; progress_bar._LOG_SECONDS = 0;"
        "signal.signal(signal.SIGINT, signal.default_int_handler); main.main()"
    )
    command = [sys.executable, "-c", code, *"count --L 9 --sample 4000000 --jobs 1".split()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            lines = (process.stderr.readline() for _ in range(3))
            assert "nodes in this pass): 0% done" in list(lines)[-1]
            process.send_signal(signal.SIGINT)
            assert process.wait(30) == 130
        finally:
            process.kill()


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
    assert (
        "the 95% confidence interval is"
        in run("count", "--L", 8, "--sample", 20, "--jobs", 1).stdout
    )
    assert not list(Path().iterdir())


@pytest.mark.parametrize("L", [0, 12, 10**9, True, 2.5, "7"])
def test_an_L_beyond_the_arithmetic_is_refused(L):
    with pytest.raises(critdb.InputError, match="from 1 to 11"):
        critdb.count(L, sample=10)


@pytest.mark.parametrize("L", [10, 11])
def test_a_long_count_waits_for_confirmation_before_any_work(L):
    with pytest.raises(critdb.InputError, match=r"of CPU time.*--confirm"):
        critdb.count(L, progress=pytest.fail)


def test_the_cost_of_the_tree_is_stated(monkeypatch):
    found = Sample(*[Estimate(1e8, 0, 0)] * 3, 3.6e-4)
    monkeypatch.setattr(whole_count, "sample", lambda *_: found)
    assert "roughly 10 hours of CPU time" in whole_count.tree_cost(10, None, None, None)


@pytest.mark.slow
def test_a_plain_install_names_the_extra_for_a_large_tree():
    assert "118, exactly" in run_without("numba", "count", "--L", "6", "--method", "tree").stdout
    assert "critdb[fast]" in run_without("numba", "count", "--L", "9", "--method", "tree").stderr
    assert "critdb[fast]" in run_without("numba", "count", "--L", "9", "--sample", "9").stderr


@pytest.mark.slow
def test_a_numba_beside_too_new_a_numpy_is_passed_over(sqlite8):
    code = (
        "import numpy, sys; numpy.__version__ = '99.0.0'; import critdb;"
        "print(critdb.count(10, max_entropy='1/5', jobs=1, notify=print).points);"
        "critdb.Catalogue(sys.argv[1]).verify(8, complete=True, notify=sys.exit)"
    )
    result = subprocess.run([sys.executable, "-c", code, sqlite8], capture_output=True, text=True)
    assert re.search(r"(?s)Numba cannot be imported \(.*NumPy.*as fast\.\n\d+", result.stdout)
    assert "verifying L = 8 takes roughly 4 minutes" in result.stderr


def add_one(numbers):
    numbers[0] += 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "mishap", ["other code", "full disk", *sized([], ["empty index", "zeroed code"])]
)
def test_numbas_cache_may_fail(mishap):
    Path("toy.py").write_text(inspect.getsource(add_one))
    code = (
        "import numpy, toy; from critdb.basics.compiler import compiled; x = numpy.zeros(1);"
        "run, trouble = compiled(toy.add_one, x); run(x); print(x, trouble)"
    )

    def output(**options):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(Path("kept").absolute())}
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, text=True, env=environment, **options).strip()

    if mishap == "full disk":
        failed = output(preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (900, 900)))
        assert re.match(r"\[1.\] Numba's cache in .*kept.* cannot be used", failed)
    else:
        assert output() == "[1.]"
        file = next(Path("kept").rglob("*.nbi" if mishap == "empty index" else "*.nbc"))
        whole, one, two = file.read_bytes(), np.float64(1).tobytes(), np.float64(2).tobytes()
        damaged = {
            "empty index": b"",
            "zeroed code": whole[:512] + bytes(512) + whole[1024:],
            "other code": whole.replace(one, two),
        }[mishap]
        assert damaged != whole
        file.write_bytes(damaged)
    assert output() == "[1.]"
    written = {file: file.stat().st_mtime_ns for file in Path("kept").rglob("*.nb*")}
    assert output() == "[1.]" and len(written) == 4
    assert written == {file: file.stat().st_mtime_ns for file in written}


def test_a_low_entropy_is_suggested_only_where_it_avoids_the_confirmation():
    for L, is_suggested in ((10, True), (11, False)):
        with pytest.raises(critdb.InputError) as refusal:
            critdb.count(L)
        assert ("--max-entropy" in str(refusal.value)) == is_suggested
