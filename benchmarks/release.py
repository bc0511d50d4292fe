"""The slow corners of L = 9, beside an earlier release in the same run."""

import argparse
import hashlib
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from .measure import CRITDB, Targets, seconds

NEARLY_MIXED = "0.52,0.515,0.51,0.51,0.508,0.505,0.503,0.502,0.501"


def export(program: str, format: str, db: str) -> tuple[float, str]:
    """The time that an export takes, and a digest of its bytes."""
    start = time.perf_counter()
    command = [program, "export", "--format", format, "--db", db]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        digest = hashlib.file_digest(process.stdout, "sha256").hexdigest()
    assert process.returncode == 0
    return time.perf_counter() - start, digest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", required=True, help="the `critdb` program of that release")
    release, targets = parser.parse_args().release, Targets()
    with TemporaryDirectory() as folder:
        dbs = {release: f"{folder}/release.sqlite", CRITDB: f"{folder}/new.sqlite"}
        figure = str(Path(folder, "polytope.pdf"))
        for target, *command in (
            (1.4, "build", "--max-L", "9", "--jobs", "2"),
            (6, "exclude", "--eigenvalues", NEARLY_MIXED),
            (6, "plot", "polytope", "--L", "9", "-o", figure),
        ):
            old, new = (seconds(*command, "--db", db, program=name) for name, db in dbs.items())
            targets.at_least(
                f"{command[0]}: {old:.1f} s, now {new:.1f} s", old / new, target, "times"
            )
        (csv, ours), (jsonl, lines) = (export(CRITDB, f, dbs[CRITDB]) for f in ("csv", "jsonl"))
        targets.at_most(f"JSON Lines {jsonl:.0f} s, CSV {csv:.0f} s", jsonl / csv, 1.5, "times")
        theirs = [export(release, format, dbs[release])[1] for format in ("csv", "jsonl")]
        targets.at_least(
            "exports with the same bytes", (ours == theirs[0]) + (lines == theirs[1]), 2, ""
        )
    targets.exit()


if __name__ == "__main__":
    main()
