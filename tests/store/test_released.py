"""Catalogues that earlier releases wrote: read as they are, upgraded, and killed meanwhile.

released/critdb_0001.db is `critdb build --max-L 5` at commit cafc282, and the .sql file beside it
is pg_dump's copy of the same build in PostgreSQL.
"""

import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import critdb
from tests.helpers import ROOT, digest, obey_permissions, run, sql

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

pytestmark = pytest.mark.slow
main()
"""


@pytest.fixture(params=["sqlite", "postgres"])
def old(request):
    if request.param == "sqlite":
        return str(shutil.copy(RELEASED / "critdb_0001.db", Path("old.sqlite").absolute()))
    url = request.getfixturevalue("new_postgres")()
    sql(url, (RELEASED / "critdb_0001.sql").read_text())
    return url


def read_only(db):
    if db.startswith("postgres"):
        return f"{db}&options=-cdefault_transaction_read_only=on"
    Path(db).chmod(0o444)
    return db


def later(*arguments):
    """Run the command as a later release, with one more revision, would."""
    from critdb.store.schema import FORMATS

    shutil.copytree(ROOT / "migrations", "migrations", dirs_exist_ok=True)
    Path("migrations/versions/trial.py").write_text(TRIAL.format(head=FORMATS[-1]))
    command = [sys.executable, "-c", LATER_RELEASE, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, preexec_fn=obey_permissions)


def test_it_reads_as_it_is_and_build_moves_it_over(old, sqlite5):
    assert digest(old) == digest(sqlite5)
    assert sql(old, "SELECT * FROM alembic_version") == [("critdb_0001",)]
    assert "from format critdb_0001 to" in run("build", "--max-L", 5, "--db", old).stderr
    assert digest(old) == digest(sqlite5)
    sql(old, "CREATE TABLE alembic_version AS SELECT 'ab12' AS version_num")
    assert "Moved" not in run("build", "--max-L", 6, "--db", old).stderr
    assert "No faults" in run("verify", "--db", old).stdout


def test_another_applications_revision_stays(old):
    sql(old, "INSERT INTO alembic_version VALUES ('ab12')")
    assert critdb.Catalogue(old).build(6) == [6]
    assert sql(old, "SELECT * FROM alembic_version") == [("ab12",)]


def test_a_later_release_reads_it_read_only(old, sqlite5):
    db = read_only(old)
    assert later("export", "--db", db).stdout == run("export", "--db", sqlite5).stdout
    assert later("verify", "--db", db).returncode == 0
    kept = later("build", "--max-L", 5, "--db", db)
    assert kept.returncode == 0 and "keeps its older format" in kept.stderr


def test_a_later_release_upgrades_it_whole_or_not_at_all(old, sqlite5):
    Path("kill").touch()
    assert later("build", "--max-L", 5, "--db", old).returncode == -signal.SIGKILL
    assert digest(old) == digest(sqlite5)
    assert sql(old, "SELECT * FROM alembic_version") == [("critdb_0001",)]
    Path("kill").unlink()
    assert "to critdb_9000" in later("build", "--max-L", 5, "--db", old).stderr
    assert later("export", "--db", old).stdout == run("export", "--db", sqlite5).stdout
    assert sql(
        old, "SELECT count(*) FROM catalogue JOIN points USING (id) WHERE remark IS NULL"
    ) == [(41,)]
    with pytest.raises(critdb.DatabaseError, match="constraint"):
        sql(old, "UPDATE points SET dimension = dimension + 1")
