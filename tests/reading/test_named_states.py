"""Named states, against dense vectors that are built from Pauli matrices and Kronecker products."""

import json
import re
from functools import reduce
from pathlib import Path

import numpy as np
import pytest

import critdb
from critdb import StateError
from critdb.points.titles import title_in_latex
from critdb.reading.state import read_state
from tests.helpers import run, solved

ZERO, ONE = np.eye(2)
X, Z = np.array([[0, 1], [1, 0]]), np.diag([1, -1])


def kron(*factors):
    return reduce(np.kron, factors)


def unit(vector):
    return vector / np.linalg.norm(vector)


def ghz(L):
    return unit(kron(*[ZERO] * L) + kron(*[ONE] * L))


def dicke(L, excitations):
    """The collective raising operator, applied repeatedly to |0…0⟩."""
    raising = sum(
        kron(np.eye(2**q), np.outer(ONE, ZERO), np.eye(2 ** (L - 1 - q))) for q in range(L)
    )
    return unit(np.linalg.matrix_power(raising, excitations)[:, 0])


def w(L):
    return dicke(L, 1)


PHI_PLUS = ghz(2)
PHI_MINUS = kron(Z, np.eye(2)) @ PHI_PLUS
PSI_PLUS = kron(np.eye(2), X) @ PHI_PLUS
PSI_MINUS = kron(Z, X) @ PHI_PLUS
INTERLEAVED = kron(PHI_PLUS, PSI_MINUS).reshape(2, 2, 2, 2).transpose(0, 2, 1, 3).ravel()

SPELLINGS = [
    (ghz(4), r"GHZ4 ghz4 GHZ_4 GHZ₄ GHZ_{4} GHZ(4) \mathrm{GHZ}_4 \text{GHZ}_{4} \mathrm{GHZ_4}"),
    (ghz(12), "GHZ12 GHZ_{12} GHZ₁₂"),
    (w(3), r"W3 w3 W_3 W₃ W^{(3)} \mathrm{W}_{3}"),
    (dicke(6, 2), r"Dicke(6,2) DICKE(6,2) D(6,2) \mathrm{D}_{6}^{2} D_6^{(2)} D^6_2 D_{6,2} D₆²"),
    (PHI_PLUS, r"Bell bell \mathrm{Bell} Phi+ phi+ Φ+ Φ⁺ \Phi^+ \Phi^{+} \phi_+ PhiPlus"),
    (PHI_MINUS, r"Phi- Φ− Φ⁻ \Phi^- phi_minus"),
    (PSI_PLUS, r"Psi+ Ψ⁺ \psi^{+}"),
    (PSI_MINUS, r"Psi- PSI- Ψ⁻ \Psi^-"),
]


def assert_is(text, expected, **options):
    """Signs and phases must agree too, since a name may be a term of a sum."""
    state = read_state(text, **options)
    assert state.amplitudes.shape == expected.shape, text
    assert np.allclose(state.amplitudes, unit(expected), rtol=0, atol=1e-14), text
    return state


@pytest.mark.parametrize(("expected", "names"), SPELLINGS, ids=lambda x: str(x).split()[0])
def test_each_spelling_in_and_out_of_a_ket(expected, names):
    for name in names.split():
        for form in ("#", "|#>", "|#⟩", r"\ket{#}", r"$\left|#\right\rangle$", "psi = #."):
            state = assert_is(form.replace("#", name), expected)
            assert not state.warnings
            assert sorted(state.exact()) == np.flatnonzero(expected).tolist()


def test_every_dicke_state_up_to_seven_qubits():
    for L in range(2, 8):
        for excitations in range(L + 1):
            assert_is(f"Dicke({L}, {excitations})", dicke(L, excitations))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("|1⟩ ⊗ GHZ4", kron(ONE, ghz(4))),
        ("W3 ⊗ Bell", kron(w(3), PHI_PLUS)),
        ("kron(Psi-, W3)", kron(PSI_MINUS, w(3))),
        ("|W3>|0>", kron(w(3), ZERO)),
        ("Bell ⊗ |0>|1>", kron(PHI_PLUS, ZERO, ONE)),
        ("Bell^⊗2", kron(PHI_PLUS, PHI_PLUS)),
        ("0.6 GHZ3 + 0.8 W3", 0.6 * ghz(3) + 0.8 * w(3)),
        ("0.6 GHZ3\n- 0.8 W3", 0.6 * ghz(3) - 0.8 * w(3)),
        ("GHZ3\n+ W3", ghz(3) + w(3)),
        ("Bell ⊗\n|0>", kron(PHI_PLUS, ZERO)),
        ("GHZ3 + i W3 - |111>", ghz(3) + 1j * w(3) - kron(ONE, ONE, ONE)),
        ("Phi+ + 2 Psi-", PHI_PLUS + 2 * PSI_MINUS),
        ("GHZ3 + ω W3, ω = -i", ghz(3) - 1j * w(3)),
        (r"\ket{\Phi^+}_{13} \ket{\Psi^-}_{24}", INTERLEAVED),
        (r"\Phi^+_{AC} ⊗ \Psi_{BD}^-", INTERLEAVED),
        ("My state\nW3", w(3)),
        # The rest of the expression fixes the size.
        ("GHZ + |010>", ghz(3) + kron(ZERO, ONE, ZERO)),
        ("GHZ4 - W", ghz(4) - w(4)),
        ("|0> ⊗ W + GHZ4", kron(ZERO, w(3)) + ghz(4)),
        ("|GHZ>_{ABC}", ghz(3)),
        (r"|W\rangle_4", w(4)),
        ("|psi> = |GHZ> = |000> + |111>", ghz(3)),
        # These are mere names, titles, symbols and cells.
        ("|W> = |000> + |111>", ghz(3)),
        ("|GHZ_3> = |01> - |10>", PSI_MINUS),
        ("Phi3 = W3", w(3)),
        ("GHZ\n|01> + |10>", PSI_PLUS),
        ("W3\n1\n0\n0\n1", PHI_PLUS),
        ("|00> + w|11>, w = -1", PHI_MINUS),
        ("[1, 0, 0, w], w = -1", PHI_MINUS),
        ("Bell\nPhi+\n|01> + |10>", PSI_PLUS),
        ("note | re\nGHZ | 0.6\nW | 0.8", np.array([0.6, 0.8])),
        ("re note\n0.6 GHZ3\n0.8 W3", np.array([0.6, 0.8])),
        ("name,re\nw2,0.6\nw3,0.8", np.array([0.6, 0.8])),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_expressions(text, expected):
    assert_is(text, expected)


def test_qubits_gives_the_size():
    assert_is("GHZ", ghz(5), qubits=5)
    assert_is("|W_N>", w(4), qubits=4)
    assert_is("|1> ⊗ W", kron(ONE, w(4)), qubits=5)
    assert_is("GHZ^⊗2", kron(ghz(3), ghz(3)), qubits=6)
    assert_is("0.123|GHZ> - 0.992|W>", 0.123 * ghz(3) - 0.992 * w(3), qubits=3)
    assert critdb.classify("W", qubits=4).certificate is not None


@pytest.mark.parametrize(
    ("text", "qubits", "problem"),
    [
        ("GHZ", None, "Write, for example, GHZ3, or give --qubits"),
        ("|GHZ> + |W>", None, "needs a number of qubits"),
        ("GHZ^⊗8", None, "needs a number of qubits"),
        ("GHZ ⊗ W + |000000>", None, "needs a number of qubits"),
        ("GHZ ⊗ W", 6, "several ways"),
        ("GHZ + |010>", 4, "gives 4 qubits in all"),
        ("GHZ + |0>", None, "agrees with the rest"),
        ("GHZ + |000> + ?", None, "unexpected '?'"),
        ("GHZ4", 3, "--qubits is 3"),
        ("GHZ3 + W4", None, "unequal lengths"),
        ("GHZ17", None, "the limit is 16"),
        ("W1", None, "2 to 16 qubits"),
        ("Dicke2", 6, "as in Dicke(6,2)"),
        ("Dicke(2,6)", None, "more excitations than qubits"),
        ("|W>_{12}", None, "or the labels of two qubits"),
        ("|Bell_{01}>", None, "is an unknown name"),
        ("|GHZ_3^->", None, "is an unknown name"),
        (r"\bar{W}_3", None, "where a number or a ket is expected"),
        ("Bell (|00> + |11>)", None, "next to another state"),
        ("Bell Psi-", None, "next to another state"),
        ("|000> + w|111>", None, "free symbol"),
        (r"|0> + e^{i\phi_1}|1>", None, "free symbol"),
        ("GHZ3 i W3", None, "An operator is missing"),
        ("GHZ3\nW3", None, "two states"),
        ("W3 + |ggg>", None, "two different notations"),
        ("psi = |W3> = |000> + |111>", None, "sides of this equation are different"),
        ("Phi3", None, "as the whole input: L4.10.2-2-1-1"),
        (r"$\Phi_1$", None, "as the whole input: L4.14.2-1-1-1"),
        ("Sep", None, "as the whole input: L3.2.1-1-1"),
        ("bisep", None, "as the whole input: L3.2.1-0-0"),
    ],
)
def test_refusals(text, qubits, problem):
    with pytest.raises(StateError, match=re.escape(problem)):
        read_state(text, qubits=qubits)


def test_a_title_that_may_be_a_term_gets_a_warning():
    assert "read as a title" in assert_is("Bell\n+ |01>", kron(ZERO, ONE)).warnings[0]


def test_each_printed_title_is_a_state_of_its_class_or_is_refused():
    points = [point for L in range(2, 7) for point in solved(L) if point.class_title]
    assert len(points) > 25
    for point in points:
        for text in (point.class_title, title_in_latex(point.class_title)):
            if re.search("Phi|Sep", text):
                with pytest.raises(StateError, match="the name of a class"):
                    read_state(text)
            else:
                assert critdb.classify(text).point.label == point.label, text


def test_cancellation_is_exact():
    answer = critdb.classify("sqrt(3) W3 - |001> - |010>")
    assert answer.point.name == "Sep" and answer.digits


def test_the_kets_are_shown():
    said = " ".join(run("classify", "Psi- ⊗ Dicke(5,2)").stdout.split())
    assert "Ψ- is (|01> - |10>)/√2" in said
    assert "Dicke(5,2) is (|00011> + its 9 other permutations)/√10" in said


def test_a_file_with_the_name_of_a_state_is_read_with_a_warning():
    def answer(argument):
        return json.loads(run("classify", argument, "--format", "json").stdout)

    Path("GHZ3").write_text("W3")
    Path("W3").mkdir()
    assert answer("GHZ3")["point"]["name"] == "W"
    assert "Write '(GHZ3)' for the state" in answer("GHZ3")["warnings"][0]
    for argument, name in (("(GHZ3)", "GHZ"), ("./GHZ3", "W"), ("W3", "W")):
        assert (answer(argument)["point"]["name"], answer(argument)["warnings"]) == (name, [])
    Path("GHZ3").write_text("")
    assert "read as the file" in run("classify", "GHZ3", status=2).stderr


def graph_by_gates(L, edges):
    """Dense controlled-Z gates on |+…+⟩."""
    state = np.ones((2,) * L)
    for first, second in edges:
        np.moveaxis(state, (first - 1, second - 1), (0, 1))[1, 1, ...] *= -1
    return state.ravel() / 2 ** (L / 2)


@pytest.mark.parametrize(
    ("text", "L", "edges"),
    [
        ("Graph(1-2, 2-3)", 3, [(1, 2), (2, 3)]),
        ("graph(1–2,1–3,1–4)", 4, [(1, 2), (1, 3), (1, 4)]),
        ("Graph(3-1, 4)", 4, [(1, 3)]),
        ("Graph(1-2-3-1; 3--4)", 4, [(1, 2), (2, 3), (3, 1), (3, 4)]),
        ("Graph(9-10,10-11,1-16)", 16, [(9, 10), (10, 11), (1, 16)]),
        ("|Graph(1-2)> ⊗ |+>", 3, [(1, 2)]),
        ("Cluster4", 4, [(1, 2), (2, 3), (3, 4)]),
        (r"\ket{\mathrm{Cluster}_{3}}", 3, [(1, 2), (2, 3)]),
        ("psi = cluster(2) ⊗ Cluster₂", 4, [(1, 2), (3, 4)]),
        ("Ring5", 5, [(1, 2), (2, 3), (3, 4), (4, 5), (5, 1)]),
        ("# a triangle\nRing_3\n", 3, [(1, 2), (2, 3), (3, 1)]),
    ],
)
def test_a_graph_state_is_what_its_gates_make(text, L, edges):
    state = read_state(text)
    assert np.allclose(state.amplitudes, graph_by_gates(L, edges)) and state.exact


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Graph(0-1, 1-2)", "counted from 1"),
        ("Graph(1-2, 2-1)", "occurs twice"),
        ("Graph(1-1, 1-2)", "to itself"),
        ("Graph(1-17)", "limit is 16"),
        ("Graph(1, 2, 3)", "no edges"),
        ("Graph()", "not an edge"),
        ("Graph((1,2), (2,3))", "not an edge"),
        ("Graph(a-b)", "not an edge"),
        ("Ring2", "at least 3"),
        ("Cluster1", "2 to 16"),
        ("Cluster99", "limit is 16"),
        ("graph:\n1-2\n2-3\n3-4\n4-1", r"as in Graph\(1-2, 2-3\)"),
        ("[1-2, 2-3, 3-4, 4-1]", "edge of a graph"),
        ("1-2 2-3 3-4 4-1", "edge of a graph"),
    ],
)
def test_a_doubtful_graph_is_refused(text, cause):
    with pytest.raises(critdb.StateError, match=cause):
        read_state(text)


def test_graph_states_have_their_known_orbits():
    assert critdb.compare("Graph(1-2, 1-3, 1-4)", "GHZ4").verdict == "equivalent"
    assert critdb.classify("Cluster4").orbit_dimension == 10
    assert critdb.compare("Ring5", "Cluster5").verdict == "inequivalent"
