"""The table of forms, the choice among them, and the fields of a refusal."""

import json
import struct
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import critdb
from critdb.measured.spectra import Spectra
from critdb.reading import forms
from critdb.reading.core.documents import Expression
from critdb.reading.files.matlab import MatFile
from critdb.reading.state import read_state
from tests.helpers import run
from tests.reading.checks import assert_reads, saved
from tests.reading.test_parts import workbook

STATE = np.array([0.6, 0, 0, 0.8])
EXAMPLES = {form.name: form.example for form in forms.FORMS} | {
    "npy": saved(np.save, STATE),
    "npz": saved(np.savez, psi=STATE),
    "mat": saved(scipy.io.savemat, {"psi": STATE}),
    "xlsx": workbook(one=[[x] for x in STATE]),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_is_read_in_its_own_form_and_never_as_another_state(name):
    assert_reads(EXAMPLES[name], STATE)
    assert_reads(EXAMPLES[name], STATE, input_format=name.upper())
    assert f" {name}" in " ".join(run("classify", "--help").stdout.split())
    for other in EXAMPLES.keys() - {name}:
        try:
            assert_reads(EXAMPLES[name], STATE, input_format=other)
        except critdb.StateError as error:
            assert error.code


def test_two_forms_that_disagree_are_both_named_and_the_option_settles_it(monkeypatch):
    rival = forms.FORMS[0]._replace(name="rival", open=lambda *_: Expression("|01>", 0))
    monkeypatch.setattr(forms, "FORMS", (*forms.FORMS, rival))
    with pytest.raises(critdb.StateError, match=r"table and rival both fit.*--input-format table"):
        read_state(EXAMPLES["table"])
    assert_reads(EXAMPLES["table"], STATE, input_format="table")


def test_every_command_takes_the_option():
    for command in (
        ("classify", "W3"),
        ("distill", "W3"),
        ("nearest", "W3"),
        ("compare", "W", "W"),
    ):
        assert "form json" in run(*command, "--input-format", "json", status=2).stderr
    exclude = "exclude", "--eigenvalues", "0.6,0.6,0.6", "--input-format"
    assert "Unknown input format" in run(*exclude, "yaml", status=2).stderr
    assert run(*exclude, "table").stdout == run(*exclude[:-1]).stdout
    with pytest.raises(critdb.StateError, match="Omit --input-format"):
        critdb.classify(STATE, input_format="npy")


@pytest.mark.parametrize(
    ("call", "source", "code", "place"),
    [
        (critdb.classify, "|0> + ?", "syntax", "line 1, column 7"),
        (critdb.classify, '{"a": [1, 2], "b": [3, 4]}', "selection", None),
        (critdb.classify, "psi,sign\n1,+\n1,-", "left over", "line 2, column 3"),
        (critdb.classify, "GHZ", "incomplete", "line 1, column 1"),
        (critdb.classify, Path("absent.npy"), "no file", None),
        (critdb.nearest, np.eye(4), "not a state", None),
        (lambda state: critdb.compare("W3", state), "GHZ99", "too large", "line 1, column 1"),
        (critdb.exclude, "[0.6, 0.7", "incomplete", None),
    ],
)
def test_a_refusal_has_a_code_a_place_and_a_remedy(call, source, code, place):
    with pytest.raises(critdb.InputError) as refusal:
        call(source)
    error = refusal.value
    assert (error.code, error.place) == (code, place) and error.remedy[:-1] in str(error)


DECORATIONS = [
    lambda text: f"Third run, after cooling\n\n{text}",
    lambda text: f"% by hand\n{text} # the last row\n",
    lambda text: f"```csv\n{text}\n```",
    lambda text: f"sep=;\n{text.replace(',', ';').replace('.', ',')}",
    lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("fitted", "fitted; third run", 1),
    lambda text: text.replace("fitted", '"fitted\nthird run"', 1),
    lambda text: text.replace("fitted", '"run #3; 50 % done // a, b"', 1),
    lambda text: text.replace("fitted", '"the ""best"" fit (a, b) [1]"', 1),
]


@pytest.mark.parametrize("decorate", DECORATIONS)
def test_states_and_eigenvalues_share_their_comments_separators_and_titles(decorate):
    assert_reads(decorate("basis,amplitude,note\n00,0.6,fitted\n11,0.8,fitted"), STATE)
    spectra = Spectra.read(decorate("qubit,eigenvalue,note\n1,0.6,fitted\n2,0.8,fitted"), 0)
    assert list(map(float, spectra.eigenvalues)) == [0.6, 0.8]


@pytest.mark.parametrize(
    ("text", "is_doubtful"),
    [
        ("0.6\n0.7\n\n0.8", True),
        ("# first\n0.6\n0.7\n# second\n0.8", False),
        ("0.6\n\n0.7\n\n0.8", False),
        ("octave:1> [0.6, 0.7, 0.8]", False),
        (">>> values = [0.6, 0.7, 0.8]", False),
        ("In [3]: w\nOut[3]: array([0.6, 0.7, 0.8])", False),
    ],
)
def test_eigenvalues_among_blank_lines_and_prompts(text, is_doubtful):
    spectra = Spectra.read(text, 0)
    assert list(map(float, spectra.eigenvalues)) == [0.6, 0.7, 0.8]
    assert bool(spectra.warnings) == is_doubtful


@pytest.mark.parametrize(
    "layout", [r"\phantom{=}", r"\hphantom{{}={}}", r"\mbox{}", "{}", r"\hspace{2em}"]
)
def test_latex_layout_before_a_continued_sum(layout):
    assert_reads(rf"\ket{{\chi}} &= 0.6\ket{{00}} \\ &{layout} + 0.8\ket{{11}}", STATE)


def test_a_selection_does_not_excuse_dropping_the_kets():
    parts = {"target": ["00", "11"], "amplitudes": [0.6, 0.8], "other": [1, 2]}
    with pytest.raises(critdb.StateError, match=r"'target' may specify the ket.*name 'basis'"):
        read_state(json.dumps(parts), select="amplitudes")
    assert_reads(json.dumps(parts).replace("target", "basis"), STATE, select="amplitudes")


def test_a_nearly_pure_matrix_is_refused_with_a_tolerance_that_works():
    matrix = "[0.692308 0 0 0.46153; 0 0 0 0; 0 0 0 0; 0.46153 0 0 0.307692]"
    with pytest.raises(critdb.StateError, match="more than its digits explain") as refusal:
        read_state(matrix)
    tolerance = refusal.value.remedy.partition("--tolerance ")[2].partition(". ")[0]
    assert_reads(matrix, np.array([3, 0, 0, 2]), tolerance=tolerance)


def variable(flags, shape, *elements):
    """The value of a variable that is laid out as the specification of the format says."""

    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    head = (6, struct.pack("<II", flags, 0)), (5, struct.pack("<ii", *shape)), (1, b"x")
    body = b"".join(element(*each) for each in (*head, *elements))
    file = b"MATLAB 5.0 MAT".ljust(126) + b"IM" + element(14, body)
    return dict(MatFile(file).variables())["x"].value()


@pytest.mark.parametrize(
    ("kind", "encoding"), [(16, "utf-8"), (17, "utf-16-le"), (18, "utf-32-le")]
)
def test_characters_of_a_mat_file_in_each_encoding(kind, encoding):
    by_columns = "↑↓↑↓↓↑".encode(encoding)
    assert variable(4, (2, 3), (kind, by_columns)).tolist() == ["↑↑↓", "↓↓↑"]


@pytest.mark.parametrize("kind", [2, 9])
def test_a_logical_sparse_matrix_has_one_byte_for_each_entry(kind):
    rows, starts = (5, struct.pack("<2i", 0, 3)), (5, struct.pack("<2i", 0, 2))
    assert variable(0x205, (4, 1), rows, starts, (kind, b"\1\1")).ravel().tolist() == [1, 0, 0, 1]
