"""Distinguishing a catalogue from anything else, and bringing it to the current format."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, inspect, text
from sqlalchemy.exc import DBAPIError

from ..errors import DatabaseError, quoted
from .connection import Database
from .dependents import why_view_must_stay
from .driver_errors import ELSEWHERE
from .location import Location
from .tables import metadata

# The migrations' revisions, oldest first. Readers use this list, as Alembic is slow to import.
# They read each of these as it is, since a catalogue may be read-only.
FORMATS = ("critdb_0001", "critdb_0002", "critdb_0003")
# These formats have the same tables, so a build that cannot upgrade one can still add rows to it.
SAME_TABLES = {"critdb_0001", "critdb_0002", "critdb_0003"}
MIGRATIONS = "critdb:migrations"

VERSION_TABLE = "critdb_version"
# The first format used Alembic's own table, which other programs in the database need.
_SHARED_TABLE = "alembic_version"

# The remedies for PostgreSQL's refusals to replace the view, by SQLSTATE.
_OBSTACLES = {
    "42501": "Run `critdb build` once as the role that owns the view `catalogue` and its tables.",
    "55P03": "Run `critdb build` again when no other program is using the view `catalogue`.",
    "42P16": "The view `catalogue` was altered. Rename it, and run `critdb build` again.",
}


class UpgradeBlockedError(DatabaseError):
    """A privilege, a lock or a user's view prevents the upgrade. The catalogue is unchanged."""


def format_of(connection: Connection, location: Location) -> str | None:
    """A catalogue's format, or None where one could be created. Anything else is refused."""
    inspector = inspect(connection)
    tables = set(inspector.get_table_names())
    if VERSION_TABLE in tables:
        revisions = _revisions(connection, VERSION_TABLE)
    elif tables >= {_SHARED_TABLE, *metadata.tables}:
        revisions = [x for x in _revisions(connection, _SHARED_TABLE) if x.startswith("critdb_")]
    else:
        revisions = []
    if revisions and revisions[0] not in FORMATS:
        raise DatabaseError(
            f"The database {location} has format {quoted(revisions[0])}, from a newer version of "
            "critdb. Upgrade critdb to read it."
        )
    if revisions:
        return revisions[0]
    # A PostgreSQL database may serve other programs too, so long as no name clashes in our schema.
    schema = inspector.default_schema_name
    in_the_way = {*inspector.get_table_names(schema), *inspector.get_view_names(schema)}
    if location.file is None:
        in_the_way &= {*metadata.tables, "catalogue"}
    elif in_the_way == {_SHARED_TABLE} and not _revisions(connection, _SHARED_TABLE):
        return None
    if in_the_way - {VERSION_TABLE}:
        own_schema = " Alternatively, give critdb a schema of its own by setting search_path."
        schemas = "" if location.file else own_schema
        raise DatabaseError(
            f"The database {location} is not a critdb catalogue: it contains other tables. "
            f"{ELSEWHERE}{schemas}"
        )
    return None


def _revisions(connection: Connection, table: str) -> list[str]:
    return list(map(str, connection.scalars(text(f"SELECT version_num FROM {table}"))))


def later_schema(connection: Connection) -> str | None:
    """The catalogue's schema, if that is not the first on PostgreSQL's search_path."""
    if connection.dialect.name != "postgresql":
        return None
    own = "(SELECT relnamespace FROM pg_class WHERE oid = to_regclass('qubit_counts'))"
    query = f"SELECT nspname FROM pg_namespace WHERE oid = {own} AND nspname <> current_schema()"
    return connection.scalar(text(query))


def stored_format(database: Database) -> str | None:
    """As `format_of`, without creating a file."""
    path = database.location.path
    try:
        if path is not None and path.is_dir():
            raise DatabaseError(f"{database.location} is a folder. Give --db the name of a file.")
        if path is not None and not path.exists():
            return None
    except OSError as error:
        raise DatabaseError(
            f"Cannot open {database.location}: {error.strerror}. Check the path."
        ) from None
    with database.reading() as connection:
        return format_of(connection, database.location)


def upgrade(connection: Connection, location: Location, force: bool = False) -> str | None:
    """Create the schema or migrate it. Returns the format that was found.

    Only with `force` may the view change while something of the user's depends on it.
    """
    with connection.begin():
        exists = format_of(connection, location) is not None
    try:
        return _migrate(connection, location, force)
    except DBAPIError as error:
        remedy = _OBSTACLES.get(getattr(error.orig, "sqlstate", ""))
        if not (exists and remedy):
            raise
        detail = str(error.orig).partition("\n")[0]
        raise UpgradeBlockedError(f"PostgreSQL refused the upgrade ({detail}). {remedy}") from None


def _migrate(connection: Connection, location: Location, force: bool) -> str | None:
    from alembic import command
    from alembic.config import Config

    with migrating(connection, location) as found:
        if found != FORMATS[-1]:
            is_cautious = found is not None and not force
            config = Config(attributes={"connection": connection, "is_cautious": is_cautious})
            config.set_main_option("script_location", MIGRATIONS.replace("%", "%%"))
            command.upgrade(config, "head")
    return found


@contextmanager
def migrating(connection: Connection, location: Location) -> Iterator[str | None]:
    """One transaction for any migration, so that a kill leaves the old format whole.

    SQLite alters a table by copying it, dropping it and renaming the copy. Foreign keys would
    forbid the drop, and the view the renaming. Both checks can be put off only from outside.
    """
    raw: Any = connection.connection.driver_connection
    if location.file:
        raw.executescript("PRAGMA foreign_keys = OFF; PRAGMA legacy_alter_table = ON")
    try:
        with connection.begin():
            found = format_of(connection, location)
            if found and (schema := later_schema(connection)):  # New tables belong beside the rest.
                first = "SELECT set_config('search_path', quote_ident(:schema), true)"
                connection.execute(text(first), {"schema": schema})
            if found and not inspect(connection).has_table(VERSION_TABLE):
                _move_version(connection, found)
            yield found
            if location.file and format_of(connection, location) != found:
                _check_references(connection, location)
    finally:
        if location.file and not connection.invalidated:
            raw.executescript("PRAGMA foreign_keys = ON; PRAGMA legacy_alter_table = OFF")


def _check_references(connection: Connection, location: Location) -> None:
    """Only our own tables are checked, since the user's may have any faults."""
    for table in metadata.tables.keys() & inspect(connection).get_table_names():
        if connection.exec_driver_sql(f"PRAGMA foreign_key_check({table})").first():
            raise DatabaseError(
                f"The database {location} was not upgraded, because some of its rows refer to "
                "rows that are missing. Run `critdb verify` to list them."
            )


def check_view_may_change(connection: Connection, released_query: str) -> None:
    """A migration calls this before it changes the view, with the query that it replaces."""
    if reason := why_view_must_stay(connection, released_query):
        raise UpgradeBlockedError(
            f"It was not upgraded because {reason}. To upgrade nevertheless, run `critdb build` "
            "with --force-upgrade, and then check your own SQL."
        )


def _move_version(connection: Connection, revision: str) -> None:
    """Take our row out of the shared table, and drop that table if it was ours alone."""
    run = connection.execute
    run(text(f"CREATE TABLE {VERSION_TABLE} (version_num VARCHAR(32) NOT NULL PRIMARY KEY)"))
    run(text(f"INSERT INTO {VERSION_TABLE} VALUES (:revision)"), {"revision": revision})
    run(text(f"DELETE FROM {_SHARED_TABLE} WHERE version_num = :revision"), {"revision": revision})
    if not _revisions(connection, _SHARED_TABLE):
        run(text(f"DROP TABLE {_SHARED_TABLE}"))
    if connection.dialect.name == "postgresql":
        # Roles that could read the catalogue must still be able to read its format.
        run(text(f"GRANT SELECT ON {VERSION_TABLE} TO PUBLIC"))
