"""Where a catalogue is, and how to name it without showing a password."""

import os
import re
import shlex
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeAlias

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from ..errors import InputError, quoted

DEFAULT_FILE = "critdb.sqlite"
URL_VARIABLE = "CRITDB_URL"

Target: TypeAlias = "str | os.PathLike[str] | URL | Location | None"

_BAD_URL = (
    "The database URL is malformed. Write it as postgresql://user:password@host:5432/name, "
    "with %40 for an @ in the password, or give the path of an SQLite file."
)


@dataclass(frozen=True)
class Location:
    """`path` is the file for SQLite, and None for PostgreSQL. `shown` is safe to print."""

    url: URL = field(repr=False)
    path: Path | None
    shown: str
    is_default: bool

    def __str__(self) -> str:
        return self.shown

    @classmethod
    def read(cls, target: Target) -> "Location":
        """A path or a URL; else the environment's; else the default file."""
        if isinstance(target, Location):
            return target
        is_default = target is None
        if target is None:
            target = os.environ.get(URL_VARIABLE) or DEFAULT_FILE
        if isinstance(target, str) and re.search(r"://|^postgres\S*:|(^|\s)password\s*=", target):
            target = _parse(target)
        if not isinstance(target, URL):
            return cls._file(os.fspath(target), is_default)
        backend = target.get_backend_name().lower()
        if backend == "sqlite":
            return cls._file(target.database or "", is_default)
        if backend not in ("postgres", "postgresql"):
            raise InputError(f"critdb works with SQLite and PostgreSQL, not {quoted(backend)}.")
        secrets = [key for key in target.query if "password" in key.lower()]
        shown = target.set(drivername="postgresql").difference_update_query(secrets)
        url = target.set(drivername="postgresql+psycopg")
        return cls(url, None, shown.render_as_string(hide_password=True), is_default)

    @classmethod
    def _file(cls, name: str, is_default: bool) -> "Location":
        if name in ("", ":memory:") or "\0" in name:
            raise InputError(
                "The database needs a file name or a URL. "
                "For points with no database, use critdb.solve(L)."
            )
        path = Path(os.path.realpath(os.path.expanduser(name)))  # noqa: PTH111 (never raises)
        return cls(URL.create("sqlite", database=str(path)), path, name, is_default)

    def unnamed(self) -> "Location":
        """The same place, for messages that strangers will read."""
        return replace(self, shown="this site", is_default=True)

    def build_command(self, L: int) -> str:
        option = "" if self.is_default else f" --db {shlex.quote(self.shown)}"
        return f"critdb build --max-L {L}{option}"


def _parse(text: str) -> URL:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InputError(_BAD_URL) from None
    # A bare @ in a password would spill the rest of it into the host or the name.
    if url.password is not None and "@" in f"{url.host}{url.database}":
        raise InputError(_BAD_URL)
    return url
