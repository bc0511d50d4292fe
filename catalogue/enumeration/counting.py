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
from ..work.spool import Spool
from ..work.work_file import with_work_file, work_folder
from . import costs
from .chunks import is_compiled
from .stages import LARGE_L, Tally, Walk

METHODS = ("solver", "tree")
# From this L on, a count saves its work.
_LONG_L = 9
# A count of more points than this takes more than a few minutes, and must be confirmed.
_MANY_POINTS = {"solver": 5e7, "tree": 1e6}
# A wider sample of ten or more qubits takes hours, and must be confirmed likewise.
_WIDEST_SAMPLE = 200_000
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
    """The number of critical points of L qubits, as a named tuple.

    `interval` and `threshold_interval` are 95% confidence intervals, or None if the count is exact.
    `threshold_points` is the number of points β for which exactly half of the 2^L vertices
    v = (±1/2, …, ±1/2) satisfy v·β ≥ |β|². Their total is published up to L = 10 (OEIS A001532).
    `nodes` is the number of nodes in the tree search, and is 0 for the solver.

    Two attributes are not items of the tuple. `max_entropy` is the upper bound on the entropy, if
    one was given. The solver also gives `ranks`, the number of points for each rank of the face.
    The face of β is the set of vertices with v·β = |β|², and its rank is the dimension of their
    linear span.
    """

    max_entropy: Fraction | None = None
    ranks: dict[int, int] | None = None

    @property
    def method(self) -> str:
        """How the number was obtained: "solver", "tree" or "sample"."""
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
    """Count the critical points of L qubits, or estimate their number, without a database.

    Args:
        L: The number of qubits, up to 10 for the solver and 11 for the tree search.
        max_entropy: Count only the points whose linear entropy is at most this value.
        method: "solver", the algorithm that builds the catalogue and the default up to L = 10, or
            "tree", an independent tree search that is much slower but needs almost no disk space.
        sample: Estimate the number from a random part of the tree search, with about this many
            nodes on each level of the tree.
        seed: The random seed of the sample.
        jobs: The number of local worker processes. The default is one for each core.
        scheduler: The address of a Dask scheduler, whose workers replace the local processes.
        confirm: Must be true to start a count or a sample for L ≥ 10 that may take hours.
        work_dir: The folder in which an exact count saves its progress, so that the same call
            resumes an interrupted count.
        progress: Called with a named tuple of `L`, `stage`, `done` and `total`.
        notify: Called with each message about the cost of a long count, and with each warning.

    >>> count(6).points, count(6, max_entropy="1/4").points
    (118, 5)
    """
    width = read_count(sample, "The sample size", 1)
    L = read_qubit_count(L, MAX_TREE_L, "the arithmetic of the tree search would not be exact")
    highest = read_max_entropy(max_entropy)
    method = _read_method(method, L, width)
    if not confirm and (width is None or width > _WIDEST_SAMPLE):
        _refuse_if_long(L, highest, method, width)
    is_sampled = width is not None and L >= _LEAST_SAMPLED_L
    if method == "tree" and L >= _LONG_L:
        require_compiler(f"{'Sampling' if is_sampled else 'The tree search'} for L = {L}")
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
        raise InputError(
            "--sample cannot be combined with --method solver, because a sample is drawn from the "
            "tree search. Omit one of the two options."
        )
    if method == "solver" and L > MAX_SOLVER_L:
        raise InputError(
            f"The solver can count only up to L = {MAX_SOLVER_L}, not {L}. Use --method tree."
        )
    return method


def _refuse_if_long(L: int, max_entropy: Fraction | None, method: str, width: int | None) -> None:
    points = costs.expected_points(max_entropy)
    if L > MAX_SOLVER_L or (L > MAX_L and points > _MANY_POINTS[method]):
        time = "years" if L > MAX_SOLVER_L else "days" if method == "tree" else "hours"
        part = "" if L > MAX_SOLVER_L else ", or a low --max-entropy to count only some points"
        task = f"A sample of {width:,} nodes per level" if width else "An exact count"
        start = "start it" if width else "print its expected cost and start it"
        raise InputError(
            f"{task} for L = {L} can take {'up to ' if width else ''}{time} of CPU time. Add "
            f"--confirm to {start}. Alternatively, use --sample 20000 for an estimate{part}."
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
            self.notify(f"{cost} If the count is interrupted, the same command resumes it.")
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
        self.notify(f"{cost} If the count is interrupted, the same command resumes it.")
        costs.check_disk(points, path)
        if is_compiled(self.L):
            compiled.prepare(self.L, self.notify)
        else:
            self.notify(
                f"{why_no_compiler()} With Numba, this count would be several times as fast."
            )

    def _prepare_tree(self, is_thinned: bool) -> None:
        if self.L >= tree.LEAST_COMPILED_L and (reason := why_no_compiler()):
            self.notify(f"{reason} Without Numba, the tree search is about a hundred times slower.")
        tree.prepare(self.L, is_thinned, self.notify)

    def _saving(self, name: str, job: Callable[[Path | None], T]) -> T:
        """Run a job with a work file if it is long, or if a folder for one was given."""
        if self.L < _LONG_L and self.work_dir is None:
            return job(None)
        bound = "" if self.bound == NormBound() else "-{}-{}-{}".format(*self.bound)
        path = work_folder(self.work_dir) / f"critdb-{name}{bound}.work{self.L}"
        return with_work_file(path, job, self.notify)
