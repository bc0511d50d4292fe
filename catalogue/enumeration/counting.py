"""The number of points, counted or estimated, with no database."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import ceil, floor
from pathlib import Path
from typing import Any, NamedTuple

from ..basics.arguments import read_choice, read_count, read_qubit_count
from ..basics.compatibility import public
from ..basics.compiler import require_compiler, why_no_compiler
from ..basics.plain import plain
from ..basics.progress import Notify, Report, silent
from ..basics.rationals import Number
from ..errors import InputError
from ..solver import compiled
from ..solver.bounds import MAX_L, MAX_SOLVER_L, MAX_TREE_L
from ..solver.feet import NormBound, read_max_entropy
from ..tree import walk as tree
from ..tree.sampling import Estimate, sample
from ..tree.whole_count import tree_cost, tree_totals
from ..work.choice import open_runner
from ..work.runners import Runner, T
from ..work.spool import Spool, with_work_file, work_folder
from . import costs
from .chunks import is_compiled
from .stages import LARGE_L, Tally, Walk

METHODS = ("solver", "tree")
# From this L on, a count saves its work.
_LONG_L = 9
# A count of more points than this takes more than a few minutes, and must be confirmed.
_MANY_POINTS = {"solver": 5e7, "tree": 1e6}
# A smaller tree has too few nodes to sample.
_LEAST_SAMPLED_L = 4


class _Fields(NamedTuple):
    L: int
    points: int
    exact: bool
    interval: tuple[int, int] | None
    threshold_points: int
    threshold_interval: tuple[int, int] | None
    nodes: int


@public
class Count(_Fields):
    """A named tuple, in which `interval` is for 95%, and None if the count is exact.

    `threshold_points` are those for which half of the cube has v·β ≥ |β|². Their number is
    published up to L = 10. `nodes` are those of the tree, of which the solver has none.

    Two attributes are not items of the tuple. `max_entropy` is the bound, if there was one. The
    solver also gives `ranks`: for each rank, the number of points whose face has that rank.
    """

    max_entropy: Fraction | None = None
    ranks: dict[int, int] | None = None

    @property
    def method(self) -> str:
        """One of solver, tree and sample."""
        if not self.exact:
            return "sample"
        is_tree = self.nodes > 0 or (self.L == 1 and self.ranks is None)
        return "tree" if is_tree else "solver"

    def to_dict(self) -> dict[str, Any]:
        further = {"method": self.method, "max_entropy": plain(self.max_entropy)}
        return self._asdict() | further | {"ranks": self.ranks}


def count(
    L: int,
    *,
    max_entropy: Number | None = None,
    method: str | None = None,
    sample: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    confirm: bool = False,
    work_dir: str | Path | None = None,
    progress: Report = silent,
    notify: Notify = silent,
) -> Count:
    """The number of points for L qubits.

    Args:
        L: The number of qubits, up to 10 for the solver and 11 for the tree.
        max_entropy: Count only the points up to this entropy, inclusive.
        method: "solver", which is the default and much faster, or "tree", which needs no disk.
        sample: Estimate from about this many nodes on each level of the tree, and do not count.
        seed: The seed of the sample.
        jobs: Local worker processes. The default is one for each core.
        scheduler: The address of a Dask scheduler, to use in place of those.
        confirm: Needed from L = 10 on, for an exact count that takes more than a few minutes.
        work_dir: Where an exact count saves its work, so that the same call resumes it.
        progress: Called with a named tuple of `L`, `stage`, `done` and `total`.
        notify: Called with a sentence on what a long count will cost, and on any trouble.

    >>> count(6).points, count(6, max_entropy="1/4").points
    (118, 5)
    """
    width = read_count(sample, "The sample's width", 1)
    L = read_qubit_count(L, MAX_TREE_L, "the tree's arithmetic would not be exact")
    highest = read_max_entropy(max_entropy)
    method = _read_method(method, L, width)
    if width is None and not confirm:
        _refuse_if_long(L, highest, method)
    is_sampled = width is not None and L >= _LEAST_SAMPLED_L
    if method == "tree" and L >= _LONG_L:
        require_compiler(f"{'Sampling' if is_sampled else 'Counting by the tree'} for L = {L}")
    with open_runner(jobs, scheduler) as pool:
        least_shared_L = LARGE_L if method == "solver" else tree.LEAST_COMPILED_L - 1
        runner = pool if least_shared_L <= L else pool.for_small_work()
        job = _Job(L, highest, runner, work_dir, progress, notify)
        if width is not None and is_sampled:
            found = job.by_sample(width, seed)
        else:
            found = job.by_solver() if method == "solver" else job.by_tree()
    found.max_entropy = highest
    return found


def _read_method(method: str | None, L: int, width: int | None) -> str:
    if method is None:
        return "solver" if width is None and L <= MAX_SOLVER_L else "tree"
    method = read_choice(method, METHODS, "method")
    if method == "solver" and width is not None:
        raise InputError("A sample is drawn from the tree. Drop --method solver, or --sample.")
    if method == "solver" and L > MAX_SOLVER_L:
        raise InputError(f"The solver counts up to L = {MAX_SOLVER_L}. Use --method tree.")
    return method


def _refuse_if_long(L: int, max_entropy: Fraction | None, method: str) -> None:
    points = costs.expected_points(max_entropy)
    if L > MAX_SOLVER_L or (L > MAX_L and points > _MANY_POINTS[method]):
        time = "years" if L > MAX_SOLVER_L else "days" if method == "tree" else "hours"
        raise InputError(
            f"An exact count for L = {L} can take {time} of CPU time. Add --confirm to be told its "
            "cost and start it, a low --max-entropy to count a part, or --sample 2000 to estimate."
        )


@dataclass
class _Job:
    """The checked arguments of a count."""

    L: int
    max_entropy: Fraction | None
    runner: Runner
    work_dir: str | Path | None
    report: Report
    notify: Notify

    @property
    def bound(self) -> NormBound:
        return NormBound.at(self.max_entropy, self.L)

    def by_solver(self) -> Count:
        by_rank, threshold_points = self._saving("solve", self._tally)
        found = Count(self.L, sum(by_rank), True, None, threshold_points, None, nodes=0)
        found.ranks = dict(enumerate(by_rank, 1))
        return found

    def by_tree(self) -> Count:
        if self.L >= _LONG_L:
            self._prepare_tree(is_thinned=True)
            cost = tree_cost(self.L, self.bound, self.runner, self.report)
            self.notify(f"{cost} It resumes if it is interrupted.")
        self._prepare_tree(is_thinned=False)
        totals = partial(tree_totals, self.L, self.max_entropy, self.runner, self.report)
        nodes, points, threshold_points = self._saving("count", totals)
        return Count(self.L, points, True, None, threshold_points, None, nodes)

    def by_sample(self, width: int, seed: int) -> Count:
        def interval(estimate: Estimate) -> tuple[int, int]:
            return floor(estimate.low), ceil(estimate.high)

        self._prepare_tree(is_thinned=True)
        nodes, points, halves, _ = sample(self.L, width, seed, self.runner, self.report, self.bound)
        threshold = round(halves.value), interval(halves)
        return Count(
            self.L, round(points.value), False, interval(points), *threshold, round(nodes.value)
        )

    def _tally(self, path: Path | None) -> Tally:
        if self.L > MAX_L and path is not None:
            self._prepare_solver(path)
        report = costs.as_one_task(self.L, self.report)
        with closing(Spool(f"the totals for L = {self.L}, {self.bound}", path)) as spool:
            return Walk(self.L, spool, self.runner, report, self.max_entropy).tally()

    def _prepare_solver(self, path: Path) -> None:
        points = costs.expected_points(self.max_entropy)
        cost = costs.count_cost(points, self.runner.width(), is_compiled(self.L))
        self.notify(f"{cost} It resumes if it is interrupted.")
        costs.check_disk(points, path)
        if is_compiled(self.L):
            compiled.prepare(self.L, self.notify)
        else:
            self.notify(f"{why_no_compiler()} With it, this count would be several times as fast.")

    def _prepare_tree(self, is_thinned: bool) -> None:
        if self.L >= tree.LEAST_COMPILED_L and (reason := why_no_compiler()):
            self.notify(f"{reason} So this runs in plain Python, about a hundred times as slowly.")
        tree.prepare(self.L, is_thinned, self.notify)

    def _saving(self, name: str, job: Callable[[Path | None], T]) -> T:
        """Run a job with a work file if it is long, or if a folder for one was given."""
        if self.L < _LONG_L and self.work_dir is None:
            return job(None)
        bound = "" if self.bound == NormBound() else "-{}-{}-{}".format(*self.bound)
        path = work_folder(self.work_dir) / f"critdb-{name}{bound}.work{self.L}"
        return with_work_file(path, job, self.notify)
