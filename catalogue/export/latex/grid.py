"""The content of a LaTeX table."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

# The alignment of a column whose cells may run over several lines.
WRAPS = "w"


class Column(NamedTuple):
    """`align` is l, r or WRAPS. `notes` are sentences in LaTeX that explain the column."""

    heading: str
    align: str
    cells: Sequence[str]
    notes: Sequence[str] = ()

    @property
    def wraps(self) -> bool:
        return self.align == WRAPS


class Grid(NamedTuple):
    """A table as it would be on a page of unlimited size."""

    columns: Sequence[Column]
    # A column that identifies the rows if the columns have to be split, unless the first does.
    key: Column | None = None
    # The number of qubits, in a document that has one table for each.
    L: int | None = None


def notes_of(columns: Iterable[Column]) -> list[str]:
    """The notes of these columns, without repetition."""
    return list(dict.fromkeys(note for column in columns for note in column.notes))
