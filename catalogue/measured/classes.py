"""The points of one L as `exclude` asks for them: stored, or for a small L solved on the spot."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from ..basics.progress import Report
from ..basics.vectors import Places
from ..points.filters import Filters
from ..points.point import Point
from ..store.finder import MAX_SOLVED_L, solved
from ..store.reader import Reader
from ..store.search import Order, Search
from .exclusion import Classes


def classes_of(reader: Reader, report: Report, L: int) -> Classes:
    if L <= MAX_SOLVED_L and L not in reader.built():
        return _Solved(L)
    reader.require([L])
    return _Stored(reader, L, report)


class _Stored:
    def __init__(self, reader: Reader, L: int, report: Report) -> None:
        self._reader, self._L, self._report = reader, L, report

    def _search(self, lowest: Fraction | None, highest: Fraction | None) -> Search:
        return self._reader.search(Filters((self._L,), lowest, highest))

    def count(self, highest: Fraction | None = None) -> int:
        return self._search(None, highest).counts[self._L]

    def points(self, highest: Fraction) -> Iterator[Point]:
        return self._search(None, highest).points(Order())

    def blocks(self, lowest: Fraction, highest: Fraction) -> Iterator[Places]:
        return self._search(lowest, highest).beta_blocks(self._L, self._report)


class _Solved:
    def __init__(self, L: int) -> None:
        self._points = solved(L)

    def count(self, highest: Fraction | None = None) -> int:
        return sum(highest is None or point.entropy <= highest for point in self._points)

    def points(self, highest: Fraction) -> Iterator[Point]:
        return (point for point in self._points if point.entropy <= highest)

    def blocks(self, lowest: Fraction, highest: Fraction) -> Iterator[Places]:
        if rows := [
            (p.denominator, *p.numerators) for p in self.points(highest) if p.entropy >= lowest
        ]:
            yield np.array(rows)
