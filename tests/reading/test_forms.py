"""What people paste, each with the vector that they mean or the cause of its refusal."""

import json
from collections import Counter
from types import MappingProxyType

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from critdb import StateError
from critdb.reading.state import read_state
from tests.reading.checks import STATE, assert_reads, saved
from tests.reading.writers import bits

BELL, PLUS, SINGLET = [1, 0, 0, 1], [1, 1, 1, 1], [0, 1, -1, 0]
GHZ, W = [1, 0, 0, 0, 0, 0, 0, 1], [0, 1, 1, 0, 1, 0, 0, 0]
UNEVEN, TURNED = [0.6, 0, 0, 0.8], [0.6, 0, 0, 0.8j]


def short(value):
    return ascii(value)[:40]


@pytest.mark.parametrize(
    ("text", "vector"),
    [
        ("|-1,1,1> + |1,-1,1> + |1,1,-1>", W),
        ("|+1,+1> + |-1,-1>", BELL),
        ("|+0> + |-1>", [1, 1, 1, -1]),
        ("|+i>|0> + |-i>|1>", [1, 1, 1j, -1j]),
        ("|H,g> + |V,e>", BELL),
        (r"|\uparrow_1 \downarrow_2\rangle - |\uparrow_2\downarrow_1\rangle", SINGLET),
        (r"|\text{H}\text{V}\rangle - |\mathrm{VH}\rangle", SINGLET),
        ("(|0⟩⊗3 + |1⟩⊗3)/√2", GHZ),
        ("|0>⊗³ + |1>^(⊗3)", GHZ),
        ("|1⟩₂|0⟩₁ - |0⟩₂|1⟩₁", SINGLET),
        ("(|00>+|11>)_{13} |0>_2", [1, 0, 0, 0, 0, 1, 0, 0]),
        ("|0>_{10}|1>_9", [0, 0, 1, 0]),
        (
            r"\ket{\Phi^{-}}_{AB} \equiv \tfrac1{\sqrt2}\bigl(\ket0\ket1 - \ket1\ket0\bigr),",
            SINGLET,
        ),
        (r"\begin{equation}|\bar0\rangle = |000\rangle+|111\rangle\tag{3}\end{equation}", GHZ),
        (r"{1\over2}\left[\left|{0}\right\rangle(|0>+|1>) + |1>(|0> + |1>)\right]", PLUS),
        ("|psi> = |0>(|0> + |1>) = |00> + |01>", [1, 1, 0, 0]),
        ("¾|00> + |11>", UNEVEN),
        ("|0> ⊗ 30|0> + |1> ⊗ 40|1>", UNEVEN),
        (r"\sqrt2i|0> + \sqrt10|1>", [2**0.5 * 1j, 10**0.5]),
        (r"\cos\frac{\pi}{3}|0> + i\sin\frac{\pi}{6}|1>", [1, 1j]),
        ("|00> + |11> // Bell", BELL),
        ("# Statevector(qc)\n|01>", [0, 1, 0, 0]),
        (r"\frac12\begin{pmatrix}1&1&1&1\end{pmatrix}", PLUS),
        (r"\frac12\left(\begin{array}{c}1\\1\\1\\1\end{array}\right)", PLUS),
        (r"\begin{pmatrix}1\\0\end{pmatrix}\otimes\begin{pmatrix}1\\1\end{pmatrix}", [1, 1, 0, 0]),
        (r"\begin{bmatrix}1&i\end{bmatrix}^\dagger", [1, -1j]),
        ("1/2 [1 1 1 1]", PLUS),
        ("(1,0,0,1)^T/sqrt(2)", BELL),
        ("[0.6 0 0 -0.8i]'", TURNED),
        ("kron([1 0], [1 1])", [1, 1, 0, 0]),
        ("State vector: [0.6+0.j  0. +0.j  0. +0.j  0. +0.8j]", TURNED),
        (">>> psi\narray([1, 0, 0, 1])\n>>> ", BELL),
        ("In[1]:= psi = {1,0,0,1}\nOut[1]= {1, 0, 0, 1}", BELL),
        ("Out[3]//MatrixForm=\n3/5\n0\n0\n4/5 I", TURNED),
        ("ComplexF64[0.6 + 0.0im, 0.0 - 0.8im]", [0.6, -0.8j]),
        ("tensor([[0.6, 0.0, 0.0, 0.8]], device='cpu',\n  grad_fn=<ViewBackward0>)", UNEVEN),
        ("# name: psi\n# type: complex matrix\n (0.6,0) (0,0) (0,0) (0,0.8)", TURNED),
        ("|00> 0.6\n|11> 0.8j", TURNED),
        ("00: +0.6 +0.0j\n11: +0.0 +0.8j", TURNED),
        ("Export of run two,,\n,,\nindex,re,im\n0,0.6,0\n1,0,0.8", [0.6, 0.8j]),
        ("0.6,checked\n0.8j,", [0.6, 0.8j]),
        ("HV,1\nVH,-1", SINGLET),
        ("vh,-1\nhv,1", SINGLET),
        ("0 0.6\n1 0\n2 0\n3 0.8", UNEVEN),
        ("amplitude,index\n0.8,3\n0,1\n0,2\n0.6,0", UNEVEN),
        ("00,01,10,11\n0.6,0,0,0.8", UNEVEN),
        ("Im(ψ);Re(ψ)\n0;0,6\n0;0\n0;0\n0,8;0", TURNED),
        ("amplitude,phase/π\n0.6,0\n0.8,0.5", [0.6, 0.8j]),
        ("# r theta\n0.6 0\n0.8 3.14159265358979", [0.6, -0.8]),
        ("state,amplitude,probability,note\n00,0.6,0.36,\n11,0.8,0.64,largest", UNEVEN),
        ("| basis | amplitude |\n|---|---|\n| 00 | 0.6 |\n| 11 | 0.8 |", UNEVEN),
        (pd.Series(TURNED).to_csv(), TURNED),
        (str(pd.Series(TURNED)), TURNED),
        (str(pd.DataFrame(UNEVEN)), UNEVEN),
        (pd.DataFrame(np.outer(UNEVEN, UNEVEN)).to_csv(), UNEVEN),
        ("{(0, 0): 0.6, (1, 1): 0.8j}", TURNED),
        ("{'HH': 1/np.sqrt(2), 'VV': 1/np.sqrt(2)}", BELL),
        ("{'state': [1, 0, 0, 1], 'checked': True}", BELL),
        ("[('00', 0.6), ('11', 0.8j)]", TURNED),
        ('{"|00>": "3/5", "|11>": {"re": 0, "im": 0.8}}', TURNED),
        ('[{"basis": "00", "amplitude": 0.6}, {"basis": "11", "amplitude": [0, 0.8]}]', TURNED),
        ('{"result": {"data": [{"r": 0.6, "i": 0}, {"r": 0, "i": 0.8}]}}', [0.6, 0.8j]),
    ],
    ids=short,
)
def test_read_without_a_doubt(text, vector):
    assert assert_reads(text, np.array(vector)).warnings == ()


@pytest.mark.parametrize(
    ("text", "vector", "doubt"),
    [
        ("[251, 0, 0, 262]", [251, 0, 0, 262], "may be measurement counts"),
        ('{"00": 0.25, "01": 0.25, "10": 0.25, "11": 0.25}', PLUS, "may be probabilities"),
        ("counts = [3, 0, 0, 4]", UNEVEN, "mentions counts"),
        ("|1>|-1> - |-1>|1>", SINGLET, "one spin"),
        ("|01> + |10> + |10>", [0, 1, 2, 0], "occurs twice"),
        ("1/2 √4|0> + |1>", [1, 1], "(a/b) c"),
        ("0.6 0\n0 0\n0 0\n0 0.8", TURNED, "no heading"),
        ("amplitude,error\n0.6,1\n0.8,2", [0.6, 0.8], "'error' contains numbers"),
        ("index,amplitude\n0,1\n7,1", GHZ, "taken to be 0"),
        ("index,amplitude\n1,0.6\n2,0\n3,0\n4,0.8", UNEVEN, "index 1 was read as the first"),
        ("amplitude\n\n0.6\n0.8\n\n", [0.6, 0.8], "Blank lines"),
        ("0.6\n0.8\n0.8\n-0.6", [0.6, 0.8, 0.8, -0.6], "two states"),
        ('{"endian": "little", "amplitudes": [1, 0, 0, 1]}', BELL, "not applied"),
    ],
    ids=short,
)
def test_read_with_a_warning(text, vector, doubt):
    assert doubt in " ".join(assert_reads(text, np.array(vector)).warnings)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("OPENQASM 3;\nqubit[2] q;", "a circuit, not a state"),
        ("q_0: ┤ H ├──■──", "a circuit"),
        ('{"0x0": 12, "0x3": 9}', "counts"),
        ('{"counts": {"00": 5, "11": 3}}', "counts"),
        ("bitstring,shots\n00,5\n11,3", "counts"),
        ("50 %|00> + 50 %|11>", "probabilities"),
        (Counter({"00": 5, "11": 3}), "counts"),
        ("|χ>", "is an unknown name"),
        ("cluster", "neither a known state nor a file"),
        ("GHZ", "needs a number of qubits"),
        ("|001> + cyclic", "Write out every term"),
        (r"\sum_k |kk>", "Write out"),
        ("|00> ± |11>", "two states"),
        ("a = |00>+|11>; b = |01>+|10>", "two states"),
        ("|00> + |11> = |01> + |10>", "sides of this equation are different"),
        ("a =\n 1\n 0\nb =\n 0\n 1", "two states"),
        ("[1, 0, 0, 1] [1, 0, 0, 0]", "two states"),
        ('{"psi": [1, 0, 0, 1], "phi": [1, 0, 0, 0]}', "two states"),
        ("first,second\n0.6,0\n0.8,1", "two states"),
        ("0.6 0.8\n0 0.6\n0 0\n0.8 0", "two states"),
        ("amplitude,re,im\n0.6,0.8,0\n0.8,0.6,0", "two states"),
        ('{"00": 0.6, "00": 0.8}', "twice"),
        ('{"|00>": 0.6, "00": 0.8}', "twice"),
        ("|0>⊗17 + |1>⊗17", "from 1 to 16"),
        ("[1, [2, 3, 4]]", "not a single number"),
        ("{2: 1, 3: 1}", "the key '2'"),
        ("[1, 0] + [0, 1]", "their sum or their concatenation"),
        ("|00>//2 + |11>//2", "// is not"),
        ("n = 2\n|00> + |11>", "operator is missing"),
        ("|00> + |11>   (3)", "an equation number"),
        ("0.707(3)|00> + 0.707(2)|11>", "error bar"),
        ("sqrt(3)|00> sqrt(2)|11>", "operator is missing"),
        ("|0⟩1|0⟩2", r"\|0>_1 for a subscript"),
        ("|0>_A|0>_B + |1>_A|1>_C", "different subscripts"),
        ("|0>_x|0>_z + |0>_z|0>_x", "may denote a basis"),
        ("|H> + |0>", "two different notations"),
        ("|1,0> + |0,-1>", "spin-1"),
        ("|+1-1> - |-1+1>", "ambiguous"),
        ("|0>⊗2|1>", "tensor power or a coefficient"),
        ("√2i|0> + |1>", "ambiguous"),
        ("√1/2|0> + |1>", "ambiguous"),
        (r"\sqrt32|0> + |1>", "ambiguous"),
        ("[0.5 +0.5j 0.5 +0.5j]", "imaginary part of the previous entry or a new entry"),
        ("[1, 0 -1, 0, 1]", "new entry of a list or a term"),
        ("<00| + <11|", "bra"),
        ("amplitude\n0.5\n#REF!\n0.5\n0.5", r"error value.*line 3"),
        ("amplitude\n0.5\n\n0.5\n0.5\n0.5", "empty cells"),
        ("re,im\n0.6,0\n,\n0,0\n0.8,", "empty cells"),
        ("r,theta\n1,0\n1,(1.57)", "negative number"),
        ("index,re,im", "no rows"),
        ("1,,,1", "empty cells"),
        ("[1, null, 0, 1]", "empty cells"),
        ("index,amplitude\n1,1\n2,1\n4,1", "do not list all 2"),
        ("{1: 0.6, 2: 0.8}", "do not list all 2"),
        ("basis,amplitude\n1,1\n10,1\n100,1", "leading zeros"),
        ("abs,arg\n1,0\n1,90", "phase_deg"),
        ("4-element Vector{Int64}:\n 1\n 0", "announces 4 entries"),
        ("SparseArray[{1 -> 1}, 4]", "sparse"),
        ('{"dims": [4, 2], "data": [1, 0, 0, 0, 0, 0, 0, 1]}', "Only qubits"),
        (np.ma.masked_equal([1, 0, 9, 1], 9), "masked"),
        (pd.Series([0.6, 0.8], index=[2, 5]), "do not list all 2"),
        ("[" + "0.5, " * 100_000, "never closed"),
        ("x" * 300_000, "no number"),
    ],
    ids=short,
)
def test_refused_with_the_cause(source, cause):
    with pytest.raises(StateError, match=cause):
        read_state(source)


def test_objects_go_by_their_keys():
    by_ket = dict(reversed(list(zip(bits(STATE), STATE, strict=True))))
    series = pd.Series(STATE)
    for source in (
        MappingProxyType(by_ket),
        {tuple(map(int, ket)): value for ket, value in by_ket.items() if value},
        list(by_ket.items()),
        {"statevector": STATE},
        pd.Series(by_ket),
        series.iloc[[5, 2, 7, 1, 0, 3, 6, 4]],
        pd.DataFrame({"imag": STATE.imag, "real": STATE.real}),
        scipy.sparse.csr_array(STATE[None]),
        scipy.sparse.coo_array(STATE),
        saved(scipy.io.savemat, {"psi": STATE}, format="4"),
    ):
        assert assert_reads(source).warnings == ()


class Statevector:
    """No relation of Qiskit's."""


class Qobj:
    type = "ket"


@pytest.mark.parametrize("source", [object(), Statevector(), Qobj(), {1, 2}, iter([1, 0]), len, {}])
def test_an_unknown_object_gets_our_own_error(source):
    with pytest.raises(StateError):
        read_state(source)


def test_what_the_real_libraries_give():
    import cirq
    import qiskit
    import qutip

    a, b, c = cirq.LineQubit.range(3)
    circuit = cirq.Circuit(cirq.H(a), cirq.CNOT(a, c), cirq.X(b))
    result = cirq.Simulator().simulate(circuit)
    for source in (result, str(result), result.dirac_notation()):
        assert_reads(source, np.array([0, 0, 1, 0, 0, 0, 0, 1]))
    for source in (circuit, str(circuit), qiskit.QuantumCircuit(2)):
        with pytest.raises(StateError, match="a circuit"):
            read_state(source)
    ket = qutip.Qobj(STATE, dims=[[2, 2, 2], [1, 1, 1]])
    for printout in (str(ket.dag()), str(ket.proj())):
        assert_reads(printout)
    flat = qutip.operator_to_vector(ket.proj())
    for source in (flat, str(flat)):
        with pytest.raises(StateError, match="vectorised operator"):
            read_state(source)


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def test_spreadsheets():
    frame = pd.DataFrame({"re": STATE.real, "im": STATE.imag})
    for source in (saved(frame.to_excel), saved(frame.to_excel, startrow=2, startcol=1)):
        assert assert_reads(source).warnings == ()
    titled = [["My second run"], [], ["bits", "amplitude"], ["00", 0.6], ["11", "0.8i"]]
    assert "My second run" in str(assert_reads(workbook(titled), np.array(TURNED)).read_as)
    for sheets, cause in (
        ([[["amplitude"], [0.6], [None], [0], [0.8]]], r"empty cells.*cell A3"),
        ([[["amplitude"], [0.6], ["#DIV/0!"]]], r"error value.*cell A3"),
        ([[[0.6], [0.8]], [[1], [0]]], "'Sheet, Sheet1, Sheet2'; choose the state with --select"),
    ):
        with pytest.raises(StateError, match=cause):
            read_state(workbook(*sheets))


def test_the_account_of_the_reading():
    state = read_state("# run 2\npsi = 2|HV>_{BA} - i|VV>_{BA}", qubit_order="little")
    assert str(state.read_as) == (
        "a ket expression; 2 qubits, with qubit 1 rightmost in the input and leftmost here; "
        "|H> is read as |0> and |V> as |1>; the qubit order is A, B: "
        "0.894|01> - 0.447i|11>; left out: the comment 'run 2', the name 'psi'"
    )
    assert read_state(json.dumps(list(range(8)))).read_as.kets.endswith("0.592|111> + 3 more")


def test_kets_that_would_expand_too_far_are_refused_unexpanded(monkeypatch):
    from critdb import StateError
    from critdb.reading.formula.kets import Algebra
    from critdb.reading.state import read_state

    monkeypatch.delattr(Algebra, "tensor")
    with pytest.raises(StateError, match="expands to more than"):
        read_state(" + ".join(["|" + "+-" * 8 + ">"] * 60))
