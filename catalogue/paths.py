"""Paths as users give them."""

import os
from pathlib import Path


def expanded(path: str | os.PathLike[str]) -> Path:
    """With ~ for the home folder. Unlike Path.expanduser, it leaves ~x.csv as a file's name."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def work_folder(given: str | os.PathLike[str] | None) -> Path:
    """Where to save work for resuming: by default, the user's cache folder."""
    from platformdirs import user_cache_dir

    return expanded(user_cache_dir("critdb") if given is None else given)
