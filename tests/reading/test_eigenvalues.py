"""Eigenvalues as people type and save them: the right values, or a refusal whose remedy works."""

import json
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
import scipy.io

import critdb
from critdb.measured.spectra import Spectra
from tests.helpers import run
from tests.reading.checks import saved
from tests.reading.test_parts import workbook

VALUES, SMALLER, ERRORS = [0.58, 0.73, 0.64], [0.42, 0.27, 0.36], [0.02, 0.04, 0.01]
RIGHT = (F(58, 100), F(73, 100), F(64, 100))
BARS = (F(2, 100), F(4, 100), F(1, 100))
SERIES = pd.Series(VALUES)
BOTH = pd.DataFrame({0: SMALLER, 1: VALUES})
FRAME = pd.DataFrame({"eigenvalue": VALUES, "error": ERRORS})
NAMED = FRAME.set_axis(list("ABC")).rename_axis("qubit")

WITHOUT_BARS = [
    *("0,58; 0,73; 0,64", "0,58 0,73 0,64", "0,58\n0,73\n0,64", "0,58, 0,73, 0,64"),
    *("Nr;Eigenwert\r\n1;0,58\r\n2;0,73\r\n3;0,64", 'qubit,value\n1,"0,58"\n2,"0,73"\n3,"0,64"'),
    r"\left[\frac{29}{50}, \tfrac{73}{100}, \frac{16}{25}\right]",
    r"$\lambda = (0.58,\, 0.73,\, 0.64)$",
    r"\begin{pmatrix} 0.58 \\ 0.73 \\ 0.64 \end{pmatrix}",
    r"\lambda_1 = 0.58, \lambda_2 = 0.73, \lambda_3 = 0.64",
    *("min,max\r0.42,0.58\r0.27,0.73\r0.36,0.64", "0.42,0.58,\n0.27,0.73,\n0.36,0.64,\n"),
    *("0.42,0.58,\n0.27,0.73,\n0.36,0.64", "0.42 0.58;\n0.27 0.73;\n0.36 0.64;"),
    *("[0.42 0.58; 0.27 0.73; 0.36 0.64]", "[0.42 0.58\n 0.27 0.73\n 0.36 0.64]"),
    *("0.42,0.58;0.27,0.73;0.36,0.64", "[0.42 0.58]\n[0.27 0.73]\n[0.36 0.64]"),
    *("0.58,\n0.73,\n0.64,", "0.58\n\n0.73\n\n0.64", '"0.58,0.73,0.64"', '"0.58","0.73","0.64"'),
    *("0.58;0.73;0.64;", "0.58, 0.73 0.64", "0.58,0.73,0.64#run", "5.8D-01 7.3D-01 6.4D-01"),
    *("0.58\n# repeated\n0.73\n0.64", "Run 12\n0.58\n0.73\n0.64", "Eigenvalues:\n0.58 0.73 0.64"),
    *("Larger eigenvalue\n0.58\n0.73\n0.64", "my data\n0.58, 0.73, 0.64", "x\n0.58\n0.73\n0.64"),
    "smaller eigenvalue larger eigenvalue\n0.42 0.58\n0.27 0.73\n0.36 0.64",
    *("q1,q2,q3\n0.58,0.73,0.64", "C,A,B\n0.64,0.58,0.73", "1,2,3\n0.58,0.73,0.64"),
    *("a b c\n0.58 0.73 0.64", "eigenvalues,0.58,0.73,0.64", "3 0.64\n1 0.58\n2 0.73"),
    *("qubit 1: 0.58\nqubit 2: 0.73\nqubit 3: 0.64", "Alice 0.58\nBob 0.73\nCharlie 0.64"),
    "Spectra:\nA: [0.42 0.58]\nB: [0.27 0.73]\nC: [0.36 0.64]",
    *("the larger eigenvalues\n0.58 0.73 0.64", "eigenvalues, unsorted\n0.58,0.73,0.64"),
    "x = 0.42 0.58\n0.27 0.73\n0.36 0.64",
    "qubit,value,note\n1,0.58,good\n2,0.73\n3,0.64,",
    *("ans =\n\n    0.5800    0.7300    0.6400\n", ">>> w\narray([0.58, 0.73, 0.64])"),
    *("3-element Vector{Float64}:\n 0.58\n 0.73\n 0.64", "Out[4]= {0.58`, 0.73`, 0.64`}"),
    *(SERIES.to_csv(), SERIES.to_csv(header=False), str(SERIES), SERIES.to_json(), SERIES[::-1]),
    *(BOTH.to_csv(), str(BOTH), BOTH.T.to_csv(), BOTH.T, BOTH.T.to_csv(index=False)),
    *(saved(SERIES.to_excel), saved(BOTH.to_excel), dict(enumerate(VALUES)), repr(list(RIGHT))),
    workbook(one=[[], [None, *VALUES]]),
    workbook(one=[["Run 7"], [], [None, "value"], *([None, x] for x in VALUES)]),
    {"smaller": SMALLER, "larger": VALUES, "num_qubits": 3},
    saved(np.savez, w=VALUES),
    saved(scipy.io.savemat, {"w": VALUES, "note": "checked"}),
    saved(scipy.io.savemat, {"eigs": VALUES, "rho": np.eye(128)}),
]
WITH_BARS = [
    *("0.58(2),0.73(4),0.64(1)", "0.580(20) 0.730(40) 0.640(10)", "0.58 (2)\n0.73 (4)\n0.64 (1)"),
    *("[0.58(2), 0.73(4), 0.64(1)]", "(0.58(2), 0.73(4), 0.64(1))", "0,58(2); 0,73(4); 0,64(1)"),
    *("5.8(2)e-1,7.3(4)e-1,6.4(1)e-1", "0.58(0.02), 0.73(0.04), 0.64(0.01)"),
    *("0.58 ± 0.02 0.73 ± 0.04 0.64 ± 0.01", "[0.58+/-0.02 0.73+/-0.04 0.64+/-0.01]"),
    *("0.58 +- 0.02\n0.73 +- 0.04\n0.64 +- 0.01", "(0.58±0.02), (0.73±0.04), (0.64±0.01)"),
    r"$0.58 \pm 0.02$, $0.73\pm0.04$, $0.64 \pm 0.01$",
    "\\begin{tabular}{cc}\nqubit & $\\lambda$ \\\\\n\\hline\n1 & 0.58(2) \\\\\n2 & 0.73(4) \\\\\n"
    "3 & 0.64(1) \\\\\n\\end{tabular}",
    "0.42(2) 0.58(2)\n0.27(4) 0.73(4)\n0.36(1) 0.64(1)",
    "sigma,qubit,lambda\n0.01,3,0.64\n0.02,1,0.58\n0.04,2,0.73",
    "λ\t±\n0.58\t0.02\n0.73\t0.04\n0.64\t0.01",
    "Qubit;Eigenwert;Fehler\n1;0,58;0,02\n2;0,73;0,04\n3;0,64;0,01",
    "| qubit | λ | Δλ |\n|---|---|---|\n| A | 0.58 | 0.02 |\n| B | 0.73 | 0.04 |\n"
    "| C | 0.64 | 0.01 |",
    "# value std\n0.58 0.02\n0.73 0.04\n0.64 0.01",
    "value,0.58,0.73,0.64\nerror,0.02,0.04,0.01",
    "eigs = [0.58, 0.73, 0.64]\nerrs = [0.02, 0.04, 0.01]",
    ["0.58(2)", "0.73 ± 0.04", "0.64+/-0.01"],
    *(FRAME, FRAME.T, NAMED, str(FRAME), str(NAMED), NAMED.to_csv(), NAMED.T.to_csv()),
    *(FRAME.to_json(orient=way) for way in ("columns", "records", "index", "split")),
    *(repr(FRAME.to_dict("list")), saved(NAMED.to_excel), FRAME.to_records(index=False)),
    json.dumps({"run": 4, "result": {"errors": ERRORS, "eigenvalues": VALUES}}),
    saved(np.savez, values=VALUES, errors=ERRORS),
    saved(scipy.io.savemat, {"lambda": VALUES, "err": ERRORS}),
    saved(scipy.io.savemat, {"run": {"lambda": VALUES, "err": ERRORS}}),
]


@pytest.mark.parametrize("given", WITHOUT_BARS, ids=range(len(WITHOUT_BARS)))
def test_values_without_error_bars(given):
    found = Spectra.read(given, 0)
    assert (found.eigenvalues, found.error, found.warnings) == (RIGHT, 0, ())


@pytest.mark.parametrize("given", WITH_BARS, ids=range(len(WITH_BARS)))
def test_values_with_error_bars_which_conflict_with_the_option(given):
    found = Spectra.read(given, 0)
    assert (found.eigenvalues, found.errors, found.warnings) == (RIGHT, BARS, ())
    with pytest.raises(critdb.InputError, match="conflicts with --error"):
        Spectra.read(given, "0.02")


MARKS = ["#N/A", "#DIV/0!", "#VALUE!", "#NAME?", "#REF!", "#n/a", "nan", "NA", "None", "-", '""']


@pytest.mark.parametrize("mark", MARKS)
@pytest.mark.parametrize("between", ["\n", ",", " ", "\t", "; "])
def test_a_missing_value_is_never_skipped(mark, between):
    for place in range(4):
        cells = list(map(str, VALUES))
        cells.insert(place, mark)
        with pytest.raises(critdb.InputError):
            Spectra.read(between.join(cells), 0)


MATRICES = np.array([np.diag(pair) for pair in zip(VALUES, SMALLER, strict=True)])
COLUMN = "0.58\n0.73\n0.64"
# An input, what its refusal says, and the input once the remedy has been applied.
REMEDIES = [
    (f"0\n{COLUMN}", "replace it by 'eigenvalue'", f"eigenvalue\n{COLUMN}"),
    (
        BOTH.to_csv(index=False),
        "smaller,larger",
        BOTH.to_csv(index=False, header=["smaller", "larger"]),
    ),
    (saved(SERIES.to_excel, index=False), "pandas", saved(SERIES.to_excel, header=["eigenvalue"])),
    ("0.58,0.42\n,\n0.73,0.27\n0.64,0.36", "empty row", COLUMN),
    (
        "0.58 0.02\n0.73 0.04\n0.64 0.01",
        "like 0.66 ± 0.03",
        "0.58 ± 0.02\n0.73 ± 0.04\n0.64 ± 0.01",
    ),
    ("0.58, 0.73, 0.64 ± 0.01", "in the form 1 ± 0", "0.58 ± 0, 0.73 ± 0, 0.64 ± 0.01"),
    ("0.58(0.42),0.73(0.27),0.64(0.36)", "omit the second number", "0.58,0.73,0.64"),
    ("0.58(2)(1),0.73(4)(1),0.64(1)(1)", "must be a number", "0.58,0.73,0.64"),
    ("0.58±0.5 % 0.73±0.5 % 0.64±0.5 %", "must be a number", "0.58,0.73,0.64"),
    ("0.58±-0.1,0.73±0.1,0.64±0.1", "between 0 and 1", "0.58±0.1,0.73±0.1,0.64±0.1"),
    (MATRICES, "eigvalsh", np.linalg.eigvalsh(MATRICES)),
    (str(MATRICES.tolist()), "eigvalsh", str(np.linalg.eigvalsh(MATRICES))),
    (FRAME.to_csv(header=["value", "error (%)"]), "under the name 'error'", FRAME.to_csv()),
    (FRAME.to_csv(header=["value", "variance"]), "under the name 'error'", FRAME.to_csv()),
    (FRAME.assign(sigma=ERRORS), "under the name 'error'", FRAME),
    (FRAME.assign(eigenvalue="0.6(1)"), "Keep only one set", FRAME),
    (FRAME.set_axis([1, 1, 2]), "occurs twice", FRAME),
    (f"purity\n{COLUMN}", "No column", f"eigenvalue\n{COLUMN}"),
    (f"Run: 1\n{COLUMN}", "in brackets", f"Run: 1\neigenvalues = {VALUES}"),
    (
        {"values": VALUES, "errors": ERRORS[:2]},
        "2 error bars",
        {"values": VALUES, "errors": ERRORS},
    ),
    ({"values": VALUES, "qubits": 4}, "is 4", {"values": VALUES, "qubits": 3}),
    ({"x": VALUES, "y": [1, 2]}, "name it 'eigenvalues'", {"eigenvalues": VALUES, "y": [1, 2]}),
    (saved(np.savez, x=VALUES, y=ERRORS), "only one eigenvalue", saved(np.savez, x=VALUES)),
    ("a,b,c\n0.58,failed,0.64", "must be a number", "a,b,c\n0.58,0.73,0.64"),
    ("failed,0.73,0.64", "must be a number", "0.58,0.73,0.64"),
    ("O.58\n0.73\n0.64", "must be a number", COLUMN),
    ("[0.58, 0.73", "never closed", "[0.58, 0.73, 0.64]"),
    (np.ma.array(VALUES, mask=[0, 1, 0]), "masked", np.ma.array(VALUES)),
]


@pytest.mark.parametrize(("given", "message", "fixed"), REMEDIES, ids=range(len(REMEDIES)))
def test_a_refusal_offers_a_remedy_that_works(given, message, fixed):
    with pytest.raises(critdb.InputError, match=message):
        Spectra.read(given, 0)
    assert Spectra.read(fixed, 0).eigenvalues == RIGHT


@pytest.mark.parametrize(
    ("given", "doubt", "fixed"),
    [
        ("0.85,0.05,0.04,0.03,0.01,0.01,0.01,0", "matrix of 3 qubits", "0.85" + ",0.95" * 7),
        ("1/4,1/4,1/4,1/4", "matrix of 2 qubits", "3/4,3/4,3/4,3/4"),
        ("0.333,0.333,0.333,0", "matrix of 2 qubits", "0.667,0.667,0.667,1"),
        ("qubit,value\n1,0.6\n2,0.6\n4,0.6", "may be missing", "qubit,value\n1,0.6\n2,0.6\n3,0.6"),
        ("value,width\n0.6,0.1\n0.6,0.1", "the name 'error'", "value,error\n0.6,0.1\n0.6,0.1"),
        ("0\n1/2\n1/2", "pandas", "eigenvalue\n0\n1/2\n1/2"),
        ({"values": VALUES, "purity": 0.9}, "--purity", {"values": VALUES}),
    ],
)
def test_a_warning_names_the_doubt(given, doubt, fixed):
    assert doubt in Spectra.read(given, 0).warnings[0]
    assert not Spectra.read(fixed, 0).warnings


def test_a_pure_qubit_is_distinguished_from_an_index():
    for given in ("1 0.5 0.5\n0 0.5 0.5", [[0, 0.5, 0.5], [1, 0.5, 0.5]], '"1"\n"0.5"\n"0.5"'):
        assert Spectra.read(given, 0).eigenvalues == (1, F(1, 2), F(1, 2))
    rows = "0,0.5,0.5\n1,0.5,0.5"
    with pytest.raises(critdb.InputError, match=r"an index, or .* a qubit in a pure state"):
        Spectra.read(rows, 0)
    assert Spectra.read(f"qubit,smaller,larger\n{rows}", 0).eigenvalues == (F(1, 2),) * 2


def test_error_bars_in_the_input_decide_the_verdict():
    found = critdb.exclude("0.65(2),0.66(2),0.66(2)")
    assert [each.point.name for each in found] == ["Sep", "BiSep"]


def test_no_message_advises_the_option_beside_error_bars():
    with pytest.raises(critdb.CritdbError, match="Give larger error bars"):
        critdb.exclude("0.90(1),0.90(1),0.70(1)")
    assert critdb.exclude("0.90(4),0.90(4),0.70(4)").L == 3
    assert "error bars of at least 0.001" in critdb.exclude("0.666±0," * 3).warnings[0]
    assert not critdb.exclude("0.666±0.001," * 3).warnings
    assert "--error" not in " ".join(critdb.exclude("0.666±0," * 3).notes())


def test_the_option_takes_no_decimal_comma():
    with pytest.raises(critdb.InputError, match="decimal comma"):
        Spectra.read("0.6,0.6", "0,01")
    assert Spectra.read("0.6,0.6", "0.01").errors == (F(1, 100),) * 2


@pytest.mark.parametrize(("kind", "bar"), [("f2", F(12, 2048)), ("f4", F(1, 10**5))])
def test_a_coarse_type_keeps_its_round_off(kind, bar):
    array = np.array([0.5, 0.75, 0.625], kind)
    series = pd.Series(array)
    printout = f"0  0.500\n1  0.750\n2  0.625\ndtype: {array.dtype}"
    for given in (series, series.to_frame(), printout, saved(np.savez, eigs=array, err=0)):
        assert Spectra.read(given, 0).errors == (bar,) * 3


def test_the_values_are_shown_after_the_verdict_and_in_json():
    command = ("exclude", "--eigenvalues", "0.42(2), 2/3 ± 0.04, 0.64(1)")
    shown = "3 qubits, with the larger eigenvalues 0.58 ± 0.02, 2/3 ± 0.04, 0.64 ± 0.01"
    printed = " ".join(run(*command).stdout.split())
    assert printed.startswith("verdict") and f"read as {shown}" in printed
    assert json.loads(run(*command, "--format", "json").stdout)["read_as"] == shown
    assert "conflicts" in run(*command, "--error", "0.1", status=2).stderr
