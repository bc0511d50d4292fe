"""Every field of every point up to L = 5, in every output, against a value worked out afresh."""

import re
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations
from math import lcm
from pathlib import Path

import numpy as np
import pytest

import critdb
from critdb.points.fields import FIELDS, TITLE
from critdb.points.glossary import GLOSSARY
from critdb.points.naming import NAMES
from critdb.web import markup
from tests.helpers import ROOT, reduced_matrices, run, solved
from tests.points.outputs import OUTPUTS, UNNORMALISED

BETAS = [point.beta for L in range(1, 6) for point in solved(L)]
HALF = Fraction(1, 2)
PAPER = {"L3.2.1-0-0": "BiSep", "L4.2.1-0-0-0": "BiSep", "L4.2.1-1-0-0": "TriSep"}
PAPER |= {"L4.6.3-1-1-1": "W3x1", "L4.14.2-1-1-1": "Phi1", "L4.6.1-1-1-0": "Phi2"}
PAPER |= {"L4.10.2-2-1-1": "Phi3", "L5.10.1-1-1-1-1": "Dicke2"}

PRODUCTS = {f"L{L}.2." + "-".join("1" * L): f"|{'1' * L}⟩" for L in range(2, 6)} | {
    **{"L3.2.1-0-0": "|1⟩ ⊗ Bell", "L4.2.1-1-0-0": "|11⟩ ⊗ Bell", "L4.6.3-1-1-1": "|1⟩ ⊗ W3"},
    **{"L4.2.1-0-0-0": "|1⟩ ⊗ GHZ3", "L4.1.0-0-0-0": "Bell ⊗ Bell", "L5.6.1-1-1-0-0": "W3 ⊗ Bell"},
    **{"L5.2.1-1-1-0-0": "|111⟩ ⊗ Bell", "L5.6.3-3-1-1-1": "|11⟩ ⊗ W3"},
    **{"L5.4.2-1-1-1-1": "|1⟩ ⊗ W4", "L5.2.1-1-0-0-0": "|11⟩ ⊗ GHZ3"},
    **{"L5.10.5-2-2-1-1": "|1⟩ ⊗ Phi3", "L5.6.3-1-1-1-0": "|1⟩ ⊗ Phi2"},
    **{"L5.14.7-2-1-1-1": "|1⟩ ⊗ Phi1", "L5.2.1-0-0-0-0": "|1⟩ ⊗ Bell ⊗ Bell"},
    "L5.1.0-0-0-0-0": "GHZ3 ⊗ Bell",
}
# The titles that are neither a name, with or without L, nor the product.
TITLES = {"L2.1.0-0": "Bell", "L4.6.3-1-1-1": "|1⟩ ⊗ W3", "L5.2.1-0-0-0-0": "|1⟩ ⊗ GHZ4"}
TITLES |= {"L5.10.1-1-1-1-1": "Dicke(5,2)"}


def orbit_dimension(state):
    L = len(state).bit_length() - 1
    units = np.eye(4).reshape(4, 2, 2)
    operators = (
        np.kron(np.kron(np.eye(2**q), unit), np.eye(2 ** (L - 1 - q)))
        for q in range(L)
        for unit in units
    )
    return np.linalg.matrix_rank([operator @ state for operator in operators]) - 1


@cache
def expected(beta):
    """From β and the definitions alone."""
    L, d, square = len(beta), lcm(*(x.denominator for x in beta)), sum(x * x for x in beta)
    label = f"L{L}.{d}." + "-".join(str(x * d) for x in beta)
    kets = [f"{k:0{L}b}" for k in range(2**L)]
    heights = np.array([vertex(ket) @ beta - square for ket in kets])
    generic = np.random.default_rng(0).normal(size=2**L) * (heights >= 0)
    lowered = generic[np.arange(2**L) | 1 << np.arange(L)[:, None]] * (heights < 0)
    dimension = (heights >= 0).sum() - 1 + np.linalg.matrix_rank(lowered)
    sides = [side for size in range(1, L) for side in combinations(range(L), size)]
    genuine = not any(
        tuple(beta[q] for q in side) in BETAS and tuple(np.delete(beta, side)) in BETAS
        for side in sides
    )
    tests = {
        "separable": set(beta) == {HALF},
        "partly-separable": HALF in beta,
        "ghz": not square,
        "w": set(beta) == {HALF - Fraction(1, L)},
        "dicke": len(set(beta)) == 1,
        "phi": True,
    }
    kind = next(filter(tests.get, tests))
    name = PAPER.get(label) or {"separable": "Sep", "ghz": "GHZ", "w": "W"}.get(kind)
    product = PRODUCTS.get(label, "")
    sizes = re.findall("[2-4]", re.sub(r"Phi\d", "4", product).replace("Bell", "2"))
    depth = L if genuine else int(max(sizes, default=1))
    entropy = 1 - sum((HALF - x) ** 2 + (HALF + x) ** 2 for x in beta) / L
    return {
        "label": label,
        "L": L,
        "denominator": d,
        "beta": beta,
        "norm_squared": square,
        "entropy": entropy,
        "variance": sum(3 - 4 * x * x for x in beta),
        "class": kind,
        "name": name,
        "title": TITLES.get(label) or (f"{name}{L}" if name in ("W", "GHZ") else name) or product,
        "depth": depth,
        "parameters": dimension - orbit_dimension(generic),
        "parts": product,
        "genuine": genuine,
        "is genuine": "yes" if genuine else "no" if HALF in beta else "not always",
        "dimension": dimension,
        "morse_index": 2 * (2**L - 1 - dimension),
        "permutations": len(set(permutations(beta))),
        "face": [ket for ket, height in zip(kets, heights, strict=True) if not height],
    }


def vertex(ket):
    return np.array([int(digit) - HALF for digit in ket])


def size_of(text):
    """Like √3, 2 or nothing."""
    return float(text.lstrip("√") or 1) ** (0.5 if "√" in text else 1)


def check_beta(value, beta):
    if isinstance(value, str):
        entries, _, denominator = value.partition(")/")
        value = [Fraction(x) / int(denominator or 1) for x in re.findall("[0-9/]+", entries)]
    assert tuple(Fraction(str(entry)) for entry in value) == beta


def check_vertices(value, beta):
    if isinstance(value, str) and "v" in value:
        total = int(value.partition(")/")[2] or 1)
        value = [(k, Fraction(int(n or 1), total)) for n, k in re.findall(r"(\d*)v(\d+)", value)]
    elif isinstance(value, str):
        value = [pair[::-1] for pair in re.findall(r"(\S+) \|(\d+)>", value)]
    pairs = [(x["ket"], x["weight"]) if isinstance(x, dict) else x for x in value]
    weights = {ket: Fraction(str(weight)) for ket, weight in pairs}
    assert sum(weights.values()) == 1 and min(weights.values()) > 0
    assert tuple(sum(w * vertex(ket) for ket, w in weights.items())) == beta
    assert set(weights) <= set(expected(beta)["face"])


def check_witness(value, beta):
    state = np.zeros(2 ** len(beta))
    if isinstance(value, np.ndarray):
        state = value
    elif isinstance(value, list):
        for term in value:
            state[int(term["ket"], 2)] = term["sign"] * Fraction(term["probability"]) ** 0.5
    elif ">" in value:
        for sign, square, ket in re.findall(r"(-?) ?(?:sqrt\((.*?)\))?\|(\d+)>", value):
            state[int(ket, 2)] = int(sign + "1") * Fraction(square or 1) ** 0.5
    else:
        for sign, size, ket in re.findall(r"(-?) ?([√\d]*)\|(\d+)⟩", value):
            state[int(ket, 2)] = int(sign + "1") * size_of(size) / size_of(value.partition(")/")[2])
    if isinstance(value, str) and value.endswith(UNNORMALISED):
        state /= np.linalg.norm(state)
    assert np.linalg.norm(state) == pytest.approx(1)
    diagonals = [np.diag([0.5 - x, 0.5 + x]) for x in map(float, beta)]
    assert np.allclose(reduced_matrices(state), diagonals)
    assert {f"{k:0{len(beta)}b}" for k in np.flatnonzero(state)} <= set(expected(beta)["face"])


def check(key, value, beta):
    """Returns whether the key is one that is checked here."""
    truth = expected(beta)
    sums = {"beta": check_beta, "spanning_vertices": check_vertices, "witness": check_witness}
    if key in sums:
        sums[key](value, beta)
    elif key == "≈":
        assert abs(float(value) - truth["entropy"]) <= 0.51 * 10.0 ** (2 - len(value))
    elif key == "entropy" and "≈" in str(value):
        return all(map(check, ("entropy", "≈"), value.split(" ≈ "), (beta, beta)))
    elif key.startswith("face"):
        assert re.findall("[01]+", str(value)) == truth["face"]
    elif key == "is genuine":
        assert value.partition(":")[0] == truth[key] or (len(beta) == 1 and "not apply" in value)
    elif key == "parts" and (labels := re.findall(r"L\d[-.\d]+", str(value))):
        parts = [next(b for b in BETAS if expected(b)["label"] == label) for label in labels]
        assert sorted(sum(parts, ())) == sorted(beta) and len(parts[0]) == truth["depth"]
    elif key == "parts":
        assert value.partition(":")[0] == truth[key]
    elif key == "name":
        assert ({"|1⟩ ⊗ W3": "W3x1"}.get(value, value) or None) == truth[key]
    elif key in truth:
        assert str(value) == str(truth[key])
    else:
        return False
    return True


@pytest.fixture(scope="module")
def five(sqlite5):
    with critdb.Catalogue(sqlite5) as opened:
        yield opened


@pytest.mark.parametrize("output", OUTPUTS)
def test_every_field_of_every_point(five, output):
    parse, fewest = OUTPUTS[output]
    for row, beta in zip(parse(five), BETAS, strict=True):
        assert sum(check(key, value, beta) for key, value in row.items()) >= fewest, row


@pytest.mark.parametrize("L", [3, 4, 5])
def test_the_data_of_the_figures(five, L):
    truths = [expected(beta) for beta in BETAS if len(beta) == L]
    order = five.plot("order", L=L)
    assert order.legends[0].get_patches()[0].get_linestyle() in ("-", "solid")
    assert order.legends[0].get_texts()[0].get_text() == "yes"
    boxes = order.axes[0].texts
    heights = [Fraction(tick.get_text()) for tick in order.axes[0].get_yticklabels()]
    assert [heights[box.get_position()[1]] for box in boxes] == [x["entropy"] for x in truths]
    is_solid = [box.get_bbox_patch().get_linestyle() in ("-", "solid") for box in boxes]
    assert is_solid == [truth["genuine"] for truth in truths]

    for line in five.plot("polytope", L=L, coordinates=(2, 3)).axes[0].lines:
        places = [x["beta"][1:3] for x in truths if x["is genuine"] == line.get_label()]
        assert np.array_equal(line.get_xydata(), np.array(places, float))

    marks = five.plot("entropies", L=L).axes[0].lines
    drawn = sorted((y, x, line.get_label()) for line in marks for x, y in line.get_xydata())
    assert [mark[1:] for mark in drawn] == [(float(x["entropy"]), x["is genuine"]) for x in truths]


def test_a_column_is_chosen_by_its_key_or_its_heading(five):
    headings = ",".join(
        "title" if field is TITLE else re.sub("[a-z]", lambda x: x[0].upper(), field.heading)
        for field in FIELDS.values()
    )
    for format in ("csv", "jsonl", "latex"):
        by_key, by_heading = (five.render(format, columns=x) for x in (list(FIELDS), headings))
        assert "".join(by_key) == "".join(by_heading)
    assert "Morse index" in run("query", "--columns", "morse index", "--db", five.location).stdout
    parts = five.render("csv", class_="Phi3", columns="entropy_decimal,name,entropy")
    assert "".join(parts).split() == [
        "entropy_decimal,name,entropy_numerator,entropy_denominator",
        "0.45,Phi3,9,20",
    ]


def test_each_field_is_in_the_glossary():
    meanings = dict(GLOSSARY.values())
    for field in FIELDS.values():
        term = "title" if field is TITLE else field.heading
        assert field.meaning and field.meaning in meanings[term]
    assert meanings["type"].endswith("and CSV is class.") and "The key" not in meanings["label"]


def test_each_module_has_a_name_of_its_own_and_few_lie_loose():
    names = [path.name for path in Path(ROOT, "catalogue").rglob("[!_]*.py")]
    assert len(names) == len(set(names))
    assert {path.stem for path in Path(ROOT, "catalogue").glob("[!_]*.py")} == {
        "facade",
        "errors",
        "messages",
        "version",
    }


def test_beta_can_have_one_number_in_each_column(five):
    chosen = {"L": "2..3", "class_": "W,Sep"}
    assert "".join(five.render("csv", columns="L,beta_i", **chosen)).split() == [
        *("L,beta_1,beta_2,beta_3", "2,0.5,0.5,", "3,0.5,0.5,0.5"),
        f"3,{1 / 6},{1 / 6},{1 / 6}",
    ]
    frame = five.query(L=4).to_pandas("beta_4,beta_i,entropy,state")
    assert list(frame) == ["beta_4", "beta_1", "beta_2", "beta_3", "entropy", "witness"]
    assert frame.iloc[5, :5].tolist() == [0.1, 0.2, 0.2, 0.1, 0.45]
    printed = run("query", "--class", "Phi3", "--columns", "beta_i", "--db", five.location).stdout
    assert printed.split()[:4] + printed.split()[5:] == "β1 β2 β3 β4 0.2 0.2 0.1 0.1".split()
    assert five.query(entropy="1/1000").to_pandas("label,beta_i").shape == (0, 1)


def test_results_say_when_a_loop_has_used_them_up(five):
    results = five.query(L=4)
    assert "Phi3" in results._repr_html_() and next(results).name == "Sep"
    assert len(list(results)) == 8 and list(results) == []
    for shown in (repr(results), results._repr_html_()):
        assert "exhausted" in shown and ".all()" in shown and "L4" not in shown
    assert results.all() == solved(4) and len(results.to_pandas()) == 9


@pytest.mark.parametrize("L", [5, 6, 7, 8])
def test_a_narrow_terminal_keeps_the_decimal_entropy(sqlite8, L):
    printed = run("query", "--L", L, "--min-entropy", "0.42", "--db", sqlite8).stdout.splitlines()
    assert "≈" in printed[0] and "0.4" in printed[2] and max(map(len, printed)) <= 80


def test_the_code_on_a_points_page_makes_its_state():
    for point in (point for L in range(1, 6) for point in solved(L)):
        names = {}
        exec(markup.numpy_code(point.witness), names)
        check_witness(names["psi"], point.beta)


@pytest.mark.slow
def test_each_name_starts_at_its_fewest_qubits():
    first = {p.name: L for L in range(7, 0, -1) for p in solved(L) if p.name}
    assert first == {name: L for name, L in NAMES.items() if L <= 7}
    assert critdb.Catalogue().get("Dicke7", L=15).label == "L15.30" + ".1" + "-1" * 14
    with pytest.raises(critdb.InputError, match=r"L15\.30.* and L16\.16"):
        critdb.Catalogue().get("Dicke7")


def test_the_chart_of_beta_is_scaled_to_its_tallest_bar():
    tallest = [0, HALF, Fraction(1, 7), Fraction(1, 8), Fraction(1, 31), Fraction(1, 32)]
    assert [1 / markup.chart_top([x]) for x in tallest] == [2, 2, 2, 8, 8, 32]


@pytest.mark.parametrize(
    ("L", "rigid", "of_ghz"), [(3, 4, 0), (4, 8, 3), (5, 13, 16), (6, 19, 45), (7, 25, 106)]
)
def test_the_known_numbers_of_parameters(L, rigid, of_ghz):
    parameters = [point.parameters for point in solved(L)]
    assert (parameters.count(0), parameters[-1], min(parameters)) == (rigid, of_ghz, 0)
