"""Running the kernel on one share of the tree, compiled if Numba is there and the tree is large."""

from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from ..basics.vectors import Places, Reals
from ..solver.bounds import tree_margin
from . import kernel as k

# Plain Python walks a smaller tree in less time than Numba takes to load.
LEAST_COMPILED_L = 8


class Share(NamedTuple):
    """Every `shares`-th subtree whose root has at most `split` open vertices."""

    split: int = -1
    share: int = 0
    shares: int = 1


WHOLE = Share()


class Walked(NamedTuple):
    """`halves` are the points whose Y is half the cube. In a sample, the counts are estimates.

    `betas` has a denominator and numerators in each row. `census` counts children by the open
    vertices of their parents.
    """

    nodes: float
    points: float
    halves: float
    visited: float
    betas: Places
    census: Reals


def has_compiler() -> bool:
    try:
        return find_spec("numba") is not None
    except ValueError:
        return False


@cache
def _compiled() -> Callable[..., None]:
    from numba import njit
    from numba.extending import overload, register_jitable

    # Sums of integers may be reordered, as they are exact. Nothing is allocated or counted.
    options = {"fastmath": {"reassoc", "nsz", "contract"}, "error_model": "numpy", "_nrt": False}
    for function in vars(k).values():
        if isinstance(function, FunctionType) and function not in (k.walk, k.nearest):
            register_jitable(forceinline=True, **options)(function)
    # Python's `round` would go through an integer, and keep the loops from being vectorised.
    overload(k.nearest, inline="always")(lambda value: lambda value: np.rint(value))
    try:
        return njit(cache=True, nogil=True, **options)(k.walk)
    except RuntimeError:  # There is no folder to keep the machine code in.
        return njit(nogil=True, **options)(k.walk)


@cache
def _constraints(L: int) -> tuple[Reals, Any]:
    """Each constraint's row, and for each which others it implies.

    The first 2^L put a vertex into Y, the next 2^L keep one out, and the rest make w fall. One
    vertex dominates another if all its prefix sums are at least as great.
    """
    count, margin = 2**L, tree_margin(L)
    vertices = 2 * (np.arange(count)[:, None] >> np.arange(L - 1, -1, -1) & 1) - 1
    rows = np.zeros((2 * count + k.LAST, k.WIDTH))
    rows[: 2 * count + L, :L] = np.vstack([vertices, -vertices, 2 * (np.eye(L) - np.eye(L, k=1))])
    rows[:count, k.LAST], rows[count : 2 * count, k.LAST] = margin, 1 - margin
    sums = vertices.cumsum(axis=1).astype(np.int8)
    is_under: Any = (sums[:, None] <= sums).all(axis=2)
    implies = np.zeros((2 * count, len(rows)), np.uint8)
    implies[:count, :count], implies[:count, count : 2 * count] = is_under, is_under.T[::-1]
    implies[count:, count : 2 * count] = is_under.T
    return rows, implies


def walk(
    L: int, share: Share = WHOLE, chances: Reals | None = None, seed: int = 1, capacity: int = 0
) -> Walked:
    """Walk a share of the tree, or a sample of it. With `capacity`, list its points too."""
    count, (rows, implies) = 2**L, _constraints(L)
    # A vertex under its own opposite is in no Y, and the top one is in all.
    open_ = [v for v in range(count - 2, 0, -1) if not implies[v, count + v]]
    depth = count // 2 + 2
    states, counts = np.zeros((depth, k.ROWS, k.WIDTH)), np.zeros((depth, k.FIELDS), np.int64)
    lists = np.zeros((depth, 3, count + k.WIDTH), np.uint16)
    lists[0, 0, : L + 1] = [count - 1, *range(2 * count, 2 * count + L)]
    lists[0, 1, : len(open_)] = open_
    counts[0, [k.CONSTRAINTS, k.OPEN, k.INSIDE]] = L + 1, len(open_), 1
    states[0, k.SOLUTION, k.LAST] = -16  # E for no constraints.
    outputs = np.zeros(count), np.zeros(k.TOTALS), np.zeros((capacity, k.WIDTH))
    chances = np.full(count, 1e300) if chances is None else chances
    draw = chances, np.random.default_rng(seed).random(count)
    scratch = np.zeros(count), np.zeros(depth)
    arrays: list[Any] = [states, counts, lists, rows, implies, *scratch, *draw, *outputs]
    if L >= LEAST_COMPILED_L and has_compiler():
        _compiled()(*arrays, *share)
    else:
        arrays = [array.tolist() for array in arrays]
        k.walk(*[*arrays, *share])
    census, totals, listed = map(np.asarray, arrays[-3:])
    if capacity and totals[k.LISTED] > capacity:
        return walk(L, share, chances, seed, int(totals[k.LISTED]))
    betas = listed.reshape(-1, k.WIDTH)[: int(totals[k.LISTED]), : L + 1].astype(np.int64)
    betas //= np.gcd.reduce(betas, axis=1, keepdims=True)
    nodes, points, halves, visited = totals[: k.ROOTS].tolist()
    return Walked(nodes, points, halves, visited, betas, census)
