"""Signs that some values are not the amplitudes of one state."""

import re
from collections.abc import Iterator
from math import isqrt

import numpy as np

from ...basics.vectors import Complexes, length, qubits_of
from ...messages import option
from ..core.context import Context
from ..core.report import Trait

# How near a sum must be to 1 or 2, for numbers that may have two decimals.
_NEAR = 0.011


def doubts_about(given: Complexes, context: Context) -> Iterator[str]:
    """The warnings for these values, before they are normalised."""
    values = given.ravel()
    if np.abs(values).max() > 1e100:
        return
    total, norm = values.real.sum(), length(values)
    is_whole = not (np.ascontiguousarray(values).view(float) % 1).any()
    is_formula = context.report.has(Trait.FORMULA) and not any(
        "." in literal for literal in context.numerals.literals
    )
    if (values == np.abs(values)).all() and np.count_nonzero(values) > 1 and not is_formula:
        advice = (
            "They were read as amplitudes. A state cannot be recovered from counts or "
            "probabilities, which contain no phases."
        )
        named = re.search(
            r"(?i)\b(counts|probs|probabilities)\b", " ".join(context.report.left_out)
        )
        if is_whole and values.real.max() >= 10:
            yield (
                f"The values are non-negative integers, so they may be measurement counts. {advice}"
            )
        elif abs(total - 1) < min(_NEAR, abs(norm - 1)) or abs(total - 100) < _NEAR:
            yield f"The values sum to {round(total)}, so they may be probabilities. {advice}"
        elif named and abs(norm - 1) > _NEAR:
            yield (
                f"The text mentions {named[1].lower()}, so the values may not be amplitudes. "
                + advice
            )
    side = isqrt(len(values))
    if (
        side > 2
        and side**2 == len(values)
        and not context.report.has(Trait.FORMULA)
        and np.count_nonzero(values) > 1
    ):
        square = values.reshape(side, side)
        if max(abs(square.trace() - 1), np.abs(square - square.conj().T).max()) < 5 * _NEAR:
            L = qubits_of(square)
            yield (
                f"The input may be a flattened density matrix of {L} qubits. If so, give "
                + option("qubits", L)
                + "."
            )
    halves = [length(half) for half in values.reshape(2, -1)]
    are_two = (
        abs(norm**2 - 2) < 2 * _NEAR
        if context.report.has(Trait.FORMULA)
        else np.allclose(halves, 1, _NEAR)
    )
    has_fractions = np.count_nonzero(np.abs(values) % 1 > _NEAR) > 2
    if are_two and has_fractions and context.numerals.literals.keys() - {"1"}:
        yield (
            "The squared moduli sum to 2, so the input may contain two states, each normalised. "
            "It was read as one state."
        )
