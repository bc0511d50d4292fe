"""The rows to store for a chunk of points. This runs on the workers."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..point import Point
from ..solver.describe import describe
from ..solver.integers import Ints
from ..solver.ordering import norm_keys
from .keys import ids_of, sort_key


class Batch(NamedTuple):
    """Rows for the two large tables, with their columns in order."""

    entropies: list[tuple[Any, ...]]
    points: list[tuple[Any, ...]]


def make_batch(position: int, betas: Ints, products: Ints) -> Batch:
    L = betas.shape[1] - 1
    ids = ids_of(L)[position:]
    records = describe(betas, products)
    changes = np.flatnonzero(np.diff(norm_keys(betas))) + 1
    batch = Batch([], [])
    for start, end in pairwise([0, *changes.tolist(), len(betas)]):
        entropy, first = Point(*records[start]).entropy, ids[start]
        fraction = entropy.as_integer_ratio()
        batch.entropies.append((first, L, *fraction, sort_key(entropy), end - start))
        batch.points.extend((ids[place], first, *records[place]) for place in range(start, end))
    return batch
