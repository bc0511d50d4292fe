"""The examples in docstrings run, and the public methods explain their arguments."""

import doctest
import inspect
from importlib import import_module
from pathlib import Path

import pytest

import critdb
from critdb.points.point import Totals
from critdb.points.results import PointList, Results
from critdb.points.terms import Witness

ROOT = Path(critdb.__file__).parent
MODULES = [
    ".".join(("critdb", *path.relative_to(ROOT).with_suffix("").parts))
    for path in sorted(ROOT.rglob("*.py"))
    if any(line.lstrip().startswith(">>> ") for line in path.read_text("utf-8").splitlines())
]
EXAMPLES = [
    test
    for name in MODULES
    for test in doctest.DocTestFinder().find(import_module(name))
    if test.examples
]
METHODS = [
    method
    for owner in (critdb.Catalogue, critdb.Point, PointList, Results, Totals, Witness)
    for name, method in inspect.getmembers(owner, inspect.isfunction)
    if not name.startswith("_")
]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.name)
def test_example(example):
    with critdb.Catalogue() as catalogue:
        catalogue.build(4)
        example.globs["catalogue"] = catalogue
        assert doctest.DocTestRunner().run(example).failed == 0


@pytest.mark.parametrize(
    "method", [*METHODS, critdb.count, critdb.solve], ids=lambda f: f.__qualname__
)
def test_each_argument_is_explained_with_an_example(method):
    arguments = set(inspect.signature(method).parameters) - {"self"}
    assert not [name for name in arguments if f"{name}: " not in method.__doc__]
    assert any(example.name.endswith(method.__qualname__) for example in EXAMPLES)
