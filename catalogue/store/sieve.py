"""The filters on a point's kind, as conditions in SQL for one L.

Nearly every point is ordinary: a genuine, nameless `phi`. Either all of those pass, and few rows
are skipped, or the sieve is narrow, and the index of special points or a list of ids answers.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import lcm
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, bindparam, false, func, or_, select

from ..points.beta import join_numerators
from ..points.filters import Filters
from ..points.naming import CLASSES
from .connection import Database
from .keys import ids_of
from .tables import SPECIAL, points

_ID, _GENUINE = points.c.id, points.c.genuine
_BETA = points.c["beta_denominator", "beta_numerators"]

# A denominator, and the numerators as a label has them.
Key = tuple[int, str]


class Sieve(NamedTuple):
    """No condition is ever NULL, so each can be negated."""

    conditions: tuple[Any, ...]
    is_narrow: bool


def is_among(column: ColumnElement[int], numbers: Iterable[int]) -> ColumnElement[bool]:
    """The numbers are written into the statement, which can have only so many parameters."""
    listed = sorted(numbers)
    return column.in_(bindparam(None, listed, literal_execute=True)) if listed else false()


def sieve_for(database: Database, L: int, filters: Filters) -> Sieve:
    conditions, listed = [], []
    name, words = func.coalesce(points.c.name, ""), set(filters.kinds) - set(filters.labels)
    kinds = [(points.c["class"] if word in CLASSES else name) == word for word in sorted(words)]
    special = (points.c.qubits == L, SPECIAL)
    only_special = filters.genuine is False or L not in (filters.depths or [L])
    labelled = _ids_with(database, L, _keys_of(filters.labels, L))
    if "phi" in words:
        conditions.append(or_(*kinds, is_among(_ID, labelled)))
    elif filters.labels:
        with database.reading() as connection:
            of_kinds = connection.scalars(select(_ID).where(*special, or_(false(), *kinds))).all()
        listed.append(is_among(_ID, {*labelled, *of_kinds}))
    elif kinds:
        conditions.append(or_(*kinds))
        only_special = True
    if filters.among is not None:
        listed.append(is_among(_ID, _ids_with(database, L, _keys_of(filters.among, L))))
    if filters.depths:
        conditions.append(_of_depths(database, L, filters.depths))
    if filters.genuine is not None:
        conditions.append(points.c.genuine == filters.genuine)
    hint = special if only_special else ()
    return Sieve((*listed, *conditions, *hint), only_special or bool(listed))


def _keys_of(labels: Iterable[str], L: int) -> list[Key]:
    parts = (label.split(".") for label in labels)
    return [(int(denominator), rest) for first, denominator, rest in parts if first == f"L{L}"]


def _ids_with(database: Database, L: int, keys: Iterable[Key]) -> list[int]:
    """One denominator at a time, so that each is found by the index of β."""
    alike = defaultdict(list)
    for denominator, numerators in keys:
        alike[denominator].append(numerators)
    if not alike:
        return []
    query = select(_ID).filter_by(qubits=L, beta_denominator=bindparam("denominator"))
    query = query.where(points.c.beta_numerators.in_(bindparam("numerators")))
    groups = ({"denominator": d, "numerators": some} for d, some in alike.items())
    with database.reading() as connection:
        return [id_ for group in groups for id_ in connection.scalars(query, group)]


def _of_depths(database: Database, L: int, depths: tuple[int, ...]) -> ColumnElement[bool]:
    """Depth is not stored. It is L if the point is genuine, and few points have under L − 1."""
    is_rest_wanted = L - 1 in depths
    differing = [depth for depth in range(1, L - 1) if (depth in depths) != is_rest_wanted]
    shallow = _shallow(database, L, max(differing, default=0))
    keys = (key for key, depth in shallow.items() if depth in differing)
    differs = is_among(_ID, _ids_with(database, L, keys))
    products = ~_GENUINE & ~differs if is_rest_wanted else differs
    return or_(_GENUINE, products) if L in depths else products


def _shallow(database: Database, L: int, most: int) -> dict[Key, int]:
    """The points of L qubits up to this depth, with their depths: products of genuine points."""
    smaller = select(*_BETA).where(_GENUINE, points.c.id < ids_of(most + 1).start)
    with database.reading() as connection:
        rows = connection.execute(smaller).all()
    parts = sorted(
        ((d, list(map(int, text.split("-")))) for d, text in rows), key=lambda p: len(p[1])
    )

    def products(left: int, stop: int) -> Iterator[list[tuple[int, list[int]]]]:
        """Of the parts before `stop`, largest first."""
        for place, part in enumerate(parts[:stop]):
            if len(part[1]) > left:
                return
            others = products(left - len(part[1]), place + 1) if len(part[1]) < left else [[]]
            yield from ([part, *rest] for rest in others)

    depths: dict[Key, int] = {}
    for product in products(L, len(parts)):  # The depth rises, so the first that is met is least.
        common = lcm(*(d for d, _ in product))
        numerators = sorted((n * (common // d) for d, some in product for n in some), reverse=True)
        depths.setdefault((common, join_numerators(numerators)), len(product[0][1]))
    return depths
