"""Pickles that earlier releases wrote. `results.py` says how they were made."""

import dataclasses
import inspect
import io
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import critdb
from tests.released.results import NOISY_W, RESULTS

RELEASED = {
    (path.stem, kind): data
    for path in sorted(Path(__file__).parent.glob("*.pickle"))
    for kind, data in pickle.loads(path.read_bytes()).items()
}
# These say how a result was obtained, and that has changed.
ONLY_LOADED = {"catalogue", "count", "progress", "error", "state error"}
# What the first of the releases did not record, or worked out in another way.
NEWER = {"digits", "certificate", "fidelity_bound", "is_proved", "tolerance", "repair"}
# Wording, and the bases and maps that a search happens to find.
MAY_DIFFER = {"reason", "reading", "readings", "scope", "evidence", "filters", "maps", "state"}
# Qubit orders that tie were once chosen by round-off.
TIED = {critdb.NearClass: "beta"}


@pytest.fixture(scope="module")
def four(sqlite4):
    with critdb.Catalogue(sqlite4) as catalogue:
        yield catalogue


def assert_alike(old, new, skipped):
    assert type(old) is type(new)
    if dataclasses.is_dataclass(new) and type(new).__eq__ is object.__eq__:
        for name in (field.name for field in dataclasses.fields(new)):
            value = getattr(old, name)  # Each field must be there, even if it is not compared.
            if TIED.get(type(new)) == name:
                assert sorted(value) == sorted(getattr(new, name))
            elif name not in skipped and not name.startswith("_"):
                assert_alike(value, getattr(new, name), skipped)
    elif isinstance(new, list | tuple):
        for pair in zip(old, new, strict=True):
            assert_alike(*pair, skipped)
    elif isinstance(new, float | np.ndarray):
        assert np.allclose(old, new, atol=1e-6)
    else:
        assert old == new


@pytest.mark.parametrize(("release", "kind"), RELEASED)
def test_a_released_pickle_loads_and_equals_a_new_result(four, release, kind):
    old, new = pickle.loads(RELEASED[release, kind]), RESULTS[kind](four)
    assert type(old) is type(new)
    if kind not in ONLY_LOADED:
        assert_alike(old, new, MAY_DIFFER | (NEWER if release == "147c0c7" else set()))
    if hasattr(new, "to_dict"):
        assert old.to_dict().keys() == new.to_dict().keys()
    if hasattr(new, "_repr_html_"):
        assert "<table>" in old._repr_html_()


def test_a_released_count_knows_its_method():
    for release, method in {"147c0c7": "tree", "e5a0ec3": "tree", "658fb48": "solver"}.items():
        count = pickle.loads(RELEASED[release, "count"])
        assert (count.points, count.method) == (25, method)


def test_a_pickle_loads_in_a_program_that_has_not_imported_critdb():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).point.label)"
    printed = subprocess.check_output(
        [sys.executable, "-c", code], input=RELEASED["147c0c7", "classify"]
    )
    assert printed.split() == [b"L3.6.1-1-1"]


@pytest.mark.parametrize("kind", RESULTS)
def test_a_new_pickle_names_no_inner_module(four, kind):
    modules = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            modules.add(module)
            return super().find_class(module, name)

    result = RESULTS[kind](four)
    copy = Recorder(io.BytesIO(pickle.dumps(result))).load()
    assert {module for module in modules if module.startswith("critdb")} == {"critdb"}
    if kind not in ("catalogue", "error", "state error", "progress"):
        assert_alike(copy, result, set())
    assert kind != "progress" or copy == result


def test_a_row_of_nearest_still_acts_as_a_named_tuple():
    row = critdb.nearest(NOISY_W, 0.01, class_="Sep").classes[0]
    point, beta, fidelity, margin, ruled_out, state = row
    assert (point.name, len(beta), len(state), ruled_out) == ("Sep", 3, 8, True)
    assert (fidelity, margin) == pytest.approx((4 / 9, 0.9125 - 4 / 9))
    assert list(row._asdict()) == ["point", "beta", "fidelity", "margin", "ruled_out", "state"]
    assert (len(row), row[0], row[2:4]) == (6, point, (fidelity, margin))
    assert row._replace(margin=0).margin == 0 and row.is_proved


def test_the_source_of_every_public_class_can_be_shown():
    for name in {*critdb.__all__, *critdb._HOMES} - {"__version__"}:
        assert f" {name}" in inspect.getsource(getattr(critdb, name))
