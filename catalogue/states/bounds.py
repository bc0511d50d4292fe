"""Squeezing |β| between its two bounds."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import sqrt
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..basics.progress import Progress, Report
from ..basics.vectors import Complexes, Flags, qubits_of
from ..points.beta import Beta
from .degeneration import degenerated
from .local import cube, identity
from .lower_bound import LossSchedule, LowerBound, refine_basis
from .upper_bound import UpperBound, kempf_ness_steps, log_gains

# At most the rise from a point's |β|² to the next one: infinite if there is none.
GapAbove = Callable[[Beta], Fraction | float]

_BOUND = attrgetter("bound")
# Magnified this far, the input's error has long since taken the descent over.
_FAR = 1e3
# A hasty polish nearly always works. The others are for when it does not.
_SCHEDULES = (
    LossSchedule(1e-2, 0.1),
    LossSchedule(1e-2, 0.5),
    LossSchedule(1e-4, 0.5),
    LossSchedule(1e-1, 0.5),
)


class Bounds(NamedTuple):
    lower: LowerBound
    upper: UpperBound
    closed: bool
    path: list[UpperBound]


def find_bounds(state: Complexes, tolerance: float, gap_above: GapAbove, report: Report) -> Bounds:
    """Raise the lower bound until the upper one falls below the next |β|², or neither moves.

    It ends, since the lower bound rises through a finite set.
    """
    L = qubits_of(state)
    lower = LowerBound.in_basis(state, identity(L), tolerance)
    while True:
        root_gap = sqrt(gap_above(lower.beta))
        path = minimise(lower, tolerance, root_gap, careful=False)
        upper = min(path, key=_BOUND)
        if upper.bound < root_gap or lower.is_beta_by_support(tolerance):
            return Bounds(lower, upper, True, path)
        careful: list[UpperBound] = []
        for number, guess in enumerate(_all_guesses(lower, path, careful, tolerance, root_gap)):
            report(Progress(L, "raising the lower bound", number, 6 * len(_SCHEDULES)))
            better = LowerBound.in_basis(state, refine_basis(state, *guess, tolerance), tolerance)
            if better.norm_squared > lower.norm_squared:
                lower = better
                break
        else:
            upper = min([upper, *careful], key=_BOUND)
            is_closed = upper.bound < root_gap or _limit_closes(lower, tolerance, root_gap)
            return Bounds(lower, upper, is_closed, path)


def _all_guesses(
    lower: LowerBound,
    path: list[UpperBound],
    careful: list[UpperBound],
    tolerance: float,
    root_gap: float,
) -> Iterator[tuple[Complexes, Flags, LossSchedule]]:
    """Those of a hasty descent. If none helps, `careful` gets a slower one, which gives more."""
    yield from candidate_bases(lower, path)
    careful += minimise(lower, tolerance, root_gap, careful=True)
    if min(careful, key=_BOUND).bound >= root_gap:
        yield from candidate_bases(lower, careful)


def _limit_closes(lower: LowerBound, tolerance: float, root_gap: float) -> bool:
    """Whether the upper bound falls far enough for a limit of the state under diagonal maps."""
    limit = degenerated(lower, tolerance)
    return (
        limit is not None
        and min(minimise(limit, tolerance, root_gap, False), key=_BOUND).bound < root_gap
    )


def minimise(
    lower: LowerBound, tolerance: float, root_gap: float, careful: bool
) -> list[UpperBound]:
    """Descend until the bounds meet, or the maps have magnified the error beyond all use."""
    path = []
    for step in kempf_ness_steps(lower, tolerance, careful):
        path.append(step)
        if (
            step.bound < root_gap
            or step.residual < min(1e-9, root_gap / 10) + 1e-15
            or step.uncertainty > (1 if careful else _FAR)
        ):
            break
    return path


def candidate_bases(
    lower: LowerBound, path: list[UpperBound]
) -> Iterator[tuple[Complexes, Flags, LossSchedule]]:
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
