"""The tree of up-sets: exact counts, how often a sample's interval is right, and L = 10."""

import argparse
import time

import critdb
from critdb.proof.thresholds import PUBLISHED

from .measure import Targets

POINTS = {1: 1, 2: 2, 3: 4, 4: 9, 5: 25, 6: 118, 7: 1107, 8: 32_221, 9: 3_687_507}
PARTS = ("exact", "intervals", "ten")


def exact(targets: Targets) -> None:
    for L, known in POINTS.items():
        start = time.perf_counter()
        found = critdb.count(L, jobs=2)
        elapsed = time.perf_counter() - start
        assert (found.points, found.threshold_points) == (known, PUBLISHED[L][0]), found
        print(f"L = {L}: {found.points:,} points, {found.nodes:,} nodes, {elapsed:.1f} s")
    print(f"one core's time for a node: {2e6 * elapsed / found.nodes:.2f} µs")
    targets.at_most("the exact count for L = 9", elapsed, 480, "s")


def intervals(targets: Targets) -> None:
    for L in (8, 9):
        found = [critdb.count(L, sample=500, seed=seed, jobs=1).interval for seed in range(40)]
        held = sum(low <= POINTS[L] <= high for low, high in found)
        targets.at_least(f"intervals of 40 that hold the count for L = {L}", held, 35, "")


def ten(targets: Targets) -> None:
    start = time.perf_counter()
    found = critdb.count(10, sample=40_000, jobs=2)
    print(found)
    targets.at_most("a sample for L = 10", time.perf_counter() - start, 900, "s")
    targets.at_most("half its interval", 100 * (found.interval[1] / found.points - 1), 3, "%")
    low, high = found.threshold_interval
    targets.at_least(
        "it holds the published threshold count", low <= PUBLISHED[10][0] <= high, 1, ""
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append")
    only, targets = parser.parse_args().only, Targets()
    for part in (exact, intervals, ten):
        if not only or part.__name__ in only:
            part(targets)
    targets.exit()


if __name__ == "__main__":
    main()
