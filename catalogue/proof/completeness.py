"""Looking for points that a catalogue lacks."""

from collections.abc import Iterator

import numpy as np

from ..beta import HALF, Beta, label_of
from ..solver.least_norm import least_norm_point
from ..work.progress import Progress, Report
from ..work.runners import Runner
from .antichains import blockings, falling_points

PROBES = 100_000
_PROBES_IN_CHUNK = 500


class SecondEnumeration:
    """The labels for each L. Points with zeros are smaller points padded, so L shares work."""

    def __init__(self, runner: Runner, report: Report) -> None:
        self._runner, self._report = runner, report
        self._positive: list[set[tuple[int, ...]]] = [{(1,)}]

    def labels(self, L: int) -> set[str]:
        for size in range(len(self._positive), L + 1):
            runner = self._runner if size > 7 else self._runner.for_small_work()
            found: set[tuple[int, ...]] = set()
            chunks = [(sizes,) for sizes in blockings(size)]
            for done, points in enumerate(runner.map(falling_points, chunks), 1):
                found |= points
                self._report(Progress(L, "second enumeration", done, len(chunks)))
            self._positive.append(found)
        labels = {
            f"L{L}.{denominator}.{'-'.join(map(str, numerators + [0] * (L - size)))}"
            for size in range(L + 1)
            for denominator, *numerators in self._positive[size]
        }
        return labels - {label_of(_impossible(L))}


def probed_points(L: int, count: int, seed: int, runner: Runner, report: Report) -> Iterator[Beta]:
    """The least-norm points of seeded random vertex sets. Each must be in the catalogue."""
    starts = range(0, count, _PROBES_IN_CHUNK)
    chunks = ((L, seed, start, min(_PROBES_IN_CHUNK, count - start)) for start in starts)
    for start, points in zip(starts, runner.map(_probe, chunks), strict=True):
        yield from points
        report(Progress(L, "random probes", min(start + _PROBES_IN_CHUNK, count), count))


def _probe(L: int, seed: int, start: int, count: int) -> list[Beta]:
    """Sets are drawn from just above a random hyperplane.

    A uniform set mostly has a point of low rank, and nearly all points have high rank.
    """
    random = np.random.default_rng([abs(seed), start])
    vertices = 2 * (np.arange(2**L)[:, None] >> np.arange(L) & 1) - 1
    points = []
    for _ in range(count):
        heights = vertices @ random.integers(1, 1000, L)
        positive = np.flatnonzero(heights >= 0)
        nearest = positive[np.argsort(heights[positive], kind="stable")]
        layer = nearest[int(len(nearest) * random.random() ** 3) :][: random.integers(L, 8 * L)]
        kets = random.permutation(layer)[: random.integers(L - 1, 2 * L) + 1]
        points.append(tuple(sorted(map(abs, least_norm_point(kets, L)), reverse=True)))
    return [point for point in points if point != _impossible(L)]


def _impossible(L: int) -> Beta:
    return (HALF,) * (L - 1) + (HALF * 0,)
