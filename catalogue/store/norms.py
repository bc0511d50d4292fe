"""The stored points of one L, as a classification asks for them."""

from fractions import Fraction
from math import inf

from ..beta import Beta, entropy_of, norm_at
from ..point import Point
from .lookup import entropy_below
from .reader import Reader


class StoredPoints:
    def __init__(self, reader: Reader, L: int) -> None:
        self._reader, self._L = reader, L

    def missing(self) -> str | None:
        built = self._reader.built()
        return None if self._L in built else self._reader.not_built([self._L], built)

    def next_norm(self, norm: Fraction) -> Fraction | float:
        with self._reader.database.reading() as connection:
            entropy = entropy_below(connection, self._L, entropy_of(norm, self._L))
        return inf if entropy is None else norm_at(entropy, self._L)

    def at(self, beta: Beta) -> Point:
        return self._reader.by_beta(beta).point
