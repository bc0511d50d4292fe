"""From critical β to everything that the catalogue stores for them, which depends on β alone."""

from collections.abc import Iterator
from math import factorial
from typing import Any

import numpy as np

from ..points.beta import morse_index_of
from ..points.cube import ket_text
from ..points.naming import class_and_name, may_be_special
from ..points.point import KEPT, Point
from ..points.terms import Weighted, join_terms
from ..solver.hull import WEIGHT_BITS, combine_on_faces
from ..solver.integers import Flags, Ints, groups, row_hashes
from ..solver.witness import padded_vertices, padded_witness
from . import critical
from .texts import numerator_texts, term_texts

# For each of `Point`'s fields, a list of its value at each point.
Descriptions = dict[str, list[Any]]


def describe(rows: Ints, products: Ints) -> Descriptions:
    """Describe critical points, in the order of the catalogue. `critical.py` explains the rows.

    `products` must contain the denominator and numerators of each of them that is in `Products`.
    """
    rows = critical.in_order(rows)
    return describe_in_order(rows, critical.betas_in(rows), products)


def describe_in_order(rows: Ints, betas: Ints, products: Ints) -> Descriptions:
    L, count = betas.shape[1] - 1, len(betas)
    classes = ["phi"] * count
    names: list[str | None] = [None] * count
    for place in np.flatnonzero(may_be_special(betas[:, 0], betas[:, 1], betas[:, L], L)).tolist():
        denominator, *numerators = betas[place].tolist()
        classes[place], names[place] = class_and_name(denominator, numerators)
    dimensions = critical.kets_above(rows) - 1 + (betas[:, 1:] > 0).sum(axis=1)
    spanning, witnesses = choose_states(betas, critical.terms_in(rows))
    return {
        "L": [L] * count,
        "denominator": betas[:, 0].tolist(),
        "numerators_text": numerator_texts(betas[:, 1:]),
        "class_": classes,
        "name": names,
        "genuine": _are_genuine(betas, products).tolist(),
        "dimension": dimensions.tolist(),
        "morse_index": morse_index_of(dimensions, L).tolist(),
        "permutations": _permutations(betas).tolist(),
        "spanning_text": spanning,
        "_witness": witnesses,
    }


def points_of(descriptions: Descriptions) -> Iterator[Point]:
    return map(Point, *(descriptions[field] for field in KEPT))


def _are_genuine(betas: Ints, products: Ints) -> Flags:
    L = betas.shape[1] - 1
    genuine = (2 * betas[:, 1] < betas[:, 0]) | (L == 1)
    listed = set(map(tuple, products.tolist()))
    for place in np.flatnonzero(np.isin(row_hashes(betas), row_hashes(products))).tolist():
        genuine[place] &= tuple(betas[place].tolist()) not in listed
    return genuine


def _permutations(betas: Ints) -> Ints:
    L = betas.shape[1] - 1
    orders, run = np.full(len(betas), factorial(L)), np.ones(len(betas), np.int64)
    for place in range(2, L + 1):
        run = np.where(betas[:, place] == betas[:, place - 1], run + 1, 1)
        orders //= run
    return orders


def choose_states(betas: Ints, terms: Ints | None = None) -> tuple[list[str], list[str | None]]:
    """Each row's spanning vertices, and its critical state if they do not already give it.

    The `terms` of `hull.Combination` are computed if they are not given. A β with zeros always
    needs those of its non-zero part.
    """
    L = betas.shape[1] - 1
    spanning, witnesses = np.full((2, len(betas)), None, object)
    for size, index in groups((betas[:, 1:] > 0).sum(axis=1)):
        own = terms[index] if terms is not None and size == L else _cores(betas[index, : size + 1])
        kets, weights = np.divmod(np.sort(own, axis=1), 1 << WEIGHT_BITS)
        if size == L:
            spanning[index] = term_texts(kets, weights, L)
            continue
        names = [ket_text(ket, size) for ket in range(2**size)]
        cores: list[Weighted] = [
            [(names[ket], weight) for ket, weight in zip(*pair, strict=True) if weight]
            for pair in zip(kets.tolist(), weights.tolist(), strict=True)
        ]
        spanning[index] = [join_terms(padded_vertices(core, L - size)) for core in cores]
        witnesses[index] = [join_terms(padded_witness(core, L - size)) for core in cores]
    return spanning.tolist(), witnesses.tolist()


def _cores(betas: Ints) -> Ints:
    """The terms for β without zeros. If no entry is left, the empty ket has the weight 1."""
    if betas.shape[1] == 1:
        return np.ones((len(betas), 1), np.int32)
    found = combine_on_faces(betas)
    if not found.inside.all():
        raise ArithmeticError(f"Internal error: the row {betas[~found.inside][0]} is not critical.")
    return found.terms()
