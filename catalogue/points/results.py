"""Many points, as a stream or a list. Both show as a table, and both become a pandas frame."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain
from operator import attrgetter
from typing import Any

from ..basics.compatibility import public
from ..basics.display import SHOWN, html_table, library
from .beta import Beta
from .column_choice import Words, choose, spread
from .fields import FIELDS, TITLE, Field, Labels, Vertices, fields, title_note
from .point import FRAME_COLUMNS, Point
from .terms import Witness

_USED_UP = "exhausted by an earlier loop; .all() returns the points again, as a list"
# The columns of a frame that are no fields.
_OWN_COLUMNS = {
    key: Field(key, key, object, attrgetter(key.removeprefix("exact_")))
    for key in ("class_", "exact_entropy", "exact_norm_squared", "exact_variance")
}
_AFTER_ENTROPY = FRAME_COLUMNS.index("entropy") + 1
_USUAL = (*FRAME_COLUMNS[:_AFTER_ENTROPY], "exact_entropy", *FRAME_COLUMNS[_AFTER_ENTROPY:])


class Results(Iterator[Point]):
    """The points of a query, as an iterator that reads them on demand.

    A loop exhausts the iterator. `all`, `to_pandas` and displaying it run the query again instead.
    """

    def __init__(self, run: Callable[[int | None], Iterator[Point]], limit: int | None) -> None:
        self._run, self._limit, self._is_used_up = run, limit, False
        self._points = chain(run(limit), self._at_the_end())

    def _at_the_end(self) -> Iterator[Point]:
        self._is_used_up = True
        yield from ()

    def __next__(self) -> Point:
        return next(self._points)

    def __iter__(self) -> Iterator[Point]:
        return self._points

    def _first(self, count: int) -> list[Point]:
        return list(self._run(count if self._limit is None else min(count, self._limit)))

    def __repr__(self) -> str:
        if self._is_used_up:
            return f"<Results: {_USED_UP}>"
        labels = [point.label for point in self._first(4)]
        return f"<Results: {', '.join(labels[:3]) or 'none'}{', …' if len(labels) > 3 else ''}>"

    def _repr_html_(self) -> str:
        if self._is_used_up:
            return html_table([], f"These results are {_USED_UP}.")
        return _html(self._first(SHOWN + 1), "more")

    def all(self) -> "PointList":
        """Every point of the query, as a list.

        >>> len(catalogue.query(L=4).all())
        9
        """
        return PointList(self._run(self._limit))

    def to_pandas(self, columns: Words | None = None, *, exact: bool = True) -> Any:
        """Every point of the query, as a frame. `entropy` is a float.

        Args:
            columns: Any of `critdb export --columns`, such as "label,beta_i,witness".
            exact: If true, `beta` and `exact_entropy` contain Fractions. If false, the frame has
                only numbers, booleans and strings, and can be saved as JSON, CSV or Parquet.

        >>> catalogue.query(L=2).to_pandas("entropy,beta_i", exact=False).to_numpy().tolist()
        [[0.0, 0.5, 0.5], [0.5, 0.0, 0.0]]
        """
        return self.all().to_pandas(columns, exact=exact)


@public
class PointList(list[Point]):
    """A list of points."""

    def _repr_html_(self) -> str:
        return _html(self[: SHOWN + 1], f"{len(self) - SHOWN:,} more")

    def to_pandas(self, columns: Words | None = None, *, exact: bool = True) -> Any:
        """The points, as a frame. `entropy` is a float.

        Args:
            columns: Any of `critdb export --columns`, such as "label,beta_i,witness".
            exact: If true, `beta` and `exact_entropy` contain Fractions. If false, the frame has
                only numbers, booleans and strings, and can be saved as JSON, CSV or Parquet.

        >>> import critdb
        >>> critdb.solve(2).to_pandas(exact=False)["name"].tolist()
        ['Sep', 'GHZ']
        """
        usual = _USUAL if exact else FRAME_COLUMNS
        chosen = choose(usual if columns is None else columns, _OWN_COLUMNS)
        shown = spread(chosen, max((point.L for point in self), default=0))
        value_of = _exact_value if exact else _plain_value
        rows = [[value_of(field, point) for field in shown] for point in self]
        frame = library("pandas").DataFrame(rows, columns=[field.key for field in shown])
        return frame.astype({f.key: float for f in shown if f.kind in (Fraction, float)})


def _exact_value(field: Field, point: Point) -> Any:
    return field.value(point)


def _plain_value(field: Field, point: Point) -> Any:
    """A number, a boolean or a string. The frame turns a column of Fractions into floats."""
    if field.kind in (Beta, Vertices):
        return field.cell(point)
    value = field.value(point)
    if field.is_number:
        return value
    if field.kind == Labels:
        return " ".join(value)
    if isinstance(value, Witness | Fraction):
        return str(value)
    return "" if value is None else value


def _html(points: list[Point], more: str) -> str:
    shown = (FIELDS["label"], TITLE, *fields(("beta", "entropy", "witness")))
    rows = [{field.heading: field.cell(point) for field in shown} for point in points[:SHOWN]]
    note = f"There are {more}; to_pandas() returns all of them." if len(points) > SHOWN else ""
    notes = f"{note} {title_note(points[:SHOWN], with_states=True)}".strip()
    return html_table(rows, notes if rows else "No point matches.")
