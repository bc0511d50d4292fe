"""The one check of whatever a reading did not use.

    words                                      are listed under "read as"
    numbers                                    also cause a warning that names them
    kets, or the other half of each amplitude  are refused, since they would change the state

Kets are recognised by their pattern, whatever their name and their alphabet.
"""

import re
from collections.abc import Container, Sequence

from ...errors import quoted
from ..core.refusal import Code, Refusal
from ..core.report import Content, Report, Trait, Unused

_SYMBOL = re.compile(r"[^\s,;|<>()\[\]{}'\"⊗]+")
_LEVELS = 2
_FEWEST_QUBITS = 2


def check_left_over(report: Report, lengths: Container[int] = ()) -> None:
    """`lengths` are the numbers of kets that could go with the amplitudes that were read."""
    for unused in report.unused:
        called = f"The {unused.kind} {quoted(unused.name.strip(), 40)}"
        has_one_for_each = unused.kind == "column" or len(unused.cells) in lengths
        if unused.cells and has_one_for_each and (problem := _why_it_may_be_kets(unused, report)):
            remedy = "Give the kets as bit strings such as 01, under the name 'basis'"
            raise _refusal(f"{called} {problem}", remedy, unused)
        if unused.content is Content.OTHER_HALF:
            problem = f"{called} may contain the phases, signs or imaginary parts of the amplitudes"
            remedy = "Give complex amplitudes, or name their parts re and im, or modulus and phase"
            raise _refusal(problem, remedy, unused)
        if unused.content is Content.NUMBERS:
            hint = " " + unused.hint if unused.hint else ""
            what = "data" if unused.kind == "part" else "numbers"
            report.warn(f"{called} contains {what}, but was not used." + hint)


def _why_it_may_be_kets(unused: Unused, report: Report) -> str | None:
    if report.has(Trait.KETS) and unused.content is not Content.REST_OF_KETS:
        return None
    if _would_move_rows(symbols_of(unused.cells)):
        return "may specify the ket of each amplitude, but it was not read as such"
    if unused.content is Content.LABELS and not report.has(Trait.INDICES):
        return "labels each row, but its labels are not kets"
    return None


def _refusal(problem: str, remedy: str, unused: Unused) -> Refusal:
    remedy += f". If the {unused.kind} is unrelated, " + unused.to_ignore
    return Refusal(Code.LEFT_OVER, problem, remedy, unused.place)


def symbols_of(cells: Sequence[str]) -> list[Sequence[str]]:
    """For each qubit, its symbol in every row, if the cells could be kets in some alphabet."""
    rows: list[Sequence[str]] = [_SYMBOL.findall(cell) for cell in cells]
    if all(len(row) == 1 for row in rows) and len(set("".join(row[0] for row in rows))) <= _LEVELS:
        rows = [row[0] for row in rows]
    if len(set(map(len, rows))) > 1:
        return []
    qubits: list[Sequence[str]] = list(zip(*rows, strict=True))
    return qubits if all(len(set(qubit)) <= _LEVELS for qubit in qubits) else []


def _would_move_rows(qubits: Sequence[Sequence[str]]) -> bool:
    """Whether these symbols give each row a ket, and not all the kets in their usual order."""
    kets = list(zip(*qubits, strict=True))
    varying = [qubit for qubit in qubits if len(set(qubit)) > 1]
    has_one_alphabet = len({symbol for qubit in qubits for symbol in qubit}) <= _LEVELS
    counted = qubits if has_one_alphabet else varying  # A word common to all rows is no qubit.
    if len(counted) < _FEWEST_QUBITS or len(set(kets)) < len(kets):
        return False
    digits = [[symbol != first for symbol, first in zip(ket, kets[0], strict=True)] for ket in kets]
    return len(kets) != 2 ** len(counted) or digits != sorted(digits)
