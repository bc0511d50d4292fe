"""How tables are cut and set. test_latex.py has TeX check that they fit."""

import re
from itertools import islice, repeat

import pytest

import critdb
from critdb.export.latex.escaping import escaped
from critdb.export.latex.grid import WRAPS, Column, Grid
from critdb.export.latex.splitting import split_columns, split_rows
from critdb.export.latex.widths import piece_widths
from critdb.export.layout import Layout
from critdb.export.render import render_points
from tests.approved import assert_approved
from tests.helpers import run, solved


@pytest.mark.parametrize(
    "options",
    [
        {"L": 3},
        {"L": "2..3", "table": "matrices", "style": "booktabs", "standalone": True},
        {"L": "2..3", "table": "vertices", "style": "wide", "caption": "Few", "label": "tab:few"},
        {"L": "3..4", "table": "counts"},
    ],
    ids=str,
)
def test_a_small_table(catalogue, options):
    assert_approved("latex", options, "".join(catalogue.render("latex", **options)))


def test_control_characters_become_spaces():
    assert escaped("a\0\x1f \x7f~") == r"a    \textasciitilde{}"


def test_a_cell_wraps_after_a_sign_or_a_comma_but_not_inside_a_formula_in_braces():
    assert len(piece_widths(r"$\sqrt{3}|01\rangle + |10\rangle - 2|11\rangle$")) == 3
    assert len(piece_widths(r"${\lambda_{1} + \lambda_{2} \ge 1}$, ${\lambda_{1} \ge 0}$")) == 2


def column(width, align="l"):
    return Column("", align, ["x" * round(2 * width)])


def test_columns_go_to_a_further_table_just_when_they_do_not_fit():
    def tables(*widths, last=(), key=None):
        groups = split_columns(Grid([*map(column, widths), *last], key), line=20)
        return [[len(each.cells[0]) / 2 for each in group] for group in groups]

    assert tables(4, 9, 5) == [[4, 9, 5]] and tables(4, 9, 5.5) == [[4, 9], [4, 5.5]]
    assert tables(4, 3, 15) == [[4, 3], [4, 15]] and tables(4, 3, 15.5) == [[4, 3], [15.5]]
    assert tables(4, 14, last=[column(99, WRAPS)]) == [[4, 14, 99]]
    assert tables(4, last=[column(1, WRAPS), column(2)]) == [[4, 1, 2]]
    assert tables(9, 9, key=column(3)) == [[9, 9]]
    assert tables(9, 11, key=column(3)) == [[3, 9], [3, 11]]


def test_rows_go_to_a_further_part_just_when_they_do_not_fit():
    def lengths(shares, opening=0):
        return [some.stop - some.start for some in split_rows(shares, opening)]

    assert lengths([1 / 8] * 8) == [8] and lengths([1 / 8] * 9) == [5, 4]
    assert lengths([1 / 8] * 8, opening=1 / 4) == [3, 5]
    assert lengths([]) == [0] and lengths([2, 1 / 2, 1 / 2]) == [1, 2]


@pytest.mark.parametrize(
    ("options", "floats"),
    [
        ({"L": 3, "caption": "A"}, ["{table}[!tbp]"]),
        ({"L": 5, "caption": "A"}, ["{table*}[!tbp]"]),
        ({"L": 5, "caption": "A", "columns": "beta,entropy"}, ["{table}[!tbp]"]),
        ({"L": 4, "caption": "A", "style": "narrow"}, ["{table}[!tbp]"]),
        ({"L": 3, "style": "wide"}, ["{table*}[!tbp]"]),
        ({"L": 5}, []),
        ({"L": 5, "style": "narrow"}, []),
    ],
    ids=str,
)
def test_a_float_spans_two_columns_if_it_needs_them(catalogue, options, floats):
    source = "".join(catalogue.render("latex", **options))
    assert re.findall(r"\\begin(\{table.*?\])", source) == floats


def test_a_table_cannot_be_wide_and_narrow(catalogue):
    with pytest.raises(critdb.InputError, match="both wide and narrow"):
        catalogue.render("latex", style="wide,narrow")


@pytest.mark.parametrize(
    ("options", "explained"),
    [
        ({"L": 4}, "beta entropy dim named normalised"),
        ({"L": 6, "caption": "Mine"}, "beta entropy dim named Dicke normalised"),
        ({"L": 5, "class_": "L5.7.2-2-2-1-1"}, "beta entropy dim normalised"),
        ({"L": 4, "columns": "label,entropy"}, "entropy"),
        ({"L": 4, "columns": "beta_i"}, "beta"),
        ({"L": 4, "columns": "label"}, ""),
        ({"L": 4, "table": "matrices"}, "entropy named normalised sigma"),
        ({"L": 4, "table": "vertices"}, "beta vertex"),
        ({"L": 4, "table": "polytopes"}, "beta named lambda"),
    ],
    ids=str,
)
def test_the_note_explains_once_each_symbol_that_is_used(catalogue, options, explained):
    phrases = {
        "beta": r"1/2\pm\beta_i",
        "entropy": "linear entropy",
        "dim": "complex dimension",
        "named": "named after",
        "Dicke": "is the Dicke state",
        "normalised": "not normalised",
        "sigma": r"\sigma_z=",
        "vertex": "The vertex",
        "lambda": r"1/2\pm\lambda_i",
    }
    source = "".join(catalogue.render("latex", **options))
    counts = {key: source.count(phrase) for key, phrase in phrases.items() if phrase in source}
    assert counts == dict.fromkeys(explained.split(), 1)


@pytest.mark.parametrize("command", ["export --L 3", "query --L 3", "stats", "show Phi2"])
def test_tex_is_an_alias_of_latex(sqlite5, command):
    def output(format):
        return run(*command.split(), "--format", format, "--db", sqlite5).stdout

    assert output("TeX") == output("latex") and r"\begin{tabular}" in output("tex")


@pytest.mark.parametrize("standalone", [False, True])
def test_a_long_export_is_written_before_its_points_are_all_read(standalone):
    points = repeat(solved(4)[3], 10_000)
    layout = Layout("latex", standalone=standalone)
    beginning = "".join(islice(render_points(points, layout, "critdb", lambda _: None), 10))
    assert "critical state" in beginning and len(list(points)) > 8000
