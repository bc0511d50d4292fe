"""Things that people bring in place of a state, each named with its mend."""

import re

from ..errors import quoted
from .record import USE_A_LIST, Refusal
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
NOT_A_NUMBER = "An amplitude is NaN or infinite. Check what made the state"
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
_TEXTS = re.compile(
    r"(?m)^[ \t]*+(?:(?P<circuit>OPENQASM|qreg |qubit\[|DECLARE "
    r"|\w+ ?= ?(?:QuantumCircuit|cirq\.Circ)"
    r"|(?!─+ *$)[^\n─]{0,12}[─┤┌]──|q_?[0-9]+: ?[─┤-])"
    r"|(?P<sparse>SparseArray|# type: sparse|\([0-9]+, ?[0-9]+\)[ \t]++[-(0-9](?![^\n]{0,80},)"
    r"|<Compressed Sparse|[0-9]+-element Sparse)"
    r"|(?P<other>Ket\(dim=|\*\*\* Quantum State)|(?P<drawn>[⎡⎢⎣]|─{3})"
    r"|(?P<sliced>%%MatrixMarket|# ndims|\w*\(:,:,)|(?P<counts>Counter\(|Counts\())"
)
_OF_TEXTS = {
    "circuit": CIRCUIT,
    "sparse": f"This is a printed sparse array, which is not read. {USE_A_LIST}",
    "other": f"This is a printout of QuantumOptics.jl or Qulacs, which is not read. {USE_A_LIST}",
    "drawn": "This is drawn with characters. Give SymPy's str() or latex() of it",
    "sliced": f"Tensors in slices and Matrix Market files are not read. {USE_A_LIST}",
    "counts": COUNTS,
}
# What may stand where an expression cannot go on.
_WORDS = (
    (r"\.\.\.?|[…⋯⋮]|\\[lcvd]?dots|<<[0-9]+>>", _ELIDED),
    (
        r"(?i:(?:all |its |other |distinct )*(?:perm|cycl|sym))|h\.c\.|c\.c\.|\\sum|[∑Σ]",
        "Terms are implied here. Write out the permutations or the sum, term by term",
    ),
    (r"[±∓]|\\pm|\\mp", "± is for two states or an error bar. Give one value, and see --tolerance"),
    (
        r"[<⟨〈](?!-)|\\langle|\\bra",
        "A bra is not read. Give the ket, or a density matrix as numbers",
    ),
    (r"//", "// is not read as a division. Write /"),
    (
        r"0[0-9]",
        "A number starts with 0, like a ket; write kets as |01>, and decimals with a point",
    ),
    (r"(?i:#[A-Z/0]+[!?]?|#+)", "This is a spreadsheet's error cell. Mend it, and save again"),
    (r"\|", "This ket is not closed. Write it like |011>"),
    (r",", "A comma cannot stand here. Join kets with +, and give decimals a point"),
    (r"%", COUNTS),
    ("\ufffd", "This character is not UTF-8. Save the file as UTF-8"),
)


def refuse_known_text(text: str) -> None:
    if match := _TEXTS.search(text, 0, 5000):
        raise Refusal(_OF_TEXTS[match.lastgroup or ""], match.start(match.lastgroup or 0))


def why_unexpected(tokens: Tokens, otherwise: str = "") -> Refusal:
    """The refusal of the current token, with the likeliest cause."""
    ahead = tokens.text[tokens.start : min(tokens.end, tokens.start + 200)]
    if tokens.kind == "end":
        return tokens.refusal("Syntax error: the text ends too soon")
    if tokens.before and NAME.match(ahead) and tokens.kind in ("name", "ket"):
        return tokens.refusal(MORE_FOLLOWS)
    for pattern, problem in _WORDS:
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
