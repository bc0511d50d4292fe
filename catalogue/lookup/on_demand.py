"""Points with no database: one by its label, name or β, or all of a small L."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..basics.arguments import listed
from ..basics.compatibility import public
from ..basics.progress import Report
from ..basics.ranges import Range, range_text, read_range
from ..basics.rationals import (
    Number,
    last_place,
    simplest_between,
)
from ..errors import InputError, NotBuiltError, NotFoundError
from ..messages import local, option
from ..points.beta import (
    ENTRY_MEANING,
    MAX_QUBITS,
    Beta,
    beta_text,
    looks_like_label,
    refuse_outside,
)
from ..points.designation import beta_from, read_designation
from ..points.filter_table import Relatives
from ..points.filters import Filters
from ..points.inequalities import Polytope, only_inequality
from ..points.naming import absence_of, named_betas
from ..points.notation import TEXT
from ..points.point import Point
from ..points.results import PointList
from ..solver.bounds import MAX_L, least_gap
from ..solver.closure import classes_below, direct_pairs
from ..solver.raising import MAX_ORDER_L, MAX_POLYTOPE_L

# Up to here, solving takes less than half a second.
MAX_SOLVED_L = 7


@cache
def _solved(L: int) -> tuple[Point, ...]:
    from ..enumeration.solve import solve

    if L > MAX_SOLVED_L:
        raise NotBuiltError(
            f"The classes of more than {MAX_SOLVED_L} qubits can be listed only from a database. "
            f"Call the method of the same name on a Catalogue that contains L = {L}."
        )
    return tuple(solve(L))


@public
class Borders(NamedTuple):
    """The direct neighbours of a class in the degeneration order.

    Class A degenerates to class B if B is in the closure of A. `above` lists the classes that
    degenerate directly to this class, and `below` the classes to which it directly degenerates.
    """

    above: PointList
    below: PointList


@public
class OnDemand:
    """The source of critical points for the analysis of a state, which computes them on demand.

    A `Catalogue` passes a subclass that reads the stored points wherever their L is built.
    """

    # The database's file, which no output may replace.
    path: Path | None = None

    def get(self, point: str | Iterable[Number], L: Range | None) -> Point:
        qubits = None if L is None else read_range(L)
        if qubits is not None and len(qubits) > 1:
            raise InputError(
                f"A point has a single number of qubits, but L = {range_text(qubits)} was given. "
                "Give one value of L."
            )
        is_text = isinstance(point, str)
        entries = read_designation(str(point)) if is_text else listed(point, "entries of β")
        if isinstance(entries, str):
            return self._by_name(entries, qubits[0] if qubits else None)
        beta = beta_from(entries)
        if qubits is not None and qubits[0] != len(beta):
            raise InputError(
                f"The given point has L = {len(beta)}, not {qubits[0]}. "
                f"Give a point with L = {qubits[0]}, or omit " + option("L") + "."
            )
        try:
            return self.at(beta)
        except NotFoundError as error:
            if near := self._rounding_to(beta, last_place(entries) or Fraction(1, 10**12)):
                meant = f"{near.title}, with β = {TEXT.vector(near.beta)}"
                raise NotFoundError(f"{error} Did you mean {meant}?") from None
            raise

    def resolved(self, state: Any) -> Any:
        """Replace a label by its point, which stands for that point's critical state."""
        is_label = isinstance(state, str) and looks_like_label(state)
        return self.get(state, None) if is_label else state

    def at(self, beta: Beta) -> Point:
        """The point with this β, in any order."""
        from ..solver.single import compute_point

        _check_size(len(beta))
        refuse_outside(beta)
        if (point := compute_point(tuple(sorted(beta, reverse=True)))) is None:
            raise not_critical(beta)
        return point

    def gap_above(self, beta: Beta) -> Fraction | float:
        """A lower bound on the gap from this |β|² to the next larger one, exact if L is built."""
        return least_gap(beta)

    def settled(self, filters: Filters) -> Filters:
        """The filters, with `above` and `below` resolved to the labels of the matching classes."""
        for side in ("above", "below"):
            if (given := filters.get(side)) is None:
                continue
            point = self.get(given.point, filters.L if len(filters.L or ()) == 1 else None)
            if point.L not in (filters.L or [point.L]):
                raise InputError(
                    f"{point.label} has L = {point.L}, but L = {range_text(filters.L or ())} was "
                    "requested. Give " + option("L", point.L) + ", or omit it."
                )
            points = self._ordered(point.L)
            below, place = self.closures(points), points.index(point)
            above = [upper for upper, lowers in enumerate(below) if place in lowers]
            labels = frozenset(
                points[n].label for n in (above if side == "above" else below[place])
            )
            filters = filters.replaced(L=(point.L,), **{side: Relatives(point.label, labels)})
        return filters

    def matching(self, filters: Filters) -> Iterator[Point]:
        """The points that pass, in the catalogue's order. The filters have one L."""
        (L,) = filters.L or ()
        return filter(filters.passes, _solved(L))

    def count(self, filters: Filters) -> int:
        return len(list(self.matching(filters)))

    def beta_blocks(self, filters: Filters, report: Report) -> Iterator[Any]:
        """The same points as arrays, with a denominator and the numerators in each row."""
        import numpy as np

        if rows := [(point.denominator, *point.numerators) for point in self.matching(filters)]:
            yield np.array(rows)

    def closures(self, points: Sequence[Point]) -> list[set[int]]:
        """For each of some points of one L, the places of those known to be in its closure."""
        if points[0].L > MAX_ORDER_L:
            # Fewer excitations are a limit of more, and every state is a limit of GHZ's class.
            uniform = {n for n, point in enumerate(points) if len(set(point.beta)) == 1}
            return [
                {
                    m
                    for m in (uniform if p.norm_squared else range(len(points)))
                    if points[m].entropy < p.entropy
                }
                if n in uniform
                else set()
                for n, p in enumerate(points)
            ]
        betas = tuple(point.beta for point in self._ordered(points[0].L))
        places = {betas.index(point.beta): place for place, point in enumerate(points)}
        below = classes_below(betas)
        return [{places[n] for n in below[upper] if n in places} for upper in places]

    def hasse_pairs(self, points: Sequence[Point]) -> list[tuple[int, int]]:
        """The places (upper, lower) of those points of one L that have none of the rest between."""
        return direct_pairs(self.closures(points))

    def borders(self, point: Point) -> Borders:
        points = self._ordered(point.L)
        pairs = [(points[upper], points[lower]) for upper, lower in self.hasse_pairs(points)]
        above = PointList(upper for upper, lower in pairs if lower.label == point.label)
        below = PointList(lower for upper, lower in pairs if upper.label == point.label)
        return Borders(above, below)

    def polytope(self, point: Point) -> Polytope:
        from ..polytopes.of_class import polytope_of

        if point.L > MAX_POLYTOPE_L:
            raise InputError(
                f"The full entanglement polytope of {point.label} is not available. "
                f"{only_inequality(point.beta)}"
            )
        return polytope_of(point.beta)

    def _ordered(self, L: int) -> list[Point]:
        if L > MAX_ORDER_L:
            raise InputError(
                "The degeneration order (which classes lie in the closure of which) is computed "
                f"only up to L = {MAX_ORDER_L}, not {L}. Choose a smaller L."
            )
        return list(self.matching(Filters(L=(L,))))

    def _by_name(self, kind: str, L: int | None) -> Point:
        found = self._named(kind, L)
        if len(found) == 1:
            return found[0]
        if not found:
            where = "in this catalogue" if L is None else f"for L = {L}"
            remedy = absence_of(kind, [L or 0])
            advice = f" {remedy}" if remedy else local(f" See `critdb query --class {kind}`.")
            raise NotFoundError(f"No point {where} has the name or type {kind}." + advice)
        is_one_per_L = len({p.L for p in found}) == len(found)
        remedy = (
            "Choose one with " + option("L")
            if is_one_per_L
            else "Give the label of the point you mean"
        )
        raise InputError(
            f"Several points have the name or type {kind}, such as {found[0].label} and "
            f"{found[1].label}. " + remedy + "."
        )

    def _named(self, kind: str, L: int | None) -> list[Point]:
        """The points of this type or name, or enough of them to show that there are several."""
        _check_size(L or 1)
        return list(map(self.at, named_betas(kind, [L] if L else range(MAX_QUBITS + 1))[:2]))

    def _rounding_to(self, beta: Beta, unit: Fraction) -> Point | None:
        """The nearest point whose β differs from this one only in the last decimal place."""
        if not all(-unit <= entry <= 1 for entry in beta):
            return None
        lowest = tuple(max(entry - unit, Fraction(0)) for entry in beta)
        highest = tuple(entry + unit for entry in beta)
        target = sorted(map(float, beta), reverse=True)

        def distance(point: Point) -> float:
            pairs = zip(point.numerators, target, strict=True)
            return max(abs(n / point.denominator - entry) for n, entry in pairs)

        nearest = min(self._between(lowest, highest), key=distance, default=None)
        return nearest if nearest and distance(nearest) < unit else None

    def _between(self, lowest: Beta, highest: Beta) -> Iterator[Point]:
        """Some points that may lie between these bounds."""
        with suppress(NotFoundError):
            yield self.at(tuple(map(simplest_between, lowest, highest)))


ON_DEMAND = OnDemand()


def _check_size(L: int) -> None:
    if L > MAX_QUBITS:
        raise NotFoundError(f"A point can be computed only for up to {MAX_QUBITS} qubits, not {L}.")


def not_critical(beta: Beta) -> NotFoundError:
    listing = f"; `critdb query --L {len(beta)}` lists the critical points"
    return NotFoundError(
        f"{beta_text(beta)} is not critical: pure states with these one-qubit spectra exist, but "
        "the linear entropy is not stationary at any of them. "
        f"{ENTRY_MEANING} If β was rounded, give it exactly, "
        "as fractions" + local(listing if len(beta) <= MAX_L else "") + "."
    )
