"""Queries, an export and the proof, as whole processes on the L = 9 catalogue."""

import argparse
import os
import time
from itertools import islice, product

import critdb
from critdb.points.filters import SORT_KEYS

from .measure import Targets, children, megabytes, sampled, seconds

FILTERS = (
    "",
    "--L 9",
    "--L 9 --genuine",
    "--L 9 --not-genuine",
    "--L 9 --class phi --min-entropy 0.499",
    "--class ghz --class Dicke2",
    "--class partly-separable --genuine",
    "--min-entropy 0.495 --max-entropy 0.4951",
    "--L 9 --entropy 1/2",
)


def page_milliseconds(catalogue: critdb.Catalogue, sort: str, after: str) -> float:
    start = time.perf_counter()
    for _ in range(20):
        list(catalogue.query(L=9, sort=sort, after=after, limit=50))
    return (time.perf_counter() - start) / 20 * 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", required=True)
    parser.add_argument("--skip-verify", action="store_true")
    options = parser.parse_args()
    db, targets = ("--db", options.db), Targets()

    with critdb.Catalogue(options.db) as catalogue:
        rows = catalogue.count()
        for sort, descending in product(("L", "dimension"), (False, True)):
            label = next(
                islice(catalogue.query(L=9, sort=sort, descending=descending), 999, None)
            ).label
            cost = page_milliseconds(catalogue, sort, label)
            end = "end" if descending else "start"
            print(f"a page by {sort}, 1,000 rows from the {end}: {cost:.1f} ms")
    targets.at_most("show", seconds("show", label, *db, repeats=5), 0.7, "s")
    queries = [
        f"{filters} --sort {sort} {way}".split()
        for filters, sort, way in product(FILTERS, SORT_KEYS, ("", "--descending"))
    ]
    times = sorted((seconds("query", *words, *db, repeats=3), " ".join(words)) for words in queries)
    targets.at_most(f"median of {len(times)} queries", times[len(times) // 2][0], 0.7, "s")
    targets.at_most(f"slowest: {times[-1][1]}", times[-1][0], 0.7, "s")

    with sampled(lambda: megabytes(children())) as memory:
        elapsed = seconds("export", "--format", "csv", "-o", os.devnull, *db)
    targets.at_least("CSV export", rows / elapsed, 50_000, "rows/s")
    targets.at_most("its peak memory", max(memory), 300, "MB")
    if not options.skip_verify:
        targets.at_most("verify --complete", seconds("verify", "--complete", *db), 600, "s")
    targets.exit()


if __name__ == "__main__":
    main()
