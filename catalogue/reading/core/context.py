"""What the user asked for, and what a document is interpreted with."""

from typing import NamedTuple

from .numerals import Numerals
from .report import Report


class Options(NamedTuple):
    """The part to `select`, the number of `qubits` and the name of the `form`, or "" and 0."""

    select: str = ""
    qubits: int = 0
    form: str = ""


class Context(NamedTuple):
    options: Options
    report: Report
    numerals: Numerals

    def selecting(self, select: str) -> "Context":
        """For a part of the input, within which the rest of a name like result.psi is sought."""
        return self._replace(options=self.options._replace(select=select))
