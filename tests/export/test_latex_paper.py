"""The captioned tables of 4, 5 and 6 qubits, in a paper of seven pages with two figures."""

import re
import subprocess
from pathlib import Path

import pytest

from critdb.points.notation import TEXT
from tests.export.typesetting import in_paper
from tests.helpers import program

REVTEX = r"\documentclass[aps,pra,twocolumn]{revtex4-2}"
SENTENCE = "This sentence stands for the text of a paper, and serves only to fill its pages. "
PARAGRAPH = 12 * SENTENCE + "\n\n"
PARAGRAPHS = 42
FIGURE = r"\begin{figure}\centering\rule{.8\linewidth}{5cm}\caption{A figure.}\end{figure}"
# For each table, the number of paragraphs that precede it.
SPREAD_OUT = {4: 8, 5: 14, 6: 20}
TOGETHER = {4: 8, 5: 8, 6: 8}
LAST_TWO_TOGETHER = {4: 3, 5: 15, 6: 15}


def typeset(catalogue, preamble, places, style=None):
    """The text of each page."""
    blocks = [PARAGRAPH] * PARAGRAPHS
    blocks[1] += FIGURE
    blocks[32] += FIGURE
    for L, place in places.items():
        caption = f"The classes of {L} qubits."
        catalogue.export(f"{L}.tex", L=L, caption=caption, label=f"table{L}", style=style)
        blocks[place - 1] += rf"See the table.\label{{place{L}}}\input{{{L}}}" + "\n\n"
    return in_paper(preamble, "".join(blocks)).split("\f")[:-1]


def page_of(label):
    aux = Path("paper.aux").read_text()
    return int(re.search(rf"newlabel\{{{label}\}}\{{\{{.*?\}}\{{(\d+)\}}", aux)[1])


def assert_every_row_precedes_the_last_page(catalogue, pages):
    text = "".join(pages[:-1]).replace(" ", "")
    assert all(TEXT.vector(point.beta) in text for point in catalogue.query(L="4..6"))


def stuck_floats():
    return re.findall(".*(?:stuck|stalled).*", Path("paper.log").read_text(errors="replace"))


def kets_on_each_line(page):
    """For each line of a page that has kets of five qubits, their digits."""
    command = [program("pdftotext"), "-layout", "-f", str(page), "-l", str(page), "paper.pdf", "-"]
    lines = subprocess.check_output(command, text=True).splitlines()
    return [kets for line in lines if (kets := re.findall(r"\|([01]{5})(?![01])", line))]


@pytest.mark.parametrize("places", [SPREAD_OUT, TOGETHER, LAST_TWO_TOGETHER], ids=str)
def test_revtex_places_the_tables_promptly_and_in_four_pages(catalogue, places):
    assert len(typeset(catalogue, REVTEX, {})) == 7
    pages = typeset(catalogue, REVTEX, places)
    assert len(pages) <= 7 + 4
    assert not stuck_floats()
    assert_every_row_precedes_the_last_page(catalogue, pages)
    assert 0 <= page_of("table5") - page_of("place5") <= 1
    states = [[term.ket for term in point.witness] for point in catalogue.query(L=5)]
    assert kets_on_each_line(page_of("table5")) == states


@pytest.mark.parametrize("size", [10, 11, 12])
def test_an_article_places_the_tables(catalogue, size):
    pages = typeset(catalogue, rf"\documentclass[{size}pt]{{article}}", SPREAD_OUT)
    assert not stuck_floats()
    assert_every_row_precedes_the_last_page(catalogue, pages)
    assert all(0 <= page_of(f"table{L}") - page_of(f"place{L}") <= 1 for L in SPREAD_OUT)


def test_revtex_places_narrow_tables(catalogue):
    """REVTeX warns whenever a one-column float waits for a later page, so its log tells nothing."""
    pages = typeset(catalogue, REVTEX, SPREAD_OUT, style="narrow")
    assert "table*" not in Path("6.tex").read_text()
    assert_every_row_precedes_the_last_page(catalogue, pages)
    assert all(0 <= page_of(f"table{L}") - page_of(f"place{L}") <= 1 for L in SPREAD_OUT)


@pytest.mark.parametrize("environment", ["table", "table*"])
@pytest.mark.parametrize("preamble", [REVTEX, r"\documentclass[12pt]{article}"])
def test_an_uncaptioned_table_fits_the_authors_own_float(catalogue, preamble, environment):
    catalogue.export("five.tex", L=5)
    body = rf"\begin{{{environment}}}\caption{{Mine.}}\input{{five}}\end{{{environment}}}"
    text = in_paper(preamble, body)
    assert "Mine." in text and "linear entropy" in text and text.count("critical state") == 1
