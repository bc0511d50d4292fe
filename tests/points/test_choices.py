"""Choosing columns, limits and ranges, and the remarks that explain a result."""

import csv
import json

import pytest

import critdb
from critdb.export.layout import FORMATS
from critdb.points.fields import FIELDS
from tests.helpers import run, sample


@pytest.fixture(autouse=True)
def database(sqlite5, monkeypatch):
    monkeypatch.setenv("CRITDB_URL", sqlite5)


def printed(command):
    return run(*command.split(), status=None)


@pytest.mark.parametrize("format", ["table", *FORMATS])
def test_any_column_of_one_format_can_be_asked_of_another(format):
    every = printed(f"export --L 3 --format csv --columns {','.join(FIELDS)},beta_i").stdout
    with critdb.Catalogue() as catalogue:
        of_frame = list(catalogue.query(L=3).to_pandas().columns)
    of_terminal = printed("query --L 3").stdout.splitlines()[0].split()
    columns = {*next(csv.reader(every.splitlines())), *of_frame, *of_terminal}
    for column in sample(sorted(columns), 15, format):
        result = printed(f"query --L 3 --format {format} --columns {column}")
        assert result.returncode == 0 and result.stdout, column


def test_the_parts_of_a_fraction_have_their_values():
    options = "query --class W3 --columns entropy_numerator,entropy_denominator,entropy_decimal"
    assert printed(options).stdout.split()[-3:] == ["4", "9", "0.444444"]
    assert "4 & 9 & 0.444444" in printed(f"{options} --format latex").stdout
    assert list(json.loads(printed(f"{options} --format jsonl").stdout).values()) == [4, 9, 4 / 9]


@pytest.mark.parametrize("table", ["points", "counts"])
def test_an_export_can_be_limited(table):
    command = f"export --descending --table {table} --format jsonl"
    whole = printed(command).stdout.splitlines()
    assert printed(f"{command} --limit 2").stdout.splitlines() == whole[:2]


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("0.4..0.48", {"min_entropy": "0.4", "max_entropy": "0.48"}),
        ("9/20 .. 11/24", {"min_entropy": "9/20", "max_entropy": "11/24"}),
        ("..1/3", {"max_entropy": "1/3"}),
        (".45..", {"min_entropy": "0.45"}),
        ("0..0.4444", {"min_entropy": "0", "max_entropy": "0.4444"}),
    ],
)
def test_a_range_of_entropies_is_its_bounds(text, bounds):
    with critdb.Catalogue() as catalogue:
        assert catalogue.query(entropy=text).all() == catalogue.query(**bounds).all() != []
        assert catalogue.scope(entropy=text) == catalogue.scope(**bounds)


@pytest.mark.parametrize(
    "options", ["0.5..0.4", "..", "a..b", "0..1..2", "0.4..0.5 --min-entropy 0.1"]
)
def test_a_bad_range_is_a_usage_error(options):
    assert printed(f"query --entropy {options}").returncode == 2


@pytest.mark.parametrize("command", ["query", "query --count", "export"])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (
            "--L 4 --class GHZ --genuine",
            "--genuine rules out the only point that would pass --class",
        ),
        ("--L 3 --entropy 1/7", "--entropy rules out all 4 points."),
        ("--L 3 --min-entropy 2/5 --not-genuine", "--not-genuine rules out both points"),
        ("--L 4 --genuine --depth 2 --dimension 9", "--depth rules out all 4 points"),
    ],
)
def test_an_empty_result_names_the_filter_that_emptied_it(command, options, cause):
    assert cause in " ".join(printed(f"{command} {options}").stderr.split())


def test_plot_without_a_kind_lists_the_kinds():
    result = printed("plot")
    assert result.returncode == 2 and "polytope, cube, counts" in result.stderr


@pytest.mark.parametrize(
    ("command", "remark"),
    [
        ("show Dicke(4,2)", "Dicke(4,2) lies in the class GHZ4"),
        ("show Dicke(5,1)", "Dicke(5,1) lies in the class W5"),
        ("show Bell⊗Bell", "lies in the class GHZ4"),
        ("show Dicke(5,2)", "need not be SLOCC equivalent to the Dicke state"),
        ("query --class dicke --columns title,witness", "equivalent to the Dicke state"),
        ("export --L 5 --format latex", "need not be SLOCC equivalent to that Dicke state"),
        ("exclude --eigenvalues 1/2,1/2,1/2,1/2", "BiSep means that one qubit is pure"),
    ],
)
def test_a_misleading_name_is_explained(command, remark):
    result = printed(command)
    assert remark in " ".join((result.stdout + result.stderr).split())


@pytest.mark.parametrize("title", ["D(5,2)", "W3⊗Bell", "GHZ4", "L4.1.0-0-0-0"])
def test_a_class_under_its_own_title_needs_no_comment(title):
    assert "lies in" not in printed(f"show {title}").stderr
