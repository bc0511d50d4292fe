"""The class of an exact state, with the search in doubles as the engine.

Doubles cannot tell |000⟩ + (100|0⟩ + |1⟩)^⊗3, which is GHZ, from W. So each lower bound that the
search finds is put to the test: the basis is refined until the amplitudes below the face vanish to
all the digits. If they will not, they are real. Local maps, which change no class, then enlarge
them, and the search starts again from that better conditioned form.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from math import sqrt
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx

from ...basics.progress import Progress, Report
from ...basics.vectors import Complexes, length
from ...points.beta import over_common_denominator
from ...points.cube import heights_of
from ...solver.bounds import least_gap
from ...solver.least_norm import least_norm_point
from ..bounds import GapAbove, Squeeze, follow, squeeze
from ..local import apply, cube, identity
from ..lower_bound import Lower
from .balls import (
    Balls,
    ExactState,
    inverses,
    is_noise,
    logs_of,
    mapped,
    middles,
    of_doubles,
    rounded,
    scaled_doubles,
    size_of,
    unit_doubles,
)
from .certification import Certificate, certificate_of, exactly_mapped, rational_basis

# The engine's tolerance for a state that was just rounded, and the true size of that rounding.
TOLERANCE, _ROUND_OFF = 1e-12, 1e-14
_ROUNDS = 40
# A descent runs in doubles until it has magnified their rounding to this, and is then rounded anew.
_MOST_ERROR, _STRETCHES = 1e-3, 5
# A Newton step that gains less than this factor has stalled.
_LEAST_GAIN = 100
_MOST_ROWS = 2000
# Below this a residual in doubles is too rough to steer by.
_LEAST_RESIDUAL = 1e-12
_NEGLIGIBLE = 1e-4


class Confirmed(NamedTuple):
    """`found` is the search on the state's `image` under `frame`, which is None if none was needed.

    Under `basis` the state is `turned`, and its amplitudes below the face of `found.lower` vanish.
    `balancing` then takes the part on the `face` to within `residual` of its spectra.
    """

    frame: Balls | None
    image: Complexes
    found: Squeeze
    basis: Balls
    turned: Balls
    balancing: Balls
    residual: float
    is_decided: bool
    certificate: Certificate | None = None

    @property
    def face(self) -> Balls:
        return np.where(self.found.lower.face, self.turned, acb(0))


def confirm(state: ExactState, gap_above: GapAbove, report: Report) -> Confirmed:
    """If no round decides the class, this gives the last lower bound that was confirmed."""
    frame, best = of_doubles(identity(state.L)), None
    for number in range(_ROUNDS):
        report(Progress(state.L, "confirming the class", number, _ROUNDS))
        image = mapped(frame, state.balls())
        doubles = unit_doubles(image)
        found = squeeze(doubles, TOLERANCE, gap_above, report)
        lower, turn = found.lower, of_doubles(found.lower.basis)
        basis, turned, whole = _refined(state, turn @ frame, image, lower)
        if not is_noise(turned[lower.below], size_of(turned[lower.face])):
            frame = middles(_enlarging(turned, lower) @ basis)
            continue
        face, start = np.where(lower.face, turned, acb(0)), of_doubles(found.upper.maps)
        if whole is not None:
            basis, start = whole, start @ _diagonal_part(basis, whole, lower)
        goal = sqrt(least_gap(lower.beta)) / 2
        balancing, bound = _balanced(face, lower, start, goal)
        is_decided = bound < sqrt(gap_above(lower.beta)) or _is_plain(face, lower)
        best = Confirmed(
            frame if number else None, doubles, found, basis, turned, balancing, bound, is_decided
        )
        if is_decided:
            if whole is None or not state.integers or bound >= goal:
                return best
            return best._replace(certificate=certificate_of(turned, lower.beta, whole, balancing))
        start = of_doubles(identity(state.L))
        frame = middles(_balanced(image, Lower.trivial(lower.state), start, goal, 1)[0] @ frame)
    if best is None:
        lower, same = Lower.trivial(unit_doubles(state.balls())), of_doubles(identity(state.L))
        path = follow(lower, TOLERANCE, 0.0, careful=False)
        found = Squeeze(lower, min(path, key=attrgetter("bound")), False, path)
        return Confirmed(
            None, lower.state, found, same, state.balls(), same, found.upper.bound, False
        )
    return best


def _refined(
    state: ExactState, basis: Balls, image: Balls, lower: Lower
) -> tuple[Balls, Balls, Balls | None]:
    """The basis that leaves least below the face, and the state in it.

    If an integer basis leaves nothing there, it comes third, and the state is in that. Doubles
    mostly show one at once, so it is sought before the first step too.
    """
    tried, turned = None, image
    for refined, moved, digits in chain([(basis, image, 0)], _newton_steps(basis, image, lower)):
        whole = rational_basis(refined, lower.beta, 10 ** max(4, digits // 3))
        if whole is not None and (tried is None or not (whole == tried).all()):
            tried = whole
            exact = (exactly_mapped if state.integers else mapped)(whole, state.balls())
            if not (exact[lower.below] != 0).any():
                return refined, exact, whole
        basis, turned = refined, moved
    return basis, turned, None


def _newton_steps(basis: Balls, image: Balls, lower: Lower) -> Iterator[tuple[Balls, Balls, int]]:
    """Each basis, the state in it, and the digits to which the amplitudes below the face vanish.

    A step adds a multiple of |0⟩ to |1⟩ on each qubit, and about doubles those digits.
    """
    turned = mapped(of_doubles(lower.basis), image)
    L, scale = len(basis), size_of(turned[lower.face])
    signs, flipped = (table[~lower.free][:, lower.below].T for table in cube(L))
    slopes = np.where(signs < 0, rounded(turned, scale)[flipped], 0)
    weights = np.abs(slopes).sum(axis=1)
    rows = np.argsort(-weights)[: min(_MOST_ROWS, (weights > _ROUND_OFF).sum())]
    inverse, before = of_doubles(np.linalg.pinv(slopes[rows], 1e-13)) / acb(scale), None
    while not is_noise(turned[lower.below], scale):
        size = size_of(turned[lower.below])
        yield basis, turned, (digits := -int(float((size / scale).log_base(10))))
        if before is not None and not size * _LEAST_GAIN < before:
            return
        exact_slopes = np.where(signs[rows] < 0, turned[flipped[rows]], acb(0))
        step, before = of_doubles(identity(L)), size
        step[~lower.free, 0, 1] = _solved(exact_slopes, -turned[lower.below][rows], inverse, digits)
        basis, turned = step @ basis, mapped(step, turned)
    yield basis, turned, ctx.dps // 2


def _solved(matrix: Balls, target: Balls, inverse: Balls, digits: int) -> Balls:
    """By iterative refinement. The inverse comes from doubles, so each pass gains 12 digits."""
    found = np.full(len(inverse), acb(0))
    for _ in range(1 + max(0, min(digits, ctx.dps - digits)) // 12 if len(target) else 0):
        found = middles(found + inverse @ (target - matrix @ found))
    return found


def _enlarging(turned: Balls, lower: Lower) -> Balls:
    """diag(t^β_i, 1), with t just so large that a ket below the face weighs as much as the face."""
    denominator, numerators = over_common_denominator(lower.beta)
    depths = -np.array(heights_of(lower.beta))[lower.below] / (2 * denominator)
    below = turned[lower.below]
    gaps = float(size_of(turned[lower.face]).log()) - logs_of(below[below != 0])
    power = (gaps / depths[below != 0]).min()
    return np.array([[[acb(arb(power * n).exp()), acb(0)], [acb(0), acb(1)]] for n in numerators])


def _diagonal_part(basis: Balls, whole: Balls, lower: Lower) -> Balls:
    """The maps from one basis to the other, less any part that only adds to kets above the face."""
    maps = basis @ inverses(whole)
    maps[~lower.free, 0, 1] = maps[~lower.free, 1, 0] = acb(0)
    return middles(maps)


def _balanced(
    face: Balls, lower: Lower, maps: Balls, goal: float, stretches: int = _STRETCHES
) -> tuple[Balls, float]:
    """Maps that go on from these toward the spectra of the lower bound, and how near they come."""
    for _ in range(stretches):
        state, error = _image(maps, face, goal)
        exact = replace(lower, state=state, below=np.zeros_like(lower.below))
        path = follow(exact, error, max(goal, _LEAST_RESIDUAL), careful=False)
        last = [step for step in path if step.magnified < _MOST_ERROR][-1]
        maps = middles(of_doubles(last.maps) @ maps)
        if last.bound < max(goal, _LEAST_RESIDUAL):
            break
    return maps, last.bound


def _image(maps: Balls, face: Balls, goal: float) -> tuple[Complexes, float]:
    """In unit doubles, with their error. Balls are needed only if that might come near the goal."""
    doubles = scaled_doubles(maps)
    image = apply(doubles, unit_doubles(face))
    error = _ROUND_OFF * np.linalg.norm(doubles, 2, axis=(1, 2)).prod()
    if error < _NEGLIGIBLE * goal * length(image):
        return image / length(image), error / length(image)
    return unit_doubles(mapped(maps, face)), _ROUND_OFF


def _is_plain(face: Balls, lower: Lower) -> bool:
    """With no zero in b, it is β if it is in the hull of the kets that are surely there."""
    kets = np.flatnonzero(face != 0)
    return not lower.free.any() and least_norm_point(kets, len(lower.beta)) == lower.beta
