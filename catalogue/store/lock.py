"""One build at a time. Both kinds of lock die with the process that holds them."""

import os
import socket
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, func, select
from sqlalchemy.exc import DBAPIError

from ..errors import BuildError, DatabaseError
from . import engines
from .connection import Database
from .location import Location

_ADVISORY_KEY = int.from_bytes(b"critdb")


@contextmanager
def sole_writer(database: Database) -> Iterator[Connection]:
    """A connection for writing, while no other build can have one."""
    location, path = database.location, database.location.path
    lock = _file_lock(path, location) if path else _advisory_lock(database)
    with lock, database.writing() as connection:
        yield connection


def remove_stale_lock(location: Location) -> None:
    if location.path is not None and _lock_file(location.path).exists():
        with suppress(BuildError, DatabaseError), _file_lock(location.path, location):
            pass


@contextmanager
def _advisory_lock(database: Database) -> Iterator[None]:
    """Lock within a transaction that is left open, which a pooler can hand to no one else."""
    with database.writing() as holder, database.writing() as other:
        holder.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
        if not holder.scalar(select(func.pg_try_advisory_xact_lock(_ADVISORY_KEY))):
            raise _busy(database.location)
        _check_second_connection(other, database.location)
        other.close()
        try:
            yield
        finally:
            with suppress(DBAPIError):
                holder.rollback()


def _check_second_connection(connection: Connection, location: Location) -> None:
    """A pooler with one server connection would make the build wait for its own lock's."""
    raw: Any = connection.connection.driver_connection
    line = socket.socket(fileno=socket.dup(raw.fileno()))
    timer = threading.Timer(engines.WRITE_WAIT_SECONDS, line.shutdown, [socket.SHUT_RDWR])
    timer.start()
    try:
        connection.begin().rollback()
    except DBAPIError:
        raise BuildError(
            f"A build needs two connections, and {location} gave just one. Raise the pooler's "
            "pool_size, or connect to PostgreSQL directly."
        ) from None
    finally:
        timer.cancel()
        timer.join()
        line.close()


def _lock_file(database: Path) -> Path:
    return database.with_name(database.name + ".lock")


@contextmanager
def _file_lock(database: Path, location: Location) -> Iterator[None]:
    """Lock an empty SQLite file beside the database, which works wherever SQLite itself does."""
    path = _lock_file(database)
    try:
        with suppress(FileExistsError):
            path.touch(exist_ok=False)
            with suppress(OSError):
                path.chmod(0o666)  # Whoever may build must be able to lock it.
        identity = path.stat().st_ino
        # SQLite would open it for reading alone, and then lock nothing.
        if not os.access(path, os.R_OK | os.W_OK):
            raise BuildError(
                f"Another build may be running on {location}: its lock file {path} is another "
                "user's. If that build is over, delete the file."
            )
        lock = sqlite3.connect(
            engines.sqlite_uri(path, "rw"), timeout=0, uri=True, isolation_level=None
        )
    except (OSError, sqlite3.Error) as error:
        raise DatabaseError(
            f"Cannot write in the folder of {location}: {getattr(error, 'strerror', error)}. "
            "Create the folder or make it writable, or name another database with --db."
        ) from None
    is_left = False
    try:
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
                is_left = not _removed(path)
    finally:
        if is_left:  # Windows removes no open file, so there this is safe and needed.
            _removed(path)


def _removed(path: Path) -> bool:
    try:
        path.unlink(missing_ok=True)
    except OSError:
        return False
    return True


def _busy(location: Location) -> BuildError:
    return BuildError(
        f"Another build is running on {location}. Wait for it to finish; queries work meanwhile."
    )
