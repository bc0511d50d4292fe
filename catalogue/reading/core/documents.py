"""The documents, which the first stage makes of any input and the second stage interprets."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

from numpy.typing import NDArray

from .refusal import Place

# Text, or a number that has been read already.
Cell = str | complex


class Pairs(list[tuple[Any, Any]]):
    """A dictionary as it was written, with any repeated key."""


class Expression(NamedTuple):
    """A formula or a list in brackets, which is `text` from `start` on.

    `comments` are the places of the comments, which are spaces in `text`.
    """

    text: str
    start: int
    comments: Sequence[int] = ()
    has_title: bool = False


class Gap(NamedTuple):
    """A line with nothing in it, above the row with this number."""

    row: int
    kind: Literal["blank", "comment", "empty cells"]
    place: Place


class Grid(NamedTuple):
    """Rows of cells. `place` locates the cell in a row and a column, both counted from 0.

    It `is_printed` if a program laid it out, so that blank lines are no empty cells.
    """

    heading: Sequence[str] | None
    rows: Sequence[Sequence[Any]]
    place: Callable[[int, int], Place]
    description: str
    gaps: Sequence[Gap] = ()
    has_title: bool = False
    is_printed: bool = False


class Sheet(NamedTuple):
    """The cells of a spreadsheet from its first row and column on, including any titles."""

    rows: list[list[str]]


class Array(NamedTuple):
    """Numbers whose type gives their precision."""

    values: NDArray[Any]


class Data(NamedTuple):
    """Nested lists and `Pairs` of cells. The `origin` is "a JSON" or "a Python"."""

    value: Any
    origin: str


class Parts(NamedTuple):
    """Named variables, sheets or blocks of text, each of which is an array or is `Stored`."""

    pairs: Pairs


class Printout(NamedTuple):
    """Numbers under a head, which may give a common factor or their number, or call them a bra."""

    body: Expression | Grid
    factor: str = ""
    size: int | None = None
    is_bra: bool = False


class Factors(NamedTuple):
    """A tensor product, with the names of the qubits of each factor."""

    factors: list[tuple[Expression, list[str]]]
    are_matrices: bool


Document = Expression | Grid | Sheet | Array | Data | Parts | Printout | Factors


class Stored(ABC):
    """A part that is listed at first, and decoded only if it is needed."""

    @abstractmethod
    def value(self) -> Any:
        """An array, a document, or `Pairs` whose parts may again be stored."""

    @abstractmethod
    def is_many(self) -> bool:
        """Whether it may contain several numbers or labels, so that leaving it out matters."""

    @abstractmethod
    def has_array(self) -> bool:
        """Whether it contains an array of numbers, and not just text, scalars or objects."""

    def may_be_few(self, most: int) -> bool:
        """Whether it may be a short list of numbers or words, which is cheap and safe to decode."""
        return self.has_array()

    def labels(self) -> Any:
        """The decoded part if it is text, which could be kets, and otherwise None."""
        return None

    def contains(self, name: str) -> bool:
        """Whether a part within it has this name, which is given in lower case."""
        return False


def decoded(part: Any) -> Any:
    return part.value() if isinstance(part, Stored) else part
