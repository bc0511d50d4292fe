"""A new user's first commands, from a wheel in a new virtual environment."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from .measure import Targets, import_seconds, seconds


def main() -> None:
    targets = Targets()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        source = Path(__file__).parent.parent
        subprocess.run([f"{folder}/bin/pip", "install", "-qq", source], check=True)
        timed = partial(seconds, program=f"{folder}/bin/critdb")
        six, eight = ("--db", f"{folder}/6.sqlite"), ("--db", f"{folder}/8.sqlite")
        targets.at_most("first build --max-L 6", timed("build", "--max-L", "6", *six), 2, "s")
        targets.at_most("build --max-L 8", timed("build", "--max-L", "8", *eight), 10, "s")
        query = timed("query", "--L", "8", "--min-entropy", "9/20", *eight, repeats=5)
        targets.at_most("query --L 8 --min-entropy 9/20", query / import_seconds(), 2, "imports")
    targets.exit()


if __name__ == "__main__":
    main()
