"""Behind a real PgBouncer, where other programs share our server connections."""

import os
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

import critdb
from tests.helpers import digest, fixed_digest, free_port, program, run, sized, sql, wait_for

pytestmark = pytest.mark.slow

SETTINGS = """
[databases]
pooled = host={host} dbname={dbname} user=postgres
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = {mode}
default_pool_size = {size}
idle_transaction_timeout = {patience}
"""


@contextmanager
def pooled(url, size, mode="transaction", patience=0):
    parts, port = conninfo_to_dict(url), free_port()
    address = f"postgresql://postgres@127.0.0.1:{port}/pooled"

    def answers():
        with suppress(psycopg.Error), psycopg.connect(address):
            return True

    with tempfile.NamedTemporaryFile("w", suffix=".ini") as file:
        file.write(SETTINGS.format(port=port, size=size, mode=mode, patience=patience, **parts))
        file.flush()
        Path(file.name).chmod(0o644)
        # It refuses to run as root, and the server's own user can reach the server's socket.
        user = Path(parts["host"], ".s.PGSQL.5432").owner() if os.geteuid() == 0 else None
        command = [program("pgbouncer"), "-q", file.name]
        with subprocess.Popen(command, user=user) as process:
            try:
                wait_for(answers)
                yield address
            finally:
                process.kill()


def session_state(address):
    with psycopg.connect(address, autocommit=True, prepare_threshold=None) as other:
        settings = "SELECT name FROM pg_settings WHERE source = 'session'"
        leftovers = f"{settings} UNION SELECT name FROM pg_prepared_statements"
        return {name for (name,) in other.execute(leftovers)} - {"client_encoding"}


@pytest.mark.parametrize("mode", ["transaction", "statement"])
def test_reads_work_and_leave_nothing_behind(postgres8, sqlite8, monkeypatch, mode):
    Ls = sized("1..7", "1..8")
    monkeypatch.setattr("critdb.store.paged_search.PAGE", 100)
    with pooled(postgres8, 1, mode) as address:
        for _ in range(2):
            assert digest(address, L=Ls) == fixed_digest(sqlite8, L=Ls)
        assert session_state(address) == set()


def test_a_build_stops_when_the_pooler_times_its_lock_out(new_postgres, sqlite5):
    url = new_postgres()

    def linger(step):
        if step.L == 4 and step.stage == "finished":
            wait_for(lambda: not sql(url, "SELECT 1 FROM pg_locks WHERE locktype = 'advisory'"))

    with pooled(url, 3, patience=2) as address, critdb.Catalogue(address) as catalogue:
        with pytest.raises(critdb.CritdbError, match="lost its lock"):
            catalogue.build(5, progress=linger)
        assert sql(url, "SELECT max(qubits) FROM qubit_counts") == [(4,)]
        assert catalogue.build(5) == [5] and digest(address) == fixed_digest(sqlite5)


def test_a_build_works_keeps_others_out_and_leaves_no_lock(new_postgres, sqlite5):
    url, refusals = new_postgres(), []

    def progress(step):
        if step.L == 5 and step.stage == "storing" and not refusals:
            refusals.append(run("build", "--max-L", 6, "--db", address, status=1).stderr)

    with pooled(url, 2) as address, critdb.Catalogue(address) as catalogue:
        catalogue.build(5, progress=progress)
        assert "Another build is running" in refusals[0] and digest(address) == fixed_digest(
            sqlite5
        )
        assert sql(url, "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'") == [(0,)]
        assert session_state(address) == set()


@pytest.mark.parametrize(("mode", "reason"), [("transaction", "pool_size"), ("statement", "mode")])
def test_a_build_that_cannot_work_says_why(new_postgres, monkeypatch, mode, reason):
    monkeypatch.setattr("critdb.store.engines.WRITE_WAIT_SECONDS", 1)
    with (
        pooled(new_postgres(), 1, mode) as address,
        pytest.raises(critdb.CritdbError, match=reason),
    ):
        critdb.Catalogue(address).build(3)
