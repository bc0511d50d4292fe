"""One point, by its label, its name or its β. It is read if its L is built, and else computed."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import inf
from typing import NamedTuple

from ..basics.rationals import Number, last_place, read_rational, simplest_between, split_list
from ..errors import InputError, NotFoundError
from ..points.beta import (
    MAX_QUBITS,
    Beta,
    entropy_of,
    looks_like_label,
    norm_at,
    norm_squared,
    read_label,
)
from ..points.filters import Filters, Qubits, qubits_text, read_qubits
from ..points.naming import CLASSES, named_betas, read_class_or_name
from ..points.notation import TEXT
from ..points.point import Point
from ..points.results import PointList
from ..solver.bounds import MAX_L, least_gap
from ..solver.closure import MAX_ORDER_L, classes_below, direct_pairs
from .lookup import entropy_below
from .reader import Reader, not_critical, refuse_outside
from .search import Order

# A suggestion is not worth more than a second of reading.
_MOST_CANDIDATES = 100_000

# Up to here, solving takes less than half a second.
MAX_SOLVED_L = 7


@cache
def solved(L: int) -> tuple[Point, ...]:
    """Every point of a small L that is not built."""
    from ..work.solve import solve

    return tuple(solve(L))


class Borders(NamedTuple):
    """The classes next to one: those whose closure holds it, and those in its own closure."""

    above: PointList
    below: PointList


class Finder:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader

    def get(self, point: str | Iterable[Number], L: Qubits | None) -> Point:
        qubits = None if L is None else read_qubits(L)
        if qubits is not None and len(qubits) > 1:
            raise InputError(f"A point has one L, not {qubits_text(qubits)}. Give just one.")
        if not isinstance(point, str):
            entries: Sequence[Number] = list(point) if isinstance(point, Iterable) else [point]
        elif looks_like_label(point.strip()[:2]):
            entries = read_label(point.strip())
        elif point.strip()[:1].isalpha():
            return self._by_name(read_class_or_name(point), qubits[0] if qubits else None)
        else:
            listed, over, denominator = point.partition(")/")  # As in (2,2,1,1)/10.
            entries = [f"{x}/{denominator}" if over else x for x in split_list(listed)]
        beta = tuple(read_rational(entry, "Each entry of β") for entry in entries)
        if not beta:
            raise InputError("β needs at least one entry, like 1/6,1/6,1/6.")
        if qubits is not None and qubits[0] != len(beta):
            raise InputError(f"That point has L = {len(beta)}, not {qubits[0]}. Drop --L.")
        try:
            return self.at(beta)
        except NotFoundError as error:
            if near := self._rounding_to(beta, last_place(entries) or Fraction(1, 10**12)):
                meant = f"{near.title}, with β = {TEXT.vector(near.beta)}"
                raise NotFoundError(f"{error} Did you mean {meant}?") from None
            raise

    def at(self, beta: Beta) -> Point:
        """The point with this β, in any order."""
        if len(beta) in self._reader.built():
            return self._reader.by_beta(beta).point
        from ..solver.single import compute_point

        _check_size(len(beta))
        refuse_outside(beta)
        if (point := compute_point(tuple(sorted(beta, reverse=True)))) is None:
            raise not_critical(beta)
        return point

    def gap_above(self, beta: Beta) -> Fraction | float:
        """At most the rise from this |β|² to the next point's. With the L built, it is exact."""
        L, square = len(beta), norm_squared(beta)
        if L not in self._reader.built():
            return least_gap(beta)
        with self._reader.database.reading() as connection:
            entropy = entropy_below(connection, L, entropy_of(square, L))
        return inf if entropy is None else norm_at(entropy, L) - square

    def matching(self, filters: Filters) -> Iterator[Point]:
        """The points of one L that pass. A small L that is not built is solved on the spot."""
        (L,) = filters.L or ()
        if L > MAX_SOLVED_L or L in self._reader.built():
            return self._reader.search(filters).points(Order())
        return filter(filters.passes, solved(L))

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

    def _ordered(self, L: int) -> list[Point]:
        if L > MAX_ORDER_L:
            raise InputError(f"The order of classes is computed up to L = {MAX_ORDER_L}, not {L}.")
        return list(self.matching(Filters(L=(L,))))

    def _by_name(self, kind: str, L: int | None) -> Point:
        built, qubits = self._reader.built(), None if L is None else (L,)
        found = []
        if L in built or (L is None and built) or not named_betas(kind, range(MAX_QUBITS + 1)):
            search = self._reader.search(Filters(L=qubits, kinds=(kind,)))
            found = list(search.points(Order(), limit=MAX_L + 1))
        if not found and L not in built:
            _check_size(L or 1)
            found = list(map(self.at, named_betas(kind, qubits or range(MAX_QUBITS + 1))[:2]))
        if len(found) == 1:
            return found[0]
        if not found:
            where = "in this catalogue" if L is None else f"for L = {L}"
            listing = f" See `critdb query --class {kind}`." * (kind in CLASSES or L in built)
            raise NotFoundError(f"No point {where} is {kind}.{listing}")
        mend = "Choose one with --L" if len({p.L for p in found}) == len(found) else "Give a label"
        raise InputError(
            f"Several points are {kind}, such as {found[0].label} and {found[1].label}. {mend}."
        )

    def _rounding_to(self, beta: Beta, unit: Fraction) -> Point | None:
        """The nearest point whose β differs from this one only in the last decimal place."""
        L, falling = len(beta), sorted(beta, reverse=True)
        if not all(-unit <= entry <= 1 for entry in beta):
            return None
        lowest = [max(entry - unit, Fraction(0)) for entry in beta]
        highest = [entry + unit for entry in beta]
        if L not in self._reader.built():
            try:
                return self.at(tuple(map(simplest_between, lowest, highest)))
            except NotFoundError:
                return None
        bounds = (entropy_of(norm_squared(bound), L) for bound in (highest, lowest))
        search = self._reader.search(Filters((L,), next(bounds), next(bounds)))
        target = list(map(float, falling))

        def distance(point: Point) -> float:
            pairs = zip(point.numerators, target, strict=True)
            return max(abs(n / point.denominator - entry) for n, entry in pairs)

        nearest = min(search.points(Order(), _MOST_CANDIDATES), key=distance, default=None)
        return nearest if nearest and distance(nearest) < unit else None


def _check_size(L: int) -> None:
    if L > MAX_QUBITS:
        raise NotFoundError(f"A single point is computed for up to {MAX_QUBITS} qubits, not {L}.")
