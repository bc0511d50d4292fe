"""The site on the L = 9 catalogue: 16 clients over loopback, and one whole download."""

import argparse
import http.client
import random
import statistics
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil

import critdb

from .measure import CRITDB, Targets, megabytes, sampled

CLIENTS = 16
REQUESTS_EACH = 150
SEARCHES = (
    "",
    "L=9",
    "L=9&genuine=true",
    "L=9&class=partly-separable",
    "L=9&sort=dimension&descending=true",
    "L=3..9&class=dicke",
    "L=9&min_entropy={}",
    "min_entropy={}&max_entropy=0.4999&sort=entropy",
)


def client(port: int, labels: list[str], seed: int) -> list[tuple[str, float, int]]:
    """Point pages and first result pages in turn, with no pause between them."""
    chance, results = random.Random(seed), []
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    for number in range(REQUESTS_EACH):
        search = chance.choice(SEARCHES).format(f"{chance.uniform(0.49, 0.4998):.6f}")
        kind = ("point pages", "result pages")[(number + seed) % 2]
        path = f"/points/{chance.choice(labels)}" if kind == "point pages" else f"/points?{search}"
        start = time.perf_counter()
        connection.request("GET", path)
        response = connection.getresponse()
        response.read()
        results.append((kind, 1000 * (time.perf_counter() - start), response.status))
    return results


def download(port: int) -> int:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    connection.request("GET", "/download/points.csv?L=9")
    return sum(
        block.count(b"\n") for block in iter(partial(connection.getresponse().read, 2**20), b"")
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", required=True)
    db, targets = parser.parse_args().db, Targets()
    with critdb.Catalogue(db) as catalogue:
        entropies = random.Random(0).sample(list(catalogue.entropies(L=9)[9]), 500)
        labels = [next(catalogue.query(L=9, entropy=e, limit=1)).label for e in entropies]
        rows = catalogue.count(L=9)
    command = [CRITDB, "serve", "--port", "0", "--db", db]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            port = int(server.stderr.readline().rpartition(":")[2].strip("/\n"))
            with ThreadPoolExecutor(CLIENTS) as pool:
                runs = pool.map(partial(client, port, labels), range(CLIENTS))
            results = [result for run in runs for result in run]
            with sampled(lambda: megabytes([psutil.Process(server.pid)])) as memory:
                lines = download(port)
        finally:
            server.terminate()
    for kind in ("point pages", "result pages"):
        times = [milliseconds for each, milliseconds, _ in results if each == kind]
        targets.at_most(
            f"95th percentile, {kind}", statistics.quantiles(times, n=20)[-1], 200, "ms"
        )
    targets.at_most(
        f"errors in {len(results):,} requests", sum(r[2] != 200 for r in results), 0, ""
    )
    targets.at_least("rows downloaded", lines - 1, rows, "")
    targets.at_most(
        f"growth of the server from {memory[0]:.0f} MB", max(memory) - memory[0], 30, "MB"
    )
    targets.exit()


if __name__ == "__main__":
    main()
