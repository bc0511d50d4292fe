"""The eigenvalues of each qubit: reading them, adding error bars, and ordering them by name."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from ...errors import quoted, text_of
from ...points.beta import MAX_QUBITS
from ..core.refusal import Code, Refusal
from ..core.report import Report
from ..tables.cells import is_whole
from .measurements import Measurement, is_word, read_bar, read_measurement

# For each qubit, one of its eigenvalues or both.
Qubits = list[list[Measurement]]

EXAMPLE = (
    "Give one eigenvalue for each qubit, as in 0.9,0.8,0.75, or one row per qubit with both of "
    "its eigenvalues"
)
_KET = re.compile(r"0[01]+|\|.*[>⟩]")
_ENDS_IN_A_NUMBER = re.compile(r"([^0-9]*)([0-9]{1,9})\W*")


def read_qubits(rows: Iterable[Iterable[Any]]) -> Qubits:
    if len(rows := list(rows)) > MAX_QUBITS:
        raise Refusal(
            Code.TOO_LARGE,
            f"Eigenvalues were given for {len(rows)} qubits, and the limit is {MAX_QUBITS} qubits",
            "Give one eigenvalue for each qubit",
        )
    return [[read_measurement(cell, n) for cell in row] for n, row in enumerate(rows, 1)]


def with_bars(qubits: Qubits, cells: Sequence[Any]) -> Qubits:
    """`cells` has one error bar for all the qubits, or one for each."""
    if any(entry.bar is not None for qubit in qubits for entry in qubit):
        raise Refusal(
            Code.AMBIGUOUS,
            "The error bars are given twice: next to the eigenvalues, and separately",
            "Keep only one set",
        )
    if len(cells) not in (1, len(qubits)):
        raise Refusal(
            Code.INCONSISTENT,
            f"There are {len(cells)} error bars for {len(qubits)} qubits",
            "Give one error bar for each qubit",
        )
    bars = [read_bar(cell, n) for n, cell in enumerate(cells, 1)] * (len(qubits) // len(cells))
    return [[x._replace(bar=bar) for x in qubit] for qubit, bar in zip(qubits, bars, strict=True)]


def integer_in(cell: Any) -> int | None:
    text = text_of(cell)
    return int(float(text)) if is_whole(text) else None


def can_name_qubits(cells: Iterable[Any]) -> bool:
    return all(is_word(cell) or integer_in(cell) is not None for cell in cells)


def in_order(qubits: Qubits, labels: Sequence[Any], report: Report) -> Qubits:
    """Numbers and letters put the qubits in order. Other names leave them as they are."""
    names = list(map(text_of, labels))
    listed = quoted(", ".join(names))
    if len(names) != len(qubits) or not can_name_qubits(labels):
        raise Refusal(
            Code.INCONSISTENT,
            f"The labels {listed} do not name {len(qubits)} qubits",
            "Give each qubit one name",
        )
    if any(map(_KET.fullmatch, names)) and all(re.fullmatch(r"[01]+|\|.*", x) for x in names):
        raise Refusal(
            Code.NOT_A_STATE, f"The labels {listed} are kets, not names of qubits", EXAMPLE
        )
    places = _places(names)
    if len(set(places or names)) < len(names):
        raise Refusal(
            Code.AMBIGUOUS,
            f"A qubit occurs twice among {listed}",
            "Give each qubit one row, with one or both of its eigenvalues",
        )
    if places is None:
        return qubits
    if max(places) - min(places) >= len(places) or min(places) > 1:
        report.warn(
            f"The qubits are named {listed}, so some qubits may be missing. The {len(places)} "
            "qubits given were taken to be the whole system."
        )
    if places != sorted(places):
        report.assume("the qubits were put in the order of their names")
    return [qubits[places.index(place)] for place in sorted(places)]


def _places(names: list[str]) -> list[int] | None:
    if all(map(is_whole, names)):
        return [int(float(name)) for name in names]
    if all(re.fullmatch("[A-P]", name) for name in names):
        return [ord(name) - ord("A") for name in names]
    matches = [match for name in names if (match := _ENDS_IN_A_NUMBER.fullmatch(name))]
    if len(matches) == len(names) and len({match[1] for match in matches}) == 1:
        return [int(match[2]) for match in matches]
    return None
