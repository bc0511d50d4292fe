"""Squeezing |β| between its two bounds."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from math import sqrt
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..beta import Beta
from ..vectors import Complexes, Flags, qubits_of
from ..work.progress import Progress, Report
from .degeneration import degenerated
from .local import cube, identity
from .lower import Lower, Schedule, polish
from .upper import Upper, descend, log_gains

# At most the rise from a point's |β|² to the next one: infinite if there is none.
GapAbove = Callable[[Beta], Fraction | float]

_REACH = attrgetter("reach")
# Magnified this far, the input's error has long since taken the descent over.
_FAR = 1e3
# A hasty polish nearly always works. The others are for when it does not.
_SCHEDULES = (Schedule(1e-2, 0.1), Schedule(1e-2, 0.5), Schedule(1e-4, 0.5), Schedule(1e-1, 0.5))


class Squeeze(NamedTuple):
    lower: Lower
    upper: Upper
    closed: bool
    path: list[Upper]


def squeeze(state: Complexes, tolerance: float, gap_above: GapAbove, report: Report) -> Squeeze:
    """Raise the lower bound until the upper one falls below the next norm, or neither moves.

    It ends, since the lower bound rises through a finite set.
    """
    L = qubits_of(state)
    lower = Lower.in_basis(state, identity(L), tolerance)
    while True:
        room = sqrt(gap_above(lower.beta))
        path = follow(lower, tolerance, room, careful=False)
        upper = min(path, key=_REACH)
        if upper.reach < room or lower.is_plainly_beta(tolerance):
            return Squeeze(lower, upper, True, path)
        alike = [lower]
        for number, guess in enumerate(guesses(lower, path)):
            report(Progress(L, "raising the lower bound", number, 3 * len(_SCHEDULES)))
            better = Lower.in_basis(state, polish(state, *guess, tolerance), tolerance)
            if better.norm > lower.norm:
                lower = better
                break
            alike += [better] * (better.norm == lower.norm)
        else:
            upper = min([upper, *follow(lower, tolerance, room, careful=True)], key=_REACH)
            error = lower.face_error(tolerance)
            is_closed = upper.reach < room or any(_limit_closes(x, error, room) for x in alike)
            return Squeeze(lower, upper, is_closed, path)


def _limit_closes(lower: Lower, error: float, room: float) -> bool:
    """Whether the upper bound falls far enough for a limit of the state, in this basis."""
    limit = degenerated(lower, error)
    if limit is None:
        return False
    # The basis is as well known as before, so only the part on the face is descended from.
    path = follow(replace(limit, below=limit.below & False), error, room, careful=False)
    return min(path, key=_REACH).reach < room


def follow(lower: Lower, tolerance: float, room: float, careful: bool) -> list[Upper]:
    """Descend until the bounds meet, or the maps have magnified the error beyond all use."""
    path = []
    for step in descend(lower, tolerance, careful):
        path.append(step)
        if (
            step.reach < room
            or step.residual < min(1e-9, room / 10) + 1e-15
            or step.doubt > (1 if careful else _FAR)
        ):
            break
    return path


def guesses(lower: Lower, path: list[Upper]) -> Iterator[tuple[Complexes, Flags, Schedule]]:
    """Bases to polish, each with the amplitudes that may vanish and a schedule.

    A diverging map stretches the directions in which the state has nothing.
    """
    signs = cube(len(lower.beta))[0]
    for schedule in _SCHEDULES:
        for share in (1.0, 0.6, 0.3):
            maps = path[int(share * (len(path) - 1))].maps
            turn = np.linalg.svd(maps)[2]
            turn[~lower.free] = np.eye(2)
            stretch = np.where(
                lower.free, -log_gains(maps), np.log(np.abs(maps[:, 1, 1]).clip(1e-300))
            )
            gains = stretch @ signs - stretch @ [2 * float(entry) for entry in lower.beta]
            yield turn @ lower.basis, lower.below | (lower.face & (gains >= 0)), schedule
