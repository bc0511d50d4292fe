"""Catalogues that earlier releases wrote: read as they are, upgraded, and killed meanwhile.

released/critdb_0001.db is `critdb build --max-L 5` at commit cafc282, critdb_0002.db the same at
147c0c7, and critdb_0003.db at 658fb48. The .sql file beside each is pg_dump's copy of the same
build in PostgreSQL.
"""

import shutil
import signal
import subprocess
import sys
from contextlib import closing
from functools import cache
from pathlib import Path

import pytest

import critdb
from critdb.store.connection import Database
from critdb.store.location import Location
from critdb.store.schema import FORMATS, stored_format
from tests.helpers import ROOT, digest, fixed_digest, obey_permissions, run, sized, sql

pytestmark = pytest.mark.slow

RELEASED = Path(__file__).parent / "released"
TRIAL = '''
"""A later revision, which on SQLite copies both filled tables."""
import os
import sqlalchemy as sa
from alembic import op

revision, down_revision = "critdb_9000", {head!r}

def upgrade():
    recreate = "always" if op.get_bind().dialect.name == "sqlite" else "auto"
    for table in ("entropies", "points"):
        with op.batch_alter_table(table, recreate=recreate) as batch:
            batch.add_column(sa.Column("remark", sa.Text))
        if os.path.exists("kill"):
            os.kill(os.getpid(), 9)
'''
LATER_RELEASE = """
from critdb.store import schema
schema.FORMATS += ("critdb_9000",)
schema.MIGRATIONS = "migrations"
from critdb.cli.main import main
main()
"""


def restored(request, name):
    if name.endswith(".db"):
        return str(shutil.copy(RELEASED / name, Path("old.sqlite").absolute()))
    url = request.getfixturevalue("new_postgres")()
    sql(url, (RELEASED / name).read_text())
    return url


@pytest.fixture(params=["critdb_0001.db", "critdb_0001.sql"])
def old(request):
    return restored(request, request.param)


@pytest.mark.parametrize("name", sorted(path.name for path in RELEASED.iterdir()))
def test_each_released_format_opens_whole_and_can_be_extended(request, name, sqlite5, sqlite6):
    db = restored(request, name)
    assert digest(db) == fixed_digest(sqlite5)
    with critdb.Catalogue(db) as catalogue:
        assert [catalogue.count(L=5, depth=depth) for depth in range(1, 6)] == [1, 2, 4, 4, 14]
        assert catalogue.build(6) == [6] and digest(db) == fixed_digest(sqlite6)
        assert all(verdict.ok for verdict in catalogue.verify(sized("1..5", "1..6")))


def test_a_catalogue_in_a_later_schema_is_extended_there_and_the_build_says_so(request):
    url = restored(request, "critdb_0001.sql")
    sql(url, "CREATE SCHEMA mine")
    both = run("build", "--max-L", 6, "--db", f"{url}&options=-csearch_path=mine,public")
    assert "in the schema 'public', and is extended there" in both.stderr
    assert sql(url, "SELECT tablename FROM pg_tables WHERE schemaname = 'mine'") == []
    assert critdb.Catalogue(url).count() == 159
    own = run("build", "--max-L", 2, "--db", f"{url}&options=-csearch_path=mine")
    assert "schema" not in own.stderr and sql(url, "SELECT count(*) FROM mine.points") == [(3,)]


def format_in(db):
    with closing(Database(Location.read(db))) as database:
        return stored_format(database)


def read_only(db):
    if db.startswith("postgres"):
        return f"{db}&options=-cdefault_transaction_read_only=on"
    Path(db).chmod(0o444)
    return db


@cache
def printed_for(db, command):
    return run(*command, "--db", db).stdout


def later(*arguments):
    """Run the command as a later release, with one more revision, would."""
    shutil.copytree(ROOT / "migrations", "migrations", dirs_exist_ok=True)
    Path("migrations/versions/trial.py").write_text(TRIAL.format(head=FORMATS[-1]))
    command = [sys.executable, "-c", LATER_RELEASE, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=obey_permissions)


def test_it_reads_as_it_is_and_build_moves_it_over(old, sqlite5):
    assert digest(old) == fixed_digest(sqlite5)
    assert sql(old, "SELECT * FROM alembic_version") == [("critdb_0001",)]
    assert "from format critdb_0001 to" in run("build", "--max-L", 5, "--db", old).stderr
    assert digest(old) == fixed_digest(sqlite5)
    sql(old, "CREATE TABLE alembic_version AS SELECT 'ab12' AS version_num")
    assert "upgraded" not in run("build", "--max-L", 6, "--db", old).stderr
    assert "No faults" in run("verify", "--db", old).stdout


@pytest.mark.parametrize("name", sorted(path.name for path in RELEASED.iterdir()))
def test_each_released_format_answers_every_command_while_read_only(request, name, sqlite5):
    db = read_only(restored(request, name))
    for command in (
        ("query", "--L", 5, "--min-entropy", "0.45"),
        ("export", "--format", "json"),
        ("show", "L4.10.2-2-1-1"),
        ("stats", "--format", "json"),
        ("classify", "W5"),
        ("distill", "0.6|00> + 0.8|11>"),
        ("compare", "GHZ3", "W3"),
        ("nearest", "W3"),
        ("exclude", "--eigenvalues", "0.6,0.6,0.6"),
    ):
        assert run(*command, "--db", db).stdout == printed_for(sqlite5, command) != ""
    run("plot", "entropies", "--L", 4, "-o", "entropies.svg", "--db", db)
    assert Path("entropies.svg").stat().st_size > 0
    as_user = {"preexec_fn": obey_permissions} if name.endswith(".db") else {}
    assert "No faults" in run("verify", "--L", "1..4", "--db", db, **as_user).stdout
    kept = run("build", "--max-L", 5, "--db", db, **as_user)
    assert ("keeps its older format" in kept.stderr) == (Path(name).stem != FORMATS[-1])
    assert format_in(db) == Path(name).stem


def test_another_applications_revision_stays(old):
    sql(old, "INSERT INTO alembic_version VALUES ('ab12')")
    assert critdb.Catalogue(old).build(6) == [6]
    assert sql(old, "SELECT * FROM alembic_version") == [("ab12",)]


def test_a_later_release_reads_it_read_only(old, sqlite5):
    db = read_only(old)
    assert later("export", "--db", db).stdout == run("export", "--db", sqlite5).stdout
    assert later("verify", "--L", "1..4", "--db", db).returncode == 0
    kept = later("build", "--max-L", 5, "--db", db)
    assert kept.returncode == 0 and "keeps its older format" in kept.stderr


def test_a_later_release_upgrades_it_whole_or_not_at_all(old, sqlite5):
    Path("kill").touch()
    assert later("build", "--max-L", 5, "--db", old).returncode == -signal.SIGKILL
    assert digest(old) == fixed_digest(sqlite5)
    assert sql(old, "SELECT * FROM alembic_version") == [("critdb_0001",)]
    Path("kill").unlink()
    assert "to critdb_9000" in later("build", "--max-L", 5, "--db", old).stderr
    assert later("export", "--db", old).stdout == run("export", "--db", sqlite5).stdout
    assert sql(
        old, "SELECT count(*) FROM catalogue JOIN points USING (id) WHERE remark IS NULL"
    ) == [(41,)]
    with pytest.raises(critdb.DatabaseError, match="constraint"):
        sql(old, "UPDATE points SET dimension = dimension + 1")
