"""Whether the columns that a table's reading leaves out could change the state."""

import re
from collections.abc import Sequence

import numpy as np

from ...basics.vectors import Complexes
from .headings import spelled

# Headings of numbers that describe the amplitudes, and of those that multiply them.
_DESCRIPTIVE = re.compile(
    r"\b(?:err\w*|std\w*|sd|sem|sigma|σ|unc\w*|var|variance|delta|δ|ci|d ?(?:re|im)|tol\w*|time\w*"
    r"|t|date|energy|energies|hamming|excitations?|parity|id|run|number|decimal|rank|norm|fidelity"
    r"|prob\w*|percent\w*|counts?|squared?)\b"
)
_MULTIPLYING = re.compile(r"\b(?:signs?|sgn|(?:pre)?factors?|scale|multiplier|denominator)\b")
_OF_A_PHASE = re.compile(r"\b(?:phases?|angles?|arg|im|imag\w*)\b")
_OF_AN_ERROR = re.compile(r"\b(?:err\w*|std\w*|sd|sigma|σ|unc\w*|delta|δ|d)\b")
_SYMBOL = re.compile(r"[^\s,;|<>()\[\]{}'\"⊗]+")
# Moduli or probabilities that repeat the amplitudes differ from them by their rounding alone.
_AGREEMENT = 0.02
_LEVELS = 2
_FEWEST_QUBITS = 2


def multiplies(heading: str) -> bool:
    """Whether a heading names a sign or a factor of the amplitudes."""
    return bool(_MULTIPLYING.search(spelled(heading)))


def is_descriptive(heading: str) -> bool:
    """Whether a heading names something that is no part of an amplitude, like its error bar."""
    words = spelled(heading)
    known = _OF_AN_ERROR if _OF_A_PHASE.search(words) else _DESCRIPTIVE
    return bool(known.search(words))


def is_redundant(numbers: Complexes, amplitudes: Complexes) -> bool:
    """Whether numbers are all zero, count the rows, or repeat the moduli or their squares."""
    numbers, moduli = np.array(numbers, complex), np.abs(np.array(amplitudes, complex))
    counts_rows = len(numbers) > _LEVELS and (np.diff(numbers) == 1).all()
    repeats = (np.allclose(numbers, sizes, _AGREEMENT, 0) for sizes in (moduli, moduli**2))
    return bool(not numbers.any() or counts_rows or any(repeats))


def symbols_of(cells: Sequence[str]) -> list[Sequence[str]]:
    """For each qubit, its symbol in every row, if the cells could be kets in some alphabet."""
    rows: list[Sequence[str]] = [_SYMBOL.findall(cell) for cell in cells]
    if all(len(row) == 1 for row in rows) and len(set("".join(row[0] for row in rows))) <= _LEVELS:
        rows = [row[0] for row in rows]
    if len(set(map(len, rows))) > 1:
        return []
    qubits: list[Sequence[str]] = list(zip(*rows, strict=True))
    return qubits if all(len(set(qubit)) <= _LEVELS for qubit in qubits) else []


def would_move_rows(qubits: Sequence[Sequence[str]]) -> bool:
    """Whether these symbols give each row a ket, and not all the kets in their usual order."""
    kets = list(zip(*qubits, strict=True))
    varying = [qubit for qubit in qubits if len(set(qubit)) > 1]
    has_one_alphabet = len({symbol for qubit in qubits for symbol in qubit}) <= _LEVELS
    counted = qubits if has_one_alphabet else varying  # A word common to all rows is no qubit.
    if len(counted) < _FEWEST_QUBITS or len(set(kets)) < len(kets):
        return False
    digits = [[symbol != first for symbol, first in zip(ket, kets[0], strict=True)] for ket in kets]
    return len(kets) != 2 ** len(counted) or digits != sorted(digits)
