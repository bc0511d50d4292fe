"""What a form notes down while it reads, and how it refuses."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from math import prod
from typing import Any

from ...errors import StateError, quoted
from .limits import MAX_TOKENS


class Refusal(StateError):
    """A fault, as a sentence with no full stop, at an offset in a text or at a named place."""

    def __init__(self, problem: str, place: int | str | None = None) -> None:
        super().__init__(f"{problem} ({place})." if isinstance(place, str) else f"{problem}.")
        self.problem, self.place = problem, place

    def within(self, text: str) -> StateError:
        """The error for the user, which quotes the line and points at the fault."""
        if not isinstance(self.place, int):
            return StateError(str(self))
        offset = min(self.place, len(text))
        start = text.rfind("\n", 0, offset) + 1
        left = max(start, offset - 40)
        shown = text[left : offset + 30].split("\n")[0]
        shown = "".join(character if character.isprintable() else " " for character in shown)
        place = f"line {text.count(chr(10), 0, offset) + 1}, column {offset - start + 1}"
        return StateError(f"{self.problem} ({place}):\n  {shown}\n  {' ' * (offset - left)}^")


def check_count(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Refusal(
            f"The input exceeds the limit of {limit:,} {what}. Save the state as a .npy file"
        )


@dataclass
class Record:
    """`read` gives each literal its value, and `known` each constant.

    So a text can be read again, exactly or to try out the effect of rounding.
    """

    read: Callable[[str], Any] = float
    known: Callable[[complex], complex] = complex
    # The part that the user asked for, until it is found.
    select: str = ""
    # The number of qubits that the user gave, or 0.
    qubits: int = 0
    # The sizes of the named states that state none, once they have been computed.
    name_sizes: dict[str, int] | None = None
    # What the input says of itself: its shape, and each statement with the length that it implies.
    shape: tuple[int, ...] = ()
    claims: dict[str, int] = field(default_factory=dict)
    symbols: dict[str, complex] = field(default_factory=dict)
    literals: Counter[str] = field(default_factory=Counter)
    form: str = ""
    qubit_order: str = "big"
    is_operator: bool = False
    has_kets: bool = False
    # Whether a number overflowed or a divisor vanished, perhaps only in double precision.
    has_failed_in_doubles: bool = False
    tokens: int = 0
    # The text that is no part of the state, and what was assumed beyond the form itself.
    skipped: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def real(self, literal: str) -> Any:
        """The value of a real number as Python, Mathematica or Julia spells it."""
        if "`" in literal or "^" in literal or "f" in literal:
            digits, _, exponent = literal.replace("f", "*^").partition("*^")
            literal = digits.partition("`")[0] + (exponent and f"e{exponent}")
        self.literals[literal] += 1
        return self.read(literal)

    def spend(self, tokens: int) -> None:
        """Count the tokens of cells that are formulas, which share the limit of one text."""
        self.tokens += tokens
        check_count(self.tokens, MAX_TOKENS, "numbers and symbols")

    def skip(self, kind: str, text: str) -> None:
        if len(self.skipped) < 50 and text.strip():
            self.skipped.append(f"the {kind} {quoted(' '.join(text[:200].split()), 40)}")

    def warn(self, sentence: str) -> None:
        if len(self.warnings) < 10 and sentence not in self.warnings:
            self.warnings.append(sentence)

    def claim_subsystems(self, sizes: list[int], may_be_undivided: bool = True) -> None:
        """QuTiP calls any vector one space unless it is told more, but Qiskit does not."""
        if set(sizes) - {2} and (len(sizes) > 1 or not may_be_undivided):
            raise Refusal(
                "Only qubits are classified, but the subsystems have the dimensions "
                f"{sizes[:20]}. Give a state whose subsystems all have dimension 2"
            )
        if sizes:
            self.claims[f"the dimensions are {sizes[:20]}"] = prod(sizes)
