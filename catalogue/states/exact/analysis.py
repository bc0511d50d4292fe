"""An exact state's analysis, shared by its classification, filters and comparison."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from ...basics.exact import PastLimitError
from ...basics.progress import Report
from ...basics.vectors import Complexes, length
from ...reading.account import leading_kets
from ...reading.state import State
from ..analysis import Analysis
from ..bounds import GapAbove
from ..factors import factors_of
from ..families import OF_NILPOTENT, PATTERNS
from ..local import identity
from .balls import (
    Balls,
    ExactState,
    at_enough_digits,
    of_doubles,
    scaled_doubles,
    support_of,
    unit_doubles,
)
from .conditioning import conditioned
from .confirmation import Confirmed, confirm
from .orbit import exact_dimension, exact_factors, pattern_of

T = TypeVar("T")
_CLEAR = 0.05


@dataclass(frozen=True)
class ExactAnalysis:
    """Doubles can show that a number is not zero, so only their zeros are worked out again."""

    state: State
    exact: ExactState
    confirmed: Confirmed

    @property
    def preconditioner(self) -> Balls:
        preconditioner = self.confirmed.preconditioner
        return of_doubles(identity(self.exact.L)) if preconditioner is None else preconditioner

    @cached_property
    def floating(self) -> Analysis:
        """The analysis in doubles of the state's image under the `preconditioner`."""
        (lower, upper, _, path), is_decided = self.confirmed.found, self.confirmed.is_decided
        image = (
            self.state.amplitudes if self.confirmed.preconditioner is None else self.confirmed.image
        )
        return Analysis(self.state._replace(amplitudes=image), lower, upper, is_decided, path)

    @property
    def _sparsest(self) -> Balls:
        """The state or its image in the basis, which have the same orbit and factors."""
        return min(self.exact.balls(), self.confirmed.transformed, key=lambda x: len(support_of(x)))

    @cached_property
    def orbit_dimension(self) -> int:
        L, seen = self.exact.L, self.floating.orbit_dimension
        return seen if seen == min(3 * L, 2**L - 1) else exact_dimension(self._sparsest)

    @cached_property
    def factors(self) -> list[list[int]]:
        seen = factors_of(self.floating.state.amplitudes, self.state.tolerance)
        return seen if len(seen) == 1 else exact_factors(self._sparsest)

    @property
    def is_well_conditioned(self) -> bool:
        """Whether doubles see every direction of the orbit clearly, with no frame."""
        return (
            self.confirmed.preconditioner is None
            and self.floating.tangent_values[self.orbit_dimension] > _CLEAR
        )

    def conditioned(self, gap_above: GapAbove, report: Report) -> tuple[Balls, Balls, Analysis]:
        """The best frame, the state's image under it, and the analysis of that in doubles."""
        preconditioner, image = conditioned(
            self.preconditioner, self.exact.balls(), self.orbit_dimension
        )
        state = self.state._replace(amplitudes=unit_doubles(image))
        return preconditioner, image, Analysis.of(state, gap_above, report)

    def family(self, name: str | None) -> tuple[str | None, str | None]:
        """As `families.family_of`."""
        if name != "GHZ":
            return (OF_NILPOTENT[name], None) if name else (None, "the class is not decided")
        family = PATTERNS[pattern_of(self.exact)].get(self.orbit_dimension)
        return family, None if family else "its invariants and its orbit's dimension fit none"

    def evidence(self) -> tuple[Complexes, Complexes, float]:
        """For the state as it was given: a unitary basis, maps for the face, and their residual."""
        confirmed = self.confirmed
        lower, upper, _, _ = confirmed.found
        if confirmed.preconditioner is None:
            return lower.basis, upper.maps, upper.residual
        first = scaled_doubles(confirmed.basis[:, :1])[:, 0]
        first /= np.linalg.norm(first, axis=1, keepdims=True)
        basis = np.stack([first, first[:, ::-1].conj() * [-1, 1]], axis=1)
        maps: Balls = (
            confirmed.balancing @ confirmed.basis @ of_doubles(basis.conj().swapaxes(1, 2))
        )
        maps[~lower.free] *= np.eye(2, dtype=int).astype(object)
        return basis, scaled_doubles(maps), confirmed.residual


def exactly(
    job: Callable[..., T], states: list[State], gap_above: GapAbove, report: Report
) -> tuple[T | None, list[str]]:
    """What the job makes of each state's `ExactAnalysis`, given the digits too.

    It is None unless all are exact. If it is None all the same, a warning says why.
    """
    if not all(state.exact for state in states):
        return None, []
    try:
        exacts = [ExactState(state.exact(), state.read_as.L) for state in states if state.exact]

        def run(digits: int) -> T:
            pairs = zip(states, exacts, strict=True)
            found = [
                ExactAnalysis(_corrected(s, x), x, confirm(x, gap_above, report)) for s, x in pairs
            ]
            return job(*found, digits)

        return at_enough_digits(run, *exacts), []
    except PastLimitError as error:
        return None, [
            f"The input is exact, but {error}. So this answer comes from doubles, which take "
            "any part below the tolerance for zero, and may be wrong."
        ]


def _corrected(state: State, exact: ExactState) -> State:
    """With the true amplitudes, if their doubles were spoilt by cancellation."""
    true = unit_doubles(exact.balls())
    true *= np.exp(1j * np.angle(np.vdot(true, state.amplitudes)))
    if length(true - state.amplitudes) < 1e-14:
        return state
    return state._replace(amplitudes=true, read_as=state.read_as._replace(kets=leading_kets(true)))
