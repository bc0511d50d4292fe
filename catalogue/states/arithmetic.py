"""The choice between exact and floating-point arithmetic, which is made here alone."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..basics.exact import PastLimitError
from ..basics.progress import Report
from ..reading.state import State
from .bounds import GapAbove, find_bounds
from .exact.analysis import answer_exactly
from .floating_point import FloatingPointAnalysis

T = TypeVar("T")


def answer(
    question: Callable[..., T], states: Sequence[State], gap_above: GapAbove, report: Report
) -> T:
    """Call `question` with a `StateAnalysis` of each state, all in the same arithmetic.

    That is exact if every state is, unless the work exceeds its limits of time or size. The
    question may be called again with more digits, or in floating point, so it must have no side
    effects beyond reporting progress.
    """
    warnings: tuple[str, ...] = ()
    if all(state.exact for state in states):
        try:
            return answer_exactly(question, states, gap_above, report)
        except PastLimitError as error:
            warnings = (
                f"The input is exact, but {error}. So this answer comes from doubles, which take "
                "any part below the tolerance for zero, and may be wrong.",
            )
    analyses = []
    for state in states:
        bounds = find_bounds(state.amplitudes, state.tolerance, gap_above, report)
        analyses.append(FloatingPointAnalysis(state, *bounds, fallback_warnings=warnings))
    return question(*analyses)
