"""How tables are cut and set. test_latex.py has TeX check that they fit."""

import re
from itertools import groupby

import pytest

from critdb.export import latex_frame
from critdb.export.latex_frame import WRAPS, Column, Grid, Page
from critdb.export.latex_math import escaped, width_of
from tests.approved import assert_approved
from tests.helpers import run

LINE = Page(20, 13)


def outline(source):
    """The source with a count for each run of rows, and a count for each part that is the same."""
    lines, seen = [], set()
    for is_row, run_ in groupby(source.splitlines(), lambda x: x.endswith(r" \\")):
        some = list(run_)
        lines += (
            [f"{len(some)} rows from {some[0][:60]}"]
            if is_row
            else [x for x in some if x not in seen]
        )
        seen.update(some)
    return "\n".join(lines)


@pytest.mark.parametrize(
    "options",
    [
        {"L": 3},
        {"L": "2..3", "table": "matrices", "style": "booktabs", "standalone": True},
        {"L": "2..3", "table": "vertices", "style": "wide", "caption": "Few", "label": "tab:few"},
        {"L": 3, "table": "polytopes"},
        {"L": 3, "entropy": "1/7"},
        {"L": "3..4", "table": "counts"},
    ],
    ids=str,
)
def test_a_small_table(catalogue, options):
    assert_approved("latex", options, "".join(catalogue.render("latex", **options)))


@pytest.mark.parametrize(
    "options",
    [
        *({"L": L} for L in (4, 5, 6)),
        *({"L": 6, key: value} for key, value in [("style", "wide"), ("standalone", True)]),
        *(
            {"L": L, "table": table}
            for L in (4, 5)
            for table in ("matrices", "vertices", "polytopes")
        ),
        {"L": 6, "table": "matrices", "limit": 40},
        {"L": 7, "caption": "All", "columns": "label"},
        {"L": 8, "limit": 1210, "descending": True, "columns": "entropy", "standalone": True},
        {"L": 8, "limit": 30, "descending": True},
        {"L": 5, "columns": "label,beta,entropy,norm_squared,class,genuine,dimension,morse_index"},
        {"L": 5, "columns": "witness,label,spanning_vertices,entropy"},
    ],
    ids=str,
)
def test_the_outline_of_a_large_table(catalogue, options):
    source = "".join(catalogue.render("latex", **options))
    flushes = [source[: x.start()].count(r"\end{table}") for x in re.finditer("clearpage", source)]
    assert_approved("latex", options, f"{outline(source)}\nflushed after {flushes}")


@pytest.mark.parametrize("point", [["Phi2"], ["GHZ", "--L", 6], ["GHZ", "--L", 10]], ids=str)
def test_the_outline_of_a_points_page(point):
    source = run("show", *point, "--format", "latex").stdout
    kets = [line.count("rangle") for line in source.splitlines()]
    assert_approved("latex", point, f"{outline(source)}\nkets {kets}")


def test_the_widths_of_cells():
    cells = [r"\texttt{L3.6}", r"$-\frac{1}{100}\sigma_z$", r"$\sqrt{3}|01\rangle + v_{011}$"]
    cells += [
        r"${-2\lambda_{1} \ge (1,2)}$",
        r"$\|\Phi\|{\otimes}\mathrm{W}$",
        r"\mbox{GHZ}^{\supset}-",
    ]
    assert_approved("latex", "widths", [(cell, float(width_of(cell))) for cell in cells])
    assert escaped("a\0\x1f \x7f~") == r"a    \textasciitilde{}"


def grid(count, *widths, wraps=0):
    """Cells of these widths in ems, and perhaps a last one of so many pieces of 3 ems."""
    columns = [Column("", "l")] * len(widths) + ([Column("", WRAPS)] if wraps else [])
    row = ["x" * round(2 * width) for width in widths]
    return Grid(
        columns, [row + ([r"xxxxxx} + ".join([""] * wraps) + "xx"] if wraps else [])] * count
    )


def test_columns_go_to_a_further_table_just_when_they_do_not_fit():
    def tables(*widths, wraps=0):
        found = latex_frame._narrowed(grid(1, *widths, wraps=wraps), [LINE, Page(99, 9)])
        return [[len(cell) / 2 for cell in table.rows[0]] for table in found]

    assert tables(4, 9, 5) == [[4, 9, 5]] and tables(4, 9, 5.5) == [[4, 9], [4, 5.5]]
    assert tables(4, 3, 15) == [[4, 3], [4, 15]] and tables(4, 3, 15.5) == [[4, 3], [15.5]]
    assert len(tables(4, 15, wraps=9)) == 1


def test_rows_go_to_a_further_part_just_when_they_do_not_fit():
    def parts(count, *widths, wraps=0, page=LINE):
        found = latex_frame._cut(grid(count, *widths, wraps=wraps), [page])
        return [(len(part.rows), part.is_tall) for part in found]

    assert parts(9, 3) == [(9, False)] and parts(11, 3) == [(5, True), (6, True)]
    assert [parts(n, 3, page=Page(20, 99))[0][1] for n in (31, 32)] == [False, True]
    cases = [(12, width, wraps) for width in (0, 3, 6.5, 7, 12) for wraps in (2, 4, 5, 9, 20, 60)]
    facts = [
        (
            width,
            wraps,
            latex_frame.least_room(grid(1, wraps=wraps)),
            [n for n, _ in parts(count, *[width][: bool(width)], wraps=wraps)],
        )
        for count, width, wraps in cases
    ]
    assert_approved("latex", "width, pieces, least room, and rows in each part", facts)


def test_a_long_cell_goes_under_its_row_just_when_its_room_is_too_small():
    def macro(fixed, least):
        return latex_frame._wrapping(
            grid(1, 3, 4, wraps=9)._replace(widths=[fixed, 0, 100], least_room=least), LINE
        )

    assert "under" not in macro(7.9, 12) + macro(0, 30) and "under" in macro(8, 12)
    assert_approved("latex", "a macro", macro(50, 12))
