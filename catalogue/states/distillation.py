"""The answer to "how do I get there?"."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np

from ..basics.compatibility import public
from ..basics.progress import Report, silent
from ..basics.rationals import Number, decimal_text, read_rational
from ..basics.saving import replacing
from ..basics.vectors import Complexes, as_pairs
from ..errors import CritdbError, InputError, quoted
from ..lookup.on_demand import ON_DEMAND, OnDemand
from ..points.point import Point
from ..reading.account import leading_kets
from ..reading.state import read_state
from .answer import StateAnswer, class_text, matrix_text
from .arithmetic import answer
from .classification import classification_of
from .interface import StateAnalysis
from .local import entropy_of_state

# Double precision cannot resolve a much smaller shortfall of the entropy.
_LEAST_WITHIN = Fraction(1, 10**12)
# No entropy exceeds this.
_GREATEST_WITHIN = Fraction(1, 2)
# A smaller amplitude of the filtered state is taken for round-off, and is not printed.
_SMALLEST_SHOWN = 1e-9
_NOT_SHOWN = (
    "The highest entropy appears to be only a limit, but that could not be confirmed in the time "
    "allowed. Finite filters may attain it."
)


@public
@dataclass(frozen=True, eq=False)
class Distillation(StateAnswer):
    """`filters` has a matrix for each qubit, each with a largest singular value of 1.

    Together they succeed with `probability`, and leave `state`, which has `entropy`. The class's
    highest entropy is `attained` if finite filters reach it, and is otherwise only a limit,
    unless a warning says that this was not confirmed.
    """

    point: Point
    attained: bool
    entropy: float
    probability: float
    filters: Complexes = field(repr=False)
    state: Complexes = field(repr=False)

    def findings(self) -> Iterator[tuple[str, str]]:
        highest = self.point.entropy
        limit = "only a limit: the nearer, the lower the chance of success"
        if _NOT_SHOWN in self.warnings:
            limit = "not shown: it may be only a limit"
        yield "class", class_text(self.point)
        yield "highest entropy", f"{highest} ≈ {decimal_text(highest, 9)}"
        yield "attained", "yes, by finite filters" if self.attained else limit
        yield "entropy after them", f"{self.entropy:.9f}"
        yield "chance of success", f"{self.probability:.6g}"
        yield "state after them", leading_kets(self.state, smallest=_SMALLEST_SHOWN)

    def details(self) -> Iterator[tuple[str, str]]:
        for qubit, matrix in enumerate(self.filters, 1):
            yield f"filter on qubit {qubit}", matrix_text(matrix)


def distill(
    state: Any,
    within: Number = "1e-6",
    output: str | os.PathLike[str] | None = None,
    *,
    qubit_order: str | None = None,
    tolerance: Number | None = None,
    select: str | None = None,
    qubits: int | None = None,
    progress: Report = silent,
    lookup: OnDemand = ON_DEMAND,
) -> Distillation:
    """Local filters that bring a state to its highest entropy, or `within` that of it.

    Args:
        within: How near to come, where the highest entropy is only a limit.
        output: A .npy or .json file to save the filters in.
        state, qubit_order, tolerance, select, qubits, progress: As for `critdb.classify`.
        lookup: Where points are looked up; the methods of a Catalogue pass their own.

    >>> round(distill("2|000> + |111>").entropy, 6)
    0.5
    """
    shortfall = read_rational(within, "--within")
    if not _LEAST_WITHIN <= shortfall <= _GREATEST_WITHIN:
        raise InputError(f"--within must be from 1e-12 to 0.5, not {quoted(within)}.")
    if output is not None and PurePath(output).suffix.lower() not in (".npy", ".json"):
        raise InputError(f"{quoted(PurePath(output).name)} must end in .npy or .json.")
    read = read_state(lookup.resolved(state), qubit_order, tolerance, select, qubits)
    question = partial(_distillation_of, lookup, float(shortfall))
    found = answer(question, [read], lookup.gap_above, progress)
    if output is not None:
        with replacing(output, lookup.path) as file:
            if PurePath(output).suffix.lower() == ".npy":
                np.save(file, found.filters)
            else:
                file.write(f"{json.dumps(as_pairs(found.filters))}\n".encode())
    return found


def _distillation_of(lookup: OnDemand, within: float, analysis: StateAnalysis) -> Distillation:
    found = classification_of(lookup, analysis)
    point = found.point
    if point is None:
        raise CritdbError(f"No filters are given, since the class is not decided. {found.reason}")
    filters, image, probability, attained = analysis.filtered(
        float(point.entropy), found.is_critical, within
    )
    entropy = entropy_of_state(image)
    warnings = list(found.warnings)
    if attained is None:
        warnings.append(_NOT_SHOWN)
    if (shortfall := abs(float(point.entropy) - entropy)) > within:
        warnings.append(
            f"These filters come within {shortfall:.1e} of the highest entropy, and not "
            f"within {within:g}. Stronger ones would magnify the error of the state or of "
            "double precision too far."
        )
    return Distillation(
        reading=found.reading,
        warnings=warnings,
        point=point,
        attained=bool(attained),
        entropy=entropy,
        probability=min(1.0, probability),
        filters=filters,
        state=image,
    )
