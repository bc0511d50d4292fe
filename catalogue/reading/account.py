"""What the user is told of the reading: the state as it was understood."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..basics.compatibility import public
from ..basics.vectors import Complexes, qubits_of

_LEADING = 4
_MOST_NOTES = 4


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
