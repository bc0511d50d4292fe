"""`grow` and `sift` with the arguments and results of the plain ones, but run as machine code."""

from functools import cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..basics.compiler import compiled
from ..basics.progress import Notify
from . import growth, loops
from .feet import UNBOUNDED, NormBound
from .growth import Grown
from .hull import Sifted
from .integers import Ints, batches, digits, groups, signs
from .loops import WIDTH
from .rays import radix_of, ray_table

# Compiled code handles no signal, so a call takes only so many rows. Their number times 2^L must
# also fit the 32 bits of `loops.Rays`.
_ROWS_IN_CALL = 2**18
# The output must have room for all the children of any one flat.
_FEET_IN_OUTPUT = 2**16
_ENTRIES_IN_OUTPUT = 2**20
_CACHE_LINE = 64


def prepare(L: int, notify: Notify) -> None:
    """Compile once for all workers, and say what went wrong if anything did."""
    no_rows = np.zeros((0, L + 1), np.int16)
    none = Sifted.none(no_rows, with_terms=True)
    for call in (_grow_call(no_rows, L, L - 1, UNBOUNDED), _sift_call(no_rows, none)):
        if trouble := compiled(*call).trouble:
            notify(trouble)


def grow(rows: Ints, L: int, rank: int, bound: NormBound = UNBOUNDED) -> Grown:
    if rank == 1:  # A single vertex has no facet.
        return growth.grow(rows, L, rank, bound)
    grown = Grown([], [])
    for part in batches(len(rows), _ROWS_IN_CALL):
        kernel, some, *arguments, out = _grow_call(rows[part], L, rank, bound)
        run = compiled(kernel, some, *arguments, out).run
        while out.counters[loops.READ] < len(some):
            run(some, *arguments, out)
            _collect(out, grown)
    return grown


def sift(equations: Ints, with_terms: bool = True) -> Sifted:
    found = Sifted.none(equations, with_terms)
    for part in batches(len(equations), _ROWS_IN_CALL):
        kernel, *arguments = _sift_call(equations[part], Sifted(*(each[part] for each in found)))
        compiled(kernel, *arguments).run(*arguments)
    return found


def _collect(out: loops.Output, grown: Grown) -> None:
    """Move what the kernel has written to `grown`."""
    grown.feet.append(out.feet[: out.counters[loops.FEET]].copy())
    widths = out.widths[: out.counters[loops.CHILDREN]]
    starts = np.cumsum(widths) - widths
    for width, alike in groups(widths):
        grown.children.append(sliding_window_view(out.children, width)[starts[alike]])
    out.counters[loops.FEET :] = 0


def _grow_call(rows: Ints, L: int, rank: int, bound: NormBound) -> tuple[Any, ...]:
    table = ray_table(L, rank)
    rays = loops.Rays(
        table=table.view(np.uint32),
        radix=radix_of(rank),
        packed=_aligned(2**L, np.int32),
        last=np.zeros(len(table) + 1, np.int32),
        previous=np.zeros(2**L, np.int32),
    )
    per_ket = _aligned(2**L), _aligned(2**L), _aligned(2**L, np.int32)
    vectors = [_aligned(WIDTH) for _ in loops.Workspace._fields[1 + len(per_ket) :]]
    work = loops.Workspace(_aligned(1, loops.GROWTH_TABLES)[0], *per_ket, *vectors)
    out = loops.Output(
        feet=np.empty((_FEET_IN_OUTPUT, L + 1), np.int16),
        children=np.empty(_ENTRIES_IN_OUTPUT, np.int16),
        widths=np.empty(_ENTRIES_IN_OUTPUT, np.int16),
        counters=np.zeros(loops.COUNTERS, np.int64),
    )
    return loops.grow, np.array(rows, order="C"), rank, bound, _cube(L), rays, _kets(L), work, out


def _sift_call(equations: Ints, found: Sifted) -> tuple[Any, ...]:
    L = equations.shape[1] - 1
    tableau = loops.Tableau(
        table=_aligned(1, loops.SIMPLEX_TABLE)[0],
        row=_aligned(2**L + WIDTH),
        column=_aligned(WIDTH),
        basis=np.zeros(loops.ROWS, int),
    )
    rows = np.array(equations, order="C")
    return loops.sift, rows, _cube(L), _kets(L), tableau, found


@cache
def _cube(L: int) -> loops.Cube:
    kets = np.arange(2**L)
    vertices, columns = np.zeros((2, 2**L, WIDTH))
    vertices[:, :L] = signs(kets, L).T
    columns[:, 0] = 1
    columns[:, 1 : L + 1] = digits(kets, L).T
    return loops.Cube(L, vertices, columns)


def _kets(L: int) -> loops.KetValues:
    flags = _aligned(max(8, 2**L), np.uint8)
    listed = np.zeros(len(flags) + 1, np.uint16)
    return loops.KetValues(
        _aligned(2**L, np.int32), flags, flags.view(np.uint64), listed, listed.copy()
    )


def _aligned(count: int, kind: Any = float) -> Any:
    """Zeros that start on a line of the processor's cache, as vector instructions prefer."""
    size = count * np.dtype(kind).itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    return room[-room.ctypes.data % _CACHE_LINE :][:size].view(kind)
