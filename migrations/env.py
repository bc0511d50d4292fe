"""Alembic's entry point, for `critdb build` and for the `alembic` command alike."""

from alembic import context
from alembic.util import CommandError
from sqlalchemy import Connection

from critdb.errors import CritdbError
from critdb.store.connection import Database
from critdb.store.indexes import metadata
from critdb.store.location import Location
from critdb.store.schema import VERSION_TABLE, migrating


def migrate(connection: Connection) -> None:
    context.configure(
        connection=connection,
        target_metadata=metadata,
        transactional_ddl=True,
        render_as_batch=True,
        version_table=VERSION_TABLE,
        # Other programs' tables are none of ours to drop.
        include_name=lambda name, kind, _: kind != "table" or name in metadata.tables,
    )
    with context.begin_transaction():
        context.run_migrations()


def from_command_line() -> None:
    location = Location.read(context.get_x_argument(as_dictionary=True).get("db"))
    if context.is_offline_mode():
        context.configure(url=location.dialect, version_table=VERSION_TABLE, literal_binds=True)
        with context.begin_transaction():
            context.run_migrations()
        return
    with Database(location).writing() as connection, migrating(connection, location):
        migrate(connection)


if "connection" in context.config.attributes:
    migrate(context.config.attributes["connection"])
else:
    try:
        from_command_line()
    except CritdbError as error:
        raise CommandError(str(error)) from None
