"""One step of the walk: from balanced flats to the flats of the next rank that they bound.

A batch of flats is an array with one flat in each row, as its kets in ascending order.

For L = 3 the walk starts from the one flat of rank 1, the ket 111, whose foot is Sep:

>>> vertex = np.array([[0b111]], np.int16)
>>> next(feet(vertex, 3)).tolist()  # A denominator, and the numerators.
[[2, 1, 1, 1]]

Up to symmetry it bounds an edge and the diagonal of a square. Their feet are (1, 1, 0)/2, which
no state has as its spectra, and BiSep:

>>> lines = np.unique(np.concatenate(list(grow(vertex, 3, 1))), axis=0)
>>> [[f"{ket:03b}" for ket in line] for line in next(balanced(lines, 3))]
[['001', '111'], ['011', '111']]
>>> next(feet(lines, 3)).tolist()
[[2, 1, 0, 0], [2, 1, 1, 0]]

Those bound two planes that miss the origin. One is a side of the cube, whose foot is BiSep again,
and the other is the triangle of W:

>>> np.unique(np.concatenate(list(hyperplane_feet(lines, 3))), axis=0).tolist()
[[2, 1, 0, 0], [6, 1, 1, 1]]

GHZ, at β = 0, is the foot of no flat, and is added separately.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from .bounds import minor_bound
from .flats import Flats
from .hull import combine
from .integers import BATCH, Ints, batches, groups, on_every_ket
from .symmetry import standard_members
from .tableau import equations


class Children(NamedTuple):
    """Child i is the flat `parents[i]` with the kets `kets[starts[i] : starts[i] + sizes[i]]`."""

    parents: Ints
    starts: Ints
    sizes: Ints
    kets: Ints


@cache
def _rays(forms: int, bound: int) -> Ints:
    """A number for the ray through each integer vector of a box, indexed in mixed radix.

    The zero vector has number 0, and opposite rays differ in the last bit alone.
    """
    axis = np.abs(np.arange(-bound, bound + 1, dtype=np.int32))
    divisors = axis
    for _ in range(forms - 1):
        divisors = np.gcd.outer(divisors, axis).ravel()
    primitive = (np.arange(len(divisors), dtype=np.int32) - len(divisors) // 2) // divisors.clip(1)
    return 2 * np.abs(primitive) + (primitive < 0)


def _children(parents: Ints, flats: Flats, L: int, rank: int) -> Children:
    """The children that have their parent as a facet, and lie on the origin's side of it.

    Two vertices are in one child when the parent's equations take proportional values on them,
    and on opposite sides of the parent when the factor is negative.
    """
    bound, forms = minor_bound(rank), L + 1 - rank
    rays = _rays(forms, bound) << L
    radix = (2 * bound + 1) ** np.arange(forms)
    packed = np.einsum("nfc,f->cn", equations(parents, L, rank), radix).astype(np.int32, order="C")
    packed[0] += len(rays) // 2
    depth = flats.gram + flats.normal.sum(axis=0)
    found = []
    for part in batches(len(depth), 2**17 >> L):
        keys = rays.take(on_every_ket(packed[0, part], packed[1:, part]).T)
        keys |= np.arange(1 << L, dtype=np.int32)
        keys.sort(axis=1)
        starts, sizes = _unopposed(keys.ravel() >> L)
        kets = keys.ravel().astype(np.int16) & ((1 << L) - 1)
        depths = on_every_ket(depth[part], -2 * flats.normal[:, part])
        inward = depths[kets[starts], starts >> L] > 0
        found.append((starts[inward] + (part.start << L), sizes[inward], kets))
    starts, sizes, kets = (np.concatenate(column) for column in zip(*found, strict=True))
    return Children(starts >> L, starts, sizes, kets)


def _unopposed(rays: Ints) -> tuple[Ints, Ints]:
    """The start and length of each run of a non-zero ray that is not next to its opposite."""
    edges = np.concatenate([[0], np.flatnonzero(rays[1:] != rays[:-1]) + 1, [len(rays)]])
    lines = rays.take(edges[:-1]) >> 1
    differs = lines[1:] != lines[:-1]
    alone = lines != 0
    alone[1:] &= differs
    alone[:-1] &= differs
    index = np.flatnonzero(alone)
    starts = edges.take(index)
    return starts, edges.take(index + 1) - starts


def _families(rows: Ints, L: int, rank: int) -> Iterator[tuple[Ints, Flats, Children]]:
    for part in batches(len(rows)):
        parents = np.ascontiguousarray(rows[part].T)
        flats = Flats.spanned_by(parents, L)
        yield parents, flats, _children(parents, flats, L, rank)


def grow(rows: Ints, L: int, rank: int) -> Iterator[Ints]:
    """The children of flats of this rank, in standard position and with repeats."""
    for parents, flats, children in _families(rows, L, rank):
        for size, alike in groups(children.sizes):
            for part in batches(len(alike)):
                origin, starts = children.parents[alike[part]], children.starts[alike[part]]
                added = children.kets.take(starts + np.arange(size)[:, None])
                grown, raised = flats.take(origin).extended(added[0])
                members = np.vstack([parents.take(origin, axis=1), added])
                yield standard_members(members, grown).compress(raised, axis=0)


def hyperplane_feet(rows: Ints, L: int) -> Iterator[Ints]:
    """The feet of the children of flats of rank L - 1. A hyperplane is known by its foot."""
    for _, flats, children in _families(rows, L, L - 1):
        for part in batches(len(children.starts)):
            added = children.kets.take(children.starts[part])
            yield flats.take(children.parents[part]).extended_betas(added)


def balanced(rows: Ints, L: int) -> Iterator[Ints]:
    """The flats whose foot lies in their hull, less some where it lies on the boundary.

    Those add nothing: the face that holds the foot is a balanced flat of lower rank.
    """
    for part in batches(len(rows), max(1, 16 * BATCH // rows.shape[1])):
        members = np.ascontiguousarray(rows[part].T)
        flats = Flats.spanned_by(members, L)
        found = combine(members, flats.denominators(), flats.normal)
        yield rows[part][found.inside & ~found.on_boundary]


def feet(rows: Ints, L: int) -> Iterator[Ints]:
    for part in batches(len(rows)):
        yield Flats.spanned_by(np.ascontiguousarray(rows[part].T), L).betas()
