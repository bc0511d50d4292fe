"""Any state with no database: its class, its family, its filters, and comparing two."""

import argparse
import statistics
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

import critdb
from tests.states import samples
from tests.states.samples import disguised

from .measure import Targets

Random = np.random.Generator
catalogue = critdb.Catalogue("absent.sqlite")


def timed(times: list[float], function: Callable[..., Any], *arguments: Any) -> Any:
    start = time.perf_counter()
    result = function(*arguments)
    times.append(time.perf_counter() - start)
    return result


def witnesses(random: Random, targets: Targets, share: float) -> None:
    points = [p for L in range(1, 8) for p in critdb.solve(L) if random.random() < share]
    points += random.choice(critdb.solve(8), int(1000 * share), replace=False).tolist()
    misses = 0
    for point in points:
        state, beta = samples.member_of(random, point)
        misses += catalogue.classify(point.witness.to_numpy()).point != point
        misses += catalogue.classify(state).beta != beta
    targets.at_most(f"undecided or wrong, of {2 * len(points):,} witnesses", misses, 0, "")


def large(random: Random, targets: Targets, share: float) -> None:
    misses, times = 0, {L: [] for L in range(9, 17)}
    for L in times:
        named = {"GHZ": samples.of_kets(f"{'0' * L} {'1' * L}"), "W": samples.dicke(L, 1)}
        named |= {f"Dicke{k}": samples.dicke(L, k) for k in {2, (L - 1) // 2}}
        for name, state in named.items():
            for given in (state, disguised(random, state)):
                point = timed(times[L], catalogue.classify, given).point
                misses += point is None or point.name != name
    targets.at_most("undecided or wrong, of 64 GHZ, W and Dicke states", misses, 0, "")
    targets.at_most("the slowest at 16 qubits", max(times[16]), 5, "s")
    pairs = []
    for L in (10, 12) * int(100 * share):
        state = samples.sparse(random, L)
        both = (state, disguised(random, state))
        pairs.append([timed(times[L], catalogue.classify, given).beta for given in both])
    decided = [pair for pair in pairs if None not in pair]
    for name, found in zip(("plain", "disguised"), zip(*pairs, strict=True), strict=True):
        rate = 100 * (1 - found.count(None) / len(found))
        targets.at_least(f"sparse states of 10 and 12 qubits decided, {name}", rate, 95, "%")
    targets.at_most("of which the two answers differ", sum(a != b for a, b in decided), 0, "")
    targets.at_most("the median at 12 qubits", statistics.median(times[12]), 0.2, "s")


def families(random: Random, targets: Targets, share: float) -> None:
    outcomes = Counter(
        {name: "named", None: "null"}.get(catalogue.classify(state).family, "misnamed")
        for _ in range(int(200 * share))
        for name, state in samples.disguised_families(random)
    )
    print(f"families: {dict(outcomes)}")
    targets.at_most("misnamed families", outcomes["misnamed"], 0, "")


def comparing(random: Random, targets: Targets, share: float) -> None:
    points = {L: critdb.solve(L) for L in range(3, 9)}
    for verdict, kinds, make, goal in (
        ("equivalent", samples.EQUIVALENT, samples.equivalent_pair, 99),
        ("inequivalent", samples.INEQUIVALENT, samples.inequivalent_pair, 95),
    ):
        times: list[float] = []
        found = Counter(
            (kind, timed(times, catalogue.compare, *make(random, kind, points)).verdict)
            for kind in kinds * int(1000 * share / len(kinds))
        )
        right, open_ = (sum(found[kind, v] for kind in kinds) for v in (verdict, "undecided"))
        print("undecided:", {kind: found[kind, "undecided"] for kind in kinds})
        targets.at_most(
            f"wrong, of {len(times):,} {verdict} pairs", len(times) - right - open_, 0, ""
        )
        targets.at_least("decided", 100 * right / len(times), goal, "%")
        targets.at_most("median", statistics.median(times), 0.1, "s")


PARTS = {part.__name__: part for part in (witnesses, large, families, comparing)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--share", type=float, default=1, help="run this share of the cases")
    options, targets = parser.parse_args(), Targets()
    for name in options.only or PARTS:
        PARTS[name](np.random.default_rng(options.seed), targets, options.share)
    targets.exit()


if __name__ == "__main__":
    main()
