"""The walk over balanced flats, rank by rank, as a series of resumable maps."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import cache, partial

import numpy as np

from ..basics.progress import Progress, Report, silent
from ..solver.bounds import check_solvable
from ..work.runners import Runner
from ..work.spool import Parts, Rows, Spool
from . import chunks

# Below this L a whole enumeration takes less time than starting workers or saving work.
LARGE_L = 8

# Rows in a chunk, so that each takes a fraction of a second and tens of megabytes. Saved work
# is numbered by chunk and dealt by hash, so a change to either needs a new version of critdb.
_PARENTS = 16_000
_CANDIDATES = 400_000
_POINTS = 60_000

_ORDERED = "ordering"


class Enumeration:
    """Every point for L qubits, as rows of a denominator and numerators in catalogue order."""

    def __init__(self, L: int, spool: Spool, runner: Runner, report: Report = silent) -> None:
        self.L = check_solvable(L)
        self._spool, self._runner, self._report = spool, runner, report
        if not spool.is_finished(_ORDERED):
            self._walk()
        self._sizes = spool.sizes(_ORDERED)

    def __len__(self) -> int:
        return sum(self._sizes.values())

    def chunks(self, skip: int = 0) -> Iterator[tuple[int, Rows]]:
        """The rows from position `skip` on, in chunks that split no entropy, with positions."""
        end = 0
        for part, size in self._sizes.items():
            start, end = end, end + size
            if end > skip:
                first = max(start, skip)
                yield first, self._spool.read(_ORDERED, part, part)[0][first - start :]

    def _walk(self) -> None:
        L, flats = self.L, "rank 1"
        self._seed(flats, [(0, np.array([[2**L - 1]], np.int16))])
        self._seed("origin", [(2**15, np.array([[1] + [0] * L], np.int16))])
        feet = ["origin"]
        for rank in range(1, max(L, 2)):
            feet.append(f"rank {rank}: feet")
            self._map(feet[-1], partial(chunks.feet, L=L), [flats], _CANDIDATES, keep=True)
            grown, sifted = f"rank {rank + 1}: growing", f"rank {rank + 1}: sifting"
            if rank < L - 1:
                # A flat has about twice as many children as one of the next rank.
                parents = _PARENTS >> (L - 2 - rank)
                self._map(grown, partial(chunks.grow, L=L, rank=rank), [flats], parents)
                self._map(sifted, partial(chunks.sift, L=L), [grown], _CANDIDATES)
            elif L > 1:
                self._map(grown, partial(chunks.grow_hyperplanes, L=L), [flats], _PARENTS)
                self._map(sifted, partial(chunks.sift_hyperplanes, L=L), [grown], _CANDIDATES)
                feet.append(sifted)
            flats = sifted
        self._map(_ORDERED, partial(chunks.order, L=L), feet, _POINTS)
        self._spool.shrink()

    def _seed(self, stage: str, parts: Parts) -> None:
        if not self._spool.saved_chunks(stage):
            self._spool.save(stage, 0, parts)

    def _map(
        self,
        stage: str,
        function: Callable[[list[Rows]], Parts],
        sources: Sequence[str],
        rows: int,
        keep: bool = False,
    ) -> None:
        """Run a stage's unsaved chunks, and then free its sources unless they are to be kept."""
        spool = self._spool
        if not spool.is_finished(stage):
            sizes: Counter[int] = Counter()
            for source in sources:
                sizes.update(spool.sizes(source))
            # Smaller jobs get smaller chunks, so that they too spread over the workers.
            ranges = _ranges(sizes, rows if self.L > LARGE_L else rows // 5)
            saved = spool.saved_chunks(stage)
            numbers = [number for number in range(len(ranges)) if number not in saved]
            inputs = (
                ([piece for source in sources for piece in spool.read(source, *ranges[number])],)
                for number in numbers
            )
            for number, parts in zip(numbers, self._runner.map(function, inputs), strict=True):
                spool.save(stage, number, parts)
                saved.add(number)
                self._report(Progress(self.L, stage, len(saved), len(ranges)))
            spool.finish(stage)
        for source in () if keep else sources:
            spool.forget(source)


def _ranges(sizes: Counter[int], rows: int) -> list[tuple[int, int]]:
    """Runs of consecutive parts with at most `rows` rows, or else of one part."""
    ranges: list[tuple[int, int]] = []
    left = 0
    for part, size in sorted(sizes.items()):
        if size > left:
            ranges.append((part, part))
            left = rows
        ranges[-1] = (ranges[-1][0], part)
        left -= size
    return ranges


@cache
def small_enumeration(L: int) -> Rows:
    """All the rows for an L that fits in memory, computed in this process."""
    with closing(Spool(f"L = {L}")) as spool:
        return np.concatenate([rows for _, rows in Enumeration(L, spool, Runner()).chunks()])
