"""The answer to "how do I get there?"."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

import numpy as np

from ..basics.progress import Report, silent
from ..basics.rationals import Number, decimal_text, read_rational
from ..basics.saving import replacing
from ..basics.vectors import Complexes, as_pairs, length
from ..errors import CritdbError, InputError, quoted
from ..points.point import Point
from ..reading.account import leading_kets
from ..reading.state import read_state
from ..work.on_demand import ON_DEMAND, OnDemand
from .analysis import Analysis
from .answer import StateAnswer, matrix_text
from .classification import Classification, classification_of
from .local import apply, entropy_of_state, identity
from .local_filters import exact_filters, filters_toward


@dataclass(frozen=True, eq=False)
class Distillation(StateAnswer):
    """`filters` has a matrix for each qubit, each with a largest singular value of 1.

    Together they succeed with `probability`, and leave `state`, which has `entropy`. The class's
    highest entropy is `attained` if finite filters reach it, and is otherwise only a limit.
    """

    point: Point
    attained: bool
    entropy: float
    probability: float
    filters: Complexes = field(repr=False)
    state: Complexes = field(repr=False)

    def facts(self) -> Iterator[tuple[str, str]]:
        yield from super().facts()
        highest = self.point.entropy
        limit = "only a limit: the nearer, the lower the chance of success"
        yield "class", self.point.title
        yield "highest entropy", f"{highest} ≈ {decimal_text(highest, 9)}"
        yield "attained", "yes, by finite filters" if self.attained else limit
        yield "entropy after them", f"{self.entropy:.9f}"
        yield "chance of success", f"{self.probability:.6g}"
        yield "state after them", leading_kets(self.state, smallest=1e-9)
        yield "", ""
        for qubit, matrix in enumerate(self.filters, 1):
            yield f"filter on qubit {qubit}", matrix_text(matrix)


def distill(
    state: Any,
    within: Number = "1e-6",
    output: str | os.PathLike[str] | None = None,
    *,
    qubit_order: str | None = None,
    tolerance: Number | None = None,
    progress: Report = silent,
    _finder: OnDemand = ON_DEMAND,
) -> Distillation:
    """Local filters that bring a state to its highest entropy, or `within` that of it.

    Args:
        within: How near to come, where the highest entropy is only a limit.
        output: A .npy or .json file to save the filters in.
        state, qubit_order, tolerance, progress: As for `critdb.classify`.

    >>> round(distill("2|000> + |111>").entropy, 6)
    0.5
    """
    shortfall = read_rational(within, "--within")
    if not 1 <= shortfall * 10**12 <= 10**12 // 2:
        raise InputError(f"--within must be from 1e-12 to 0.5, not {quoted(within)}.")
    if output is not None and PurePath(output).suffix.lower() not in (".npy", ".json"):
        raise InputError(f"{quoted(PurePath(output).name)} must end in .npy or .json.")
    read = read_state(_finder.resolved(state), qubit_order, tolerance)
    analysis = Analysis.of(read, _finder.gap_above, progress)
    found = _distilled(analysis, classification_of(analysis, _finder), float(shortfall))
    if output is not None:
        with replacing(output, _finder.path) as file:
            if PurePath(output).suffix.lower() == ".npy":
                np.save(file, found.filters)
            else:
                file.write(f"{json.dumps(as_pairs(found.filters))}\n".encode())
    return found


def _distilled(analysis: Analysis, found: Classification, within: float) -> Distillation:
    if found.point is None:
        raise CritdbError(f"No filters are given, since the class is not decided. {found.reason}")
    state, highest = analysis.state.amplitudes, float(found.point.entropy)

    def shortfall(filters: Complexes) -> float:
        return abs(highest - entropy_of_state(apply(filters, state)))

    filters = identity(analysis.L) if found.is_critical else exact_filters(analysis)
    if filters is None or shortfall(filters) > within:
        choices = [
            filters_toward(analysis, highest, within),
            *([] if filters is None else [filters]),
        ]
        filters = min(choices, key=shortfall)
    image, warnings = apply(filters, state), list(found.warnings)
    if shortfall(filters) > within:
        warnings.append(
            f"These filters come within {shortfall(filters):.1e} of the highest entropy, and not "
            f"within {within:g}. Stronger ones would magnify the error of the state or of "
            "double precision too far."
        )
    return Distillation(
        reading=found.reading,
        warnings=warnings,
        point=found.point,
        filters=filters,
        probability=min(1.0, length(image) ** 2),
        entropy=entropy_of_state(image),
        state=image / length(image),
        attained=analysis.is_attained,
    )
