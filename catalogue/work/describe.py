"""From critical β to everything that the catalogue holds on them. All of it depends on β alone."""

from collections.abc import Iterator
from functools import cache, lru_cache
from math import factorial
from typing import Any, NamedTuple

import numpy as np

from ..beta import morse_index_of
from ..naming import class_and_name, may_be_special
from ..point import Point
from ..rationals import fraction_text
from ..solver.hull import combine_on_faces, heights
from ..solver.integers import BATCH, Ints, batches, groups, row_hashes
from ..solver.witness import Weighted, padded_vertices, padded_witness


class Descriptions(NamedTuple):
    """A list for each fact, with an entry for each point. A name or a witness may be empty."""

    denominators: list[int]
    numerators: list[str]
    classes: list[str]
    names: list[str]
    genuine: list[int]
    dimensions: list[int]
    morse_indices: list[int]
    permutations: list[int]
    spanning: list[str]
    witnesses: list[str]

    def points(self, L: int) -> Iterator[Point]:
        for row in zip(*self, strict=True):
            whole, parts, class_, name, genuine, dimension, index, orders, spanning, witness = row
            kind = class_, name or None, bool(genuine)
            yield Point(L, whole, parts, *kind, dimension, index, orders, spanning, witness or None)


def describe(betas: Ints, products: Ints) -> Descriptions:
    """Describe rows of a denominator and L numerators, an array of shape (n, 1 + L).

    `products` must hold every row of `betas` that is not genuine.
    """
    L, count = betas.shape[1] - 1, len(betas)
    classes, names, genuine = ["phi"] * count, [""] * count, [1] * count
    for place in np.flatnonzero(may_be_special(betas[:, 0], betas[:, 1], betas[:, L], L)).tolist():
        classes[place], name = class_and_name(int(betas[place, 0]), betas[place, 1:].tolist())
        names[place] = name or ""
    not_genuine = set(map(tuple, products.tolist()))
    for place in np.flatnonzero(np.isin(row_hashes(betas), row_hashes(products))).tolist():
        genuine[place] = int(tuple(betas[place].tolist()) not in not_genuine)
    dimensions = _dimensions(betas)
    return Descriptions(
        betas[:, 0].tolist(),
        list(map("-".join, zip(*_numerals()[betas[:, 1:].T].tolist(), strict=True))),
        classes,
        names,
        genuine,
        dimensions.tolist(),
        morse_index_of(dimensions, L).tolist(),
        _permutations(betas).tolist(),
        *choose_states(betas),
    )


@cache
def _numerals() -> Any:
    return np.array(list(map(str, range(2**15))), object)


def _dimensions(betas: Ints) -> Ints:
    """#{v : v·β ≥ |β|²} - 1 + #{i : β_i > 0}."""
    parts = batches(len(betas), BATCH // 4)
    above = np.concatenate([(heights(betas[p]) >= 0).sum(axis=0, dtype=np.int16) for p in parts])
    return above - 1 + (betas[:, 1:] > 0).sum(axis=1)


def _permutations(betas: Ints) -> Ints:
    L = betas.shape[1] - 1
    orders, run = np.full(len(betas), factorial(L)), np.ones(len(betas), np.int64)
    for place in range(2, L + 1):
        run = np.where(betas[:, place] == betas[:, place - 1], run + 1, 1)
        orders //= run
    return orders


def choose_states(betas: Ints) -> tuple[list[str], list[str]]:
    """Each row's spanning vertices, and its witness where that is not theirs."""
    L = betas.shape[1] - 1
    spanning, witnesses = np.full((2, len(betas)), "", object)
    for size, index in groups((betas[:, 1:] > 0).sum(axis=1)):
        kets, weights = _cores(betas[index, : size + 1])
        names = [f"{ket:0{size}b}"[:size] for ket in range(2**size)]
        if size == L:
            spanning[index] = _texts(kets, weights, names)
            continue
        cores: list[Weighted] = [
            [(names[ket], weight) for ket, weight in zip(*pair, strict=True) if weight]
            for pair in zip(kets.tolist(), weights.tolist(), strict=True)
        ]
        spanning[index] = [padded_vertices(core, L - size) for core in cores]
        witnesses[index] = [padded_witness(core, L - size) for core in cores]
    return spanning.tolist(), witnesses.tolist()


def _cores(betas: Ints) -> tuple[Ints, Ints]:
    """For β without zeros, rows of ascending kets and of their weights. Some weights are zero."""
    if betas.shape[1] == 1:
        return np.zeros((len(betas), 1), np.int32), np.ones((len(betas), 1), np.int32)
    found = combine_on_faces(betas)
    if not found.inside.all():
        raise ArithmeticError(f"Not critical: {betas[~found.inside][0]}")
    order = np.argsort(found.kets.T, axis=1)
    kets, weights = (np.take_along_axis(a.T, order, axis=1) for a in (found.kets, found.weights))
    return kets, weights


def _texts(kets: Ints, weights: Ints, names: list[str]) -> list[str]:
    """Stored text for many rows, with each distinct weight written just once."""
    wide = weights.astype(np.int64)
    packed, which = np.unique((wide << 32 | wide.sum(axis=1, keepdims=True)), return_inverse=True)
    values = np.array([_weight_text(value) for value in packed.tolist()], object)
    cells = np.empty((kets.shape[1], 2, len(kets)), object)
    cells[:, 0] = values[which.reshape(kets.shape).T]
    cells[:, 1] = np.array([*names, ""], object)[np.where(weights > 0, kets, -1).T]
    columns = cells.reshape(-1, len(kets)).tolist()
    return list(map(str.lstrip, map("".join, zip(*columns, strict=True))))


@lru_cache(maxsize=2**16)
def _weight_text(packed: int) -> str:
    weight, total = divmod(packed, 2**32)
    return f" {fraction_text(weight, total)}:" if weight else ""
