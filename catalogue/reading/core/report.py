"""What a reading has noticed. Entries can be added to a report, but never changed or removed."""

from collections.abc import Sequence
from enum import Enum, auto
from math import prod
from typing import NamedTuple

from ...errors import quoted
from .refusal import Code, Place, Refusal

_MOST_WORDS, _MOST_WARNINGS = 50, 10


class Trait(Enum):
    """What an input says about itself, beyond its numbers."""

    OPERATOR = auto()
    LITTLE_ENDIAN = auto()
    # It is a formula with kets or named states.
    FORMULA = auto()
    # Kets, or else indices, say which amplitude is which.
    KETS = auto()
    INDICES = auto()
    # A number that is not zero was too small for double precision.
    UNDERFLOW = auto()
    # It has the part that the user asked for.
    SELECTED = auto()


class Content(Enum):
    WORDS = auto()
    NUMBERS = auto()
    # A different word for each row.
    LABELS = auto()
    # What may be the rest of the kets that were read, if spaces have split them.
    REST_OF_KETS = auto()
    # What may be the phases, signs or imaginary parts of the amplitudes.
    OTHER_HALF = auto()


class Unused(NamedTuple):
    """A piece of the input that a reading did not use, such as the column "Sz".

    `cells` are its entries, if there may be one for each amplitude. `hint` tells how to have it
    used, as a sentence, and `to_ignore` how to have it ignored, as a command.
    """

    kind: str
    name: str
    content: Content = Content.WORDS
    cells: Sequence[str] = ()
    place: Place | None = None
    hint: str = ""
    to_ignore: str = "remove it"


class Claim(NamedTuple):
    """A statement about the state, as a clause, and the length of the vector that it implies."""

    statement: str
    length: int


class Report:
    """Each property lists its entries in the order in which they were added."""

    def __init__(self) -> None:
        self._traits: set[Trait] = set()
        self._descriptions: list[str] = []
        self._assumed: list[str] = []
        self._warnings: list[str] = []
        self._unused: list[Unused] = []
        self._claims: list[Claim] = []
        self._shapes: list[tuple[int, ...]] = []
        self._bits: list[int] = []

    def copy(self) -> "Report":
        copy = Report()
        copy.include(self)
        return copy

    def include(self, other: "Report") -> None:
        """Add what was noticed earlier. Its unused pieces come first, as they do in the input."""
        self._traits |= other._traits
        self._descriptions += other._descriptions
        self._assumed += other._assumed
        self._warnings += other._warnings
        self._unused[:0] = other._unused
        self._claims += other._claims
        self._shapes += other._shapes
        self._bits += other._bits

    def declare(self, trait: Trait) -> None:
        self._traits.add(trait)

    def has(self, trait: Trait) -> bool:
        return trait in self._traits

    def describe(self, description: str) -> None:
        """Say what the input is, such as "a CSV table". The outermost description is shown."""
        self._descriptions.append(description)

    @property
    def description(self) -> str:
        return next(filter(None, self._descriptions), "")

    def assume(self, clause: str) -> None:
        if clause not in self._assumed:
            self._assumed.append(clause)

    @property
    def assumed(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._assumed))

    def warn(self, sentence: str) -> None:
        if len(self._warnings) < _MOST_WARNINGS and sentence not in self._warnings:
            self._warnings.append(sentence)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._warnings))

    def leave(self, unused: Unused) -> None:
        """`tables/leftovers.py` decides what becomes of it."""
        self._unused.append(unused)

    def skip(self, kind: str, words: str) -> None:
        """Leave out mere words, such as a title or a comment."""
        if len(self._unused) < _MOST_WORDS and words.strip():
            self.leave(Unused(kind, words))

    @property
    def unused(self) -> tuple[Unused, ...]:
        return tuple(self._unused)

    @property
    def left_out(self) -> tuple[str, ...]:
        names = ((x.kind, " ".join(x.name[:200].split())) for x in self._unused[:_MOST_WORDS])
        return tuple(dict.fromkeys(f"the {kind} {quoted(name, 40)}" for kind, name in names))

    def claim(self, statement: str, length: int) -> None:
        self._claims.append(Claim(statement, length))

    def claim_subsystems(self, sizes: list[int], may_be_undivided: bool = True) -> None:
        """QuTiP calls any vector one space unless it is told more, but Qiskit does not."""
        if set(sizes) - {2} and (len(sizes) > 1 or not may_be_undivided):
            raise Refusal(
                Code.UNSUPPORTED,
                f"Only qubits are classified, but the subsystems have the dimensions {sizes[:20]}",
                "Give a state whose subsystems all have dimension 2",
            )
        if sizes:
            self.claim(f"the dimensions are {sizes[:20]}", prod(sizes))

    @property
    def claims(self) -> tuple[Claim, ...]:
        return tuple(self._claims)

    def claim_shape(self, shape: tuple[int, ...]) -> None:
        self._shapes.append(shape)

    @property
    def shape(self) -> tuple[int, ...]:
        """The innermost shape that the input states, if any."""
        return self._shapes[-1] if self._shapes else ()

    def claim_bits(self, bits: int) -> None:
        self._bits.append(bits)

    @property
    def bits(self) -> int:
        """The significant bits of the coarsest type that the input names, or 0 if it names none."""
        return min(filter(None, self._bits), default=0)
