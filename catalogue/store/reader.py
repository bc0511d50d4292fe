"""Reading a catalogue, with a clear refusal for whatever it does not hold."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, partial

from ..beta import Beta, outside_polytope, read_label
from ..errors import DatabaseError, InputError, NotBuiltError, NotFoundError
from ..filters import Filters, Qubits, qubits_text, read_qubits
from ..limits import MAX_L
from ..naming import NAMES, read_class_or_name
from ..point import Point, Totals
from ..rationals import Number, read_rational, short_text, split_list
from .connection import Database
from .lookup import find, stored_totals
from .schema import FORMATS, stored_format
from .search import Found, Order, Search

USUAL_MAX_L = 6


class Reader:
    def __init__(self, database: Database) -> None:
        self.database = database
        self._opened = False
        # A complete L never changes, so a search's ranges and counts can be kept.
        self._search = lru_cache(maxsize=256)(partial(Search, database))

    def exists(self) -> bool:
        """Whether there is a catalogue yet. Anything else in its place is refused."""
        if not self._opened:
            found = stored_format(self.database)
            if found not in (None, FORMATS[-1]):
                raise DatabaseError(
                    f"The database {self.database.location} has an older format. "
                    f"Upgrade it with: {self.database.location.build_command(1)}"
                )
            self._opened = found is not None
        return self._opened

    def built(self) -> dict[int, Totals]:
        """The totals of every complete L."""
        return stored_totals(self.database) if self.exists() else {}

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
        if not isinstance(point, str):
            beta = _read_beta(point if isinstance(point, Iterable) else [point])
        elif point.strip()[:1] in "Ll" and point.strip()[1:2].isdigit():
            beta = read_label(point.strip())
        elif point.strip()[:1].isalpha():
            return self.by_name(point, qubits[0] if qubits else None)
        else:
            beta = _read_beta(split_list(point))
        if qubits is not None and qubits[0] != len(beta):
            raise InputError(f"That point has L = {len(beta)}, not {qubits[0]}. Drop --L.")
        return self.by_beta(beta).point


def _read_beta(entries: Iterable[Number]) -> Beta:
    beta = tuple(read_rational(entry, "Each entry of β") for entry in entries)
    if not beta:
        raise InputError("β needs at least one entry, like 1/6,1/6,1/6.")
    return beta
