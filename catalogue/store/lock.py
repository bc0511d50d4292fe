"""One build at a time. Both kinds of lock die with the process that holds them."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection, func, select

from ..errors import BuildError, DatabaseError
from .connection import Database
from .location import Location

_ADVISORY_KEY = int.from_bytes(b"critdb")


@contextmanager
def sole_writer(database: Database) -> Iterator[Connection]:
    """A connection for writing, while no other build can have one."""
    location = database.location
    if location.path is not None:
        with _file_lock(location.path, location), database.writing() as connection:
            yield connection
        return
    with database.writing() as connection:
        with connection.begin():
            if not connection.scalar(select(func.pg_try_advisory_lock(_ADVISORY_KEY))):
                raise _busy(location)
        yield connection


def remove_stale_lock(location: Location) -> None:
    if location.path is not None and _lock_file(location.path).exists():
        with suppress(BuildError, DatabaseError), _file_lock(location.path, location):
            pass


def _lock_file(database: Path) -> Path:
    return database.with_name(database.name + ".lock")


@contextmanager
def _file_lock(database: Path, location: Location) -> Iterator[None]:
    """Lock an empty SQLite file beside the database, which works wherever SQLite itself does."""
    path = _lock_file(database)
    try:
        if not path.exists():
            path.touch()
        identity = path.stat().st_ino
        lock = sqlite3.connect(path, timeout=0, isolation_level=None)
    except (OSError, sqlite3.Error) as error:
        raise DatabaseError(
            f"Cannot write in the folder of {location}: {getattr(error, 'strerror', error)}. "
            "Create the folder or make it writable, or name another database with --db."
        ) from None
    with closing(lock):
        try:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN IMMEDIATE")
            # The last holder removes the file, and a lock on a removed file keeps no one out.
            held = path.stat().st_ino == identity
        except (OSError, sqlite3.Error):
            held = False
        if not held:
            raise _busy(location)
        try:
            yield
        finally:
            with suppress(OSError):
                path.unlink()


def _busy(location: Location) -> BuildError:
    return BuildError(
        f"Another build is running on {location}. Wait for it to finish; queries work meanwhile."
    )
