"""That the build, queries and exports are no slower than an earlier release, in one run."""

import argparse
import hashlib
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

from .measure import Targets, seconds

NOISE = 1.15
NEARLY_MIXED = "0.52,0.515,0.51,0.51,0.508,0.505,0.503,0.502,0.501"


def export(program: str, format: str, db: str) -> tuple[float, str]:
    """The time that an export takes, and a digest of its bytes."""
    start = time.perf_counter()
    command = [program, "export", "--format", format, "--db", db]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        digest = hashlib.file_digest(process.stdout, "sha256").hexdigest()
    assert process.returncode == 0
    return time.perf_counter() - start, digest


def compare(targets: Targets, what: str, old: float, new: float) -> None:
    targets.at_most(f"{what}: {old:.2f} s, now {new:.2f} s", new / old, NOISE, "times")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", required=True, help="the `critdb` program of that release")
    parser.add_argument("--ours", required=True, help="this version's, installed in the same way")
    parser.add_argument("--folder", required=True, help="an empty one, for the two catalogues")
    options, targets = parser.parse_args(), Targets()
    dbs = {
        options.release: f"{options.folder}/release.sqlite",
        options.ours: f"{options.folder}/new.sqlite",
    }
    for repeats, *command in (
        (1, "build", "--max-L", "6"),
        (1, "build", "--max-L", "9", "--jobs", "2"),
        (9, "query", "--L", "9"),
        (9, "query", "--L", "5"),
        (3, "exclude", "--eigenvalues", NEARLY_MIXED),
    ):
        turns = [
            [seconds(*command, "--db", db, program=p) for p, db in dbs.items()]
            for _ in range(repeats)
        ]
        compare(targets, " ".join(command[:3])[:24], *map(median, zip(*turns, strict=True)))
    ours = []
    for format in ("csv", "jsonl"):
        # Each runs on one core, so side by side they meet the same noise.
        with ThreadPoolExecutor() as pool:
            (old, theirs), (new, digest) = pool.map(export, dbs, [format] * 2, dbs.values())
        compare(targets, format, old, new)
        targets.at_least("the same bytes", digest == theirs, 1, "")
        ours.append(new)
    targets.at_most("JSON Lines against CSV", ours[1] / ours[0], 1.5, "times")
    targets.exit()


if __name__ == "__main__":
    main()
