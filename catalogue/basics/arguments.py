"""Checks on the plain arguments that many functions take."""

import os
import sys
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InputError, quoted, text_of

# More than any list of labels that a user would select, and few enough to refuse at once.
_MOST_ENTRIES = 100_000


def listed(given: Any, what: str, most: int = _MOST_ENTRIES) -> list[Any]:
    """The entries of a collection, which may be endless, or else a list of the one value."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [given]
    if len(entries := list(islice(given, most + 1))) > most:
        raise InputError(f"More than {most:,} {what} were given. Give fewer.")
    return entries


def read_choice(value: str, choices: Iterable[str], what: str) -> str:
    """One of some fixed words, in any letter case and with `-` for `_`."""
    known = {choice.lower(): choice for choice in choices}
    word = text_of(value).strip().lower().replace("-", "_")
    if word not in known:
        raise InputError(
            f"Unknown {what} {quoted(value)}. Choose from {', '.join(known.values())}."
        )
    return known[word]


def read_count(value: int | None, what: str, least: int) -> int | None:
    if value is not None and not (hasattr(value, "__index__") and value >= least):
        raise InputError(f"{what} must be an integer of at least {least}, not {quoted(value)}.")
    return None if value is None else min(int(value), sys.maxsize)


def read_qubit_count(L: object, most: int, reason: str) -> int:
    """`reason` says what would go wrong beyond `most`."""
    if isinstance(L, bool) or not hasattr(L, "__index__") or L.__index__() < 1:
        raise InputError(f"L must be an integer from 1 to {most}, not {quoted(L)}.")
    if L.__index__() > most:
        raise InputError(
            f"L = {text_of(L)} is beyond the supported limit: {reason}. "
            f"Choose an L from 1 to {most}."
        )
    return int(L.__index__())


def expanded(path: str | os.PathLike[str]) -> Path:
    """With ~ for the home folder. Unlike Path.expanduser, it leaves ~x.csv as a file's name."""
    return Path(os.path.expanduser(path))  # noqa: PTH111
