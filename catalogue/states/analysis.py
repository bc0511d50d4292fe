"""What is computed once for a state, and shared by its classification, filters and comparison."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt
from typing import NamedTuple

import numpy as np

from ..basics.progress import Report
from ..basics.vectors import Complexes, Reals, length, qubits_of
from ..descent.local import apply
from ..reading.state import State
from .lower_bound import LowerBound
from .orbit import dimension_from, orbit_dimension, tangent_values
from .two_bounds import GapAbove, find_bounds
from .upper_bound import UpperBound, kempf_ness_steps

# The residual of a critical state in double precision.
_ROUND_OFF = 2e-15
# Beyond this the input's error, and not the state, steers the minimisation.
_MOST_ERROR = 0.1
# A residual below this that no longer decreases is limited by round-off.
_STALLED_RESIDUAL = 1e-11
# The error of the limit is only an estimate, so the rank allows this multiple of it.
_ERROR_MARGIN = 3
# At this residual the polynomial invariants are no longer tiny, while the maps are still too mild
# to hide a nilpotent part.
_ROUGHLY_BALANCED = 0.05

# At this residual the entropy is within 10⁻¹⁴ of its maximum.
_STEADY_DAMPING = 1e-7


class Limit(NamedTuple):
    """The critical state that SLOCC approaches, with the minimisation on the face that leads to it.

    The face's part of the state `has_closed_orbit` if finite maps reach it. Then `error` bounds how
    far `state` is from the true one, up to local unitaries and to first order.
    """

    state: Complexes
    path: list[UpperBound]
    has_closed_orbit: bool
    dimension: int
    error: float


@dataclass(frozen=True)
class Analysis:
    """A state in floating point, with the fields of the `Bounds` that were found for it."""

    state: State
    lower: LowerBound
    upper: UpperBound
    is_decided: bool
    path: list[UpperBound]

    @classmethod
    def of(cls, state: State, gap_above: GapAbove, report: Report) -> "Analysis":
        return cls(state, *find_bounds(state.amplitudes, state.tolerance, gap_above, report))

    @property
    def L(self) -> int:
        return qubits_of(self.state.amplitudes)

    @cached_property
    def tangent_values(self) -> Reals:
        return tangent_values(self.state.amplitudes)

    @property
    def orbit_dimension(self) -> int:
        return dimension_from(self.tangent_values, self.L, self.state.tolerance)

    @property
    def roughly_balanced(self) -> UpperBound:
        """The first step that brings the one-qubit spectra near b, or else the last step."""
        near = (step for step in self.path if step.residual < _ROUGHLY_BALANCED)
        return next(near, self.path[-1])

    def image(self, step: UpperBound) -> Complexes:
        """The part on the face, after a step's maps."""
        image = apply(step.maps, np.where(self.lower.face, self.lower.state, 0))
        return image / length(image)

    @cached_property
    def steady_path(self) -> list[UpperBound]:
        """The minimisation from which filters are made, and which round-off does not steer.

        Maps that stabilise the state leave the entropy unchanged, but not the probability of
        success. A Newton step moves along them by the round-off over the damping, so the damping
        must stay far above the round-off. Directions that are flatter than that are left alone,
        since they change the entropy by less than double precision resolves.
        """
        path: list[UpperBound] = []
        for step in kempf_ness_steps(self.lower, self.state.tolerance, False, _STEADY_DAMPING):
            if path and step.magnified > _MOST_ERROR:
                break
            path.append(step)
            is_slow = len(path) > 1 and path[-2].residual / 2 < step.residual < _STEADY_DAMPING
            if step.residual < _STALLED_RESIDUAL or is_slow:
                break
        return path

    @cached_property
    def limit(self) -> Limit:
        path: list[UpperBound] = []
        for step in kempf_ness_steps(self.lower, self.state.tolerance, careful=False):
            path.append(step)
            is_stuck = len(path) > 1 and path[-2].residual <= step.residual < _STALLED_RESIDUAL
            if step.residual < _ROUND_OFF or is_stuck or step.magnified > _MOST_ERROR:
                break

        def distance_to_limit(step: UpperBound) -> float:
            # An amplitude that is on its way to zero moves the spectra by its square.
            return step.magnified + sqrt(step.residual)

        path = path[: path.index(min(path, key=distance_to_limit)) + 1]
        last = path[-1]
        state = self.image(last)
        values = tangent_values(state)
        dimension = dimension_from(values, self.L, _ERROR_MARGIN * distance_to_limit(last))
        # An orbit's boundary has a lower dimension than the orbit.
        is_closed = dimension == orbit_dimension(self.image(path[0]), path[0].magnified)
        error = (last.magnified + last.residual + _ROUND_OFF) * (1 + self.L / values[dimension])
        return Limit(state, path, is_closed, dimension, error)

    @property
    def is_attained(self) -> bool:
        """Whether double precision suffices to show that finite filters reach the limit."""
        return self.limit.has_closed_orbit and self.limit.dimension == self.orbit_dimension
