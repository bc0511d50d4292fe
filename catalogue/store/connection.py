"""Connections to either database, with the drivers' errors put into plain words."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, Engine, NullPool, create_engine, event
from sqlalchemy.exc import DBAPIError

from ..errors import DatabaseError, MissingExtraError
from .location import Location

READ_WAIT_SECONDS = 5
WRITE_WAIT_SECONDS = 10
# An older connection may have been dropped. Replacing it is cheaper than a ping on every use.
_RECYCLE_SECONDS = 10

_ELSEWHERE = "Name another database with --db."
_FULL = "Free some disk space and run the command again; finished work is kept."
_REBUILD = "Restore it from a copy, or move it away and run `critdb build` again."
_SQLITE_CAUSES = {
    sqlite3.SQLITE_BUSY: "is locked by another program. Close that program, or try again later.",
    sqlite3.SQLITE_NOTADB: f"is not a critdb catalogue, nor any SQLite database. {_ELSEWHERE}",
    sqlite3.SQLITE_CORRUPT: f"is corrupt. {_REBUILD}",
    sqlite3.SQLITE_FULL: f"cannot grow: the disk is full. {_FULL}",
    sqlite3.SQLITE_IOERR: f"cannot be read or written: the disk is full or faulty. {_FULL}",
    sqlite3.SQLITE_READONLY: (
        "is read-only, and needs writing to. Make it and its folder writable, or use a copy."
    ),
    sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check the path and its permissions.",
}
_POSTGRES_CAUSES = {
    "53100": f"cannot grow: the server's disk is full. {_FULL}",
    "25006": "is read-only, and needs writing to. Connect to a server that can write.",
    "42501": "refused a permission. Connect as a role that has it.",
    "55P03": "is locked by another program. Close that program, or try again later.",
}


class Database:
    """Nothing connects until it is needed, and reading never creates or changes a catalogue."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self._reader: Engine | None = None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A connection that holds no lock between statements, so it never stalls a build."""
        if self._reader is None:
            self._reader = self._engine(writes=False)
        with self._translated(), self._reader.connect() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        with self._translated(), self._engine(writes=True).connect() as connection:
            yield connection

    def close(self) -> None:
        if self._reader is not None:
            self._reader.dispose()

    def _engine(self, writes: bool) -> Engine:
        if self.location.path is not None:
            return self._sqlite_engine(self.location.path, writes)
        url = self.location.url
        arguments = {"connect_timeout": url.query.get("connect_timeout", READ_WAIT_SECONDS)}
        options = {"poolclass": NullPool} if writes else {"isolation_level": "AUTOCOMMIT"}
        try:
            engine = create_engine(
                url, connect_args=arguments, pool_recycle=_RECYCLE_SECONDS, **options
            )
        except ImportError:
            raise MissingExtraError("PostgreSQL's driver, psycopg,", "postgres") from None
        settings = f"SET lock_timeout = '{WRITE_WAIT_SECONDS if writes else READ_WAIT_SECONDS}s';"
        settings += "" if writes else "SET default_transaction_read_only = on;"
        event.listen(engine, "connect", lambda raw, _: (raw.execute(settings), raw.commit()))
        return engine

    def _sqlite_engine(self, path: Path, writes: bool) -> Engine:
        def connect() -> sqlite3.Connection:
            # A reader asks for `rw` so that it can roll back what a killed build left half done.
            # SQLite falls back to reading alone where the file is write-protected.
            raw = sqlite3.connect(
                f"{path.as_uri()}?mode={'rwc' if writes else 'rw'}",
                uri=True,
                timeout=WRITE_WAIT_SECONDS if writes else READ_WAIT_SECONDS,
                isolation_level=None,
                check_same_thread=False,
            )
            # The writer's cache holds a whole transaction, so readers wait for its commit alone.
            writer = "PRAGMA foreign_keys = ON; PRAGMA cache_size = -262144"
            try:
                raw.executescript(writer if writes else "PRAGMA query_only = ON")
            except BaseException:
                raw.close()
                raise
            return raw

        if not writes:
            return create_engine(self.location.url, creator=connect, max_overflow=-1)
        engine = create_engine(self.location.url, creator=connect, poolclass=NullPool)
        # The driver's own transactions would let CREATE TABLE survive a rollback.
        event.listen(engine, "begin", lambda conn: conn.exec_driver_sql("BEGIN IMMEDIATE"))
        return engine

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            raise DatabaseError(f"The database {self.location} {self._cause(error)}") from None

    def _cause(self, error: DBAPIError) -> str:
        detail = " ".join(str(error.orig).strip().split("\n")[0].split())
        if self.location.path is not None:
            code = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
            return _SQLITE_CAUSES.get(code, f"is damaged ({detail}). {_REBUILD}")
        state = getattr(error.orig, "sqlstate", None)
        if state in _POSTGRES_CAUSES:
            return _POSTGRES_CAUSES[state]
        if state is None or state[:2] in ("08", "28", "3D", "57"):
            return (
                f"is unreachable ({detail}). Check the URL and that the server is running, then "
                "run the command again; a build resumes."
            )
        return f"refused a statement ({detail}). Check it with `critdb verify`."
