"""The answer to "how near is each class?", for a pure or a mixed state.

Let ρ have the largest eigenvalue r, with the eigenvector ψ, and let F be ψ's greatest fidelity with
a class. Any mixture σ of states of that class has ⟨ψ|σ|ψ⟩ ≤ F. So its trace distance from ρ is at
least r − F. The search finds F from below, and a formula bounds it from above.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil
from typing import Any

import numpy as np

from ..basics.compatibility import SixItems, public
from ..basics.display import SHOWN
from ..basics.progress import Report
from ..basics.vectors import Complexes, qubits_of
from ..points.beta import HALF, Beta, has_pure_qubits, norm_squared
from ..points.fields import title_note
from ..points.notation import TEXT
from ..points.point import Point
from ..states.answer import GAP, UNLISTED, Listed, StateAnswer
from ..states.local import larger_eigenvalues, unfolded
from .density import Measured
from .fidelity import Found, nearest_states

# A margin must be above the search's own accuracy to rule anything out.
_ACCURACY = 1e-6
# Far more than doubles lose in the one-qubit spectra of a unit vector.
_ROUND_OFF = 1e-12
# The verdict names at most this many of the simplest classes.
_MOST_NAMED = 3
# Margins that agree to this many decimals count as equal, so that round-off orders nothing.
_RANKED_DECIMALS = 9


@public
@dataclass(frozen=True, eq=False)
class NearClass(Listed, SixItems):
    """`state` is in the class or a limit of its states, and has `beta` in the given qubit order.

    The true fidelity is from `fidelity`, which a search found, to `fidelity_bound`. The class
    `is_proved` to be `ruled_out` if that bound is enough. Both are None if no error was given.
    """

    point: Point = field(metadata=UNLISTED)
    label: str
    name: str | None
    beta: Beta
    fidelity: float
    margin: float
    ruled_out: bool | None
    fidelity_bound: float
    is_proved: bool | None
    state: Complexes = field(repr=False)

    @property
    def verdict(self) -> str:
        if not self.ruled_out:
            return "not ruled out"
        return "ruled out (proved)" if self.is_proved else "ruled out (search)"


@public
@dataclass(frozen=True, eq=False)
class Nearness(StateAnswer):
    """`classes` has the `simplest` that are not ruled out, then those that are, then the rest.

    Each margin is less by `repair`, so that it holds for the matrix as it was given. A verdict
    needs a margin above `error` and `tolerance` together.
    """

    weight: float
    genuine_margin: float | None
    is_genuinely_entangled: bool | None
    error: float | None
    repair: float
    tolerance: float
    scope: str
    simplest: int = field(metadata=UNLISTED)
    classes: list[NearClass] = field(repr=False)

    def findings(self) -> Iterator[tuple[str, str]]:
        yield "verdict", "\n".join(self._verdicts())

    def _verdicts(self) -> Iterator[str]:
        if self.error is None:
            yield "There is no verdict, since no error was given."
            yield self._nearest_classes()
            return
        if self.is_genuinely_entangled:
            yield "The true state is genuinely entangled (proved)."
        elif self.is_genuinely_entangled is not None:
            yield "Genuine entanglement is not shown."
        ruled_out = sum(bool(near.ruled_out) for near in self.classes)
        proved = sum(bool(near.is_proved) for near in self.classes)
        evidence = f" ({proved:,} proved)" if ruled_out else ""
        yield f"Classes ruled out: {ruled_out:,} of {len(self.classes):,}{evidence}."
        if self.simplest:
            yield f"Simplest not ruled out: {_listed(self.classes[: self.simplest])}."

    def _nearest_classes(self) -> str:
        """Without an error, the simplest classes are those whose margin is not positive."""
        if self.simplest:
            return f"Simplest with no positive margin: {_listed(self.classes[: self.simplest])}."
        nearest = self.classes[0]
        return f"Nearest: {nearest.point.title}, with a margin of {nearest.margin:.6f}."

    def details(self) -> Iterator[tuple[str, str]]:
        if self.weight < 1:
            yield "weight", f"{self.weight:.6f}, of the leading eigenvector above"
        if self.repair > _ROUND_OFF:
            yield "repair", f"{self.repair:.2g}, which is taken off every margin"
        if self.error is not None and self.tolerance > _ROUND_OFF:
            yield "tolerance", f"{self.tolerance:.2g}, which is added to the error"
        if self.genuine_margin is not None:
            yield "genuine margin", f"{self.genuine_margin:+.6f}"
        yield "classes tried", self.scope
        yield GAP

    def rows(self) -> list[dict[str, str]]:
        rows = []
        for place, near in enumerate(self.classes[:SHOWN]):
            row = {"class": near.point.class_title or near.label}
            if self.error is not None:
                row["verdict"] = near.verdict + (" *" if place < self.simplest else "")
            row |= {
                "β, your order": TEXT.vector(near.beta),
                "fidelity": f"{near.fidelity:.6f}",
                "bound": f"{ceil(near.fidelity_bound * 1e4 - 1e-7) / 1e4:.4f}",
                "margin": f"{round(near.margin, 6) + 0:+.6f}",
            }
            rows.append(row)
        return rows

    def notes(self) -> Iterator[str]:
        yield ""
        if len(self.classes) > SHOWN:
            yield f"These are {SHOWN} of the {len(self.classes):,} classes. JSON has them all."
        if note := title_note(near.point for near in self.classes[:SHOWN]):
            yield note
        yield (
            "Each fidelity comes from a search, which can miss, so it may be too low and its "
            "margin too high. The bound on it and the genuine margin need no search."
        )
        if self.error is None:
            yield (
                "A margin above the trace distance to the true state rules out mixtures of that "
                "class. Give that distance as the error for a verdict."
            )
            return
        yield (
            f"Ruled out means that no mixture of that class is within {self.error:g}. That is "
            "proved where the bound shows it. A class that is not ruled out may still be far."
        )
        if self.simplest:
            yield "* marks the simplest: each class known to lie below is ruled out or untried."

    def listing(self) -> Iterable[Any]:
        return self.classes

    def records(self) -> tuple[Mapping[str, Any], Iterable[Iterable[Any]]]:
        kinds = {key: kind for key, kind in NearClass.json_types().items() if key != "state"}
        return kinds, ([getattr(near, key) for key in kinds] for near in self.classes)


def _listed(classes: Sequence[NearClass]) -> str:
    named = ", ".join(near.point.title for near in classes[:_MOST_NAMED])
    others = len(classes) - _MOST_NAMED
    return f"{named} and {others:,} more" if others > 0 else named


def margins_of(
    measured: Measured,
    points: Sequence[Point],
    below: Sequence[set[int]],
    scope: str,
    error: float | None,
    report: Report,
) -> Nearness:
    """`below` has, for each point, the places of those known to be in its closure."""
    state, weight = measured.vector, measured.weight
    found = nearest_states(state, points, report)
    found = [_inherited(found, points[place], {place, *lower}) for place, lower in enumerate(below)]
    threshold = (error or 0) + measured.tolerance + _ACCURACY

    def margin_of(fidelity: float) -> float:
        return weight - fidelity - measured.repair

    def rules_out(fidelity: float) -> bool | None:
        return None if error is None else margin_of(fidelity) > threshold

    classes = [
        NearClass(
            point=point,
            label=point.label,
            name=point.name,
            beta=near.beta,
            fidelity=near.fidelity,
            margin=margin_of(near.fidelity),
            ruled_out=rules_out(near.fidelity),
            state=near.state,
            fidelity_bound=bound,
            is_proved=rules_out(bound),
        )
        for point, near, bound in zip(points, found, _bounds(state, points), strict=True)
    ]
    left = {place for place, near in enumerate(classes) if near.margin <= threshold}
    simplest = {place for place in left if not below[place] & left}

    def rank(place: int) -> tuple[int, float]:
        if place not in left:
            return 1, round(classes[place].margin, _RANKED_DECIMALS)
        return 0 if place in simplest else 2, float(points[place].entropy)

    biseparable = _largest_schmidt_weight(state) if qubits_of(state) > 1 else None
    return Nearness(
        warnings=list(measured.warnings),
        reading=measured.read_as,
        weight=weight,
        genuine_margin=None if biseparable is None else margin_of(biseparable),
        is_genuinely_entangled=None if biseparable is None else rules_out(biseparable),
        error=error,
        repair=measured.repair,
        tolerance=measured.tolerance,
        scope=scope,
        simplest=len(simplest),
        classes=[classes[place] for place in sorted(range(len(points)), key=rank)],
    )


def _bounds(state: Complexes, points: Sequence[Point]) -> list[float]:
    """For each class, F ≤ (β·λ + s)/(|β|² + s), where s = Σ β_i / 2 and λ is sorted like β.

    In any basis, Σ β_i σ_z / 2 is at least |β|² on Y and at least −s elsewhere, while its mean is
    at most β·λ.

    If every state of the class has k pure qubits, F is also at most the k-th largest one-qubit
    eigenvalue. So whatever proves genuine entanglement also rules out those classes, which are the
    only ones whose states are all biseparable.
    """
    larger = np.sort(larger_eigenvalues(state))[::-1] + _ROUND_OFF
    bounds = []
    for point in points:
        beta = np.array(point.beta, float)
        bound = beta @ larger / (beta @ (beta + 0.5)) if beta.any() else 1.0
        if has_pure_qubits(point.denominator, point.numerators):
            bound = min(bound, larger[point.beta.count(HALF) - 1])
        bounds.append(min(1.0, float(bound)))
    return bounds


def _inherited(found: Sequence[Found], point: Point, within: set[int]) -> Found:
    """A class is at least as near as any in its closure, with β sorted over the same qubits."""
    best = max((found[place] for place in within), key=lambda near: near.fidelity)
    if norm_squared(best.beta) == point.norm_squared:
        return best
    ranks = np.argsort(np.argsort(-np.array(best.beta, float), kind="stable"))
    return best._replace(beta=tuple(point.beta[rank] for rank in ranks))


def _largest_schmidt_weight(state: Complexes) -> float:
    """The greatest fidelity with a biseparable state."""
    L = qubits_of(state)
    cuts = ([q for q in range(L) if mask >> q & 1] for mask in range(1, 2 ** (L - 1)))
    return min(1.0, max(float(np.linalg.norm(unfolded(state, cut), 2)) ** 2 for cut in cuts))
