"""What a class is made of: its depth, its parts and its polytope, as each output gives them."""

import csv
import io
import json
import re
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from sympy.utilities.iterables import multiset_partitions

import critdb
from tests.helpers import run, solved
from tests.points.outputs import latex_tables, of_html, pages

BETAS = {point.beta: point for L in range(1, 8) for point in solved(L)}


@pytest.mark.parametrize(("L", "counts"), [(5, [1, 2, 4, 4, 14]), (6, [1, 3, 6, 7, 14, 87])])
def test_the_known_counts_of_depths(L, counts):
    assert Counter(point.depth for point in solved(L)) == dict(enumerate(counts, 1))


def test_the_depth_is_the_least_over_all_dealings():
    for point in (p for p in BETAS.values() if not p.genuine):
        dealings = (
            [tuple(x[::-1]) for x in each] for each in multiset_partitions(sorted(point.beta))
        )
        least = min(max(map(len, each)) for each in dealings if all(x in BETAS for x in each))
        parts = list(map(critdb.Catalogue().get, point.parts))
        assert point.depth == least == parts[0].L and all(part.genuine for part in parts)
        assert sorted(x for part in parts for x in part.beta) == sorted(point.beta)


@pytest.mark.parametrize(
    ("label", "depth", "product"),
    [
        ("L5.10.5-2-2-1-1", 4, "|1⟩ ⊗ Phi3"),
        ("L5.6.1-1-1-0-0", 3, "W3 ⊗ Bell"),
        ("L6.4.2-2-1-1-1-1", 4, "|11⟩ ⊗ W4"),
        ("L6.26.13-4-2-2-1-1", 5, "|1⟩ ⊗ L5.26.4-2-2-1-1"),
        ("L3.2.1-1-1", 1, "|111⟩"),
        ("L7.1.0-0-0-0-0-0-0", 3, "GHZ3 ⊗ Bell ⊗ Bell"),
        ("L9.4.2-1-1-1-1-1-1-1-1", 4, "|1⟩ ⊗ W4 ⊗ W4"),
        ("L16.6.3" + "-1" * 15, 3, "|1⟩" + " ⊗ W3" * 5),
        ("L12.12" + ".5" + "-5" * 11, 12, ""),
    ],
)
def test_a_computed_point_has_them_too(label, depth, product):
    point = critdb.Catalogue().get(label)
    assert point.computed and (point.depth, point.product) == (depth, product)


def test_a_class_holds_the_product_of_its_parts(catalogue):
    for point in catalogue.query(L=5, genuine=False):
        state = np.ones(1)
        for part in point.parts:
            state = np.kron(state, catalogue.get(part).witness.to_numpy())
        assert catalogue.classify(state).point == point


def test_a_table_says_what_a_product_means(sqlite8):
    for L, has_product in ((5, True), (3, False)):
        assert ("is named after" in run("query", "--L", L, "--db", sqlite8).stderr) == has_product
    shown = run("classify", "(|001> + |010> + |100>)(|00> + |11>)", "--db", sqlite8).stdout
    assert re.search(r"class +W3 ⊗ Bell \(L5.*\), named after one state", shown)


def read_inequalities(text, L):
    text = re.sub(r"\\?lambda_?|λ", "x", re.sub("[{}$]", "", text)).replace(r"\ge", "≥")
    found = []
    for left, bound in re.findall(r"((?:\d*x\d[ +]*)+)(?:≥|>=) *(\d(?:/2)?)", text):
        terms = {int(qubit): int(n or 1) for n, qubit in re.findall(r"(\d*)x(\d)", left)}
        found.append((tuple(terms.get(q, 0) for q in range(1, L + 1)), Fraction(bound)))
    return tuple(found)


def read_vectors(text):
    pairs = re.findall(r"[(\[]([\d,/ ]+)[)\]](?:/(\d+))?", text)
    return tuple(tuple(Fraction(x) / int(d or 1) for x in row.split(",")) for row, d in pairs)


def read_json(polytope):
    vertices = tuple(tuple(map(Fraction, row)) for row in polytope["vertices"])
    return vertices, tuple(
        (tuple(x["coefficients"]), Fraction(x["bound"])) for x in polytope["inequalities"]
    )


def test_every_output_gives_the_same_polytopes(catalogue, sqlite8):
    def table(format):
        return "".join(catalogue.render(format, L=5, table="polytopes"))

    points, names = solved(5), {}
    truths = [catalogue.polytope(point) for point in points]
    assert list(map(read_json, json.loads(table("json")))) == truths
    exec(table("sympy"), names)
    assert list(map(read_json, names["polytopes"])) == truths
    rows = list(csv.DictReader(io.StringIO(table("csv"))))
    assert [row["label"] for row in rows] == [point.label for point in points]
    assert [
        (read_vectors(x["vertices"]), read_inequalities(x["inequalities"], 5)) for x in rows
    ] == truths
    ((_, *rows),) = latex_tables(table("latex"))
    assert [read_inequalities(row[-1], 5) for row in rows] == [x.inequalities for x in truths]
    site = pages(catalogue, [f"/points/{point.label}" for point in points])
    for point, truth, page in zip(points, truths, site, strict=True):
        text, data, tex = (
            run("show", point.label, "--format", format, "--db", sqlite8).stdout
            for format in ("text", "json", "latex")
        )
        assert read_json(json.loads(data)["polytope"]) == truth
        marked = of_html(page.text.partition('id="inequalities"')[2].replace("<br>", ";"))
        for shown in (text, tex, marked):
            corners = read_vectors(re.split("polytope vertices|\\d+ vert(?:ex|ices)", shown)[-1])
            assert (corners, read_inequalities(shown, 5)) == truth


def test_above_seven_qubits_only_one_inequality_is_known(catalogue, sqlite8):
    shown = " ".join(run("show", "W", "--L", 8, "--db", sqlite8).stdout.split())
    assert "only one inequality of the polytope: 3λ1 + 3λ2" in shown
    assert json.loads(run("show", "W", "--L", 8, "--format", "json").stdout)["polytope"] is None
    result = run("export", "--table", "polytopes", "--db", sqlite8)
    assert len(result.stdout.splitlines()) == 160 and "left out" in result.stderr
    with pytest.raises(critdb.InputError, match="Give a smaller --L"):
        catalogue.render("csv", L="6..8", table="polytopes")
