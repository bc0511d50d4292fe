"""The texts that a `Point` keeps, written for many points at once.

Each piece is looked up as a fixed number of bytes, padded with NULs. Deleting those from a whole
block at once is several times quicker than joining strings.
"""

from functools import cache
from typing import Any

import numpy as np

from ..solver.integers import Ints

# A numerator is below β's denominator, and a weight's denominator is a Gram determinant of edges.
# `bounds.denominator_bound` keeps both below this.
_NUMERALS = 2**15


def numerator_texts(numerators: Ints) -> list[str]:
    """`beta.join_numerators` for each row of an (n, L) array."""
    return _lines(_numerals("-").take(numerators), "-")


def term_texts(kets: Ints, weights: Ints, L: int) -> list[str]:
    """`terms.join_terms` for each row of two (n, m) arrays, without the kets of weight zero."""
    totals = weights.sum(axis=1, keepdims=True, dtype=np.int32)
    common = np.gcd(weights, totals)
    denominators = totals // common
    ket_table = _kets(L)
    pieces = np.zeros(kets.shape, [("top", "S6"), ("bottom", "S6"), ("ket", ket_table.dtype)])
    pieces["top"] = _numerals(" ").take(weights // common)
    pieces["bottom"] = _numerals("/").take(denominators)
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
def _numerals(prefix: str) -> Any:
    return np.array([f"{prefix}{number}" for number in range(_NUMERALS)], "S6")


@cache
def _kets(L: int) -> Any:
    return np.array([f":{ket:0{L}b}" for ket in range(2**L)], "S")
