"""What QuTiP, Cirq, MATLAB, Julia and Mathematica print around the numbers."""

import re
from math import prod

from ...errors import quoted
from ..core.documents import Document, Expression, Factors, Printout
from ..core.refusal import Code, Refusal
from ..core.report import Report, Trait
from ..formula.kets import check_qubits
from .delimited import grid_of

_QUBIT = re.compile(r"cirq\.(\w+)\(([^()]*)\)")
_FACTOR = re.compile(
    r"\s*+(?:qubits: \((.*)\)\s*+|phase:\s*+)?"
    r"(?:output vector: |final density matrix:\s*+)(\[[^a-df-ik-z]*\]|.*)"
)
_PIECE = re.compile(r"(?m)^ *+Columns? [0-9]+(?: (?:through|to|and) [0-9]+)?:? *$")


_SIZE = r"(?P<rows>[0-9]{1,9}) ?(?:[x×] ?(?P<columns>[0-9]{1,9})|-element)"
_DECIMAL = r"[0-9]++(?:\.[0-9]*+)?(?:[eE][+-]?[0-9]++)?"
_JULIA_TYPE = r"(?:LinearAlgebra\.)?(?:Vector|Matrix|Array|Hermitian|Symmetric)"
# The text before the numbers, for each program.
_HEADS = {
    "QuTiP": r"Quantum object: dims ?= ?(?P<dims>[][0-9, ]+), shape ?= ?(?P<shape>[][(), 0-9]+)"
    r"type ?= ?'?(?P<type>[\w-]+)'?(?:, \w+ ?= ?\w+)*(?:\s*+Qobj data =)?",
    "Cirq": r"(?:measurements:.*\s*+)?(?=(?:qubits: .*\s*+)?(?:output vector|final density).*:)",
    "Julia": rf"{_SIZE} {_JULIA_TYPE}\{{.*\}}:",
    "Mathematica": r"(?:Out\[[0-9]+\])?//(?:Matrix|Table)Form ?=(?!\s*\{)",
    "MATLAB": r"(?=\w+ =[ \t]*\n|\w+ = [0-9]+[x×][0-9]+[a-z ]*\n|[0-9]+ ?[x×]"
    r"|\S+ \* *\n|Columns? 1)(?:\w+ =\s*+)?"
    rf"(?:{_SIZE}(?=\s)[a-z ]*+\s*+)?(?:(?P<factor>{_DECIMAL}) \* *\n)?"
    r"(?![^[|{\\]*+[\[|{\\])",
}


def printout_at(text: str, start: int) -> tuple[str, re.Match[str]] | None:
    """The program whose printout starts here, if one does, and the head of the printout."""
    for program, pattern in _HEADS.items():
        if head := re.compile(rf"\s*+{pattern}").match(text, start):
            return program, head
    return None


def open_printout(program: str, head: re.Match[str], report: Report) -> Document:
    if program == "QuTiP":
        return _qutip(head, report)
    if program == "Cirq":
        return _cirq(head, report)
    text = _with_whole_rows(head) if program == "MATLAB" else head.string
    grid = grid_of(text, head.end(), None, lambda _: False, report, program)
    stated = head.groupdict()
    size = int(stated["rows"]) * int(stated["columns"] or 1) if stated.get("rows") else None
    return Printout(grid, stated.get("factor") or "", size)


def _qutip(head: re.Match[str], report: Report) -> Printout:
    kind = head["type"]
    rows, _, columns = head["dims"].partition("]")
    sizes = re.findall("[0-9]{1,9}", columns if kind == "bra" else rows)
    report.describe("a QuTiP printout")
    note_qobj(kind, list(map(int, sizes)), report)
    dims, shape = (
        prod(map(int, re.findall("[0-9]{1,9}", head[x])[:99])) for x in ("dims", "shape")
    )
    if dims != shape:
        problem = "The dims and the shape of this printout disagree"
        raise Refusal(
            Code.INCONSISTENT, problem, "Paste the printout unchanged", head.start("dims")
        )
    return Printout(Expression(head.string, head.end()), size=shape, is_bra=kind == "bra")


def note_qobj(kind: str, sizes: list[int], report: Report) -> None:
    if kind not in ("ket", "bra", "oper"):
        what = "a vectorised operator" if kind.startswith("operator-") else "a superoperator"
        problem = f"A Qobj of type {quoted(kind)} is {what}, not a state"
        raise Refusal(Code.NOT_A_STATE, problem, "Give a ket")
    report.claim_subsystems(sizes)
    if kind == "oper":
        report.declare(Trait.OPERATOR)


def _cirq(head: re.Match[str], report: Report) -> Factors:
    """Cirq prints a vector for each group of qubits that no gate has joined."""
    text, place = head.string, head.end()
    factors: list[tuple[Expression, list[str]]] = []
    while match := _FACTOR.match(text, place):
        place = match.end()
        if match[2].strip() == "|>" or match[0].lstrip().startswith("phase"):
            continue
        check_qubits(len(factors) + 1)
        names = [re.sub(r"\W+", "x", x).strip("x") for _, x in _QUBIT.findall(match[1] or "")]
        factors.append((Expression(text[: match.end(2)], match.start(2)), names))
    if text[place:].strip() or not factors:
        problem = "This text is not part of a printed Cirq result"
        raise Refusal(Code.SYNTAX, problem, "Remove it", place + 1)
    report.describe("a Cirq result")
    return Factors(factors, are_matrices="final density matrix" in text)


def _with_whole_rows(head: re.Match[str]) -> str:
    """MATLAB prints long rows in pieces, under headings."""
    pieces = _PIECE.split(head.string[head.end() :])
    if len(pieces) == 1:
        return head.string
    blocks = [piece.strip().split("\n") for piece in pieces if piece.strip()]
    blocks = [[line for line in block if line.strip()] for block in blocks]
    if len(set(map(len, blocks))) != 1:
        raise Refusal(
            Code.INCOMPLETE,
            "The blocks of columns in this printout have different numbers of rows",
            "Paste the whole printout",
        )
    return head.string[: head.end()] + "\n".join(map("  ".join, zip(*blocks, strict=True)))
