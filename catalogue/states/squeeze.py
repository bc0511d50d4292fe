"""Squeezing |β| between its two bounds."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import islice
from math import sqrt
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..vectors import Complexes, Flags, qubits_of
from .local import cube, identity
from .lower import Lower, Schedule, polish
from .upper import Upper, descend, log_gains

# The least |β|² above a given one: infinite if there is none.
NextNorm = Callable[[Fraction], Fraction | float]

_REACH = attrgetter("reach")
# With no catalogue nothing can be decided, and states are large, so less effort is spent.
_CONVERGED = 1e-4
_GUESSES_UNBUILT = 2
# Magnified this far, the input's error has long since taken the descent over.
_FAR = 1e3
# A hasty polish nearly always works. The others are for when it does not.
_SCHEDULES = (Schedule(1e-2, 0.1), Schedule(1e-2, 0.5), Schedule(1e-4, 0.5), Schedule(1e-1, 0.5))


class Squeeze(NamedTuple):
    lower: Lower
    upper: Upper
    closed: bool
    path: list[Upper]


def squeeze(state: Complexes, tolerance: float, next_norm: NextNorm | None) -> Squeeze:
    """Raise the lower bound until the upper one falls below the next norm, or neither moves.

    It ends, since the lower bound rises through a finite set.
    """
    lower = Lower.in_basis(state, identity(qubits_of(state)), tolerance)
    while True:
        room = sqrt(next_norm(lower.norm) - lower.norm) if next_norm else 0.0
        path = follow(lower, tolerance, room, careful=False)
        upper = min(path, key=_REACH)
        if upper.reach < (room or _CONVERGED):
            return Squeeze(lower, upper, upper.reach < room, path)
        tried = (
            Lower.in_basis(state, polish(state, *guess, tolerance), tolerance)
            for guess in islice(guesses(lower, path), None if next_norm else _GUESSES_UNBUILT)
        )
        better = next((guess for guess in tried if guess.norm > lower.norm), None)
        if better is None:
            second_path = follow(lower, tolerance, room, careful=True) if next_norm else []
            upper = min([upper, *second_path], key=_REACH)
            return Squeeze(lower, upper, upper.reach < room, path)
        lower = better


def follow(lower: Lower, tolerance: float, room: float, careful: bool) -> list[Upper]:
    """Descend until the bounds meet, or the maps have magnified the error beyond all use."""
    path = []
    for step in descend(lower, tolerance, careful):
        path.append(step)
        if step.reach < room or step.residual < 1e-9 or step.doubt > (1 if careful else _FAR):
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
