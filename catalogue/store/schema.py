"""Telling a catalogue from anything else, and bringing it to the current format."""

from sqlalchemy import Connection, inspect, text

from ..errors import DatabaseError, quoted
from .connection import Database
from .location import Location
from .tables import metadata

# The migrations' revisions, oldest first. Readers use this list, as Alembic is slow to import.
FORMATS = ("critdb_0001",)

_VERSION_TABLE = "alembic_version"


def format_of(connection: Connection, location: Location) -> str | None:
    """A catalogue's format, or None where one could be created. Anything else is refused."""
    inspector = inspect(connection)
    tables = {*inspector.get_table_names(), *inspector.get_view_names()}
    revisions = []
    if _VERSION_TABLE in tables:
        revisions = list(connection.scalars(text(f"SELECT version_num FROM {_VERSION_TABLE}")))
    revision = str(revisions[0]) if revisions else None
    if revision in FORMATS:
        return revision
    if revision and (revision.startswith("critdb_") or tables >= set(metadata.tables)):
        raise DatabaseError(
            f"The database {location} has format {quoted(revision)}, from a newer version of "
            "critdb. Upgrade critdb to read it."
        )
    # A PostgreSQL database may serve other programs too, so long as no name clashes.
    in_the_way = tables if location.path else tables & {*metadata.tables, "catalogue"}
    if revision or in_the_way - {_VERSION_TABLE}:
        raise DatabaseError(
            f"The database {location} is not a critdb catalogue: it holds other tables. "
            "Name another database with --db."
        )
    return None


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


def upgrade(connection: Connection, location: Location) -> None:
    """Create the schema or migrate it, in one transaction."""
    from alembic import command
    from alembic.config import Config

    with connection.begin():
        if format_of(connection, location) != FORMATS[-1]:
            config = Config(attributes={"connection": connection})
            config.set_main_option("script_location", "critdb:migrations")
            command.upgrade(config, "head")
