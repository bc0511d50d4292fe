"""Finding the children of flats: the flats of the next rank that have them as a facet.

A flat is the zero set of some integer affine forms. Their values on another vertex make a vector,
and the *ray* of the vertex is the direction of that vector. Two vertices are in the same child if
they have the same ray. Opposite rays make up a *line*, and lie on opposite sides of the parent,
which is then a facet of neither. A ket is *promising* if it is on the origin's side of the parent
and passes the test of `pruning.py`.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .bounds import minor_bound
from .flats import Flats
from .integers import Ints, batches, on_every_ket
from .pruning import passing_kets, quadratic_form
from .tableau import affine_forms

# The values on all the kets of this many parents together stay in the CPU's cache.
_KETS_IN_BATCH = 2**17
# A ket is behind its parent if it is not on the origin's side. The values are in sorting order.
_FAILING, _PROMISING, _BEHIND = range(3)
_STATUS_BITS = 2


class Children(NamedTuple):
    """Child i is the flat `parents[i]` with the kets `kets[starts[i] : starts[i] + sizes[i]]`."""

    parents: Ints
    starts: Ints
    sizes: Ints
    kets: Ints


def radix_of(rank: int) -> int:
    """The number of values that an affine form of a flat of this rank can take on a ket."""
    return 2 * minor_bound(rank) + 1


@cache
def ray_table(L: int, rank: int) -> Ints:
    """A number for the ray through each vector of values, which is indexed in `radix_of(rank)`.

    The zero vector is in the middle and has the number 0. Opposite rays differ in the last bit.
    """
    bound = minor_bound(rank)
    axis = np.abs(np.arange(-bound, bound + 1, dtype=np.int16))
    divisors = axis
    for _ in range(L - rank):
        divisors = np.gcd.outer(divisors, axis).ravel()
    primitive = (np.arange(len(divisors), dtype=np.int32) - len(divisors) // 2) // divisors.clip(1)
    return 2 * np.abs(primitive) + (primitive < 0)


def children_of(members: Ints, flats: Flats, facets: Flats | None, rank: int) -> Children:
    """The children on the origin's side of each parent that may have it as their nearest facet."""
    L = len(flats.normal)
    table = ray_table(L, rank)
    places = radix_of(rank) ** np.arange(L + 1 - rank)
    packed = np.einsum("nfc,f->cn", affine_forms(members, L, rank), places, order="C")
    packed[0] += len(table) // 2
    depth = flats.gram + flats.normal.sum(axis=0, dtype=flats.gram.dtype)
    form = None if facets is None else quadratic_form(flats, facets)
    key_type: Any = np.int32 if len(table) << L + _STATUS_BITS < 2**32 else np.int64
    found = []
    for part in batches(len(depth), _KETS_IN_BATCH >> L):
        lines = table.take(on_every_ket(packed[0, part], packed[1:, part])) >> 1
        is_behind = on_every_ket(depth[part], -2 * flats.normal[:, part]) <= 0
        is_passing = form is None or passing_kets(*(terms[..., part] for terms in form))
        status = np.maximum(is_behind * np.int8(_BEHIND), is_passing)
        keys = (lines.astype(key_type, copy=False) << _STATUS_BITS | status) << L
        keys = np.bitwise_or(keys.T, np.arange(1 << L, dtype=key_type), order="C")
        keys.sort(axis=1)
        starts, sizes = _promising_runs(keys.ravel() >> L)
        kets = keys.ravel().astype(np.int16) & (1 << L) - 1
        found.append((starts + (part.start << L), sizes, kets))
    starts, sizes, kets = map(np.concatenate, zip(*found, strict=True))
    return Children(starts >> L, starts, sizes, kets)


def _promising_runs(keys: Ints) -> tuple[Ints, Ints]:
    """The start and length of each run of one line that ends in a promising ket.

    A ket on the opposite ray would be behind the parent, and so would come later in the run.
    """
    lines = keys >> _STATUS_BITS
    is_last = np.append(lines[1:] != lines[:-1], True)
    ends = np.flatnonzero(is_last & (keys & 2**_STATUS_BITS - 1 == _PROMISING))
    starts = ends.copy()
    unfinished = np.flatnonzero(~is_last[starts - 1])
    while len(unfinished):
        starts[unfinished] -= 1
        unfinished = unfinished[~is_last[starts[unfinished] - 1]]
    return starts, ends + 1 - starts
