import os
from contextlib import chdir
from unittest import mock

import pytest
from alembic.autogenerate import compare_metadata
from alembic.config import CommandLine
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import inspect

import critdb
from critdb.store.connection import Database
from critdb.store.indexes import metadata
from critdb.store.location import Location
from critdb.store.schema import FORMATS
from tests.helpers import ROOT, sql


def alembic(db, *arguments):
    """The command `alembic`, run in the project's folder."""
    with chdir(ROOT), mock.patch.dict(os.environ, CRITDB_URL=db):
        CommandLine().main(arguments)


def shape(connection):
    """What Alembic's comparison leaves out: checks, and the conditions of partial indexes."""
    inspector = inspect(connection)
    return {
        table: (
            sorted((c["name"], c["sqltext"]) for c in inspector.get_check_constraints(table)),
            sorted(
                (i["name"], [str(v) for v in i.get("dialect_options", {}).values()])
                for i in inspector.get_indexes(table)
            ),
        )
        for table in metadata.tables
    }


def test_migrations_match_the_models(empty_db):
    alembic(empty_db, "upgrade", "head")
    with Database(Location.read(empty_db)).writing() as connection:
        assert (
            compare_metadata(
                MigrationContext.configure(connection, opts={"version_table": "critdb_version"}),
                metadata,
            )
            == []
        )
        migrated = shape(connection)
    alembic(empty_db, "downgrade", "base")
    with Database(Location.read(empty_db)).writing() as connection:
        metadata.create_all(connection, checkfirst=False)
        assert shape(connection) == migrated


def test_readers_know_every_revision():
    revisions = ScriptDirectory(str(ROOT / "migrations")).walk_revisions()
    assert tuple(script.revision for script in revisions)[::-1] == FORMATS


def test_a_migrated_database_is_empty_until_built(empty_db):
    alembic(empty_db, "upgrade", "head")
    with critdb.Catalogue(empty_db) as catalogue:
        with pytest.raises(critdb.NotBuiltError, match="critdb build"):
            catalogue.query()
        assert catalogue.build(3) == [1, 2, 3]


def test_sql_alone_reads_a_point(either_db):
    columns = "label, entropy_numerator, entropy_denominator, witness"
    assert sql(either_db, f"SELECT {columns} FROM catalogue WHERE name = 'Phi3'") == [
        ("L4.10.2-2-1-1", 9, 20, "3/10:0111 3/10:1011 2/5:1100")
    ]


@pytest.mark.parametrize(
    "change",
    [
        "class = 'other'",
        "dimension = dimension + 1",
        "qubits = 5",
        "entropy_id = 40000000099",
        "beta_denominator = 4, beta_numerators = '1-1-1-1'",
    ],
)
def test_constraints_refuse_nonsense(either_db, change):
    with pytest.raises(critdb.DatabaseError, match="constraint"):
        sql(either_db, f"UPDATE points SET {change} WHERE name = 'Phi3'")
