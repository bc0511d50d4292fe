"""Results in pandas, QuTiP, Qiskit, SymPy and Jupyter, with the real libraries."""

import io
import json
import re
import runpy
import sys
from fractions import Fraction
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
import sympy
from nbclient import NotebookClient
from sympy.parsing.mathematica import parse_mathematica

import critdb
from critdb.points.fields import FIELDS
from tests.helpers import ROOT, run, solved, sql


def test_a_query_is_still_an_iterator_and_showing_it_uses_none_up(catalogue):
    results = catalogue.query(L=6, limit=30)
    assert next(results) == solved(6)[0]
    assert results._repr_html_().count("<tr>") == 26 and "L6.2.1-1-1-1-1-1" in repr(results)
    assert len(results.to_pandas()) == 30 and list(results) == solved(6)[1:30]


def test_frames(catalogue):
    points = solved(4)
    for frame in (catalogue.query(L=4).to_pandas(), pd.DataFrame(catalogue.query(L=4))):
        highest = frame.sort_values("entropy", ascending=False).iloc[1]
        assert (highest["label"], highest["beta"]) == ("L4.14.2-1-1-1", points[-2].beta)
        assert not any("text" in column for column in frame.columns)
    frame = points.to_pandas()
    assert frame["entropy"].dtype == float and frame["exact_entropy"][5] == Fraction(9, 20)
    assert catalogue.query(entropy="1/1000").to_pandas().shape == (0, len(frame.columns))


def test_a_frame_that_is_not_exact_has_only_numbers_booleans_and_strings(catalogue):
    own = ["class_", "denominator", "exact_entropy", "exact_norm_squared", "exact_variance"]
    for columns in (None, [*FIELDS, "beta_i", *own], "name"):
        frame = catalogue.query(L="1..5").to_pandas(columns, exact=False)
        for key in frame:
            (kind,) = set(map(type, frame[key].tolist()))
            assert kind in (int, float, bool, str), key
        assert len(json.loads(frame.to_json(orient="records"))) == 41
        assert "Fraction" not in frame.to_csv()


def test_the_values_of_a_frame_that_is_not_exact(catalogue):
    phi3 = catalogue.query(L=4, entropy="9/20")
    (saved,) = pd.read_csv(io.StringIO(phi3.to_pandas(exact=False).to_csv())).to_dict("records")
    assert (saved["beta"], saved["entropy"], saved["genuine"]) == ("(2,2,1,1)/10", 0.45, True)
    row = phi3.to_pandas("exact_entropy,norm_squared,witness", exact=False).iloc[0]
    assert (row["exact_entropy"], row["norm_squared"]) == ("9/20", 0.1)
    assert row["witness"] == "sqrt(3/10)|0111> + sqrt(3/10)|1011> + sqrt(2/5)|1100>"
    assert solved(3).to_pandas("parts", exact=False)["parts"][1] == "L2.1.0-0 L1.2.1"
    assert (
        catalogue.query(entropy="1/1000").to_pandas(exact=False).to_json(orient="records") == "[]"
    )


def test_each_qubit_keeps_its_place_in_qutip_and_qiskit(catalogue):
    from qiskit.quantum_info import partial_trace

    point = catalogue.get("L5.38.3-2-2-1-1")
    ket, vector = point.witness.to_qutip(), point.witness.to_qiskit()
    assert ket.dims[0] == [2] * 5 and np.array_equal(np.asarray(point.witness), ket.full().ravel())
    for qubit, diagonal in enumerate(point.spectra):
        expected = np.diag(np.array(diagonal, float))
        assert np.allclose(ket.ptrace(qubit).full(), expected)
        assert np.allclose(partial_trace(vector, list({0, 1, 2, 3, 4} - {qubit})).data, expected)
    assert catalogue.classify(vector).beta == point.beta


def test_the_sympy_export_runs_and_is_exact(catalogue, sqlite8):
    run("export", "--L", "3..5", "-o", "points.py", "--db", sqlite8)
    loaded = runpy.run_path("points.py")["points"]
    for record, point in zip(loaded, catalogue.query(L="3..5"), strict=True):
        assert (record["label"], record["name"]) == (point.label, point.name)
        assert record["entropy"] == sympy.S.Half - 2 * sum(x**2 for x in record["beta"]) / point.L
        assert record["witness"] == point.witness.to_sympy() and record["witness"].norm() == 1
    catalogue.export("counts.py", table="counts")
    assert runpy.run_path("counts.py")["counts"][5]["points"] == 118


def test_the_mathematica_export_parses_to_the_same_numbers(catalogue):
    source = "".join(catalogue.render("mathematica", L=4, columns="label,beta,witness"))
    rows = re.findall(r'<\|"label" -> "(.*)", "beta" -> (.*), "witness" -> (.*)\|>', source)
    for (label, beta, witness), point in zip(rows, solved(4), strict=True):
        assert (label, tuple(parse_mathematica(beta))) == (point.label, point.beta)
        rules, size = parse_mathematica(witness).args
        entries = {(rule.args[0] - 1, 0): rule.args[1] for rule in rules}
        assert sympy.SparseMatrix(size, 1, entries) == point.witness.to_sympy()


def test_stored_text_stays_text(copy5):
    name = '"+<b>\\'
    sql(copy5, f"UPDATE points SET name = '{name}' WHERE name = 'Phi3'")
    catalogue = critdb.Catalogue()
    catalogue.export("odd.py", L=4)
    assert runpy.run_path("odd.py")["points"][5]["name"] == name
    assert r'"name" -> "\"+<b>\\"' in "".join(catalogue.render("mathematica", L=4))
    assert "<b>" not in catalogue.query(L=4)._repr_html_()


def test_a_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "qutip", None)
    with pytest.raises(critdb.CritdbError, match="pip install qutip"):
        solved(2)[0].witness.to_qutip()


@pytest.mark.slow
def test_the_example_notebook_runs_and_every_cell_shows_more_than_text():
    notebook = nbformat.read(ROOT / "docs/example.ipynb", 4)
    assert all(cell.outputs for cell in notebook.cells if cell.cell_type == "code")
    NotebookClient(notebook, resources={"metadata": {"path": Path.cwd()}}).execute()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    shown = [set(cell.outputs[-1].data) - {"text/plain"} for cell in cells]
    html, latex, image = {"text/html"}, {"text/latex"}, {"image/png"}
    assert shown == [html, html, latex, latex, html, html, html, html, html, image, image]
