"""What every answer about a state shares."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..basics.display import html_facts
from ..basics.vectors import Complexes
from ..reading.account import ReadAs


@dataclass(frozen=True, eq=False)
class Answer:
    warnings: list[str]

    def facts(self) -> Iterator[tuple[str, str]]:
        """The answer in words, for the terminal, the site and notebooks. Blanks part its groups."""
        return iter(())

    def to_dict(self) -> dict[str, Any]:
        """The answer as `--format json` prints it.

        >>> catalogue.classify("|00> + |11>").to_dict()["beta"]
        ['0', '0']
        """
        return {"warnings": self.warnings}

    def _repr_html_(self) -> str:
        return html_facts(self.facts(), self.warnings)


@dataclass(frozen=True, eq=False)
class StateAnswer(Answer):
    """An answer about one state, which begins with how that was read."""

    reading: ReadAs = field(repr=False)

    @property
    def read_as(self) -> str:
        """The form that was recognised, the qubits and their order, and the leading kets."""
        return str(self.reading)

    def facts(self) -> Iterator[tuple[str, str]]:
        yield from self.reading.facts()
        yield "", ""

    def to_dict(self) -> dict[str, Any]:
        return {"read_as": self.read_as, **super().to_dict()}


def matrix_text(matrix: Complexes) -> str:
    """Six digits of each entry, without the round-off in a row."""

    def entry(value: complex, floor: float) -> str:
        real, imaginary = (part if abs(part) > floor else 0 for part in (value.real, value.imag))
        if real and imaginary:
            return f"{real:.6g}{imaginary:+.6g}i"
        return f"{imaginary:.6g}i" if imaginary else f"{real:.6g}"

    rows = (", ".join(entry(x, 1e-9 * np.abs(row).max()) for x in row) for row in matrix)
    return f"[[{'], ['.join(rows)}]]"
