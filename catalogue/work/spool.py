"""Saved work: the results of each finished chunk, in numbered parts.

It is a scratch SQLite file, for its atomic commits: after any crash a chunk is either saved
whole or not at all. A chunk's result is a list of arrays of 16-bit integers, each for one part.
"""

import os
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..basics.arguments import expanded
from ..errors import BuildError
from ..version import __version__
from .runners import T

Rows = NDArray[np.int16]
Parts = list[tuple[int, Rows]]

_WHOLE_STAGE = -1
_SCHEMA = """
    PRAGMA secure_delete = OFF;
    PRAGMA synchronous = NORMAL;
    CREATE TABLE IF NOT EXISTS done (stage TEXT, chunk INT, PRIMARY KEY (stage, chunk));
    CREATE TABLE IF NOT EXISTS piece (stage TEXT, part INT, size INT, checksum INT, data BLOB);
    CREATE INDEX IF NOT EXISTS piece_by_part ON piece (stage, part, size);
"""


class DamagedWorkError(BuildError):
    """The saved work cannot be trusted, and must be done again."""


class Spool:
    """Work on one `subject`, in a file or else in memory. Work on any other is thrown away."""

    def __init__(self, subject: str, path: Path | None = None) -> None:
        self.path = path
        self._db = sqlite3.connect(":memory:")
        try:
            with self._translated():
                if path:
                    self._db = sqlite3.connect(path)
                self._db.executescript(_SCHEMA)
                stamp = f"{subject}, by critdb {__version__}"
                if not self.is_finished(stamp):
                    self._db.executescript("BEGIN; DELETE FROM piece; DELETE FROM done; COMMIT;")
                    self.finish(stamp)
        except BaseException:
            self.close()
            raise

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            raise BuildError(
                f"Cannot save work in {self.path}: {error}. Free some disk space or choose "
                "another --work-dir, then run the command again to resume."
            ) from error
        except sqlite3.DatabaseError as error:
            raise self._damaged() from error

    def _damaged(self) -> DamagedWorkError:
        return DamagedWorkError(f"The saved work in {self.path} is damaged. Delete that file.")

    def saved_chunks(self, stage: str) -> set[int]:
        with self._translated():
            found = self._db.execute("SELECT chunk FROM done WHERE stage = ?", (stage,))
            return {chunk for (chunk,) in found}

    def save(self, stage: str, chunk: int, parts: Parts) -> None:
        pieces = [(part, len(rows), rows.astype("<i2").tobytes()) for part, rows in parts]
        with self._translated(), self._db:
            self._db.executemany(
                "INSERT INTO piece VALUES (?, ?, ?, ?, ?)",
                [(stage, part, size, zlib.crc32(data), data) for part, size, data in pieces],
            )
            self._db.execute("INSERT INTO done VALUES (?, ?)", (stage, chunk))

    def finish(self, stage: str) -> None:
        self.save(stage, _WHOLE_STAGE, [])

    def is_finished(self, stage: str) -> bool:
        return _WHOLE_STAGE in self.saved_chunks(stage)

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

    def forget(self, stage: str) -> None:
        """Free a stage's rows. It still counts as finished."""
        with self._translated(), self._db:
            self._db.execute("DELETE FROM piece WHERE stage = ?", (stage,))

    def shrink(self) -> None:
        with self._translated():
            self._db.execute("VACUUM")

    def close(self) -> None:
        self._db.close()


def work_folder(given: str | os.PathLike[str] | None) -> Path:
    """Where to save work for resuming: by default, the user's cache folder."""
    from platformdirs import user_cache_dir

    return expanded(user_cache_dir("critdb") if given is None else given)


def remove_spool(path: Path) -> None:
    for file in (path, path.with_name(path.name + "-journal")):
        with suppress(OSError):
            file.unlink()


def with_work_file(path: Path, job: Callable[[Path], T]) -> T:
    """Run a job that saves its work at `path`. If what it finds there is damaged, start afresh."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BuildError(
            f"Cannot create {path.parent}: {error.strerror}. Choose another --work-dir."
        ) from None
    try:
        return job(path)
    except DamagedWorkError:
        remove_spool(path)
        return job(path)
