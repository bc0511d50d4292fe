"""Which classes `nearest` tries for a state, and whether it can try them in time."""

from collections.abc import Iterable
from typing import NamedTuple

from ..errors import InputError, NotFoundError
from ..points.filters import Filters
from ..points.naming import NAMES, named_betas
from ..points.point import Point
from ..solver.closure import MAX_ORDER_L
from ..store.finder import Finder
from .fidelity import seconds_for

MAX_NEAREST_L = 10


class Candidates(NamedTuple):
    """`below` has, for each point, the places of those known to be in its closure."""

    points: list[Point]
    below: list[set[int]]
    scope: str


def candidates(
    finder: Finder, L: int, filters: Filters, asked: list[str], seconds: float
) -> Candidates:
    if L > MAX_NEAREST_L:
        raise InputError(
            f"The nearest classes are found for up to {MAX_NEAREST_L} qubits, not {L}."
        )
    if filters.L not in (None, (L,)):
        raise InputError(f"The state has {L} qubits. Drop --L.")
    found, scope = _wanted(finder, L, filters.given_L((L,)), asked)
    points: list[Point] = []
    total = 0.0
    for point in found:
        points.append(point)
        total += seconds_for(point)
        if total > seconds:
            raise InputError(
                f"These classes would take over {seconds:g} seconds. Try fewer, such as the type "
                "dicke, a lower maximum entropy, or single points with few qubit orders."
            )
    if not points:
        causes = [f"No class of {L} qubits passes the filters.", *filters.absent_names([L])]
        raise NotFoundError(f"{' '.join(causes)} Widen them.")
    return Candidates(points, finder.closures(points), f"{len(points):,}: {scope}")


def _wanted(
    finder: Finder, L: int, filters: Filters, asked: list[str]
) -> tuple[Iterable[Point], str]:
    if asked:
        return filter(
            filters.passes, dict.fromkeys(finder.get(x, L) for x in asked)
        ), "those asked for"
    if filters == Filters(L=(L,)) and L > MAX_ORDER_L:
        scope = f"only those that have names, as all are tried just up to {MAX_ORDER_L} qubits"
        return _named(finder, L), scope
    scope = f"every class of {L} qubits" + " that passes the filters" * (filters != Filters(L=(L,)))
    if filters.kinds and not {"phi", "partly-separable"} & set(filters.kinds):
        return filter(filters.passes, _named(finder, L)), scope
    return finder.matching(filters), scope


def _named(finder: Finder, L: int) -> list[Point]:
    points = (finder.at(beta) for name in NAMES for beta in named_betas(name, [L]))
    return sorted(points, key=lambda point: point.entropy)
