import re
import subprocess
from pathlib import Path

import pytest

import critdb
from critdb.export.layout import FIELDS, TABLES
from tests.helpers import program, run, sql

PREAMBLES = {
    "article": r"\documentclass{article}",
    "longtable": r"\documentclass[12pt]{article}\usepackage{amsmath,array,longtable}",
    "twocolumn": r"\documentclass[twocolumn]{revtex4-2}\usepackage{longtable}",
    "revtex": r"\documentclass[preprint]{revtex4-2}\usepackage{longtable}",
}


def compiled(name):
    """The PDF's text, once TeX has set it with nothing sticking out."""
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", name]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stdout[-2000:]
    assert not re.findall("Overfull.*", result.stdout)
    return subprocess.check_output([program("pdftotext"), "-raw", f"{name}.pdf", "-"], text=True)


def in_paper(preamble, body):
    Path("paper.tex").write_text(rf"{preamble}\begin{{document}}Text. {body}\end{{document}}")
    return compiled("paper")


@pytest.mark.parametrize("preamble", PREAMBLES)
@pytest.mark.parametrize("table", TABLES)
def test_tables_compile_in_papers(catalogue, preamble, table):
    catalogue.export("short.tex", L=4, table=table)
    catalogue.export("long.tex", L=6, table=table)
    wide = {"L": 8} if table == "counts" else {"L": 8, "min_entropy": "0.4998"}
    catalogue.export("wide.tex", table=table, **wide)
    body = r"\begin{table}\input{short}\caption{Four}\end{table} \input{long} \input{wide}"
    text = in_paper(PREAMBLES[preamble], body)
    assert re.search(r"(?i)table (1|I)[:.] Four", text)
    if table == "points":
        joined = "".join(text.split())
        assert all(point.label in joined for point in catalogue.query(L=6))
        assert text.count("\f") > 3


def test_standalone_says_what_made_it_and_repeats_its_heading(sqlite8):
    run("export", "--L", 6, "--genuine", "--standalone", "-o", "six.tex", "--db", sqlite8)
    assert Path("six.tex").read_text().splitlines()[:3] == [
        "% critdb export --L 6 --genuine --format latex --standalone",
        f"% Made by critdb {critdb.__version__}.",
        "% Packages needed: geometry, longtable.",
    ]
    text = compiled("six")
    assert text.count("witness") == text.count("\f") > 1


def test_every_column_an_empty_table_and_a_point_compile(catalogue, sqlite8):
    catalogue.export("all.tex", L=5, columns=FIELDS)
    catalogue.export("mixed.tex", class_=["W3x1", "dicke"])
    catalogue.export("none.tex", entropy="1/1000")
    shown = run("show", "L8.1.0-0-0-0-0-0-0-0", "Phi2", "--format", "latex", "--db", sqlite8)
    Path("shown.tex").write_text(shown.stdout)
    text = in_paper(PREAMBLES["twocolumn"], r"\input{all}\input{mixed}\input{none}\input{shown}")
    assert "No point matches" in text and "Morse index" in text and "10101010" in text


def test_stored_text_stays_text(copy5):
    sql(copy5, r"UPDATE points SET name = '\stop $ & #}' WHERE name = 'Phi3'")
    run("export", "--L", 4, "--standalone", "-o", "odd.tex")
    assert "stop" in compiled("odd")
