"""What a worker does with one chunk of each stage. These functions are pure.

Each takes arrays of rows, and returns rows dealt into numbered parts. Equal rows always go to
the same part, so each part is de-duplicated on its own and nobody holds a whole rank.
"""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ..solver import growth
from ..solver.hull import combine_on_faces
from ..solver.integers import Ints, batches, distinct, groups, row_hashes
from ..solver.ordering import entropy_bands, in_catalogue_order
from ..work.spool import Parts, Rows


def grow(pieces: list[Rows], L: int, rank: int) -> Parts:
    """Balanced flats to their children."""
    return _by_key((new for rows in _joined(pieces) for new in growth.grow(rows, L, rank)), L)


def sift(pieces: list[Rows], L: int) -> Parts:
    """Children to the distinct balanced ones."""
    kept = (new for rows in _joined(pieces) for new in growth.balanced(distinct(rows), L))
    return _by_key(kept, L)


def feet(pieces: list[Rows], L: int) -> Parts:
    """Balanced flats to their feet, which are critical."""
    return _by_entropy(new for rows in _joined(pieces) for new in growth.feet(rows, L))


def grow_hyperplanes(pieces: list[Rows], L: int) -> Parts:
    """Balanced flats of rank L - 1 to their children's feet."""
    return _by_key((new for rows in _joined(pieces) for new in growth.hyperplane_feet(rows, L)), L)


def sift_hyperplanes(pieces: list[Rows], L: int) -> Parts:
    """The feet of hyperplanes to the distinct critical ones."""
    betas = distinct(np.concatenate(pieces))
    parts = (betas[part] for part in batches(len(betas), 2**16))
    return _by_entropy(part[combine_on_faces(part).inside] for part in parts)


def order(pieces: list[Rows], L: int) -> Parts:
    """Critical β to catalogue points: (1/2, …, 1/2, 0) goes, as no state has those spectra."""
    betas = in_catalogue_order(np.concatenate(pieces))
    betas = betas[(betas != [min(L, 2), *[1] * (L - 1), 0]).any(axis=1)]
    return [(int(entropy_bands(betas[:1])[0]), betas.astype(np.int16))] if len(betas) else []


def _joined(pieces: Iterable[Ints]) -> list[Ints]:
    """One array for each width."""
    by_width = defaultdict(list)
    for rows in pieces:
        if len(rows):
            by_width[rows.shape[1]].append(rows)
    return [np.concatenate(alike) for alike in by_width.values()]


def _by_key(pieces: Iterable[Ints], L: int) -> Parts:
    """Deal by width, so that a chunk's batches are long, and then by hash."""
    shares = 4 ** max(0, L - 6)
    parts = []
    for rows in map(distinct, _joined(pieces)):
        # `distinct` leaves the rows in order of hash, so each share is a run.
        share = (row_hashes(rows) >> np.uint64(48)).astype(np.int64) * shares >> 16
        runs = np.split(rows, np.searchsorted(share, range(1, shares)))
        parts += [(rows.shape[1] * shares + n, run) for n, run in enumerate(runs) if len(run)]
    return parts


def _by_entropy(pieces: Iterable[Ints]) -> Parts:
    return [
        (band, betas[index].astype(np.int16))
        for betas in map(distinct, _joined(pieces))
        for band, index in groups(entropy_bands(betas))
    ]
