"""`nearest`: which classes it tries for a state, and whether it can try them in time."""

from collections.abc import Iterable
from typing import Any

from ..basics.arguments import listed
from ..basics.progress import Report, silent
from ..basics.rationals import Number, read_rational
from ..errors import InputError, NotFoundError, quoted
from ..lookup.on_demand import ON_DEMAND, OnDemand
from ..messages import option
from ..points.filters import Filters
from ..points.naming import NAMES, named_betas
from ..points.point import Point
from ..solver.raising import MAX_ORDER_L
from .density import read_measured
from .fidelity import seconds_for
from .margins import Nearness, margins_of

# The cost of a search grows with the amplitudes and the qubit orders, and is too high beyond this.
MAX_NEAREST_L = 10


def nearest(
    state: Any,
    error: Number | None = None,
    *,
    points: str | Iterable[str] = (),
    seconds: float = 60,
    qubit_order: str | None = None,
    tolerance: Number | None = None,
    select: str | None = None,
    qubits: int | None = None,
    input_format: str | None = None,
    progress: Report = silent,
    lookup: OnDemand = ON_DEMAND,
    **filters: Any,
) -> Nearness:
    """Find the fidelity of a pure or mixed state with each class that matches the filters.

    Args:
        error: A bound on the trace distance from the input to the true state. Without it, no class
            is ruled out and genuine entanglement is not tested.
        points: The labels or names of the classes to test.
        seconds: The request is refused if its estimated running time exceeds this many seconds.
        state, qubit_order, tolerance, select, qubits, input_format, progress: As for
            `critdb.classify`.
        lookup: Where points are looked up; the methods of a Catalogue pass their own.
        **filters: As for a `critdb.Catalogue`.

    >>> round(nearest("|001> + |010> + |100>", class_="Sep").classes[0].fidelity, 4)
    0.4444
    """
    checked = Filters.read(**filters)
    distance = None if error is None else read_rational(error, "The error")
    if distance is not None and not 0 <= distance <= 1:
        raise InputError(
            f"The error is a trace distance, so it must be from 0 to 1, not {quoted(error)}."
        )
    measured = read_measured(
        lookup.resolved(state), qubit_order, tolerance, select, qubits, input_format
    )
    asked = listed(points, "points")
    tried, scope = _candidates(lookup, measured.read_as.L, checked, asked, seconds)
    below, bar = lookup.closures(tried), None if distance is None else float(distance)
    return margins_of(measured, tried, below, scope, bar, progress)


def _candidates(
    lookup: OnDemand, L: int, filters: Filters, asked: list[str], seconds: float
) -> tuple[list[Point], str]:
    if L > MAX_NEAREST_L:
        raise InputError(
            f"The nearest classes can be found only for states of up to {MAX_NEAREST_L} qubits, "
            f"and this state has {L}."
        )
    if filters.L not in (None, (L,)):
        raise InputError(
            f"The state has {L} qubit{'s' if L > 1 else ''}, so only classes with L = {L} can be "
            "tested. Omit " + option("L") + "."
        )
    found, scope = _wanted(lookup, L, lookup.settled(filters.given_L((L,))), asked)
    points: list[Point] = []
    total = 0.0
    for point in found:
        points.append(point)
        total += seconds_for(point)
        if total > seconds:
            raise InputError(
                f"Testing these classes would take over {seconds:g} seconds. Select fewer classes, "
                "for example by type (such as dicke), by an upper limit on the entropy, or by "
                "naming individual points. Points whose β has many equal entries are the fastest."
            )
    if not points:
        causes = [f"No class of {L} qubits matches the filters.", *filters.absent_names([L])]
        raise NotFoundError(f"{' '.join(causes)} Use less restrictive filters.")
    return points, f"{len(points):,}: {scope}"


def _wanted(
    lookup: OnDemand, L: int, filters: Filters, asked: list[str]
) -> tuple[Iterable[Point], str]:
    if asked:
        return filter(
            filters.passes, dict.fromkeys(lookup.get(x, L) for x in asked)
        ), "the classes that were requested"
    if filters == Filters(L=(L,)) and L > MAX_ORDER_L:
        scope = f"only the named classes, which is the default for more than {MAX_ORDER_L} qubits"
        return _named(lookup, L), scope
    scope = f"every class of {L} qubit{'s' if L > 1 else ''}"
    if filters != Filters(L=(L,)):
        scope += " that matches the filters"
    if filters.kinds and not {"phi", "partly-separable"} & set(filters.kinds):
        known = {*_named(lookup, L), *(lookup.get(label, L) for label in filters.labels)}
        return filter(filters.passes, sorted(known, key=lambda p: (p.entropy, p.label))), scope
    return lookup.matching(filters), scope


def _named(lookup: OnDemand, L: int) -> list[Point]:
    points = (lookup.at(beta) for name in NAMES for beta in named_betas(name, [L]))
    return sorted(points, key=lambda point: point.entropy)
