"""Building: each missing L is enumerated, described and loaded, and can be resumed anywhere."""

import hashlib
import os
from contextlib import closing
from functools import partial
from pathlib import Path

from sqlalchemy import Connection

from ..basics.arguments import read_qubit_count
from ..basics.progress import FINISHED, PLANNED, Notify, Progress, Report, Stage
from ..enumeration.products import Products
from ..enumeration.stages import LARGE_L, Walk
from ..errors import BuildError, DatabaseError, quoted
from ..solver.bounds import MAX_L
from ..work.choice import open_runner
from ..work.runners import Runner
from ..work.spool import Spool
from ..work.work_file import remove_spool, with_work_file, work_folder
from . import load
from .batches import make_batch
from .connection import Database
from .location import Location
from .lock import remove_stale_lock, sole_writer
from .schema import FORMATS, SAME_TABLES, UpgradeBlockedError, later_schema, stored_format, upgrade
from .small_queries import stored_totals

WorkDir = str | os.PathLike[str] | None

_WHY_NO_MORE = (
    "the points of L = 10 would need 0.7 TB of disk space, although `critdb count` can count them"
)

_KEEPS_FORMAT = "The catalogue keeps its older format, which can still be read"


def build(
    database: Database,
    max_L: int,
    jobs: int | None,
    scheduler: str | None,
    work_dir: WorkDir,
    force_upgrade: bool,
    report: Report,
    notify: Notify,
) -> list[int]:
    """Add each L up to `max_L` that the database lacks, and return the added L."""
    wanted = range(1, read_qubit_count(max_L, MAX_L, _WHY_NO_MORE) + 1)
    location = database.location
    work = {L: _work_file(location, work_dir, L) for L in wanted if L >= LARGE_L}
    found = stored_format(database)
    built = stored_totals(database) if found else {}
    with open_runner(jobs, scheduler) as runner:
        if set(wanted) <= set(built):
            # A build killed after its last commit may have left files.
            remove_stale_lock(location)
            for path in work.values():
                remove_spool(path)
            if found != FORMATS[-1]:
                _upgrade_if_possible(database, force_upgrade, notify)
            return []
        with sole_writer(database) as connection:
            try:
                _upgrade(connection, location, force_upgrade, notify)
            except UpgradeBlockedError as error:
                if not {found, FORMATS[-1]} <= SAME_TABLES:
                    raise
                notify(f"{_KEEPS_FORMAT} and extended. {error}")
            missing = sorted(set(wanted) - set(stored_totals(database)))
            for L in missing:
                report(Progress(L, PLANNED, 0, 0))
            for L in wanted:
                if L in missing and L in work:
                    with_work_file(work[L], partial(_add, connection, L, runner, report), notify)
                elif L in missing:
                    _add(connection, L, runner.for_small_work(), report, None)
                elif L in work:
                    remove_spool(work[L])
    return missing


def _upgrade(connection: Connection, location: Location, force: bool, notify: Notify) -> None:
    with connection.begin():
        if schema := later_schema(connection):
            notify(
                f"The catalogue on PostgreSQL's search_path is in the schema {quoted(schema)}, and "
                "is extended there. To build a new catalogue in the first schema of the "
                "search_path instead, remove the other schemas from the search_path."
            )
    found = upgrade(connection, location, force)
    if found not in (None, FORMATS[-1]):
        notify(
            f"The database {location} was upgraded from format {found} to {FORMATS[-1]}. "
            "Its rows are unchanged."
        )


def _upgrade_if_possible(database: Database, force: bool, notify: Notify) -> None:
    """With nothing to add, a catalogue that is read-only or busy can stay as it is."""
    try:
        with sole_writer(database) as connection:
            _upgrade(connection, database.location, force, notify)
    except (BuildError, DatabaseError) as error:
        notify(f"{_KEEPS_FORMAT}. {error}")


def _add(connection: Connection, L: int, runner: Runner, report: Report, work: Path | None) -> None:
    with closing(Spool(f"L = {L}", work)) as spool:
        enumeration, products = Walk(L, spool, runner, report).points(), Products(L)
        stored = load.begin_L(connection, L)
        chunks = ((at, rows, products.near(rows)) for at, rows in enumeration.chunks(skip=stored))
        batches = runner.map(partial(make_batch, connection.dialect.name), chunks)
        while added := load.store(connection, batches):
            stored += added
            report(Progress(L, Stage("storing", "storing the points"), stored, len(enumeration)))
        load.finish_L(connection, L, len(enumeration))
    report(Progress(L, FINISHED, stored, stored))


def _work_file(location: Location, work_dir: WorkDir, L: int) -> Path:
    """Beside an SQLite file, or else named after the database in a folder that others share."""
    if location.path and work_dir is None:
        return location.path.with_name(f"{location.path.name}.work{L}")
    digest = hashlib.sha256(os.fsencode(location.path or location.shown)).hexdigest()
    return work_folder(work_dir) / f"critdb-{digest[:16]}.work{L}"
