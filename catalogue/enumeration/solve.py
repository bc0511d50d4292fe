"""The points for L qubits, with no database."""

from contextlib import closing

from ..points.results import PointList
from ..solver.bounds import check_solvable
from ..work.choice import open_runner
from ..work.spool import Spool
from .describe import describe, points_of
from .products import Products
from .walk import LARGE_L, Enumeration


def solve(L: int, *, jobs: int | None = 1) -> PointList:
    """Every critical point for exactly L qubits, by entropy and then β.

    Args:
        L: The number of qubits, up to 9.
        jobs: Worker processes, or None for one on each core.

    >>> [point.name for point in solve(3)]
    ['Sep', 'BiSep', 'W', 'GHZ']
    """
    L = check_solvable(L)
    with open_runner(jobs) as pool, closing(Spool(f"L = {L}")) as spool:
        runner = pool if L >= LARGE_L else pool.for_small_work()
        products = Products(L)
        chunks = ((rows, products.near(rows)) for _, rows in Enumeration(L, spool, runner).chunks())
        return PointList(p for found in runner.map(describe, chunks) for p in points_of(found))
