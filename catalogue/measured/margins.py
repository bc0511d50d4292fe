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
from ..descent.local import larger_eigenvalues, unfolded
from ..points.beta import HALF, Beta, has_pure_qubits
from ..points.fields import title_note
from ..points.notation import TEXT
from ..points.point import Point
from ..states.answer import GAP, UNLISTED, Listed, StateAnswer
from .density import Measured
from .fidelity import TIE, Found, nearest_states

# A margin must be above the search's own accuracy to rule anything out.
_ACCURACY = 1e-6
# Far more than double precision loses in the one-qubit spectra of a unit vector.
_ROUND_OFF = 1e-12
# The verdict names at most this many of the simplest classes.
_MOST_NAMED = 3
# Margins that agree to this many decimals count as equal, so that round-off orders nothing.
_RANKED_DECIMALS = 9


@public
@dataclass(frozen=True, eq=False)
class NearClass(Listed, SixItems):
    """The fidelity of a state with one class, and whether that class is ruled out.

    `state` is the closest state that a numerical search found in the class or in its closure, and
    `beta` is the critical point of the class, in the qubit order of that state. The true maximal
    fidelity lies between `fidelity`, which the search found, and the proved `fidelity_bound`.
    `margin` is the largest eigenvalue of the density matrix minus `fidelity`. The class is
    `ruled_out` if the margin exceeds the error, and `is_proved` says whether this also follows from
    `fidelity_bound`. Both are None if no error was given.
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
    """How close a pure or mixed state is to each class.

    `weight` is the largest eigenvalue of the density matrix, and the fidelities are those of its
    eigenvector. `genuine_margin` is a lower bound on the trace distance to every mixture of
    biseparable states. `repair` is the size of the correction that made the input a valid density
    matrix. It is subtracted from every margin, so that the margins apply to the matrix as given. A
    class is ruled out if its margin exceeds the sum of `error` and `tolerance`.

    `classes` begins with the simplest classes that are not ruled out, whose number is `simplest`.
    The classes that are ruled out follow, and then the rest.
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
            yield "No verdict is possible without the experimental error."
            yield self._nearest_classes()
            return
        if self.is_genuinely_entangled:
            yield "The true state is genuinely entangled (proved)."
        elif "is_genuinely_entangled" in self.undetermined:
            yield "Genuine entanglement is not established."
        ruled_out = sum(bool(near.ruled_out) for near in self.classes)
        proved = sum(bool(near.is_proved) for near in self.classes)
        searched = (
            f", {ruled_out - proved:,} by numerical search only" if ruled_out > proved else ""
        )
        evidence = f" ({proved:,} proved{searched})" if ruled_out else ""
        yield f"Classes ruled out: {ruled_out:,} of {len(self.classes):,}{evidence}."
        if self.simplest:
            yield self._simplest_classes("not ruled out")

    def _simplest_classes(self, condition: str) -> str:
        noun = "classes" if self.simplest > 1 else "class"
        return f"Simplest {noun} {condition}: {_listed(self.classes[: self.simplest])}."

    def _nearest_classes(self) -> str:
        """Without an error, the simplest classes are those whose margin is not positive."""
        if self.simplest:
            return self._simplest_classes("with a margin of zero or less")
        nearest = self.classes[0]
        return f"Nearest class: {nearest.point.title}, with a margin of {nearest.margin:.6f}."

    def facts(self) -> Iterator[tuple[str, str]]:
        """For a mixed state, the kets that are shown are not the input itself."""
        for heading, value in super().facts():
            is_eigenvector = heading == "normalised" and self.weight < 1
            yield "leading eigenvector" if is_eigenvector else heading, value

    def details(self) -> Iterator[tuple[str, str]]:
        if self.weight < 1:
            yield "largest eigenvalue", f"{self.weight:.6f} (that of the leading eigenvector)"
        if self.repair > _ROUND_OFF:
            meaning = "the correction to a valid density matrix; subtracted from every margin"
            yield "repair", f"{self.repair:.2g} ({meaning})"
        if self.error is not None and self.tolerance > _ROUND_OFF:
            yield (
                "tolerance",
                f"{self.tolerance:.2g} (the rounding error of the input)",
            )
        if self.genuine_margin is not None:
            meaning = "a lower bound on the trace distance to every mixture of biseparable states"
            yield "biseparable margin", f"{self.genuine_margin:+.6f} ({meaning})"
        yield "classes tested", self.scope
        yield GAP

    def rows(self) -> list[dict[str, str]]:
        rows = []
        for place, near in enumerate(self.classes[:SHOWN]):
            row = {"class": near.point.class_title or near.label}
            if self.error is not None:
                row["verdict"] = near.verdict + (" *" if place < self.simplest else "")
            row |= {
                "β, by qubit": TEXT.vector(near.beta),
                "fidelity": f"{near.fidelity:.6f}",
                "bound": f"{ceil(near.fidelity_bound * 1e4 - 1e-7) / 1e4:.4f}",
                "margin": f"{round(near.margin, 6) + 0:+.6f}",
            }
            rows.append(row)
        return rows

    def notes(self) -> Iterator[str]:
        yield ""
        if len(self.classes) > SHOWN:
            yield (
                f"Only {SHOWN} of the {len(self.classes):,} classes are shown. The JSON output "
                "contains all of them."
            )
        if note := title_note(near.point for near in self.classes[:SHOWN]):
            yield note
        state = "the leading eigenvector, not the mixed state," if self.weight < 1 else "the state"
        yield (
            f"The fidelity is the largest squared overlap of {state} with a state of the class. It "
            "comes from a numerical search, so it may be too low. The next column is a proved "
            "upper bound on it. β is shown in the qubit order that gave the fidelity."
        )
        weight = "the largest eigenvalue" if self.weight < 1 else "1"
        repair = ", minus the repair" if self.repair > _ROUND_OFF else ""
        yield (
            f"The margin is {weight} minus the fidelity{repair}. If the search found the maximum, "
            "the margin is a lower bound on the trace distance to every mixture of states of the "
            "class. The biseparable margin does not depend on the search."
        )
        if self.error is None:
            yield (
                "To get a verdict, give the error: a bound on the trace distance from the input to "
                "the true state. A margin larger than the error rules out the class."
            )
            if self.simplest:
                yield "Class B is simpler than class A if the states of B are limits of those of A."
            return
        tolerance = ", plus the tolerance" if self.tolerance > _ROUND_OFF else ""
        yield (
            f"A class is ruled out if its margin exceeds the error, {self.error:g}{tolerance}. "
            "This is marked as proved if it also follows from the upper bound. A class that is not "
            "ruled out is not necessarily close to the state."
        )
        if self.simplest:
            yield (
                "* A class is called simplest if it is not ruled out, whereas all the tested "
                "classes to which it is known to degenerate are ruled out."
            )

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
    is_genuine = None if biseparable is None else rules_out(biseparable)
    return Nearness(
        undetermined=frozenset(["is_genuinely_entangled"] if is_genuine is False else []),
        warnings=list(measured.warnings),
        reading=measured.read_as,
        weight=weight,
        genuine_margin=None if biseparable is None else margin_of(biseparable),
        is_genuinely_entangled=is_genuine,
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
    nears = [
        found[place]._replace(beta=_ordered_like(found[place].beta, point)) for place in within
    ]
    best = max(near.fidelity for near in nears)
    tied = (near for near in nears if near.fidelity >= best - TIE)
    return max(tied, key=lambda near: (near.beta, near.fidelity))


def _ordered_like(beta: Beta, point: Point) -> Beta:
    ranks = np.argsort(np.argsort(-np.array(beta, float), kind="stable"))
    return tuple(point.beta[rank] for rank in ranks)


def _largest_schmidt_weight(state: Complexes) -> float:
    """The greatest fidelity with a biseparable state."""
    L = qubits_of(state)
    cuts = ([q for q in range(L) if mask >> q & 1] for mask in range(1, 2 ** (L - 1)))
    return min(1.0, max(float(np.linalg.norm(unfolded(state, cut), 2)) ** 2 for cut in cuts))
