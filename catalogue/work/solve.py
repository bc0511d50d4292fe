"""The points for L qubits, with no database."""

from contextlib import closing

from ..limits import check_solvable
from ..point import Point
from ..results import PointList
from ..solver.describe import describe
from ..solver.enumeration import LARGE_L, Enumeration
from ..solver.products import Products
from .choice import open_runner
from .spool import Spool


def solve(L: int, *, jobs: int | None = 1) -> PointList:
    """Every critical point for exactly L qubits, by entropy and then β.

    >>> [point.name for point in solve(3)]
    ['Sep', 'BiSep', 'W', 'GHZ']
    """
    L = check_solvable(L)
    with open_runner(jobs) as pool, closing(Spool(f"L = {L}")) as spool:
        runner = pool if L >= LARGE_L else pool.for_small_work()
        products = Products(L)
        chunks = ((rows, products.near(rows)) for _, rows in Enumeration(L, spool, runner).chunks())
        return PointList(Point(*row) for records in runner.map(describe, chunks) for row in records)
