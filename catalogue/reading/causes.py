"""Things that people bring in place of a state, each named with its mend."""

import re

from ..errors import quoted
from .record import Refusal
from .tokens import EQUALS, GAP, KET, NOT_FINITE, Tokens, plain_name

CIRCUIT = (
    "This is a circuit, not a state. Simulate it and give its state vector, as from Qiskit's "
    "Statevector(circuit)"
)
COUNTS = (
    "These look like measurement counts or probabilities, which have lost their phases. A state "
    "needs amplitudes"
)
MORE_FOLLOWS = (
    "More follows where the state should end. Of two states give one, as a list like [0.6, 0, 0, "
    "0.8], and name real and imaginary parts re and im"
)
_NOT_READ = "is not read. Give the amplitudes as a list like [0.6, 0, 0, 0.8], or with numpy.save"
NOT_A_NUMBER = "An amplitude is NaN or infinite. Check what made the state"
_IMPLIED = "Terms are implied here. Write out the permutations or the sum, term by term"
_SPARSE = f"A printed sparse array {_NOT_READ}"
_ELIDED = (
    "Dots stand here, for elided amplitudes or a continued line. Write all the amplitudes out with "
    "no dots, or save them with numpy.save"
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
    r"%%MatrixMarket|# ndims|\w*\(:,:,": f"A tensor in slices or a Matrix Market file {_NOT_READ}",
    r"[⎡⎢⎣]|─{3}": "This is drawn with characters. Give SymPy's str() or latex() of it",
    r"Counter\(|Counts\(": COUNTS,
    r"\| *[0-9]+>:[^\n=]{0,80}==": f"The output of Q#'s DumpMachine {_NOT_READ}",
}
KNOWN_TEXTS = frozenset(_TEXTS.values())
# What may stand where an expression cannot go on.
_WORDS = {
    r"\.\.\.?|[…⋯⋮]|\\[lcvd]?dots|<<[0-9]+>>": _ELIDED,
    r"(?i:(?:all |its |other |distinct )*(?:perm|cycl|sym))|h\.c\.|c\.c\.|\\sum|[∑Σ]": _IMPLIED,
    r"[±∓]|\\pm|\\mp": "± is for two states or an error bar. Give one value, and see --tolerance",
    r"[<⟨〈](?!-)|\\langle|\\bra": "A bra is not read. Give the ket, or a matrix as numbers",
    r"//": "// is not read as a division. Write /",
    r"0[0-9]": "A number starts with 0, like a ket. Write kets as |01>, and decimals with a point",
    r"#MERGED": "These cells are merged. Give each amplitude its own",
    r"(?i:#[A-Z/0]+[!?]?|#+)": "This is a spreadsheet's error cell. Mend it, and save again",
    r"\|": "This ket is not closed. Write it like |011>",
    r",": "A comma cannot stand here. Join kets with +, and give decimals a point",
    r"%": COUNTS,
    "\ufffd": "This character is not UTF-8. Save the file as UTF-8",
}


def refuse_known_text(text: str) -> None:
    for pattern, problem in _TEXTS.items():
        if match := re.search(rf"(?m)^[ \t]*+({pattern})", text[:5000]):
            raise Refusal(problem, match.start(1))


def why_unexpected(tokens: Tokens, otherwise: str = "") -> Refusal:
    """The refusal of the current token, with the likeliest cause."""
    ahead = tokens.text[tokens.start : min(tokens.end, tokens.start + 200)]
    if tokens.kind == "end":
        return tokens.refusal("Syntax error: the text ends too soon")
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
            f"{word} stands where a number or a ket is expected. Put a number for any free "
            "symbol, as in 0.6|00> + 8e-1|11>"
        )
    return tokens.refusal(otherwise or f"Syntax error: unexpected {quoted(tokens.word, 30)}")
