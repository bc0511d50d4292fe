"""One point from its β alone, for up to 16 qubits. It is what a build would store.

This is `hull.combine` for a single system and in wider integers, so it is also the plainest
statement of the rule that picks the spanning vertices.
"""

from collections import Counter
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import factorial, prod

import numpy as np

from ..points.beta import (
    Beta,
    heights_of,
    join_numerators,
    morse_index_of,
    outside_polytope,
    over_common_denominator,
)
from ..points.naming import class_and_name
from ..points.point import ComputedPoint
from ..points.terms import Weighted, join_terms
from .witness import padded_vertices, padded_witness


@lru_cache(maxsize=256)
def compute_point(beta: Beta) -> ComputedPoint | None:
    """The point with this falling β, or None if β is not one."""
    if not _is_point(beta):
        return None
    L, zeros = len(beta), beta.count(Fraction(0))
    core = _spanning_vertices(beta[: L - zeros])
    assert core is not None, "a point's core is critical"
    denominator, numerators = over_common_denominator(beta)
    dimension = sum(height >= 0 for height in heights_of(beta)) - 1 + L - zeros
    class_, name = class_and_name(denominator, numerators)
    return ComputedPoint(
        L=L,
        denominator=denominator,
        numerators_text=join_numerators(numerators),
        class_=class_,
        name=name,
        genuine=not _is_concatenation(beta),
        dimension=dimension,
        morse_index=morse_index_of(dimension, L),
        permutations=factorial(L) // prod(map(factorial, Counter(beta).values())),
        spanning_text=join_terms(padded_vertices(core, zeros) if zeros else core),
        _witness=join_terms(padded_witness(core, zeros)) if zeros else None,
    )


def _is_point(beta: Beta) -> bool:
    core = tuple(entry for entry in beta if entry)
    return not outside_polytope(beta) and _spanning_vertices(core) is not None


def _is_concatenation(beta: Beta) -> bool:
    """Whether β's entries can be dealt into two smaller points."""
    denominator, numerators = over_common_denominator(beta)
    counts = Counter(numerators)
    for taken in product(*(range(count + 1) for count in counts.values())):
        # A vertex on a part's face makes its 2|β|² a multiple of 1/denominator.
        level = sum(2 * n * n * count for n, count in zip(counts, taken, strict=True))
        if level % denominator == 0 and 0 < 2 * sum(taken) <= len(beta):
            part = Counter(dict(zip(counts, taken, strict=True)))
            halves = (sorted(half.elements(), reverse=True) for half in (part, counts - part))
            if all(_is_point(tuple(Fraction(n, denominator) for n in half)) for half in halves):
                return True
    return False


@lru_cache(maxsize=1024)
def _spanning_vertices(beta: Beta) -> Weighted | None:
    """For a β with no zero: the dual simplex method on its face, with Bland's rule.

    `cells` has a column (1, digits) for each ket, and `target` is (1, 1/2 + β) in whole numbers.
    After each of Bareiss's steps they are `scale` times the reduced system. A cell is then a minor
    of zeros and ones, below 2^21, so a product of two fits 64 bits.
    """
    L = len(beta)
    if not L:
        return [("", 1)]
    kets = np.array([ket for ket, height in enumerate(heights_of(beta)) if not height], np.int64)
    cells = np.vstack([np.ones_like(kets), kets >> np.arange(L - 1, -1, -1)[:, None] & 1])
    denominator, numerators = over_common_denominator(beta)
    target = np.array([2 * denominator, *(denominator + 2 * n for n in numerators)], object)
    scale, basis = 1, {}

    def exchange(row: int, column: int) -> None:
        nonlocal scale, cells, target
        sign, entering = int(np.sign(cells[row, column])), cells[:, column].copy()
        pivot, line, value = sign * int(entering[row]), sign * cells[row], sign * target[row]
        cells = (pivot * cells - entering[:, None] * line) // scale
        target = (pivot * target - entering.astype(object) * value) // scale
        cells[row], target[row], scale, basis[row] = line, value, pivot, column

    for row in range(L + 1):
        if cells[row].any():
            exchange(row, int(np.argmax(cells[row] != 0)))
    if any(target[row] for row in range(L + 1) if row not in basis):
        return None
    while negative := [row for row in basis if target[row] < 0]:
        row = min(negative, key=basis.__getitem__)
        if not (cells[row] < 0).any():
            return None
        exchange(row, int(np.argmax(cells[row] < 0)))
    return sorted((f"{kets[basis[row]]:0{L}b}", target[row]) for row in basis if target[row])
