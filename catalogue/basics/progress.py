"""How long jobs report on themselves."""

from collections.abc import Callable
from typing import NamedTuple

PLANNED = "planned"
FINISHED = "finished"


class Progress(NamedTuple):
    """`done` of `total` units of one stage for L qubits.

    A build reports the stage "planned" for each L that it lacks before it starts on any, and
    "finished" with the number of points once that L is visible.
    """

    L: int
    stage: str
    done: int
    total: int


Report = Callable[[Progress], None]
# Takes a remark that is no error and no result, as a sentence.
Notify = Callable[[str], None]


def silent(news: object) -> None:
    """Report to no one."""
