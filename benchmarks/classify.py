"""Classification: every witness up to L = 7, 1,000 of L = 8, and 1,000 sparse random states."""

import argparse
import statistics
import time
import timeit
from collections import defaultdict
from typing import Any

import numpy as np

import critdb
from tests.states.samples import disguised, member_of, sparse

from .measure import Targets, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", required=True, help="a catalogue up to L = 8 or more")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    random, targets = np.random.default_rng(options.seed), Targets()
    catalogue = critdb.Catalogue(options.db)
    times = defaultdict(list)

    def beta_of(state: Any, kind: str) -> Any:
        start = time.perf_counter()
        beta = catalogue.classify(state).beta
        times[kind].append(1000 * (time.perf_counter() - start))
        return beta

    eight = list(catalogue.query(L=8))
    chosen = random.choice(len(eight), 1000, replace=False)
    points = [*catalogue.query(L="1..7"), *(eight[index] for index in chosen)]
    misses = 0
    for point in points:
        state, beta = member_of(random, point)
        misses += beta_of(point.witness.to_numpy(), "plain witnesses") != point.beta
        misses += beta_of(state, f"disguised witnesses, L = {point.L}") != beta
    targets.at_most(f"undecided or wrong, of {2 * len(points):,} witnesses", misses, 0, "")

    states = [sparse(random) for _ in range(1000)]
    pairs = [
        (beta_of(s, "sparse"), beta_of(disguised(random, s), "sparse, disguised")) for s in states
    ]
    decided = [pair for pair in pairs if None not in pair]
    targets.at_least("sparse states decided both ways", len(decided) / 10, 99, "%")
    targets.at_most("of which the two answers differ", sum(a != b for a, b in decided), 0, "")

    matrix = random.normal(size=(256, 512)).view(complex)
    base = 1000 * statistics.median(
        timeit.repeat(lambda: np.linalg.svd(matrix), number=1, repeat=20)
    )
    for kind, values in times.items():
        own = statistics.median(values)
        targets.at_most(f"median, {kind}: {own:.0f} ms", own / base, 1, "SVDs")
    text = str(member_of(random, points[-1])[0].tolist())
    for name, state in (("W", "|001> + |010> + |100>"), ("256 amplitudes", text)):
        elapsed = seconds("classify", state, "--db", options.db, repeats=5)
        targets.at_most(f"the command, {name}", elapsed, 1.5, "s")
    targets.exit()


if __name__ == "__main__":
    main()
