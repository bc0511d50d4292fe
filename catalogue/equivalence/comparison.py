"""The answer to "are these two states SLOCC equivalent?"."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial, singledispatch
from typing import Any

import numpy as np

from ..basics.compatibility import public
from ..basics.progress import Report, silent
from ..basics.rationals import Number
from ..basics.vectors import Complexes, length, qubits_of
from ..descent.local import apply
from ..errors import InputError, StateError
from ..lookup.on_demand import ON_DEMAND, OnDemand
from ..reading.account import ReadAs
from ..reading.state import State, read_state
from ..states.analysis import Analysis
from ..states.answer import GAP, UNLISTED, Answer, matrix_text
from ..states.arithmetic import answer
from ..states.floating_point import TINY_TERM_ADVICE, FloatingPointAnalysis
from ..states.interface import StateAnalysis
from ..states.undetermined import Basis, reason_for, undetermined
from .exact_verdict import exact_verdict
from .invariants import NOTHING_FOUND, Outcome, Verdict, differ_generically, difference
from .matching import find_maps

# The search for maps would take too long for more qubits.
MAX_COMPARED_L = 12
# However coarse the input is, maps that miss by more than this show nothing.
_MOST_RESIDUAL = 1e-5
_MORE_DIGITS = "Give the amplitudes with more digits."


@public
@dataclass(frozen=True, eq=False)
class Comparison(Answer):
    """Whether two pure states A and B are SLOCC equivalent.

    The `verdict` is "equivalent", "inequivalent" or "undecided", and `reason` gives the evidence.
    For equivalent states, `maps` contains an invertible 2 × 2 matrix for each qubit, and the tensor
    product of these local operators takes A to a multiple of B. Otherwise `maps` is None.
    `undetermined` contains "verdict" if that is undecided, or not established by the input.
    """

    readings: tuple[ReadAs, ReadAs] = field(repr=False, metadata=UNLISTED)
    warnings: list[str]
    verdict: Verdict
    reason: str
    maps: Complexes | None = field(repr=False)
    undetermined: frozenset[str] = frozenset()
    doubt: str | None = None

    @classmethod
    def json_types(cls) -> dict[str, Any]:
        return {"read_as": tuple[str, str]} | super().json_types()

    @property
    def read_as(self) -> tuple[str, str]:
        return str(self.readings[0]), str(self.readings[1])

    def facts(self) -> Iterator[tuple[str, str]]:
        is_decided = self.verdict != "undecided"
        yield "verdict", self.hedged("verdict", self.verdict) if is_decided else self.verdict
        yield "reason", self.reason
        for qubit, matrix in enumerate(() if self.maps is None else self.maps, 1):
            yield f"operator on qubit {qubit}", matrix_text(matrix)
        yield from self.doubt_facts()
        yield GAP
        for letter, reading in zip("AB", self.readings, strict=True):
            yield from ((f"{letter} {name}", value) for name, value in reading.facts())


def compare(
    a: Any,
    b: Any,
    *,
    qubit_order: str | None = None,
    tolerance: Number | None = None,
    select: str | None = None,
    qubits: int | None = None,
    input_format: str | None = None,
    progress: Report = silent,
    lookup: OnDemand = ON_DEMAND,
) -> Comparison:
    """Test whether two pure states are SLOCC equivalent, with their qubits in the given order.

    Args:
        a, b: States of up to 12 qubits, in any form that `critdb.classify` accepts.
        qubit_order, tolerance, select, qubits, input_format, progress: As for
            `critdb.classify`.
        lookup: Where points are looked up; the methods of a Catalogue pass their own.

    >>> compare("|000> + |111>", "|001> + |010> + |100>").verdict
    'inequivalent'
    """

    def read(letter: str, state: Any) -> State:
        try:
            return read_state(
                lookup.resolved(state), qubit_order, tolerance, select, qubits, input_format
            )
        except StateError as error:
            error.args = (f"State {letter}: " + error.message,)
            raise

    first, second = read("A", a), read("B", b)
    sizes = [qubits_of(state.amplitudes) for state in (first, second)]
    if sizes[0] != sizes[1]:
        raise InputError(
            f"State A has {sizes[0]} qubit{'s' if sizes[0] > 1 else ''} and state B has "
            f"{sizes[1]}. Give two states with the same number of qubits."
        )
    if sizes[0] > MAX_COMPARED_L:
        raise InputError(
            f"Only states of up to {MAX_COMPARED_L} qubits can be compared, and these states have "
            f"{sizes[0]}."
        )
    question = partial(_comparison_of, (first, second), progress)
    return answer(question, [first, second], lookup.gap_above, progress)


def _comparison_of(
    states: tuple[State, State], report: Report, a: StateAnalysis, b: StateAnalysis
) -> Comparison:
    verdict, reason, maps, is_generic = _outcome(a, b, report)
    warnings = [
        f"State {letter}: " + warning
        for letter, state in zip("AB", states, strict=True)
        for warning in state.warnings
    ]
    doubt = max(filter(None, (a.doubt, b.doubt)), key=lambda each: each.is_total, default=None)
    if doubt and doubt.is_total:
        warnings.append(doubt.reason)
        suggestion = "" if verdict == "undecided" else f" Double precision suggests {verdict!r}."
        verdict, maps = "undecided", None
        reason = f"The states could not be compared exactly.{suggestion}"
    is_decided = verdict != "undecided"
    keys = undetermined({"verdict": Basis.of(is_generic=is_generic, is_found=is_decided)}, doubt)
    return Comparison(
        readings=(states[0].read_as, states[1].read_as),
        warnings=warnings,
        verdict=verdict,
        reason=reason,
        maps=None if maps is None else _tidied(maps),
        undetermined=keys,
        doubt=reason_for(keys, doubt) if is_decided else None,
    )


def _verdict(a: Analysis, b: Analysis, report: Report) -> Outcome:
    if a.state.has_tiny_term or b.state.has_tiny_term:
        reason = "A term is below the tolerance, and the verdict may depend on that term."
        return Outcome("undecided", f"{reason} {TINY_TERM_ADVICE}")
    if invariant := difference(a, b):
        tolerance = max(a.state.tolerance, b.state.tolerance)
        assumption = (
            f"This assumes that each state is accurate to {tolerance:.0e}, and that no operator "
            "with a condition number above 10⁶ is needed to relate them."
        )
        return Outcome("inequivalent", f"{invariant} {assumption}", None, differ_generically(a, b))
    # GHZ can approach W, so a map shows nothing unless the orbits are alike.
    is_other_class = a.is_decided and b.is_decided and a.lower.beta != b.lower.beta
    if is_other_class or a.orbit_dimension != b.orbit_dimension:
        what = "classes" if is_other_class else "orbit dimensions"
        reason = (
            f"The {what} of the two states appear to differ, but the error of the input could "
            "explain the difference."
        )
        return Outcome("undecided", f"{reason} {_MORE_DIGITS}")
    match = find_maps(a, b, report)
    if match is None or match.residual > match.allowed:
        return Outcome("undecided", NOTHING_FOUND)
    maps = _tidied(match.maps)
    image, target = apply(maps, a.state.amplitudes), b.state.amplitudes
    miss = length(image - np.vdot(target, image) * target) / length(image)
    if max(miss, match.residual) > _MOST_RESIDUAL:
        reason = (
            f"Local operators were found that take A to within {miss:.1e} of B. Rounding could "
            "explain the remaining difference, but it is too large to establish equivalence."
        )
        return Outcome("undecided", f"{reason} {_MORE_DIGITS}")
    bound = max(1e-15, 10 ** np.ceil(np.log10(miss + 1e-300)))
    reason = (
        "The following local operators take A to a multiple of B, with a relative error of at most "
        f"{bound:.0e}."
    )
    # Only an orbit that fills the space contains all the states near one of its own.
    return Outcome("equivalent", reason, maps, a.orbit_dimension == 2**a.L - 1)


@singledispatch
def _outcome(a: StateAnalysis, b: StateAnalysis, report: Report) -> Outcome:
    """Each arithmetic has its own standard of evidence, and so registers its own verdict."""
    raise NotImplementedError(type(a))


_outcome.register(exact_verdict)
_outcome.register(FloatingPointAnalysis, _verdict)


def _tidied(maps: Complexes) -> Complexes:
    """Each map divided by its largest entry."""
    flat = maps.reshape(-1, 4)
    return maps / flat[np.arange(len(flat)), np.abs(flat).round(9).argmax(axis=1), None, None]
