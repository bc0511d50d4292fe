"""The class of an exact state, found by the floating-point search and then confirmed.

Double precision cannot distinguish |000⟩ + (100|0⟩ + |1⟩)^⊗3, which is GHZ, from W. So each lower
bound that the search finds is tested: the basis is refined until the amplitudes below the face
vanish to all the digits. If they do not, they are truly nonzero. Local maps, which preserve the
class, then enlarge them, and the search starts again from that better conditioned image.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from math import sqrt
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from flint import acb, arb

from ...basics.ball_precision import working_digits
from ...basics.exact import check_time
from ...basics.progress import Progress, Report
from ...basics.vectors import Complexes, length
from ...descent.local import apply, cube, heights_above_face, identity
from ...points.beta import over_common_denominator
from ...solver.bounds import least_gap
from ...solver.least_norm import least_norm_point
from ..certificate import Certificate
from ..lower_bound import LowerBound
from ..two_bounds import Bounds, GapAbove, find_bounds, minimise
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
from .certification import certificate_of, exactly_mapped, rational_basis

# The tolerance of the search, for a state that was just rounded to double precision.
TOLERANCE = 1e-12
# The true size of that rounding.
_ROUND_OFF = 1e-14
# A few preconditioners nearly always suffice. This only ends a search that makes no progress.
_ROUNDS = 40
# A minimisation runs in floating point until it has magnified the rounding to this.
_MOST_ERROR = 1e-3
# Its state is then rounded anew from the exact one, at most this many times.
_RESTARTS = 5
# A Newton step that gains less than this factor has stalled.
_LEAST_GAIN = 100
# A Newton step has at most L unknowns, which this many equations determine amply.
_MOST_ROWS = 2000
# Smaller singular values of those equations are round-off.
_RANK_CUTOFF = 1e-13
# What one pass of iterative refinement gains, with an inverse in double precision.
_DIGITS_PER_PASS = 12
# Double precision alone identifies a fraction whose denominator has this many digits.
_LEAST_DENOMINATOR_DIGITS = 4
# Identifying a fraction takes twice the digits of its denominator, and a margin.
_DIGITS_PER_DENOMINATOR_DIGIT = 3
# Below this, a residual in double precision is too inaccurate to guide a step.
_LEAST_RESIDUAL = 1e-12
# Round-off below this fraction of the goal needs no ball arithmetic.
_NEGLIGIBLE = 1e-4


class Confirmed(NamedTuple):
    """A lower bound whose zeros are confirmed, with the upper bound on its face.

    `found` is the search on the state's `image` under the `preconditioner`, which is None if none
    was needed. Under `basis` the state is `transformed`, and its amplitudes below the face of
    `found.lower` vanish. `balancing` then takes the part on the `face` to within `residual` of b.
    """

    preconditioner: Balls | None
    image: Complexes
    found: Bounds
    basis: Balls
    transformed: Balls
    balancing: Balls
    residual: float
    is_decided: bool
    certificate: Certificate | None = None

    @property
    def face(self) -> Balls:
        return np.where(self.found.lower.face, self.transformed, acb(0))


def confirm(state: ExactState, gap_above: GapAbove, report: Report) -> Confirmed:
    """If no round decides the class, this gives the last lower bound that was confirmed."""
    preconditioner, best = of_doubles(identity(state.L)), None
    for number in range(_ROUNDS):
        report(Progress(state.L, "confirming the class", number, _ROUNDS))
        image = mapped(preconditioner, state.balls())
        doubles = unit_doubles(image)
        found = find_bounds(doubles, TOLERANCE, gap_above, report)
        lower, rotation = found.lower, of_doubles(found.lower.basis)
        basis, transformed, integer_basis = _refined(state, rotation @ preconditioner, image, lower)
        if not is_noise(transformed[lower.below], size_of(transformed[lower.face])):
            preconditioner = middles(_enlarging(transformed, lower) @ basis)
            continue
        face, start = np.where(lower.face, transformed, acb(0)), of_doubles(found.upper.maps)
        if integer_basis is not None:
            basis, start = integer_basis, start @ _diagonal_part(basis, integer_basis, lower)
        goal = sqrt(least_gap(lower.beta)) / 2
        balancing, bound = _balanced(face, lower, start, goal)
        is_decided = bound < sqrt(gap_above(lower.beta)) or _is_beta_by_support(face, lower)
        best = Confirmed(
            preconditioner if number else None,
            doubles,
            found,
            basis,
            transformed,
            balancing,
            bound,
            is_decided,
        )
        if is_decided:
            if integer_basis is None or not state.integers or bound >= goal:
                return best
            return best._replace(
                certificate=certificate_of(transformed, lower.beta, integer_basis, balancing)
            )
        start = of_doubles(identity(state.L))
        preconditioner = middles(
            _balanced(image, LowerBound.trivial(lower.state), start, goal, 1)[0] @ preconditioner
        )
    if best is None:
        lower, same = LowerBound.trivial(unit_doubles(state.balls())), of_doubles(identity(state.L))
        path = minimise(lower, TOLERANCE, 0.0, careful=False)
        found = Bounds(lower, min(path, key=attrgetter("bound")), False, path)
        return Confirmed(
            None, lower.state, found, same, state.balls(), same, found.upper.bound, False
        )
    return best


def _refined(
    state: ExactState, basis: Balls, image: Balls, lower: LowerBound
) -> tuple[Balls, Balls, Balls | None]:
    """The basis that leaves least below the face, and the state in it.

    If an integer basis leaves nothing there, it comes third, and the state is in that. Double
    precision usually reveals such a basis at once, so it is also sought before the first step.
    """
    tried, transformed = None, image
    for refined, moved, digits in chain([(basis, image, 0)], _newton_steps(basis, image, lower)):
        integer_basis = rational_basis(
            refined,
            lower.beta,
            10 ** max(_LEAST_DENOMINATOR_DIGITS, digits // _DIGITS_PER_DENOMINATOR_DIGIT),
        )
        if integer_basis is not None and (tried is None or not (integer_basis == tried).all()):
            tried = integer_basis
            exact = (exactly_mapped if state.integers else mapped)(integer_basis, state.balls())
            if not (exact[lower.below] != 0).any():
                return refined, exact, integer_basis
        basis, transformed = refined, moved
    return basis, transformed, None


def _newton_steps(
    basis: Balls, image: Balls, lower: LowerBound
) -> Iterator[tuple[Balls, Balls, int]]:
    """Each basis, the state in it, and the digits to which the amplitudes below the face vanish.

    A step adds a multiple of |0⟩ to |1⟩ on each qubit, and about doubles those digits.
    """
    transformed = mapped(of_doubles(lower.basis), image)
    L, scale = len(basis), size_of(transformed[lower.face])
    signs, flipped = (table[~lower.free][:, lower.below].T for table in cube(L))
    slopes = np.where(signs < 0, rounded(transformed, scale)[flipped], 0)
    weights = np.abs(slopes).sum(axis=1)
    rows = np.argsort(-weights)[: min(_MOST_ROWS, (weights > _ROUND_OFF).sum())]
    inverse, before = of_doubles(np.linalg.pinv(slopes[rows], _RANK_CUTOFF)) / acb(scale), None
    while not is_noise(transformed[lower.below], scale):
        size = size_of(transformed[lower.below])
        digits = -int(float((size / scale).log_base(10)))
        yield basis, transformed, digits
        if before is not None and not size * _LEAST_GAIN < before:
            return
        exact_slopes = np.where(signs[rows] < 0, transformed[flipped[rows]], acb(0))
        step, before = of_doubles(identity(L)), size
        step[~lower.free, 0, 1] = _solved(
            exact_slopes, -transformed[lower.below][rows], inverse, digits
        )
        basis, transformed = step @ basis, mapped(step, transformed)
    yield basis, transformed, working_digits() // 2


def _solved(matrix: Balls, target: Balls, inverse: Balls, digits: int) -> Balls:
    """Solve a linear system by iterative refinement, given its inverse in double precision."""
    found = np.full(len(inverse), acb(0))
    if not len(target):
        return found
    wanted = max(0, min(digits, working_digits() - digits))
    for _ in range(1 + wanted // _DIGITS_PER_PASS):
        check_time()
        found = middles(found + inverse @ (target - matrix @ found))
    return found


def _enlarging(transformed: Balls, lower: LowerBound) -> Balls:
    """diag(t^β_i, 1), with t just so large that a ket below the face weighs as much as the face."""
    _, numerators = over_common_denominator(lower.beta)
    depths = -heights_above_face(lower.beta)[lower.below] / 2
    below = transformed[lower.below]
    gaps = float(size_of(transformed[lower.face]).log()) - logs_of(below[below != 0])
    power = (gaps / depths[below != 0]).min()
    return np.array([[[acb(arb(power * n).exp()), acb(0)], [acb(0), acb(1)]] for n in numerators])


def _diagonal_part(basis: Balls, integer_basis: Balls, lower: LowerBound) -> Balls:
    """The maps from one basis to the other, less any part that only adds to kets above the face."""
    maps = basis @ inverses(integer_basis)
    maps[~lower.free, 0, 1] = maps[~lower.free, 1, 0] = acb(0)
    return middles(maps)


def _balanced(
    face: Balls, lower: LowerBound, maps: Balls, goal: float, restarts: int = _RESTARTS
) -> tuple[Balls, float]:
    """Maps that go on from these toward the spectra of the lower bound, and how near they come."""
    for _ in range(restarts):
        state, error = _image(maps, face, goal)
        exact = replace(lower, state=state, below=np.zeros_like(lower.below))
        path = minimise(exact, error, max(goal, _LEAST_RESIDUAL), careful=False)
        last = [step for step in path if step.magnified < _MOST_ERROR][-1]
        maps = middles(of_doubles(last.maps) @ maps)
        if last.bound < max(goal, _LEAST_RESIDUAL):
            break
    return maps, last.bound


def _image(maps: Balls, face: Balls, goal: float) -> tuple[Complexes, float]:
    """The unit image in floating point, and its error. Balls are used only if that is too large."""
    doubles = scaled_doubles(maps)
    image = apply(doubles, unit_doubles(face))
    error = _ROUND_OFF * np.linalg.norm(doubles, 2, axis=(1, 2)).prod()
    if error < _NEGLIGIBLE * goal * length(image):
        return image / length(image), error / length(image)
    return unit_doubles(mapped(maps, face)), _ROUND_OFF


def _is_beta_by_support(face: Balls, lower: LowerBound) -> bool:
    """With no zero in b, it is β if it is in the hull of the kets that are surely there."""
    kets = np.flatnonzero(face != 0)
    return not lower.free.any() and least_norm_point(kets, len(lower.beta)) == lower.beta
