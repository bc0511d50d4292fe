"""Every filter in the table, at the boundaries of its values, through every way of asking."""

import html
import re
import shlex
from collections import Counter
from fractions import Fraction

import pytest
from fastapi.testclient import TestClient

import critdb
from critdb.lookup.on_demand import ON_DEMAND
from critdb.points.filter_table import FILTERS, Form
from critdb.points.filters import Filters
from critdb.store import paged_search
from critdb.web.app import create_app
from tests.helpers import run, sample, solved
from tests.solver.paper import SPANNED

POINTS = [point for L in range(1, 7) for point in solved(L)]
TINY = Fraction(1, 10**30)
ENTROPIES = [str(x + shift) for x in (0, Fraction(3, 8), Fraction(1, 2)) for shift in (0, TINY)]
ENTROPIES += [str(Fraction(3, 8) - TINY)]

# Values at the boundaries. A filter that is not listed gets its example, or true and false.
BOUNDARIES = {
    "L": ["1", "6", "2,4"],
    "entropy": ENTROPIES,
    "min_entropy": ENTROPIES,
    "max_entropy": ENTROPIES,
    "class_": ["phi", "W", "phi,Sep", "partly-separable,L6.1.0-0-0-0-0-0", "phi,W3"],
    "depth": ["1", "5", "6", "5..6", "2,6"],
    "dimension": ["1", "63", "20", "2..62"],
    "above": ["L4.2.1-1-1-1", "GHZ4", "W3 ⊗ Bell"],
    "below": ["L4.2.1-1-1-1", "GHZ4", "W3 ⊗ Bell"],
}
CASES = [
    (key, value)
    for key, each in FILTERS.items()
    for value in (
        [True, False] if each.form is Form.FLAG else [each.example, *BOUNDARIES.get(key, [])]
    )
]


@pytest.fixture(scope="module")
def six(sqlite6):
    with critdb.Catalogue(sqlite6) as catalogue:
        yield catalogue


@pytest.fixture(scope="module")
def site(six):
    with TestClient(create_app(six.location)) as client:
        yield client


def in_memory(**given):
    return list(filter(ON_DEMAND.settled(Filters.read(**given)).passes, POINTS))


@pytest.mark.parametrize(("key", "value"), CASES)
def test_every_way_of_asking_agrees(six, site, key, value):
    expected, each = in_memory(**{key: value}), FILTERS[key]
    labels = [point.label for point in expected]
    assert list(six.query(**{key: value})) == expected

    page = site.get("/api/points", params={each.parameter: value, "limit": 200}).json()
    assert [point["label"] for point in page["points"]] == labels
    download = site.get("/download/points.json", params={each.parameter: value}).json()
    assert [point["label"] for point in download] == labels
    form = site.get("/points", params={each.parameter: value}).text
    assert f"<strong>{len(labels)} point" in form and f'name="{each.parameter}"' in form
    assert each.form is Form.FLAG or f'value="{html.escape(value)}"' in form

    first_line = next(six.render("latex", **{key: value})).partition("\n")[0]
    _, _, _, *options = shlex.split(first_line)
    assert {each.option, each.negated_option} & set(options)
    options[options.index("latex")] = "csv"
    printed = run("export", *options, "--db", six.location).stdout
    assert re.findall(r"(?m)^L\d[-.\d]+", printed) == labels


@pytest.mark.parametrize(("key", "value"), sample(CASES, 30))
def test_both_databases_count_what_they_list(either, monkeypatch, key, value):
    """Also beside the filters that are counted by a shortcut, and over several pages."""
    monkeypatch.setattr(paged_search, "PAGE", 20)
    others = [{"genuine": True}, {"genuine": False}, {"dimension": "9..40"}]
    for other in [{}, *sample(others, 1, f"{key} {value}")]:
        given = {"L": "1..6"} | other | {key: value}
        expected = in_memory(**given)
        assert either.count(**given) == len(expected)
        spread = {
            (L, e): n for L, some in either.entropies(**given).items() for e, n in some.items()
        }
        assert spread == Counter((point.L, point.entropy) for point in expected)
        by_dimension = sorted(expected, key=lambda point: point.dimension)
        assert list(either.query(sort="dimension", **given)) == by_dimension


@pytest.mark.parametrize("key", FILTERS)
def test_a_filters_example_keeps_some_points_but_not_all(key):
    value = True if FILTERS[key].form is Form.FLAG else FILTERS[key].example
    assert 0 < len(in_memory(**{key: value})) < len(POINTS)


def test_the_bounds_on_the_entropy_are_included():
    def titles(**bound):
        return [point.class_title for point in in_memory(L=4, **bound)]

    assert titles(min_entropy="3/8")[:2] == ["W4", "BiSep"] == titles(max_entropy="3/8")[-2:]
    assert titles(min_entropy=Fraction(3, 8) + TINY)[0] == "Phi3"
    assert titles(max_entropy=Fraction(3, 8) - TINY)[-1] == "|1⟩ ⊗ W3"


def test_the_interior_points_are_those_of_the_papers_last_table(six):
    printed = {tuple(sorted(map(Fraction, beta.split()), reverse=True)) for _, beta, _ in SPANNED}
    assert {point.beta for point in six.query(L="3..5", interior=True)} == printed
    assert len(printed) == 15


def test_a_numerator_that_ends_in_zero_is_not_taken_for_zero(sqlite8):
    with critdb.Catalogue(sqlite8) as catalogue:
        outer = {point.label for point in catalogue.query(L=8, interior=False)}
        assert outer == {p.label for p in catalogue.query(L=8) if {0, Fraction(1, 2)} & {*p.beta}}
        assert any(p.label.endswith("0") for p in catalogue.query(L=8, interior=True))


def test_a_misspelt_filter_is_refused(six):
    with pytest.raises(TypeError, match=r"'min_entropie'.*min_entropy"):
        six.count(min_entropie=0)
