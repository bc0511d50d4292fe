"""The table of entanglement polytopes, with one record for each class."""

from collections.abc import Iterable, Iterator
from typing import Any

from ..points.point import Point
from ..polytopes.of_class import polytope_of
from .csv_text import in_ascii, records_csv

_COLUMNS = dict.fromkeys(("label", "name", "beta", "inequalities", "vertices"), str)


def records(points: Iterable[Point]) -> Iterator[dict[str, Any]]:
    for point in points:
        vertices, own = polytope_of(point.beta)
        values = point.label, point.name, point.beta, [each._asdict() for each in own], vertices
        yield dict(zip(_COLUMNS, values, strict=True))


def polytopes_csv(points: Iterable[Point]) -> Iterator[str]:
    """Within a cell, semicolons separate the inequalities or the vertices."""

    def row(point: Point) -> tuple[Any, ...]:
        vertices, own = polytope_of(point.beta)
        corners = "; ".join(f"[{', '.join(map(str, vertex))}]" for vertex in vertices)
        return point.label, point.name, point.beta, in_ascii("; ".join(map(str, own))), corners

    return records_csv(_COLUMNS, map(row, points))
