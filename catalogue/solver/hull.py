"""Whether a point lies in the convex hull of some vertices, decided in integers alone."""

from typing import NamedTuple

import numpy as np

from .integers import BATCH, Flags, Ints, batches, groups, on_every_ket
from .tableau import NO_COLUMN, Tableau, first_true


class Combination(NamedTuple):
    """Convex combinations of affinely independent vertices, one in each column.

    `inside` says where one exists. Its weights are non-negative integers, to be divided by
    their sum. `on_boundary` marks points known to lie on a proper face of the hull. The flags have
    the shape (n,), and `kets` and `weights` have (L + 1, n).
    """

    inside: Flags
    on_boundary: Flags
    kets: Ints
    weights: Ints

    @classmethod
    def none(cls, L: int, count: int) -> "Combination":
        flags, table = np.zeros(count, bool), np.zeros((L + 1, count), np.int32)
        return cls(flags, flags.copy(), table, table.copy())


def combine(members: Ints, denominators: Ints, numerators: Ints) -> Combination:
    """Write each point numerators/denominator as an average of the kets in its column.

    That is equation (20), β = Σ a_i v_i with Σ a_i = 1 and a_i ≥ 0. `members` has the shape (m, n),
    `denominators` (n,) and `numerators` (L, n).

    This is the dual simplex method with Bland's rule, so it ends, and its answer depends only
    on the point and the order of its kets. It ends on non-negative weights, or on a row that is
    negative at the point and at no ket, which is a separating vector.
    """
    result = Combination.none(len(numerators), len(denominators))
    in_cube = (2 * np.abs(numerators) <= denominators).all(axis=0)
    # In the digits' coordinates the point is 1/2 + numerators/denominator.
    even = denominators << (denominators & 1)
    target = np.vstack([even, (numerators << (denominators & 1)) + even // 2]) * in_cube
    tableau = Tableau(members, target[:, None])
    in_span = ~((tableau.basis == NO_COLUMN) & (tableau.cells[:, -1] != 0)).any(axis=0)
    open_ = in_cube & in_span
    index = np.arange(len(denominators))
    while len(index):
        negative = tableau.cells[:, -1] < 0
        solved = open_ & ~negative.any(axis=0)
        _record(result, index[solved], tableau, solved, members)
        leaving = np.where(negative, tableau.basis, tableau.width)
        row = first_true(leaving == leaving.min(axis=0))
        column = first_true(tableau.row(row)[:-1] < 0)
        open_ &= ~solved & (column != NO_COLUMN)
        tableau.keep(open_)
        index = index[open_]
        if len(index):
            tableau.exchange(row[open_], column[open_])
        open_ = open_[open_]
    return result


def _record(result: Combination, index: Ints, tableau: Tableau, done: Flags, members: Ints) -> None:
    cells, basis = tableau.cells.compress(done, axis=-1), tableau.basis.compress(done, axis=-1)
    supporting = (cells[:, -1] == 0) & (basis != NO_COLUMN) & (cells.min(axis=1) >= 0)
    result.inside[index] = True
    result.on_boundary[index] = supporting.any(axis=0)
    result.kets[:, index] = members[basis, index]
    result.weights[:, index] = cells[:, -1]


def heights(betas: Ints) -> Ints:
    """For each ket and each row of `betas`, an integer with the sign of v·β - |β|².

    `betas` has the shape (n, 1 + L), and the result (2^L, n).
    """
    denominators, numerators = betas[:, 0].astype(np.int32), betas[:, 1:].T.astype(np.int32)
    # A foot has a vertex on its face, so this division is exact.
    level = 2 * (numerators * numerators).sum(axis=0, dtype=np.int32) // denominators
    return on_every_ket(-numerators.sum(axis=0) - level, 2 * np.ascontiguousarray(numerators))


def combine_on_faces(betas: Ints) -> Combination:
    """Write each foot as an average of its face, if it is one. That is, test if it is critical."""
    L = betas.shape[1] - 1
    places = np.concatenate(
        [
            np.flatnonzero(np.ascontiguousarray((heights(betas[part]) == 0).T)) + (part.start << L)
            for part in batches(len(betas), BATCH // 4)
        ]
    )
    kets = (places & ((1 << L) - 1)).astype(np.int16)
    sizes = np.bincount(places >> L, minlength=len(betas))
    starts = np.cumsum(sizes) - sizes
    result = Combination.none(L, len(betas))
    for width, alike in groups(_padded(sizes)):
        for part in batches(len(alike), max(1, 8 * BATCH // width)):
            index = alike[part]
            # Bland's rule never picks a later copy of a ket, so the padding changes no answer.
            members = kets[starts[index] + np.arange(width)[:, None].clip(max=sizes[index] - 1)]
            point = betas[index].T.astype(np.int32, order="C")
            for whole, piece in zip(result, combine(members, point[0], point[1:]), strict=True):
                whole[..., index] = piece
    return result


def _padded(sizes: Ints) -> Ints:
    """Sizes rounded up to a few widths, so that rare sizes share a batch."""
    widths = np.array([8, 10, 12, 16, 24, 32, 48, 64, 128, 256, 512])
    return widths[np.searchsorted(widths, sizes)]
