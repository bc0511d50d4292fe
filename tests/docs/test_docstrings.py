"""The examples in docstrings run, and the public methods explain their arguments."""

import doctest
import inspect
import re
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import critdb
from critdb.points.point import Totals
from critdb.points.results import PointList, Results
from critdb.points.terms import Witness

ROOT = Path(critdb.__file__).parent
MODULES = [
    ".".join(("critdb", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")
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
def test_example(example, sqlite4):
    shutil.copy(sqlite4, "critdb.sqlite")
    with critdb.Catalogue() as catalogue:
        example.globs["catalogue"] = catalogue
        assert doctest.DocTestRunner().run(example).failed == 0


FUNCTIONS = [f for name in critdb.__all__ if inspect.isfunction(f := getattr(critdb, name))]


@pytest.mark.parametrize("method", [*METHODS, *FUNCTIONS], ids=lambda f: f.__qualname__)
def test_each_argument_is_explained_with_an_example(method):
    """A method may leave that to its class, or to the function that it names."""
    texts = [method.__doc__]
    if method.__qualname__.startswith("Catalogue."):
        texts.append(critdb.Catalogue.__doc__.replace("`progress`", "progress:") + "filters:")
        texts += [
            f.__doc__ + "options:" for f in FUNCTIONS if f"`critdb.{f.__name__}`," in texts[0]
        ]
    explained = re.findall(r"\w+", " ".join(re.findall(r"(?:\w+, )*\w+:", " ".join(texts))))
    assert set(inspect.signature(method).parameters) <= {"self", "lookup", *explained}
    assert any(example.name.endswith(method.__qualname__) for example in EXAMPLES)
