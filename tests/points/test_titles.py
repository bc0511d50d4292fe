"""The titles of classes, and typing back whatever is printed for a point."""

import csv
import io
import json
import re
import subprocess
from pathlib import Path
from urllib.parse import urlencode

import pytest
from fastapi.testclient import TestClient

import critdb
from critdb.points.titles import title_in_latex
from critdb.web.app import create_app
from tests.helpers import program, run, sample, solved
from tests.points.outputs import of_html

POINTS = [point for L in range(1, 7) for point in solved(L)]
W3, PHI3, DICKE = "L3.6.1-1-1", "L4.10.2-2-1-1", "L6.6.1-1-1-1-1-1"
W3_BELL = "L5.6.1-1-1-0-0"


def test_the_titles_of_five_qubits():
    assert [point.class_title or "-" for point in solved(5)] == (
        "Sep; |111⟩ ⊗ Bell; |11⟩ ⊗ W3; |1⟩ ⊗ W4; |11⟩ ⊗ GHZ3; W5; |1⟩ ⊗ Phi3; |1⟩ ⊗ Phi2; -; "
        "|1⟩ ⊗ Phi1; -; |1⟩ ⊗ GHZ4; -; -; -; -; W3 ⊗ Bell; -; Dicke(5,2); -; -; -; -; -; GHZ5"
    ).split("; ")


@pytest.mark.parametrize(
    ("label", "title", "latex"),
    [
        ("L2.1.0-0", "Bell", r"$\mathrm{Bell}$"),
        ("L4.6.3-1-1-1", "|1⟩ ⊗ W3", r"$|1\rangle{\otimes}\mathrm{W}_{3}$"),
        ("L4.2.1-0-0-0", "BiSep", r"$\mathrm{BiSep}$"),
        ("L6.10.2-2-1-1-0-0", "Phi3 ⊗ Bell", r"$\Phi_3{\otimes}\mathrm{Bell}$"),
        ("L6.14.7-4-4-4-2-2", "", ""),
        (
            "L9.4.2-1-1-1-1-1-1-1-1",
            "|1⟩ ⊗ Dicke(8,2)",
            r"$|1\rangle{\otimes}\mathrm{D}_{8}^{2}$",
        ),
        ("L12.4." + "-".join("1" * 12), "Dicke(12,3)", r"$\mathrm{D}_{12}^{3}$"),
    ],
)
def test_a_title(label, title, latex):
    with critdb.Catalogue() as empty:
        point = empty.get(label)
        assert (point.class_title, title_in_latex(point.class_title)) == (title, latex)
        assert empty.get(point.title) == point


def rows_of(catalogue, format, columns):
    return "".join(catalogue.render(format, columns=columns, L="1..6"))


def latex_cells(catalogue, column):
    """The cells of one column of a LaTeX export, in order."""
    lines = rows_of(catalogue, "latex", f"L,{column}").splitlines()
    return [match[1] for line in lines if (match := re.fullmatch(r"\d & (.*?) ?\\\\", line))]


def pdf_cells(catalogue, column):
    """The same cells as they are copied from the PDF."""
    rows = "".join(rf"\par\noindent START {cell} END" for cell in latex_cells(catalogue, column))
    document = rf"\documentclass{{article}}\pagestyle{{empty}}\begin{{document}}{rows}"
    Path("cells.tex").write_text(document + r"\end{document}")
    subprocess.run([program("pdflatex"), "-halt-on-error", "cells"], check=True, stdout=-3)
    subprocess.run([program("pdftotext"), "-raw", "cells.pdf"], check=True)
    return re.findall(r"(?s)START(.*?)END", Path("cells.txt").read_text("utf-8"))


def terminal_cells(catalogue, column):
    options = "--L", "1-6", "--limit", 200, "--columns", f"L,{column}", "--db", catalogue.location
    return [line[3:] for line in run("query", *options).stdout.splitlines()[2:]]


def csv_cells(catalogue, column):
    return [row[column] for row in csv.DictReader(io.StringIO(rows_of(catalogue, "csv", column)))]


def source_cells(format):
    def cells(catalogue, column):
        return re.findall(
            rf"{column}['\"](?::| ->) (.*?)(?:\}}|\|>),?\n", rows_of(catalogue, format, column)
        )

    return cells


def page_texts(catalogue, pattern):
    """A text for each point, which is empty for those outside a sample."""
    with TestClient(create_app(catalogue.location)) as site:
        pages = {point: site.get(f"/points/{point.label}").text for point in sample(POINTS, 20)}
    return [of_html(re.search(pattern, pages[p])[1]) if p in pages else "" for p in POINTS]


CELLS = {
    "terminal": terminal_cells,
    "LaTeX": latex_cells,
    "PDF": pdf_cells,
    "CSV": csv_cells,
    "JSON": source_cells("json"),
    "SymPy": source_cells("sympy"),
    "Mathematica": source_cells("mathematica"),
}
PRINTED = {
    f"{column} in {output}": lambda catalogue, cells=cells, column=column: cells(catalogue, column)
    for output, cells in CELLS.items()
    for column in ("label", "beta", "title", "name", "parts")
    if column in ("label", "beta") or output in ("terminal", "LaTeX", "PDF", "CSV")
    if (column, output) != ("parts", "CSV")  # That is a list of other points.
} | {
    "title and label": lambda _: [point.title for point in POINTS],
    "repr": lambda _: list(map(repr, POINTS)),
    "a message": lambda _: [f"β = ({', '.join(map(str, point.beta))})" for point in POINTS],
    "Python's β": lambda _: [str(point.beta) for point in POINTS],
    "a page's heading": lambda catalogue: page_texts(catalogue, "<h1>(.*)</h1>"),
    "a page's β": lambda catalogue: page_texts(catalogue, r'(?s)<p class="formula">(.*?)</p>'),
}


@pytest.mark.parametrize("way", PRINTED)
def test_whatever_is_printed_can_be_typed_back(catalogue, way):
    pairs = [pair for pair in zip(POINTS, PRINTED[way](catalogue), strict=True) if pair[1].strip()]
    assert len(pairs) >= 20
    for point, text in sample(pairs, 5, way):
        # Sep, BiSep and the names for programs are each shared by several L.
        is_shared = way.startswith("name") or (way.startswith("title") and "Sep" in text)
        L = point.L if is_shared else None
        assert catalogue.get(text, L) == point, text
        assert list(catalogue.query(class_=text, L=L)) == [point], text
        if point.L < 6:
            above = catalogue.query(above=point.label)
            assert list(catalogue.query(above=text, L=L)) == list(above), text


TYPED = {
    "Bell": "L2.1.0-0",
    "w4": "L4.4.1-1-1-1",
    "W_3": W3,
    "W₃": W3,
    r"W^{(3)}\otimes|1\rangle": "L4.6.3-1-1-1",
    r"\ket{\mathrm{GHZ}_4}": "L4.1.0-0-0-0",
    "|GHZ_{10}⟩": "L10.1." + "-".join("0" * 10),
    "Φ3": PHI3,
    "Φ₃": PHI3,
    r"$\Phi_{3}$": PHI3,
    "W ⊗ Bell": W3_BELL,
    "Bell x W3": W3_BELL,
    "|0> x W3": "L4.6.3-1-1-1",
    "Bell ⊗ Bell": "L4.1.0-0-0-0",
    "W3 ⊗ W3": DICKE,
    "dicke(6, 4)": DICKE,
    "Dicke(4,2)": "L4.1.0-0-0-0",
    "Dicke(3,1)": W3,
    "D^{(2)}_6": DICKE,
    "D₆²": DICKE,
    f"Phi3 ({PHI3})": PHI3,
    f"W ({W3})": W3,
    "β = (1/6, 1/6, 1/6)": W3,
    "beta=1/6,1/6,1/6": W3,
    r"\beta = \left(\tfrac16,\,\tfrac16,\,\tfrac{1}{6}\right)": W3,
    "(⅙, ⅙, ⅙)": W3,
    r"\frac{1}{10}(2,2,1,1)": PHI3,
    "1\n10 (2, 2, 1, 1)": PHI3,
    "(1, 2, 1, 2) / 10": PHI3,
    "L4.10.2–2–1–1": PHI3,
    "L4.10.2--2--1--1": PHI3,
    "L4.10.2 − 2 − 1 − 1": PHI3,
}


@pytest.mark.parametrize("text", TYPED)
def test_a_spelling(copy5, text):
    assert json.loads(run("show", text, "--format", "json").stdout)["label"] == TYPED[text]


@pytest.mark.slow
def test_the_site_takes_each_spelling(sqlite8):
    with TestClient(create_app(sqlite8)) as site:
        for text, label in TYPED.items():
            assert site.get(f"/find?{urlencode({'q': text})}").url.path == f"/points/{label}"
            if not label.startswith("L10"):
                found = site.get(f"/api/points?{urlencode({'class': text})}").json()["points"]
                assert [point["label"] for point in found] == [label]


@pytest.mark.parametrize(
    ("words", "labels"),
    [
        ("W3 ⊗ Bell", [W3_BELL]),
        ("W3 Phi3", [W3, PHI3]),
        ("Dicke(6, 2),W3", [DICKE, W3]),
        (f"Phi3 ({PHI3}) W3", [PHI3, W3]),
        ("β = 1/6, 1/6, 1/6 Phi3", [W3, PHI3]),
        ("(1,1,1)/6 (2, 2, 1, 1)/10", [W3, PHI3]),
    ],
)
def test_words_that_the_shell_has_split(copy5, words, labels):
    assert re.findall(r"(?m)^label +(\S+)", run("show", *words.split()).stdout) == labels


def test_several_classes_in_one_filter(catalogue):
    found = catalogue.query(class_="Dicke(6,2), (1,1,1)/6,Φ3")
    assert [point.label for point in found] == [W3, PHI3, DICKE]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Phi2 ({PHI3})", "is not the class L4.10.2-2-1-1"),
        (f"W4 ({W3})", "is not the class L3.6.1-1-1"),
        ("Dicke(2,6)", "more excitations than qubits"),
        ("Dicke2 ⊗ Bell", "does not say how many qubits"),
        ("BiSep5", "No class of 5 qubits"),
        ("W3 ⊗", "a class on each side"),
        ("|00> + |11>", "critdb classify"),
        ("GHZ999", "up to 16 qubits"),
        ("D99", "no type or name"),
        ("(-1,1,1)/6", "is not between 0 and 1/2"),
    ],
)
def test_a_refusal(catalogue, text, message):
    with pytest.raises(critdb.CritdbError, match=message):
        catalogue.get(text)


def test_a_class_of_another_size_is_remarked_on(copy5):
    assert f"{W3} has L = 3." in run("query", "--L", 4, "--class", "W3").stderr


@pytest.mark.parametrize("text", ["3-5", "3–5", "3 - 5", "3..5", "3,4-5"])
def test_a_range_of_qubits(catalogue, text):
    assert catalogue.count(L=text) == 4 + 9 + 25


@pytest.mark.parametrize("format", [[], ["--count"], ["--format", "csv"]])
@pytest.mark.parametrize(
    ("options", "meant"),
    [
        ("--L 3 --max-entropy 0.4444", "4/9"),
        ("--L 3 --max-entropy 0.33", "1/3"),
        ("--L 5 --min-entropy 0.4667", "7/15"),
        ("--L 3 --entropy 0.4444", "4/9"),
        ("--L 3 --min-entropy 0.4444", None),
        ("--L 3 --max-entropy 0.4443", None),
        ("--L 3 --max-entropy 0.4", None),
        ("--L 3 --max-entropy 0.4444 --class GHZ", None),
        ("--L 4 --max-entropy 0.4500", None),
        ("--L 4 --entropy 0.45", None),
    ],
)
def test_a_rounded_entropy_gets_a_hint(copy5, options, meant, format):
    said = run("query", *options.split(), *format).stderr
    assert re.findall(r"Did you mean (.*)\?", said) == ([meant] if meant else [])
    assert not (meant and "complete" in said)
