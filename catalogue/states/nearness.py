"""The answer to "how near is each class?", for a pure or a mixed state.

Let ρ have the largest eigenvalue r, with the eigenvector ψ, and let F be ψ's greatest fidelity with
a class. Any mixture σ of states of that class has ⟨ψ|σ|ψ⟩ ≤ F. So its trace distance from ρ is at
least the margin r − F.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..beta import Beta, norm_squared
from ..display import SHOWN, html_table
from ..errors import InputError, quoted
from ..limits import least_gap
from ..notation import TEXT
from ..point import Point
from ..rationals import Number, read_rational
from ..reading.state import Measured
from ..vectors import Complexes, as_pairs, qubits_of
from ..work.progress import Report, silent
from .answer import StateAnswer
from .fidelity import Nearest, nearest_states
from .local import unfolded
from .squeeze import squeeze

# A margin must be above the search's own accuracy to rule anything out.
_ACCURACY = 1e-6


class NearClass(NamedTuple):
    """`state` is in the class or a limit of its states, and has `beta` in the given qubit order.

    `ruled_out` is None if no error was given.
    """

    point: Point
    beta: Beta
    fidelity: float
    margin: float
    ruled_out: bool | None
    state: Complexes

    @property
    def label(self) -> str:
        return self.point.label

    @property
    def name(self) -> str | None:
        return self.point.name

    def to_dict(self) -> dict[str, Any]:
        named = {"label": self.label, "name": self.name, "beta": list(map(str, self.beta))}
        found = {"fidelity": self.fidelity, "margin": self.margin, "ruled_out": self.ruled_out}
        return named | found | {"state": as_pairs(self.state)}


@dataclass(frozen=True, eq=False)
class Nearness(StateAnswer):
    """`classes` start with the `simplest` that fit, then those that do not, then all the others."""

    weight: float
    genuine_margin: float | None
    is_genuinely_entangled: bool | None
    error: float | None
    scope: str
    simplest: int
    classes: list[NearClass] = field(repr=False)

    def facts(self) -> Iterator[tuple[str, str]]:
        yield from super().facts()
        if self.weight < 1:
            yield "weight", f"{self.weight:.6f}, of the leading eigenvector above"
        if self.genuine_margin is not None:
            verdicts = {
                None: "",
                True: ": the true state is genuinely entangled",
                False: ": genuine entanglement is not shown",
            }
            verdict = verdicts[self.is_genuinely_entangled]
            yield "genuine margin", f"{self.genuine_margin:+.6f}{verdict}"
        yield "classes tried", self.scope

    def rows(self) -> list[dict[str, str]]:
        rows = []
        for place, near in enumerate(self.classes[:SHOWN]):
            fit = "fits, simplest" if place < self.simplest else "fits"
            verdict = (
                {} if self.error is None else {"verdict": "ruled out" if near.ruled_out else fit}
            )
            numbers = {
                "fidelity": f"{near.fidelity:.6f}",
                "margin": f"{round(near.margin, 6) + 0:+.6f}",
            }
            name = {"class": near.name or near.label, "β, in your order": TEXT.vector(near.beta)}
            rows.append(name | numbers | verdict)
        return rows

    def notes(self) -> Iterator[str]:
        if len(self.classes) > SHOWN:
            yield f"These are {SHOWN} of the {len(self.classes):,} classes. JSON has them all."
        if self.error is None:
            yield (
                "A margin above the trace distance to the true state rules out mixtures of that "
                "class. Give that distance as the error for a verdict."
            )
        else:
            yield f"Ruled out means that no mixture of that class is within {self.error:g}."
        yield (
            "The fidelities come from a search, so they may be too low and their margins too high. "
            "The genuine margin needs no search."
        )

    def _repr_html_(self) -> str:
        return super()._repr_html_() + html_table(self.rows(), " ".join(self.notes()))

    def to_dict(self) -> dict[str, Any]:
        keys = ("weight", "genuine_margin", "is_genuinely_entangled", "error", "scope")
        classes = [near.to_dict() for near in self.classes]
        return super().to_dict() | {key: getattr(self, key) for key in keys} | {"classes": classes}


def read_error(error: Number | None) -> float | None:
    if error is not None and not 0 <= read_rational(error, "The error") <= 1:
        raise InputError(f"The error is a trace distance, from 0 to 1, not {quoted(error)}.")
    return None if error is None else float(read_rational(error, "The error"))


def nearness(
    measured: Measured,
    points: Sequence[Point],
    below: Sequence[set[int]],
    scope: str,
    error: float | None,
    report: Report,
) -> Nearness:
    """`below` has, for each point, the places of those known to be in its closure."""
    state, weight = measured.vector, measured.weight
    # The classifier's basis reaches the state's own class, which a search would only creep toward.
    hint = squeeze(state, 1e-12, least_gap, silent).lower.basis
    found = nearest_states(state, points, hint, report)
    found = [_inherited(found, points[place], {place, *lower}) for place, lower in enumerate(below)]
    threshold = (error or 0) + measured.repair + _ACCURACY

    def verdict(margin: float) -> bool | None:
        return None if error is None else margin > threshold

    margins = [weight - near.fidelity for near in found]
    classes = [
        NearClass(point, near.beta, near.fidelity, margin, verdict(margin), near.state)
        for point, near, margin in zip(points, found, margins, strict=True)
    ]
    fitting = {place for place, margin in enumerate(margins) if margin <= threshold}
    simplest = {place for place in fitting if not below[place] & fitting}

    def rank(place: int) -> tuple[int, float]:
        if place not in fitting:
            return 1, round(margins[place], 9)
        return 0 if place in simplest else 2, float(points[place].entropy)

    genuine_margin = weight - _largest_schmidt_weight(state) if qubits_of(state) > 1 else None
    return Nearness(
        warnings=list(measured.warnings),
        reading=measured.read_as,
        weight=weight,
        genuine_margin=genuine_margin,
        is_genuinely_entangled=None if genuine_margin is None else verdict(genuine_margin),
        error=error,
        scope=scope,
        simplest=len(simplest),
        classes=[classes[place] for place in sorted(range(len(points)), key=rank)],
    )


def _inherited(found: Sequence[Nearest], point: Point, within: set[int]) -> Nearest:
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
