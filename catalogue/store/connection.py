"""Connections that follow the path, stay in their own process, and fail in plain words."""

import os
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import Connection, Engine
from sqlalchemy.exc import DBAPIError

from ..errors import DatabaseError
from .driver_errors import cause_of
from .engines import BEGIN_READING, make_engine
from .location import Location


class _Pool(NamedTuple):
    engine: Engine
    process: int
    version: Hashable


class Database:
    """Nothing connects until it is needed, and reading never creates or changes a catalogue."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self._pool: _Pool | None = None
        self._reads_in_transactions = location.file is None

    def version(self) -> Hashable:
        """A value that changes whenever an SQLite file is written, replaced or removed."""
        try:
            status = self.location.file and self.location.file.stat()
        except OSError:
            return None
        return status and (status.st_dev, status.st_ino, status.st_size, status.st_ctime_ns)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """A connection for a few statements. Keep none between pages, lest it stall a build."""
        with self._translated(), self._connect() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        with self._translated(), make_engine(self.location, writes=True).connect() as connection:
            yield connection

    def close(self) -> None:
        pool, self._pool = self._pool, None
        if pool is not None:
            # After a fork the connections are the parent's, and must be left untouched.
            pool.engine.dispose(close=pool.process == os.getpid())

    def _engine(self) -> Engine:
        pool, now = self._pool, (os.getpid(), self.version())
        if pool is None or pool[1:] != now:
            self.close()
            pool = self._pool = _Pool(make_engine(self.location, writes=False), *now)
        return pool.engine

    def _connect(self, may_retry: bool = True) -> Connection:
        connection = self._engine().connect()
        try:
            if self._reads_in_transactions:
                connection.exec_driver_sql(BEGIN_READING)
        except DBAPIError as error:
            connection.close()
            self._reads_in_transactions = "statement pooling" not in str(error.orig)
            # After the server's restart, the first use of a pooled connection fails.
            if may_retry and (error.connection_invalidated or not self._reads_in_transactions):
                return self._connect(may_retry=False)
            raise
        return connection

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            raise DatabaseError(f"The database {self.location} {cause_of(error.orig)}") from None
