"""The second enumeration, which shares no idea and no code with the walk over flats.

Tie the coordinates into blocks, and sum each vertex over each block. A positive β that falls
strictly from block to block is the foot of linearly independent summed vertices, no two of which
are comparable by prefix sums, or add up to something below zero. Walk all such sets.
"""

from collections.abc import Iterator
from itertools import product
from math import lcm
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# The walk has 10 million nodes for 8 qubits, and 22 billion for 9.
MAX_WALKED_L = 8
_BATCH = 4096


class _Sets(NamedTuple):
    """Sets of k vertices, with their Gram matrices' determinants and adjugates."""

    members: Ints
    determinant: Ints
    adjugate: Ints
    allowed: Flags


def blockings(L: int) -> Iterator[tuple[int, ...]]:
    """The 2^(L-1) ways to cut L coordinates into blocks, as the blocks' sizes."""
    if L == 0:
        yield ()
    for size in range(1, L + 1):
        yield from ((size, *rest) for rest in blockings(L - size))


def falling_points(sizes: tuple[int, ...]) -> set[tuple[int, ...]]:
    """The positive critical β with just these blocks, each as its denominator and numerators."""
    sums = np.array(list(product(*(range(-size, size + 1, 2) for size in sizes))), np.int64)
    sums = sums[(sums.cumsum(axis=1) > 0).any(axis=1)]
    prefixes = sums.cumsum(axis=1)
    above = (prefixes[:, None] > prefixes).any(axis=2)
    compatible = np.triu(above & above.T & (prefixes[:, None] + prefixes > 0).any(axis=2))
    scale = lcm(*sizes)
    means = sums * (scale // np.array(sizes))
    gram = means @ sums.T
    # Every minor is below (scale·L)^blocks, and a step multiplies two of them.
    if (scale * sum(sizes)) ** (2 * len(sizes)) * 2 * len(sizes) ** 2 >= 2**63:
        raise OverflowError(f"64 bits cannot hold the walk for blocks {sizes}")

    found: set[tuple[int, ...]] = set()
    nothing = np.zeros((1, 0), np.int64)
    stack = [
        _Sets(nothing, np.ones(1, np.int64), nothing[..., None], np.ones((1, len(sums)), bool))
    ]
    while stack:
        sets = stack.pop()
        parents, added = np.nonzero(sets.allowed)
        for start in range(0, len(added), _BATCH):
            part = slice(start, start + _BATCH)
            grown = _extend(sets, parents[part], added[part], gram, compatible)
            found |= _falling_feet(grown, means, scale, sizes)
            if grown.members.shape[1] < len(sizes):
                stack.append(grown)
    return found


def _extend(
    sets: _Sets, parents: NDArray[np.intp], added: NDArray[np.intp], gram: Ints, compatible: Flags
) -> _Sets:
    """Border each Gram matrix with one more vertex, and keep the sets that stay independent."""
    members, old, adjugate = (
        sets.members[parents],
        sets.determinant[parents],
        sets.adjugate[parents],
    )
    border = gram[members, added[:, None]]
    image = np.einsum("nij,nj->ni", adjugate, border)
    new = old * gram[added, added] - np.einsum("ni,ni->n", border, image)
    k = members.shape[1]
    larger = np.empty((len(new), k + 1, k + 1), np.int64)
    inner = new[:, None, None] * adjugate + image[:, :, None] * image[:, None]
    larger[:, :k, :k] = inner // old[:, None, None]
    larger[:, :k, k] = larger[:, k, :k] = -image
    larger[:, k, k] = old
    allowed = sets.allowed[parents] & compatible[added]
    return _Sets(*(a[new > 0] for a in (np.column_stack([members, added]), new, larger, allowed)))


def _falling_feet(
    sets: _Sets, means: Ints, scale: int, sizes: tuple[int, ...]
) -> set[tuple[int, ...]]:
    weights = sets.adjugate.sum(axis=2)
    inside = (weights > 0).all(axis=1)
    weights = weights[inside]
    feet = np.einsum("nk,nkb->nb", weights, means[sets.members[inside]])
    falling = (np.diff(feet, axis=1, append=0) < 0).all(axis=1)
    rows = np.column_stack([2 * scale * weights.sum(axis=1), feet.repeat(sizes, axis=1)])[falling]
    return set(map(tuple, (rows // np.gcd.reduce(rows, axis=1, keepdims=True)).tolist()))
