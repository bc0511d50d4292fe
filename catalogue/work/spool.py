"""The work file: the results of each finished chunk, in numbered parts.

It is a scratch SQLite file, for its atomic commits: after any crash a chunk is either saved
whole or not at all. A chunk's result is a list of arrays of 16-bit integers, each for one part.
"""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import BuildError
from ..version import __version__

Rows = NDArray[np.int16]
Parts = list[tuple[int, Rows]]
# The parts to save under each of several names.
Results = dict[str, Parts]

_SCHEMA = """
    PRAGMA secure_delete = OFF;
    PRAGMA synchronous = FULL;
    CREATE TABLE IF NOT EXISTS done (stage TEXT, chunk INT, used INT, PRIMARY KEY (stage, chunk));
    CREATE TABLE IF NOT EXISTS piece (stage TEXT, part INT, size INT, checksum INT, data BLOB);
    CREATE INDEX IF NOT EXISTS piece_by_part ON piece (stage, part, size);
"""


class UnusableWorkError(BuildError):
    """The saved work cannot be trusted, and must be done again."""


class Spool:
    """Work on one `subject`, in a file or else in memory."""

    def __init__(self, subject: str, path: Path | None = None) -> None:
        self.path = path
        self._db = sqlite3.connect(":memory:")
        try:
            with self._translated():
                if path:
                    self._db = sqlite3.connect(path)
                self._db.executescript(_SCHEMA)
                stamp = f"{subject}, by critdb {__version__}"
                if not self.saved_chunks(stamp):
                    if self._db.execute("SELECT 1 FROM done").fetchone():
                        raise UnusableWorkError(
                            f"The work file {path} was written by another version of critdb, or "
                            "for another computation."
                        )
                    self.save(stamp, 0, [])
        except BaseException:
            self.close()
            raise

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorname", "").startswith(
                ("SQLITE_CORRUPT", "SQLITE_NOTADB")
            ):
                raise self._damaged() from error
            raise BuildError(
                f"Progress cannot be saved in the work file {self.path} ({error}). Free some disk "
                "space or choose another --work-dir, then run the command again to resume."
            ) from error

    def _damaged(self) -> UnusableWorkError:
        return UnusableWorkError(f"The work file {self.path} is damaged.")

    def saved_chunks(self, stage: str) -> set[int]:
        with self._translated():
            found = self._db.execute("SELECT chunk FROM done WHERE stage = ?", (stage,))
            return {chunk for (chunk,) in found}

    def save(self, stage: str, chunk: int, parts: Parts) -> None:
        with self._translated(), self._db:
            self._insert(stage, parts)
            self._db.execute("INSERT INTO done VALUES (?, ?, 0)", (stage, chunk))

    def replace(self, stage: str, source: str, first: int, last: int, results: Results) -> int:
        """Save what a stage has made of a range of parts, and delete those. Returns their rows."""
        pieces, key = "piece WHERE stage = ? AND part BETWEEN ? AND ?", (source, first, last)
        with self._translated(), self._db:
            (used,) = self._db.execute(f"SELECT SUM(size) FROM {pieces}", key).fetchone()
            # Pages that this transaction freed would have to be journalled before their reuse.
            for name, parts in results.items():
                self._insert(name, parts)
            self._db.execute(f"DELETE FROM {pieces}", key)
            self._db.execute("INSERT INTO done VALUES (?, ?, ?)", (stage, first, used))
        return int(used)

    def _insert(self, name: str, parts: Parts) -> None:
        pieces = ((part, len(rows), np.asarray(rows, "<i2").tobytes()) for part, rows in parts)
        self._db.executemany(
            "INSERT INTO piece VALUES (?, ?, ?, ?, ?)",
            ((name, part, size, zlib.crc32(data), data) for part, size, data in pieces),
        )

    def rows_used(self, stage: str) -> int:
        """The number of rows that a stage has replaced so far."""
        with self._translated():
            found = self._db.execute("SELECT TOTAL(used) FROM done WHERE stage = ?", (stage,))
            return int(found.fetchone()[0])

    def sizes(self, stage: str) -> dict[int, int]:
        """The number of rows in each part of a stage."""
        query = "SELECT part, SUM(size) FROM piece WHERE stage = ? GROUP BY part ORDER BY part"
        with self._translated():
            return dict(self._db.execute(query, (stage,)))

    def read(self, stage: str, first: int, last: int) -> list[Rows]:
        """The rows of a range of parts."""
        query = "SELECT size, checksum, data FROM piece WHERE stage = ? AND part BETWEEN ? AND ?"
        with self._translated():
            pieces = self._db.execute(query, (stage, first, last)).fetchall()
        if any(zlib.crc32(data) != checksum for _, checksum, data in pieces):
            raise self._damaged()
        return [np.frombuffer(data, "<i2").reshape(size, -1) for size, _, data in pieces]

    def shrink(self) -> None:
        with self._translated():
            self._db.execute("VACUUM")

    def close(self) -> None:
        self._db.close()
