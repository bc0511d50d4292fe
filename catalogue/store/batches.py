"""The rows to store for a chunk of points. This runs on the workers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..enumeration.describe import describe
from ..points.beta import entropy_at
from ..solver.integers import Ints
from ..solver.ordering import norm_keys
from .columns import COLUMN_OF
from .keys import ids_of, sort_key

# A table's columns by name. Lists travel faster than rows, and SQLite's driver binds an integer or
# a text faster than a bool or None. So a flag is 0 or 1 here, and a missing text is empty.
Columns = dict[str, Sequence[Any]]


class Batch(NamedTuple):
    entropies: Columns
    points: Columns


def make_batch(position: int, betas: Ints, products: Ints) -> Batch:
    L, found = betas.shape[1] - 1, describe(betas, products)
    ids = ids_of(L)[position : position + len(betas)]
    starts = np.flatnonzero(np.diff(norm_keys(betas), prepend=-1))
    sizes = np.diff(starts, append=len(betas))
    values = [entropy_at(row[0], row[1:]) for row in betas[starts].tolist()]
    entropies: Columns = {
        "id": (ids.start + starts).tolist(),
        "qubits": [L] * len(starts),
        "numerator": [value.numerator for value in values],
        "denominator": [value.denominator for value in values],
        "sort_key": list(map(sort_key, values)),
        "points": sizes.tolist(),
    }
    points: Columns = {"id": ids, "entropy_id": np.repeat(ids.start + starts, sizes).tolist()}
    points |= {COLUMN_OF[field]: values for field, values in found.items()}
    points["genuine"] = list(map(int, points["genuine"]))
    for column in ("name", "witness"):
        points[column] = [text or "" for text in points[column]]
    return Batch(entropies, points)
