"""The number of points, counted or estimated, with no database."""

from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..basics.arguments import read_count
from ..basics.compiler import require_compiler, why_no_compiler
from ..basics.progress import Notify, Progress, Report, silent
from ..enumeration.walk import Enumeration
from ..errors import InputError, quoted
from ..solver.bounds import MAX_TREE_L
from ..solver.integers import signs
from ..tree.sampling import Estimate, sample
from ..tree.shares import count_share, shares_of
from ..tree.walk import LEAST_COMPILED_L, prepare
from ..work.choice import open_runner
from ..work.runners import Runner
from ..work.spool import Spool, with_work_file, work_folder

# From here on a count takes minutes, and from the next L on it must be confirmed.
_LONG_L = 9
_WIDTH_FOR_COST = 100
_STAGE = "counting"


class Count(NamedTuple):
    """`interval` is for 95%, and None if the count is exact.

    `threshold_points` are those whose Y is half the cube, whose number is published up to L = 10.
    """

    L: int
    points: int
    exact: bool
    interval: tuple[int, int] | None
    threshold_points: int
    threshold_interval: tuple[int, int] | None
    nodes: int

    @property
    def method(self) -> str:
        """One of tree, sample and solver. The solver walks no nodes."""
        return "sample" if not self.exact else "tree" if self.nodes or self.L == 1 else "solver"

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"method": self.method}


def count(
    L: int,
    *,
    sample: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    confirm: bool = False,
    work_dir: str | Path | None = None,
    progress: Report = silent,
    notify: Notify = silent,
) -> Count:
    """The number of points for L qubits, by the tree of up-sets, or without Numba by the solver.

    Args:
        L: The number of qubits, up to 11.
        sample: Estimate from about this many nodes on each level of the tree, and do not count.
        seed: The seed of the sample.
        jobs: Local worker processes. The default is one for each core.
        scheduler: The address of a Dask scheduler, to use in place of those.
        confirm: Needed for an exact count from L = 10 on, which takes days of CPU time.
        work_dir: Where an exact count saves its totals, so that the same call resumes it.
        progress: Called with a named tuple of `L`, `stage`, `done` and `total`.
        notify: Called with a sentence on what a long count will cost, and on any trouble.

    >>> count(6).points
    118
    """
    width = read_count(sample, "The sample's width", 1)
    if isinstance(L, bool) or not hasattr(L, "__index__") or not 1 <= L <= MAX_TREE_L:
        raise InputError(
            f"L must be a whole number from 1 to {MAX_TREE_L}, not {quoted(L)}. Beyond that the "
            "tree's arithmetic would not be exact."
        )
    L = int(L)
    if L > _LONG_L and width is None and not confirm:
        raise InputError(
            "An exact count takes days of CPU time for L = 10, and many years for 11. Add "
            f"--confirm to start it for L = {L} and be told its cost, or --sample 2000 to estimate."
        )
    is_sampled = width is not None and L > 3  # A smaller tree has just a few nodes.
    if L > _LONG_L or (L == _LONG_L and is_sampled):
        require_compiler(f"{'Sampling' if is_sampled else 'Counting'} for L = {L}")
    reason = why_no_compiler() if L >= LEAST_COMPILED_L else ""
    with open_runner(jobs, scheduler) as pool:
        runner = pool if L >= LEAST_COMPILED_L - 1 else pool.for_small_work()
        if is_sampled or L >= _LONG_L:
            prepare(L, True, notify)
        if width is not None and is_sampled:
            if reason:
                notify(f"{reason} So this runs in plain Python, about a hundred times as slowly.")
            return _estimate(L, width, seed, runner, progress)
        prepare(L, False, notify)
        if reason:
            notify(f"{reason} So the points are counted by the solver of `critdb build`.")
        elif L >= _LONG_L:
            notify(f"{_cost(L, runner, progress)} It resumes if it is interrupted.")
        job = partial(_solver_totals if reason else _totals, L, runner, progress)
        if L >= _LONG_L or work_dir is not None:
            path = work_folder(work_dir) / f"critdb-{'solve' if reason else 'count'}.work{L}"
            nodes, points, halves = with_work_file(path, job, notify)
        else:
            nodes, points, halves = job(None)
    # The tree has (1/2, …, 1/2, 0), which is no point, and lacks β = 0, which is one. For L = 2
    # the former has half the cube in its Y.
    return Count(L, points, True, None, halves - (L == 2), None, nodes)


def _estimate(L: int, width: int, seed: int, runner: Runner, report: Report) -> Count:
    def interval(estimate: Estimate) -> tuple[int, int]:
        return int(np.floor(estimate.low)), int(np.ceil(estimate.high))

    nodes, points, halves, _ = sample(L, width, seed, runner, report)
    threshold = round(halves.value), interval(halves)
    return Count(L, round(points.value), False, interval(points), *threshold, round(nodes.value))


def _cost(L: int, runner: Runner, report: Report) -> str:
    found = sample(L, _WIDTH_FOR_COST, 0, runner, report)
    amount, unit = found.nodes.value * found.seconds_for_a_node / 60, "minutes"
    for size, larger in ((60, "hours"), (24, "days"), (365, "years")):
        if amount < 3 * size:
            break
        amount, unit = amount / size, larger
    return (
        f"An exact count for L = {L} will take roughly {float(f'{amount:.1g}'):,.0f} {unit} of CPU "
        f"time, shared among the workers, for {found.nodes.value:.0e} nodes."
    )


def _totals(L: int, runner: Runner, report: Report, path: Path | None) -> list[int]:
    shares = shares_of(L)
    with closing(Spool(f"the count for L = {L}, in shares like {shares[0]}", path)) as spool:
        saved = spool.saved_chunks(_STAGE)
        left = [share for share in shares if share.share not in saved]
        results: Iterator[tuple[int, ...]] = runner.map(count_share, ((L, share) for share in left))
        for done, (share, totals) in enumerate(zip(left, results, strict=True), len(saved) + 1):
            # The spool holds rows of 16 bits, so each total is spread over four.
            spool.save(_STAGE, share.share, [(0, np.array([totals], "<i8").view("<i2"))])
            report(Progress(L, _STAGE, done, len(shares)))
        return np.concatenate(spool.read(_STAGE, 0, 0)).view("<i8").sum(axis=0).tolist()


def _solver_totals(L: int, runner: Runner, report: Report, path: Path | None) -> list[int]:
    """Y is half the cube if no vertex has |v·β| < |β|². Single precision holds each sum exactly."""
    corners, halves = signs(np.arange(2 ** (L - 1)), L).astype("f4"), 0
    with closing(Spool(f"L = {L}", path)) as spool:
        enumeration = Enumeration(L, spool, runner, report)
        for _, rows in enumeration.chunks():
            least = np.abs(rows[:, 1:].astype("f4") @ corners).min(axis=1).astype(int)
            squares = (rows[:, 1:].astype(int) ** 2).sum(axis=1)
            halves += int(((least * rows[:, 0] >= 2 * squares) & (squares > 0)).sum())
        return [0, len(enumeration), halves]
