"""Things that people bring in place of a state, each with its remedy."""

import re

from ...errors import quoted
from ..core.record import Refusal
from .tokens import EQUALS, GAP, KET, NOT_FINITE, Tokens, plain_name

CIRCUIT = (
    "This is a circuit, not a state. Simulate the circuit and give its state vector, for example "
    "with Qiskit's Statevector(circuit)"
)
COUNTS = (
    "The values look like measurement counts or probabilities, which contain no phases and so do "
    "not determine a state. Give the amplitudes"
)
MORE_FOLLOWS = (
    "The input continues after the end of the state, so it may contain two states. Give only one "
    "state, such as [0.6, 0, 0, 0.8]. If the real and imaginary parts are separate, name them re "
    "and im"
)
_NOT_READ = (
    "cannot be read. Give the amplitudes as a list, such as [0.6, 0, 0, 0.8], or save them with "
    "numpy.save"
)
NOT_A_NUMBER = "An amplitude is NaN or infinite. Check the calculation that produced the state"
_IMPLIED = (
    'Some terms are only implied here, as by a summation sign or "permutations". Write out every '
    "term"
)
_SPARSE = f"A printed sparse array {_NOT_READ}"
_ELIDED = (
    "These dots indicate omitted amplitudes or a continued line. Write out all the amplitudes "
    "without the dots, or save them with numpy.save"
)

# A name on the left, like |Φ⁺⟩ = or psi =. It has no sum and no list in it.
_IN_A_NAME = r"\{[^{}\n=]{0,40}\}|\^[+-]|\[[0-9]{0,4}\]|\([^()\n=|]{0,30}\)"
NAME = re.compile(
    rf"{GAP}(?![0-9.]+\s)(?P<name>(?:{KET}|{_IN_A_NAME}|(?!{EQUALS})[^\n+,;:\[$-]){{1,80}}+)"
    rf"(?:{EQUALS}|(?<=[A-Za-z]{{3}}):(?=[^\n]{{0,40}}[\[|]))"
)
# Whole texts, known by how some line near their start begins.
_TEXTS = {
    r"OPENQASM|qreg |qubit\[|DECLARE |\w+ ?= ?(?:QuantumCircuit|cirq\.Circ)": CIRCUIT,
    r"(?!─+ *$)[^\n─]{0,12}[─┤┌]──|q_?[0-9]+: ?[─┤-]": CIRCUIT,
    r"SparseArray|# type: sparse|<Compressed Sparse|[0-9]+-element Sparse": _SPARSE,
    r"\([0-9]+, ?[0-9]+\)[ \t]++[-(0-9](?![^\n]{0,80},)": _SPARSE,
    r"Ket\(dim=|\*\*\* Quantum State": f"Text from QuantumOptics.jl or Qulacs {_NOT_READ}",
    r"%%MatrixMarket|# ndims|\w*\(:,:,": (
        f"A tensor printed in slices, or a Matrix Market file, {_NOT_READ}"
    ),
    r"[⎡⎢⎣]|─{3}": (
        "A formula that is drawn with characters cannot be read. In SymPy, give the output of "
        "str() or latex() instead"
    ),
    r"Counter\(|Counts\(": COUNTS,
    r"\| *[0-9]+>:[^\n=]{0,80}==": f"The output of Q#'s DumpMachine {_NOT_READ}",
}
KNOWN_TEXTS = frozenset(_TEXTS.values())
# What may stand where an expression cannot go on.
_WORDS = {
    r"\.\.\.?|[…⋯⋮]|\\[lcvd]?dots|<<[0-9]+>>": _ELIDED,
    r"(?i:(?:all |its |other |distinct )*(?:perm|cycl|sym))|h\.c\.|c\.c\.|\\sum|[∑Σ]": _IMPLIED,
    r"[±∓]|\\pm|\\mp": (
        "The sign ± denotes two states or an error bar. Give a single value, and use --tolerance "
        "for the uncertainty"
    ),
    r"[<⟨〈](?!-)|\\langle|\\bra": (
        "A bra cannot be read. Give the state as a ket, or give a density matrix as an array of "
        "numbers"
    ),
    r"\\begin\{tabular": (
        "A LaTeX table of amplitudes cannot be read. Save the table as CSV, or write the state as "
        "a sum of kets"
    ),
    r"//": "The operator // is not read as a division. Write / instead",
    r"0[0-9]": (
        "This number has a leading zero, so it may be meant as a ket. Write a ket as |01>, and a "
        "decimal number with a point, as in 0.1"
    ),
    r"#MERGED": ("These cells are merged. Unmerge them, and put each amplitude in a separate cell"),
    r"(?i:#[A-Z/0]+[!?]?|#+)": (
        "This cell contains a spreadsheet error value. Correct the cell, and save the file again"
    ),
    r"\|": "This ket is not closed. End it with >, as in |011>",
    r",": ("A comma is not allowed here. Join kets with +, and write decimal numbers with a point"),
    r"%": COUNTS,
    "\ufffd": ("This character is not valid UTF-8. Save the file with the UTF-8 encoding"),
}


def refuse_known_text(text: str) -> None:
    for pattern, problem in _TEXTS.items():
        if match := re.search(rf"(?m)^[ \t]*+({pattern})", text[:5000]):
            raise Refusal(problem, match.start(1))


def why_unexpected(tokens: Tokens, otherwise: str = "") -> Refusal:
    """The refusal of the current token, with the likeliest cause."""
    ahead = tokens.text[tokens.start : min(tokens.end, tokens.start + 200)]
    if tokens.kind == "end":
        return tokens.refusal(
            "Syntax error: the text ends before the expression is complete. Add the missing part"
        )
    if tokens.before and NAME.match(ahead) and tokens.kind in ("name", "ket"):
        return tokens.refusal(MORE_FOLLOWS)
    for pattern, problem in _WORDS.items():
        if tokens.kind != "ket" and re.match(pattern, ahead):
            return tokens.refusal(problem)
    if tokens.kind == "name" and plain_name(tokens.word) in NOT_FINITE:
        return tokens.refusal(NOT_A_NUMBER)
    if tokens.kind == "name" and not otherwise:
        word = quoted(tokens.word, 30)
        return tokens.refusal(
            f"{word} appears where a number or a ket is expected. Replace any free symbol by a "
            "number, as in 0.6|00> + 8e-1|11>"
        )
    return tokens.refusal(
        otherwise or (f"Syntax error: unexpected {quoted(tokens.word, 30)}. Remove or correct it")
    )
