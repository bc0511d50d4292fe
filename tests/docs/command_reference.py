"""Prints docs/commands.md, from the commands' own help."""

import os

from critdb.cli.main import COMMANDS
from tests.helpers import run

INTRODUCTION = """# Commands

This page is written by `make docs`, from `--help`.

Results go to standard output, and messages to standard error. The exit status is 0 for success, an
empty result included, 1 for a failure and 2 for wrong usage. Numbers are read exactly, names ignore
letter case, and `--L` may be `--l`.
"""


def reference():
    environment = os.environ | {"COLUMNS": "80"}
    helps = {name: run(name, "--help", env=environment).stdout for name in COMMANDS}
    return INTRODUCTION + "".join(f"\n## {n}\n\n```text\n{text}```\n" for n, text in helps.items())


if __name__ == "__main__":
    print(reference(), end="")
