"""Many points, as a stream or a list. Both show as a table, and both become a pandas frame."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..basics.display import SHOWN, html_table, library
from .fields import FIELDS, NAME_OR_TYPE, fields, product_note
from .point import FRAME_COLUMNS, Point


class Results(Iterator[Point]):
    """The points of a query, read as they are asked for.

    Showing it or making a frame of it runs the query again, and so uses none of it up.
    """

    def __init__(self, run: Callable[[int | None], Iterator[Point]], limit: int | None) -> None:
        self._run, self._limit, self._points = run, limit, run(limit)

    def __next__(self) -> Point:
        return next(self._points)

    def __iter__(self) -> Iterator[Point]:
        return self._points

    def _first(self, count: int) -> list[Point]:
        return list(self._run(count if self._limit is None else min(count, self._limit)))

    def __repr__(self) -> str:
        labels = [point.label for point in self._first(4)]
        return f"<Results: {', '.join(labels[:3]) or 'none'}{', …' if len(labels) > 3 else ''}>"

    def _repr_html_(self) -> str:
        return _html(self._first(SHOWN + 1), "more")

    def to_pandas(self) -> Any:
        """Every point of the query. `entropy` is a float, and `exact_entropy` a Fraction.

        >>> catalogue.query(L=2).to_pandas()["entropy"].tolist()
        [0.0, 0.5]
        """
        return _frame(self._run(self._limit))


class PointList(list[Point]):
    """The points that `solve` found."""

    def _repr_html_(self) -> str:
        return _html(self[: SHOWN + 1], f"{len(self) - SHOWN:,} more")

    def to_pandas(self) -> Any:
        """The points. `entropy` is a float, and `exact_entropy` a Fraction.

        >>> import critdb
        >>> critdb.solve(2).to_pandas()["name"].tolist()
        ['Sep', 'GHZ']
        """
        return _frame(self)


def _html(points: list[Point], more: str) -> str:
    shown = (FIELDS["label"], NAME_OR_TYPE, *fields(("beta", "entropy", "witness")))
    rows = [{field.heading: field.cell(point) for field in shown} for point in points[:SHOWN]]
    note = f"There are {more}; to_pandas() has them all." if len(points) > SHOWN else ""
    notes = f"{note} {product_note(points[:SHOWN])}".strip()
    return html_table(rows, notes if rows else "No point matches.")


def _frame(points: Iterable[Point]) -> Any:
    pandas = library("pandas")
    rows = [[getattr(point, column) for column in FRAME_COLUMNS] for point in points]
    frame = pandas.DataFrame(rows, columns=FRAME_COLUMNS)
    frame.insert(FRAME_COLUMNS.index("entropy") + 1, "exact_entropy", frame["entropy"])
    return frame.astype({"entropy": float})
