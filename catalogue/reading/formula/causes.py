"""Why a formula cannot go on, with the remedy for each cause."""

import re

from ...errors import quoted
from ...messages import option
from ..core.refusal import Code, Fault, Refusal
from .tokens import EQUALS, GAP, KET, NOT_FINITE, Tokens, plain_name

CIRCUIT = (
    Code.NOT_A_STATE,
    "This is a circuit, not a state",
    "Simulate the circuit and give its state vector, for example with Qiskit's "
    "Statevector(circuit)",
)
COUNTS = (
    Code.NOT_A_STATE,
    "The values look like measurement counts or probabilities, which contain no phases and so do "
    "not determine a state",
    "Give the amplitudes",
)
MORE_FOLLOWS = (
    Code.AMBIGUOUS,
    "The input continues after the end of the state, so it may contain two states",
    "Give only one state, such as [0.6, 0, 0, 0.8]. If the real and imaginary parts are separate, "
    "name them re and im",
)
NOT_A_NUMBER = (
    Code.NOT_FINITE,
    "An amplitude is NaN or infinite",
    "Check the calculation that produced the state",
)
_IMPLIED = (
    Code.INCOMPLETE,
    'Some terms are only implied here, as by a summation sign or "permutations"',
    "Write out every term",
)
_ELIDED = (
    Code.INCOMPLETE,
    "These dots indicate omitted amplitudes or a continued line",
    "Write out all the amplitudes without the dots, or save them with numpy.save",
)

# A name on the left, like |Φ⁺⟩ = or psi =. It has no sum and no list in it.
_IN_A_NAME = r"\{[^{}\n=]{0,40}\}|\^[+-]|\[[0-9]{0,4}\]|\([^()\n=|]{0,30}\)"
NAME = re.compile(
    rf"{GAP}(?![0-9.]+\s)(?P<name>(?:{KET}|{_IN_A_NAME}|(?!{EQUALS})[^\n+,;:\[$-]){{1,80}}+)"
    rf"(?:{EQUALS}|(?<=[A-Za-z]{{3}}):(?=[^\n]{{0,40}}[\[|]))"
)
# What may stand where an expression cannot go on.
_WORDS = {
    r"\.\.\.?|[…⋯⋮]|\\[lcvd]?dots|<<[0-9]+>>": _ELIDED,
    r"(?i:(?:all |its |other |distinct )*(?:perm|cycl|sym))|h\.c\.|c\.c\.|\\sum|[∑Σ]": _IMPLIED,
    r"[±∓]|\\pm|\\mp": (
        (
            Code.AMBIGUOUS,
            "The sign ± denotes two states or an error bar",
            "Give a single value, and use " + option("tolerance") + " for the uncertainty",
        )
    ),
    r"[<⟨〈](?!-)|\\langle|\\bra": (
        (
            Code.UNSUPPORTED,
            "A bra cannot be read",
            "Give the state as a ket, or give a density matrix as an array of numbers",
        )
    ),
    r"\\begin\{tabular": (
        (
            Code.UNSUPPORTED,
            "A LaTeX table of amplitudes cannot be read",
            "Save the table as CSV, or write the state as a sum of kets",
        )
    ),
    r"//": (Code.UNSUPPORTED, "The operator // is not read as a division", "Write / instead"),
    r"0[0-9]": (
        (
            Code.AMBIGUOUS,
            "This number has a leading zero, so it may be meant as a ket",
            "Write a ket as |01>, and a decimal number with a point, as in 0.1",
        )
    ),
    r"#MERGED": (
        (
            Code.UNSUPPORTED,
            "These cells are merged",
            "Unmerge them, and put each amplitude in a separate cell",
        )
    ),
    r"(?i:#[A-Z/0]+[!?]?|#+)": (
        (
            Code.DAMAGED,
            "This cell contains a spreadsheet error value",
            "Correct the cell, and save the file again",
        )
    ),
    r"\|": (Code.SYNTAX, "This ket is not closed", "End it with >, as in |011>"),
    r",": (
        (
            Code.SYNTAX,
            "A comma is not allowed here",
            "Join kets with +, and write decimal numbers with a point",
        )
    ),
    r"%": COUNTS,
    "\ufffd": (
        (Code.DAMAGED, "This character is not valid UTF-8", "Save the file with the UTF-8 encoding")
    ),
}


def why_unexpected(tokens: Tokens, otherwise: Fault | None = None) -> Refusal:
    """The refusal of the current token, with the likeliest cause."""
    ahead = tokens.text[tokens.start : min(tokens.end, tokens.start + 200)]
    if tokens.kind == "end":
        return tokens.refusal(
            Code.INCOMPLETE,
            "Syntax error: the text ends before the expression is complete",
            "Add the missing part",
        )
    if tokens.before and NAME.match(ahead) and tokens.kind in ("name", "ket"):
        return tokens.refusal(*MORE_FOLLOWS)
    for pattern, fault in _WORDS.items():
        if tokens.kind != "ket" and re.match(pattern, ahead):
            return tokens.refusal(*fault)
    if tokens.kind == "name" and plain_name(tokens.word) in NOT_FINITE:
        return tokens.refusal(*NOT_A_NUMBER)
    if tokens.kind == "name" and not otherwise:
        word = quoted(tokens.word, 30)
        return tokens.refusal(
            Code.SYNTAX,
            f"{word} appears where a number or a ket is expected",
            "Replace any free symbol by a number, as in 0.6|00> + 8e-1|11>",
        )
    problem = f"Syntax error: unexpected {quoted(tokens.word, 30)}"
    return tokens.refusal(*otherwise or (Code.SYNTAX, problem, "Remove or correct it"))
