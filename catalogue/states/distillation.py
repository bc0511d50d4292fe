"""The answer to "how do I get there?"."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np

from ..basics.progress import Report, silent
from ..basics.rationals import Number, decimal_text, read_rational
from ..basics.saving import replacing
from ..basics.vectors import Complexes, as_pairs, length
from ..errors import CritdbError, InputError, quoted
from ..lookup.on_demand import ON_DEMAND, OnDemand
from ..points.point import Point
from ..reading.account import leading_kets
from ..reading.state import read_state
from .analysis import Analysis
from .answer import StateAnswer, class_text, matrix_text
from .classification import Classification, classification_of, exact_classification
from .exact.analysis import ExactAnalysis, exactly
from .exact.balls import mapped, of_doubles, scaled_doubles, unit_doubles
from .local import apply, entropy_of_state, identity
from .local_filters import attaining_filters, filters_toward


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

    def findings(self) -> Iterator[tuple[str, str]]:
        highest = self.point.entropy
        limit = "only a limit: the nearer, the lower the chance of success"
        yield "class", class_text(self.point)
        yield "highest entropy", f"{highest} ≈ {decimal_text(highest, 9)}"
        yield "attained", "yes, by finite filters" if self.attained else limit
        yield "entropy after them", f"{self.entropy:.9f}"
        yield "chance of success", f"{self.probability:.6g}"
        yield "state after them", leading_kets(self.state, smallest=1e-9)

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

    >>> round(distill("2|000> + |111>").entropy, 6)
    0.5
    """
    shortfall = read_rational(within, "--within")
    if not 1 <= shortfall * 10**12 <= 10**12 // 2:
        raise InputError(f"--within must be from 1e-12 to 0.5, not {quoted(within)}.")
    if output is not None and PurePath(output).suffix.lower() not in (".npy", ".json"):
        raise InputError(f"{quoted(PurePath(output).name)} must end in .npy or .json.")
    read = read_state(lookup.resolved(state), qubit_order, tolerance, select, qubits)
    job = partial(_exactly_distilled, float(shortfall), lookup, progress)
    found, warnings = exactly(job, [read], lookup.gap_above, progress)
    if found is None:
        analysis = Analysis.of(read, lookup.gap_above, progress)
        found = _distilled(
            analysis, classification_of(analysis, lookup, warnings), float(shortfall)
        )
    if output is not None:
        with replacing(output, lookup.path) as file:
            if PurePath(output).suffix.lower() == ".npy":
                np.save(file, found.filters)
            else:
                file.write(f"{json.dumps(as_pairs(found.filters))}\n".encode())
    return found


def _distilled(analysis: Analysis, found: Classification, within: float) -> Distillation:
    filters = _filters(analysis, _point_of(found), found.is_critical, within)
    image = apply(filters, analysis.state.amplitudes)
    return _answer(
        found, filters, image / length(image), length(image) ** 2, analysis.is_attained, within
    )


def _exactly_distilled(
    within: float, lookup: OnDemand, report: Report, analysis: ExactAnalysis, digits: int
) -> Distillation:
    """The filters of a well-conditioned form, after its frame. They are rounded, and then tried."""
    found, state = exact_classification(lookup, analysis, digits), analysis.exact.balls()
    point = _point_of(found)
    if analysis.is_well_conditioned:
        return _distilled(analysis.floating, found, within)
    preconditioner, _, floating = analysis.conditioned(lookup.gap_above, report)
    if floating.lower.beta != found.beta:
        preconditioner, floating = analysis.preconditioner, analysis.floating
    if found.is_critical:
        filters = identity(found.L)
    else:
        filters = scaled_doubles(
            of_doubles(_filters(floating, point, False, within)) @ preconditioner
        )
        filters /= np.linalg.norm(filters, 2, axis=(1, 2), keepdims=True)
    image = mapped(of_doubles(filters), state)
    probability = float(((image @ image.conj()) / (state @ state.conj())).real)
    # No limit of an orbit has as many dimensions as the orbit.
    attained = floating.limit.dimension == analysis.orbit_dimension
    return _answer(found, filters, unit_doubles(image), probability, attained, within)


def _point_of(found: Classification) -> Point:
    if found.point is None:
        raise CritdbError(f"No filters are given, since the class is not decided. {found.reason}")
    return found.point


def _filters(analysis: Analysis, point: Point, is_critical: bool, within: float) -> Complexes:
    def shortfall(filters: Complexes) -> float:
        return abs(
            float(point.entropy) - entropy_of_state(apply(filters, analysis.state.amplitudes))
        )

    exact = identity(analysis.L) if is_critical else attaining_filters(analysis)
    if exact is not None and shortfall(exact) <= within:
        return exact
    near = filters_toward(analysis, float(point.entropy), within)
    return near if exact is None else min(near, exact, key=shortfall)


def _answer(
    found: Classification,
    filters: Complexes,
    image: Complexes,
    probability: float,
    attained: bool,
    within: float,
) -> Distillation:
    point, entropy, warnings = _point_of(found), entropy_of_state(image), list(found.warnings)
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
        attained=attained,
        entropy=entropy,
        probability=min(1.0, probability),
        filters=filters,
        state=image,
    )
