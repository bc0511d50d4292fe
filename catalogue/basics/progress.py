"""How long jobs report on themselves."""

from collections.abc import Callable
from typing import NamedTuple

from .compatibility import public

PLANNED = "planned"
FINISHED = "finished"


@public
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


@public
def silent(news: object) -> None:
    """Report to no one."""


def duration_text(seconds: float) -> str:
    """A rough length of time, like "40 minutes". Each unit is used from two of it on."""
    amount, unit = max(2.0, seconds), "seconds"
    for size, larger in ((60, "minutes"), (60, "hours"), (24, "days"), (365, "years")):
        if amount < 2 * size:
            break
        amount, unit = amount / size, larger
    return f"{float(f'{amount:.2g}'):,.0f} {unit}"
