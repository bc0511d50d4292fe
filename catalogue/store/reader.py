"""Reading a catalogue, with a clear refusal for whatever it does not hold."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

from ..beta import Beta, entropy_of, looks_like_label, norm_squared, outside_polytope, read_label
from ..errors import DatabaseError, InputError, NotBuiltError, NotFoundError
from ..filters import Filters, Qubits, qubits_text, read_qubits
from ..limits import MAX_L
from ..naming import NAMES, read_class_or_name
from ..notation import TEXT
from ..point import Point, Totals
from ..rationals import Number, last_place, read_rational, short_text, split_list
from ..results import PointList
from ..solver.closure import MAX_ORDER_L, classes_below, direct_pairs
from .connection import Database
from .lookup import find, stored_totals
from .schema import stored_format
from .search import Found, Order, Search

USUAL_MAX_L = 6
# A suggestion is not worth more than a second of reading.
_MOST_CANDIDATES = 100_000


class Borders(NamedTuple):
    """The classes next to one: those whose closure holds it, and those in its own closure."""

    above: PointList
    below: PointList


class Reader:
    def __init__(self, database: Database) -> None:
        self.database = database
        self._is_checked = False
        self._version = database.version()
        # A complete L never changes, so a search's ranges and counts can be kept.
        self._search = lru_cache(maxsize=256)(partial(Search, database))

    def exists(self) -> bool:
        """Whether there is a catalogue yet. Anything else in its place is refused."""
        if (version := self.database.version()) != self._version:
            self._search.cache_clear()
            self._is_checked, self._version = False, version
        self._is_checked = self._is_checked or stored_format(self.database) is not None
        return self._is_checked

    def built(self) -> dict[int, Totals]:
        """The totals of every complete L."""
        try:
            return stored_totals(self.database) if self.exists() else {}
        except DatabaseError:
            self._is_checked = False  # It may have been dropped, or replaced by a newer format.
            raise

    def require(self, qubits: Iterable[int] | None = None) -> dict[int, Totals]:
        """The totals of these L, or of all. An L that is not built never passes for empty."""
        built = self.built()
        wanted = list(built if qubits is None else qubits)
        missing = [L for L in wanted if L not in built]
        if missing or not built:
            raise NotBuiltError(self.not_built(missing, built))
        return {L: built[L] for L in wanted}

    def not_built(self, missing: Sequence[int], built: Iterable[int]) -> str:
        location = self.database.location
        if missing and max(missing) > MAX_L:
            return f"L = {max(missing)} is not built, and critdb can build only up to L = {MAX_L}."
        if not built:
            command = location.build_command(max([*missing, USUAL_MAX_L]))
            return f"There is no catalogue at {location}. Build one with: {command}"
        return (
            f"L = {qubits_text(missing)} is not built: {location} holds L = {qubits_text(built)}. "
            f"Build it with: {location.build_command(max(missing))}"
        )

    def search(self, filters: Filters) -> Search:
        return self._search(tuple(self.require(filters.L).values()), filters)

    def by_beta(self, beta: Beta) -> Found:
        shown = f"β = ({', '.join(short_text(entry) for entry in beta[:20])})"
        if reason := outside_polytope(beta):
            raise NotFoundError(f"{shown} is outside the polytope of pure states: {reason}.")
        self.require([len(beta)])
        with self.database.reading() as connection:
            found = find(connection, beta)
        if found is None:
            raise NotFoundError(
                f"{shown} is not critical: states have these spectra, but β is not in the convex "
                f"hull of its face. Give β exactly, as fractions; `critdb query --L {len(beta)}` "
                "lists the critical ones."
            )
        return Found(*found)

    def hasse_pairs(self, points: Sequence[Point]) -> list[tuple[int, int]]:
        """The places (upper, lower) of those points of one L that have none of the rest between."""
        betas = tuple(point.beta for point in self._ordered(points[0].L))
        places = {betas.index(point.beta): place for place, point in enumerate(points)}
        pairs = direct_pairs(classes_below(betas), set(places))
        return [(places[upper], places[lower]) for upper, lower in pairs]

    def borders(self, point: Point) -> Borders:
        points = self._ordered(point.L)
        pairs = [(points[upper], points[lower]) for upper, lower in self.hasse_pairs(points)]
        above = PointList(upper for upper, lower in pairs if lower.label == point.label)
        return Borders(
            above, PointList(lower for upper, lower in pairs if upper.label == point.label)
        )

    def _ordered(self, L: int) -> list[Point]:
        if L > MAX_ORDER_L:
            raise InputError(f"The order of classes is computed up to L = {MAX_ORDER_L}, not {L}.")
        return list(self.search(Filters(L=(L,))).points(Order()))

    def by_name(self, text: str, L: int | None) -> Point:
        kind = read_class_or_name(text)
        qubits = None if L is None else (L,)
        search = self.search(Filters(L=qubits, kinds=(kind,)))
        found = list(search.points(Order(), limit=MAX_L + 1))
        if len(found) == 1:
            return found[0]
        if not found:
            if L is None and kind in NAMES:
                self.require([NAMES[kind]])
            where = "in this catalogue" if L is None else f"for L = {L}"
            raise NotFoundError(f"No point {where} is {kind}. See `critdb query --class {kind}`.")
        mend = "Choose one with --L" if len({p.L for p in found}) == len(found) else "Give a label"
        raise InputError(
            f"Several points are {kind}, such as {found[0].label} and {found[1].label}. {mend}."
        )

    def get(self, point: str | Iterable[Number], L: Qubits | None) -> Point:
        """The point with this label, name or β."""
        qubits = None if L is None else read_qubits(L)
        if qubits is not None and len(qubits) > 1:
            raise InputError(f"A point has one L, not {qubits_text(qubits)}. Give just one.")
        if isinstance(point, str) and looks_like_label(point.strip()[:2]):
            entries: Sequence[Number] = read_label(point.strip())
        elif isinstance(point, str) and point.strip()[:1].isalpha():
            return self.by_name(point, qubits[0] if qubits else None)
        elif isinstance(point, str):
            listed, over, denominator = point.partition(")/")  # As in (2,2,1,1)/10.
            entries = [f"{x}/{denominator}" if over else x for x in split_list(listed)]
        else:
            entries = list(point) if isinstance(point, Iterable) else [point]
        beta = _read_beta(entries)
        if qubits is not None and qubits[0] != len(beta):
            raise InputError(f"That point has L = {len(beta)}, not {qubits[0]}. Drop --L.")
        try:
            return self.by_beta(beta).point
        except NotFoundError as error:
            if near := self._rounding_to(beta, last_place(entries)):
                named, exact = near.title, TEXT.vector(near.beta)
                raise NotFoundError(f"{error} Did you mean {named}, with β = {exact}?") from None
            raise

    def _rounding_to(self, beta: Beta, unit: Fraction) -> Point | None:
        """The nearest point whose β differs from this one only in the last decimal place."""
        L, falling = len(beta), sorted(beta, reverse=True)
        unit = unit or Fraction(1, 10**12)
        if L not in self.built() or not all(-unit <= entry <= 1 for entry in beta):
            return None
        low = entropy_of(norm_squared([entry + unit for entry in beta]), L)
        high = entropy_of(norm_squared([max(entry - unit, Fraction(0)) for entry in beta]), L)
        points = self.search(Filters((L,), low, high)).points(Order(), _MOST_CANDIDATES)
        target = list(map(float, falling))

        def distance(point: Point) -> float:
            pairs = zip(point.numerators, target, strict=True)
            return max(abs(n / point.denominator - entry) for n, entry in pairs)

        nearest = min(points, key=distance, default=None)
        return nearest if nearest and distance(nearest) < unit else None


def _read_beta(entries: Iterable[Number]) -> Beta:
    beta = tuple(read_rational(entry, "Each entry of β") for entry in entries)
    if not beta:
        raise InputError("β needs at least one entry, like 1/6,1/6,1/6.")
    return beta
