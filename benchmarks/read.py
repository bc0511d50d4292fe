"""Queries, an export and the proof, as whole processes on the L = 9 catalogue."""

import argparse
import csv
import os
import time
from functools import partial
from itertools import islice, product
from pathlib import Path
from statistics import median

import critdb
from critdb.points.filters import SORT_KEYS
from critdb.store.connection import Database
from critdb.store.keys import IDS_PER_L
from critdb.store.location import Location

from .measure import Targets, children, import_seconds, megabytes, sampled, seconds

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
BY_CLASS = ("--depth 3", "--depth 7", "--depth 8", "--depth 9", "--dimension 260")
BY_CLASS += ("--dimension 1..250", "--dimension 200..300 --genuine", "--class {} --class W")
SIX = "L6.58.12-9-3-3-3-3"
CSV_ENTROPY = "0.4995"


def page_milliseconds(catalogue: critdb.Catalogue, sort: str, after: str) -> float:
    start = time.perf_counter()
    for _ in range(20):
        list(catalogue.query(L=9, sort=sort, after=after, limit=50))
    return (time.perf_counter() - start) / 20 * 1000


def commands(targets: Targets, db: str, label: str) -> None:
    """Each ratio has a baseline of its own, taken just before."""
    ratios = []
    for filters, sort in product(FILTERS, SORT_KEYS):
        if sort == "L":
            base = import_seconds(db)
        words = f"{filters} --sort {sort} {'--descending' if len(ratios) % 3 else ''}".split()
        ratios.append((seconds("query", *words, "--db", db) / base, words))
    print(f"the bare import takes {base:.2f} s")
    targets.at_most("show", seconds("show", label, "--db", db, repeats=3) / base, 2, "imports")
    targets.at_most(f"median of {len(ratios)} queries", median(r for r, _ in ratios), 2, "imports")
    slowest = max(ratios)[1]
    again = seconds("query", *slowest, "--db", db, repeats=3) / import_seconds(db)
    targets.at_most(f"slowest: {' '.join(slowest)}", again, 2.5, "imports")


def classes_and_polytopes(targets: Targets, db: str, label: str) -> None:
    timed = partial(seconds, "query", "--L", "9", "--db", db)
    for filters in BY_CLASS:
        words = filters.format(label).split()
        ratio = timed(*words, repeats=2) / timed(repeats=2)
        targets.at_most(f"first page, {filters}", ratio, 2, "pages")
    slowest = max(timed("--count", *filters.format(label).split()) for filters in BY_CLASS)
    targets.at_most("the slowest of their counts", slowest, 5, "s")
    for limit, *command in (
        (3, "show", SIX),
        (3, "query", "--above", SIX),
        (3, "exclude", "--eigenvalues", "0.9,0.8,0.8,0.7,0.6,0.55"),
        (15, "export", "--L", "6", "--table", "polytopes"),
    ):
        targets.at_most(" ".join(command), seconds(*command, "--db", db), limit, "s")


def export(targets: Targets, db: str) -> None:
    """The baseline is the same rows, as they are stored, through the `csv` module."""
    with critdb.Catalogue(db) as catalogue:
        rows = catalogue.count(L=9, min_entropy=CSV_ENTROPY)
        first = 9 * IDS_PER_L + catalogue.count(L=9) - rows
    start = time.perf_counter()
    with Database(Location.read(db)).reading() as connection, Path(os.devnull).open("w") as file:
        stored = connection.exec_driver_sql(f"SELECT * FROM catalogue WHERE id >= {first}")
        csv.writer(file).writerows(stored)
    base = time.perf_counter() - start
    with sampled(lambda: megabytes(children())) as memory:
        elapsed = seconds("export", "--L", "9", "--min-entropy", CSV_ENTROPY, "--db", db)
    targets.at_most(
        f"CSV, {rows / elapsed:,.0f} of {rows:,} rows a second", elapsed / base, 3, "dumps"
    )
    targets.at_most("its peak memory", max(memory), 300, "MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", required=True)
    parser.add_argument("--skip-verify", action="store_true")
    options = parser.parse_args()
    db, targets = options.db, Targets()
    with critdb.Catalogue(db) as catalogue:
        for sort, descending in product(("L", "dimension"), (False, True)):
            found = catalogue.query(L=9, sort=sort, descending=descending)
            label = next(islice(found, 999, None)).label
            cost = page_milliseconds(catalogue, sort, label)
            end = "end" if descending else "start"
            print(f"a page by {sort}, 1,000 rows from the {end}: {cost:.1f} ms")
    commands(targets, db, label)
    classes_and_polytopes(targets, db, label)
    export(targets, db)
    if not options.skip_verify:
        targets.at_most("verify --complete", seconds("verify", "--complete", "--db", db), 600, "s")
    targets.exit()


if __name__ == "__main__":
    main()
