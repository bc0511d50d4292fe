"""Descriptions of a state that are not read, each with its remedy."""

import re

from ..core.refusal import Code, Fault, Refusal
from ..formula.causes import CIRCUIT, COUNTS
from ..formula.tokens import ANY_KET

_CODE = re.compile(
    r"""(?mx) ^[ \t]*+ (?:
        (?:import|using)\ [A-Za-z][\w.]*+(?:\ as\ \w+|,.*)?;?\ *$
      | from\ [\w.]++\ import\ | def\ \w++\( | for\ \w++\ (?:in\ range\(|=\ ?[0-9]++:)
      | (?!Out\[)[A-Za-z]\w*+[\[(](?:0b)?[0-9]++[\])]\ ?=(?!.*[|\\])
    )
    | \b(?:zeros|ones|eye|basis|ket|fock|ghz_state|w_state|bell_state|rand_ket|from_label
        |KroneckerProduct|Normalize|UnitVector)[(\[]
    | \.(?:unit|h|cx|cz|cnot)\("""
)
_PAULI_STRING = re.compile(
    r"(?<![A-Za-z])(?=[I_⊗ ]{0,40}+[XYZ])"
    r"(?:(?:[IXYZ]_?\{?[0-9]{1,2}\}?[ *]?){2,}+|[IXYZ_](?:(?: ?⊗ ?| ?\\otimes )?[IXYZ_])++)"
    r"(?![A-Za-z])"
)
_FEWEST_PAULI_STRINGS = 2
_DECIMAL = re.compile(r"[0-9]\.[0-9]")
_KET_BRA = re.compile(
    r"(?:>|\\rangle|\\ket\{[^{}]{0,80}\})(?:\s|\\!)*+(?:[<⟨〈](?!-[^|]*$)|\\langle|\\bra\b)"
    r"|\\(?:ketbra|dyad|op|outerproduct|proj)\{"
)

_IS_CODE = (
    Code.NOT_A_STATE,
    "This is program code, which critdb never runs",
    "Run it yourself, and give the resulting amplitudes as a list, such as [0.6, 0, 0, 0.8], or "
    "save them with numpy.save",
)
_ARE_PAULI_STRINGS = (
    Code.NOT_A_STATE,
    "The input contains Pauli strings, as used for stabilisers or measurement settings, which "
    "cannot be read",
    "Write the state out, as in |000> + |111>",
)
_IS_KET_BRA = (
    Code.UNSUPPORTED,
    "This is an operator written with kets and bras, which cannot be read",
    "Give a pure state as a sum of kets, such as |00> + |11>, or a density matrix as numbers, "
    "such as [[0.5, 0, 0, 0.5], [0, 0, 0, 0], [0, 0, 0, 0], [0.5, 0, 0, 0.5]]",
)


_AS_A_LIST = "Give the amplitudes as a list, such as [0.6, 0, 0, 0.8], or save them with numpy.save"


def _not_read(what: str, remedy: str = _AS_A_LIST) -> Fault:
    return Code.UNSUPPORTED, f"{what} cannot be read", remedy


# Whole texts, known by how some line near their start begins.
_TEXTS = {
    r"OPENQASM|qreg |qubit\[|DECLARE |\w+ ?= ?(?:QuantumCircuit|cirq\.Circ)": CIRCUIT,
    r"(?!─+ *$)[^\n─]{0,12}[─┤┌]──|q_?[0-9]+: ?[─┤-]": CIRCUIT,
    r"SparseArray|# type: sparse|<Compressed Sparse|[0-9]+-element Sparse"
    r"|\([0-9]+, ?[0-9]+\)[ \t]++[-(0-9](?![^\n]{0,80},)": _not_read("A printed sparse array"),
    r"Ket\(dim=|\*\*\* Quantum State": _not_read("Text from QuantumOptics.jl or Qulacs"),
    r"%%MatrixMarket|# ndims|\w*\(:,:,": _not_read(
        "A tensor printed in slices, or a Matrix Market file,"
    ),
    r"[⎡⎢⎣]|─{3}": _not_read(
        "A formula that is drawn with characters",
        "In SymPy, give the output of str() or latex() instead",
    ),
    r"Counter\(|Counts\(": COUNTS,
    r"\| *[0-9]+>:[^\n=]{0,80}==": _not_read("The output of Q#'s DumpMachine"),
    r"- \[.*\]\n[ \t]*+- \[.*\]$": _not_read("A YAML list", "Save the data as JSON"),
}


def refuse_known_text(text: str) -> None:
    for pattern, fault in _TEXTS.items():
        if match := re.search(rf"(?m)^[ \t]*+({pattern})", text[:5000]):
            raise Refusal(*fault, match.start(1))


def out_of_scope(text: str) -> Refusal | None:
    """The refusal of code, ket-bras or stabilizers. These are sought only in a refused text."""
    if code := _CODE.search(text):
        return Refusal(*_IS_CODE, code.end() - len(code[0].lstrip()))
    if ket_bra := _KET_BRA.search(text):
        return Refusal(*_IS_KET_BRA, ket_bra.start())
    strings = list(_PAULI_STRING.finditer(text))
    if len(strings) >= _FEWEST_PAULI_STRINGS and not (
        ANY_KET.search(text) or _DECIMAL.search(text)
    ):
        return Refusal(*_ARE_PAULI_STRINGS, strings[0].start())
    return None
