"""What the user is told of the reading: the state as it was understood, and any doubt."""

import re
from collections.abc import Iterator
from math import isqrt
from typing import NamedTuple

import numpy as np

from ..basics.compatibility import public
from ..basics.vectors import Complexes, length, qubits_of
from .core.record import Record

_LEADING = 4
_MOST_NOTES = 4
# How near a sum must be to 1 or 2, for numbers that may have two decimals.
_NEAR = 0.011


@public
class ReadAs(NamedTuple):
    """How the input was interpreted, so that you can check that it is the intended state.

    `form` describes the input, such as "a ket expression", and `L` is the number of qubits.
    `qubit_order` is "big" if qubit 1 is leftmost in the input, and "little" if it is rightmost.
    `kets` shows the largest terms of the normalised state, always with qubit 1 leftmost.
    `assumed` lists the assumptions that were made in reading, and `skipped` lists the parts of
    the input that were ignored, such as titles and comments.
    """

    form: str
    L: int
    qubit_order: str
    kets: str
    assumed: tuple[str, ...]
    skipped: tuple[str, ...]

    @property
    def summary(self) -> str:
        first = (
            "leftmost" if self.qubit_order == "big" else "rightmost in the input and leftmost here"
        )
        qubits = f"{self.L} qubits, with qubit 1 {first}" if self.L > 1 else "1 qubit"
        return "; ".join((self.form, qubits, *self.assumed))

    @property
    def left_out(self) -> str:
        more = ["and more"] if len(self.skipped) > _MOST_NOTES else []
        return ", ".join([*self.skipped[:_MOST_NOTES], *more])

    def facts(self) -> Iterator[tuple[str, str]]:
        yield "read as", self.summary
        yield "normalised", self.kets
        if self.skipped:
            yield "left out", self.left_out

    def __str__(self) -> str:
        left_out = f"; left out: {self.left_out}" if self.skipped else ""
        return f"{self.summary}: {self.kets}{left_out}"


def leading_kets(amplitudes: Complexes, smallest: float = 0) -> str:
    sizes = np.abs(amplitudes) * (np.abs(amplitudes) > smallest)
    # Rounded, so that equal amplitudes keep the order of their kets.
    largest = np.argsort(-sizes.astype(np.float32), kind="stable")[:_LEADING]
    shown = sorted(index for index in largest.tolist() if sizes[index])
    L = qubits_of(amplitudes)
    text = " + ".join(f"{_number(amplitudes[index])}|{index:0{L}b}>" for index in shown)
    more = np.count_nonzero(sizes) - len(shown)
    return text.replace("+ -", "- ") + (f" + {more:,} more" if more else "")


def _number(value: complex) -> str:
    if abs(value.imag) < 1e-4 * abs(value):
        return {"1": "", "-1": "-"}.get(text := f"{value.real:.3g}", text)
    if abs(value.real) < 1e-4 * abs(value):
        return f"{value.imag:.3g}i"
    return f"({value.real:.3g}{value.imag:+.3g}i)"


def doubts_about(given: Complexes, record: Record) -> Iterator[str]:
    """Signs that the values, before they were normalised, are not one state's amplitudes."""
    values = given.ravel()
    if np.abs(values).max() > 1e100:
        return
    total, norm = values.real.sum(), length(values)
    is_whole = not (np.ascontiguousarray(values).view(float) % 1).any()
    is_formula = record.has_kets and not any("." in literal for literal in record.literals)
    if (values == np.abs(values)).all() and np.count_nonzero(values) > 1 and not is_formula:
        mend = (
            "They were read as amplitudes. A state cannot be recovered from counts or "
            "probabilities, which contain no phases."
        )
        named = re.search(r"(?i)\b(counts|probs|probabilities)\b", " ".join(record.skipped))
        if is_whole and values.real.max() >= 10:
            yield (
                f"The values are non-negative integers, so they may be measurement counts. {mend}"
            )
        elif abs(total - 1) < min(_NEAR, abs(norm - 1)) or abs(total - 100) < _NEAR:
            yield f"The values sum to {round(total)}, so they may be probabilities. {mend}"
        elif named and abs(norm - 1) > _NEAR:
            yield (
                f"The text mentions {named[1].lower()}, so the values may not be amplitudes. {mend}"
            )
    side = isqrt(len(values))
    if side > 2 and side**2 == len(values) and not record.has_kets and np.count_nonzero(values) > 1:
        square = values.reshape(side, side)
        if max(abs(square.trace() - 1), np.abs(square - square.conj().T).max()) < 5 * _NEAR:
            L = qubits_of(square)
            yield (
                f"The input may be a flattened density matrix of {L} qubits. If so, give --qubits "
                f"{L}."
            )
    halves = [length(half) for half in values.reshape(2, -1)]
    are_two = abs(norm**2 - 2) < 2 * _NEAR if record.has_kets else np.allclose(halves, 1, _NEAR)
    has_fractions = np.count_nonzero(np.abs(values) % 1 > _NEAR) > 2
    if are_two and has_fractions and record.literals.keys() - {"1"}:
        yield (
            "The squared moduli sum to 2, so the input may contain two states, each normalised. "
            "It was read as one state."
        )
