"""From critical β to everything that the catalogue holds on them. All of it depends on β alone."""

from functools import lru_cache
from math import factorial
from typing import Any

import numpy as np

from ..naming import class_and_name
from ..rationals import fraction_text
from .hull import combine_on_faces, heights
from .integers import BATCH, Ints, batches, groups
from .witness import Weighted, padded_vertices, padded_witness

# The arguments of `Point`.
Record = tuple[Any, ...]


def describe(betas: Ints, products: Ints) -> list[Record]:
    """A record for each row. `products` must hold every row of `betas` that is not genuine."""
    L = betas.shape[1] - 1
    not_genuine = set(map(tuple, products.tolist()))
    numerators_text = "-".join(["%d"] * L)
    records = []
    columns = (_dimensions(betas).tolist(), _permutations(betas).tolist(), choose_states(betas))
    for row, dimension, permutations, states in zip(betas.tolist(), *columns, strict=True):
        numerators = tuple(row[1:])
        records.append(
            (
                L,
                row[0],
                numerators_text % numerators,
                *class_and_name(row[0], numerators),
                tuple(row) not in not_genuine,
                dimension,
                2 * (2**L - 1 - dimension),
                permutations,
                *states,
            )
        )
    return records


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


def choose_states(betas: Ints) -> list[tuple[str, str | None]]:
    """The spanning vertices, and the witness where it is not theirs."""
    L = betas.shape[1] - 1
    states: list[tuple[str, str | None]] = [("", None)] * len(betas)
    for size, index in groups((betas[:, 1:] > 0).sum(axis=1)):
        kets, weights = _cores(betas[index, : size + 1])
        names = [f"{ket:0{size}b}"[:size] for ket in range(2**size)]
        if size == L:
            found: list[tuple[str, str | None]] = [
                (text, None) for text in _texts(kets, weights, names)
            ]
        else:
            cores: list[Weighted] = [
                [(names[ket], weight) for ket, weight in zip(*pair, strict=True) if weight]
                for pair in zip(kets.tolist(), weights.tolist(), strict=True)
            ]
            found = [(padded_vertices(c, L - size), padded_witness(c, L - size)) for c in cores]
        for place, state in zip(index.tolist(), found, strict=True):
            states[place] = state
    return states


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
    cells = np.empty((*kets.shape, 2), object)
    cells[..., 0] = values[which.reshape(kets.shape)]
    cells[..., 1] = np.array([*names, ""], object)[np.where(weights > 0, kets, -1)]
    return ["".join(row)[1:] for row in cells.reshape(len(kets), -1).tolist()]


@lru_cache(maxsize=2**16)
def _weight_text(packed: int) -> str:
    weight, total = divmod(packed, 2**32)
    return f" {fraction_text(weight, total)}:" if weight else ""
