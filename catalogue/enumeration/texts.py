"""The texts that a `Point` keeps, written for many points at once.

Each piece is looked up as a fixed number of bytes, padded with NULs. Deleting those from a whole
block at once is several times quicker than joining strings.
"""

from functools import cache
from typing import Any

import numpy as np

from ..solver.bounds import denominator_bound
from ..solver.integers import Ints


def numerator_texts(numerators: Ints) -> list[str]:
    """`beta.join_numerators` for each row of an (n, L) array."""
    return _lines(_numerals("-", numerators.shape[1]).take(numerators), "-")


def term_texts(kets: Ints, weights: Ints, L: int) -> list[str]:
    """`terms.join_terms` for each row of two (n, m) arrays, without the kets of weight zero."""
    totals = weights.sum(axis=1, keepdims=True, dtype=np.int32)
    common = np.gcd(weights, totals)
    denominators = totals // common
    ket_table, numeral = _kets(L), _numerals("/", L).dtype
    pieces = np.zeros(kets.shape, [("top", numeral), ("bottom", numeral), ("ket", ket_table.dtype)])
    pieces["top"] = _numerals(" ", L).take(weights // common)
    pieces["bottom"] = _numerals("/", L).take(denominators)
    pieces["bottom"][denominators == 1] = b""
    pieces["ket"] = ket_table.take(kets)
    pieces[weights == 0] = b"", b"", b""
    return _lines(pieces, " ")


def _lines(pieces: Any, separator: str) -> list[str]:
    """One text for each row of pieces, which starts with a separator too many."""
    block = np.ascontiguousarray(pieces).view(np.uint8)
    breaks = np.full((len(block), 1), ord("\n"), np.uint8)
    text = np.hstack([breaks, block]).tobytes().translate(None, b"\0").decode()
    return text.split("\n" + separator)[1:]


@cache
def _numerals(prefix: str, L: int) -> Any:
    """Every numerator of β and every denominator of a weight is within `denominator_bound`."""
    return np.array([f"{prefix}{number}" for number in range(denominator_bound(L) + 1)], "S")


@cache
def _kets(L: int) -> Any:
    return np.array([f":{ket:0{L}b}" for ket in range(2**L)], "S")
