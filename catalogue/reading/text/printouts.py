"""What QuTiP, Cirq, MATLAB, Julia and Mathematica print around the numbers."""

import re
from collections.abc import Callable
from functools import partial, reduce

from ...basics.vectors import Complexes
from ...errors import quoted
from ..amplitudes.formulas import formula_value, read_formula
from ..core.record import Record, Refusal
from ..formula.causes import MORE_FOLLOWS
from ..formula.kets import Algebra, Kets, check_qubits
from ..formula.labels import vector_of
from ..formula.tokens import REAL
from .delimited import read_delimited

_QUBIT = re.compile(r"cirq\.(\w+)\(([^()]*)\)")
_FACTOR = re.compile(
    r"\s*+(?:qubits: \((.*)\)\s*+|phase:\s*+)?"
    r"(?:output vector: |final density matrix:\s*+)(\[[^a-df-ik-z]*\]|.*)"
)
_PIECE = re.compile(r"(?m)^ *+Columns? [0-9]+(?: (?:through|to|and) [0-9]+)?:? *$")


def _qutip(text: str, head: re.Match[str], record: Record) -> Complexes:
    kind = head["type"]
    check_qobj_type(kind)
    rows, _, columns = head["dims"].partition("]")
    sizes = re.findall("[0-9]{1,9}", columns if kind == "bra" else rows)
    record.claim_subsystems(list(map(int, sizes)))
    record.form, record.is_operator = "a QuTiP printout", kind == "oper"
    values = read_formula(text, head.end(), record)
    return values.conj() if kind == "bra" else values


def check_qobj_type(kind: str) -> None:
    if kind not in ("ket", "bra", "oper"):
        what = "a vectorised operator" if kind.startswith("operator-") else "a superoperator"
        raise Refusal(f"A Qobj of type {quoted(kind)} is {what}, not a state. Give a ket")


def _cirq(text: str, head: re.Match[str], record: Record) -> Complexes:
    """Cirq prints a vector for each group of qubits that no gate has joined."""
    algebra, place = Algebra(), head.end()
    factors: list[Kets] = []
    # A matrix is read as a vector on twice the qubits, with those of its rows first.
    record.is_operator = "final density matrix" in text
    sides = "qr" if record.is_operator else "q"
    while match := _FACTOR.match(text, place):
        place = match.end()
        if match[2].strip() == "|>" or match[0].lstrip().startswith("phase"):
            continue
        check_qubits(len(factors) + 1)
        record.has_kets = "|" in match[2]
        value = formula_value(text, *match.span(2), record)
        if not isinstance(value, Kets):
            bits = value.size.bit_length() - 1
            if value.size != 2**bits or value.ndim != len(sides):
                raise Refusal(
                    "The length of this vector is not a power of two. Paste the whole printout",
                    match.start(2),
                )
            value = Kets("0" * bits, dict(enumerate(value.ravel().tolist())))
        names = [re.sub(r"\W+", "x", x).strip("x") for _, x in _QUBIT.findall(match[1] or "")]
        factors.append(algebra.named(value, ",".join(x + name for x in sides for name in names)))
    if text[place:].strip() or not factors:
        raise Refusal("This text is not part of a printed Cirq result. Remove it", place + 1)
    if len(factors) > 1 and not factors[0].names:
        raise Refusal(MORE_FOLLOWS)
    record.form = "a Cirq result"
    whole = algebra.in_order(reduce(algebra.tensor, factors))
    if record.is_operator:
        return whole.to_vector().reshape(2 ** (len(whole.alphabets) // 2), -1)
    return vector_of(whole, record)


def _matlab(text: str, head: re.Match[str], record: Record) -> Complexes:
    pieces = _PIECE.split(text[head.end() :])
    if len(pieces) > 1:  # Long rows are printed in pieces, under headings.
        blocks = [piece.strip().split("\n") for piece in pieces if piece.strip()]
        blocks = [[line for line in block if line.strip()] for block in blocks]
        if len(set(map(len, blocks))) != 1:
            raise Refusal(
                "The blocks of columns in this printout have different numbers of rows. Paste the "
                "whole printout"
            )
        text = text[: head.end()] + "\n".join(map("  ".join, zip(*blocks, strict=True)))
    values = _rows("MATLAB", text, head, record)
    return values * float(head["factor"]) if 0 < len(head["factor"] or "") < 12 else values


def _rows(program: str, text: str, head: re.Match[str], record: Record) -> Complexes:
    values = read_delimited(text, head.end(), None, record, f"a {program} printout")
    if (rows := head.groupdict().get("rows")) is not None:
        size = int(rows) * int(head["columns"] or 1)
        if size != values.size:
            problem = (
                f"The printout announces {size} entries, but contains {values.size}. Paste the "
                "whole printout"
            )
            raise Refusal(problem, head.start("rows"))
    return values


_SIZE = r"(?P<rows>[0-9]{1,9}) ?(?:[x×] ?(?P<columns>[0-9]{1,9})|-element)"
_JULIA_TYPE = r"(?:LinearAlgebra\.)?(?:Vector|Matrix|Array|Hermitian|Symmetric)"
_PRINTOUTS: dict[str, Callable[[str, re.Match[str], Record], Complexes]] = {
    r"Quantum object: dims ?= ?(?P<dims>[][0-9, ]+), shape ?= ?[][(), 0-9]+type ?= ?'?"
    r"(?P<type>[\w-]+)'?(?:, \w+ ?= ?\w+)*(?:\s*+Qobj data =)?": _qutip,
    r"(?:measurements:.*\s*+)?(?=(?:qubits: .*\s*+)?(?:output vector|final density).*:)": _cirq,
    rf"{_SIZE} {_JULIA_TYPE}\{{.*\}}:": partial(_rows, "Julia"),
    r"(?:Out\[[0-9]+\])?//(?:Matrix|Table)Form ?=(?!\s*\{)": partial(_rows, "Mathematica"),
    r"(?=\w+ =[ \t]*\n|\w+ = [0-9]+[x×][0-9]+[a-z ]*\n|[0-9]+ ?[x×]"
    r"|\S+ \* *\n|Columns? 1)(?:\w+ =\s*+)?"
    rf"(?:{_SIZE}(?=\s)[a-z ]*+\s*+)?(?:(?P<factor>{REAL}) \* *\n)?"
    r"(?![^[|{\\]*+[\[|{\\])": _matlab,
}


def printout_at(text: str, start: int) -> Callable[[Record], Complexes] | None:
    """The reader of the printout that starts here, if one does."""
    for pattern, read in _PRINTOUTS.items():
        if head := re.compile(rf"\s*+{pattern}").match(text, start):
            return partial(read, text, head)
    return None
