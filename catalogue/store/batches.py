"""The rows to store for a chunk of points. This runs on the workers."""

from typing import NamedTuple

import numpy as np

from ..enumeration import critical
from ..enumeration.describe import describe_in_order
from ..points.beta import entropy_at
from ..solver.integers import Ints
from ..solver.ordering import norm_keys
from .columns import COLUMN_OF
from .keys import ids_of, sort_key
from .statements import Columns, Statement, copies, inserts


class Batch(NamedTuple):
    points: int
    statements: list[Statement]


def make_batch(dialect: str, position: int, rows: Ints, products: Ints) -> Batch:
    rows = critical.in_order(rows)
    betas = critical.betas_in(rows)
    L, found = betas.shape[1] - 1, describe_in_order(rows, betas, products)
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
    # SQLite's driver binds an integer faster than a bool.
    points["genuine"] = list(map(int, points["genuine"]))
    write = inserts if dialect == "sqlite" else copies
    return Batch(len(ids), write("entropies", entropies) + write("points", points))
