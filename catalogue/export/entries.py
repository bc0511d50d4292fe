"""The entries of β as text, cached since neighbouring rows share an entropy and a denominator."""

from functools import lru_cache

from ..basics.rationals import fraction_text
from ..points.point import Point
from ..points.terms import damaged


class _Entries(dict[str, tuple[str, int]]):
    """For one denominator, each numerator's text as a fraction, and its square."""

    def __init__(self, denominator: int) -> None:
        self._denominator = denominator

    def __missing__(self, numerator: str) -> tuple[str, int]:
        if not numerator.isdecimal():
            raise damaged(numerator)
        self[numerator] = fraction_text(int(numerator), self._denominator), int(numerator) ** 2
        return self[numerator]


_entries = lru_cache(maxsize=256)(_Entries)


def entries_of(point: Point) -> tuple[tuple[str, ...], int]:
    """Each entry of β as a fraction, and the sum of the squared numerators."""
    numerators = point.numerators_text.split("-")
    entries, squares = zip(*map(_entries(point.denominator).__getitem__, numerators), strict=True)
    return entries, sum(squares)
