"""Paths as users give them."""

import os
from pathlib import Path


def expanded(path: str | os.PathLike[str]) -> Path:
    """With ~ for the home folder. Unlike Path.expanduser, it leaves ~x.csv as a file's name."""
    return Path(os.path.expanduser(path))  # noqa: PTH111
