"""Whatever stops a build, it shows no partial L, and the same command finishes it."""

import os
import resource
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest

import critdb
from critdb.enumeration import stages
from critdb.store import building
from tests.helpers import CRITDB, digest, fixed_digest, run, sized, sql, wait_for

pytestmark = pytest.mark.slow

SEVEN_IS_LARGE = """
from critdb.enumeration import stages
from critdb.store import building

building.LARGE_L, stages._POINTS = 7, 500
"""
KILLED_BUILD = f"""{SEVEN_IS_LARGE}
import os, sys, critdb

def progress(step):
    if step.L == 7 and step.stage == sys.argv[2] and step.done:
        os.kill(os.getpid(), 9)

critdb.Catalogue(sys.argv[1]).build(7, jobs=2, progress=progress)
"""


@pytest.fixture(autouse=True)
def seven_is_large(monkeypatch):
    """Seven qubits then have workers, saved work and several commits, as eight normally do."""
    monkeypatch.setattr(building, "LARGE_L", 7)
    monkeypatch.setattr(stages, "_POINTS", 500)


def alive_in(session):
    def member(process):
        try:
            return os.getsid(process.pid) == session and process.status() != psutil.STATUS_ZOMBIE
        except (OSError, psutil.Error):
            return False

    return list(filter(member, psutil.process_iter()))


def files():
    return {path.name for path in Path().rglob("*") if path.is_file()} - {"new.sqlite"}


def assert_shows_up_to(db, L):
    with critdb.Catalogue(db) as catalogue:
        totals = catalogue.stats()
        assert [row.L for row in totals] == list(range(1, L + 1))
        assert len(list(catalogue.query())) == sum(row.points for row in totals)
        with pytest.raises(critdb.NotBuiltError):
            catalogue.query(L=L + 1)
    assert sql(db, "SELECT MAX(qubits) FROM catalogue") == [(L,)]


def resume(db, sqlite8, L=7):
    """Finish the build, and return the stages that it had to run."""
    steps = []
    with critdb.Catalogue(db) as catalogue:
        catalogue.build(L, jobs=1, progress=steps.append)
    assert digest(db) == fixed_digest(sqlite8, L=f"1..{L}")
    assert files() == set()
    return {step.stage for step in steps if step.L == L}


@pytest.mark.parametrize("stage", ["rank 6: growing", "storing", "finished"])
def test_kill_9(empty_db, sqlite8, stage):
    command = [sys.executable, "-c", KILLED_BUILD, empty_db, stage]
    process = subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL)
    assert process.wait(120) == -signal.SIGKILL
    wait_for(lambda: not alive_in(process.pid))
    assert_shows_up_to(empty_db, 7 if stage == "finished" else 6)
    redone = resume(empty_db, sqlite8)
    assert "rank 5: growing" not in redone
    assert ("rank 7: sifting" in redone) == (stage == "rank 6: growing")


def test_kill_9_inside_a_transaction(copy5):
    code = (
        "import os, sqlite3; db = sqlite3.connect('critdb.sqlite');"
        "db.execute('PRAGMA cache_size = 1');"
        "db.execute('UPDATE points SET name = zeroblob(9000)');"
        "os.kill(os.getpid(), 9)"
    )
    before = digest(copy5)
    subprocess.run([sys.executable, "-c", code])
    assert Path("critdb.sqlite-journal").exists()
    assert digest(copy5) == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_interrupt(sqlite8, number):
    command = [CRITDB, "build", "--max-L", "8", "--jobs", "2", "--db", "new.sqlite"]
    process = subprocess.Popen(command, start_new_session=True, stderr=subprocess.PIPE, text=True)
    wait_for(lambda: len(alive_in(process.pid)) > 3)
    os.killpg(process.pid, number)
    messages = process.communicate(timeout=60)[1]
    assert process.returncode == 128 + number
    assert "Traceback" not in messages
    wait_for(lambda: not alive_in(process.pid))
    assert_shows_up_to("new.sqlite", 7)
    if number == signal.SIGINT:  # The other signal unwinds in the same way.
        resume("new.sqlite", sqlite8, 8)


@pytest.mark.parametrize(
    ("kilobytes", "place"), [(100, "cannot be saved in the work file"), (300, "database")]
)
def test_full_disk(sqlite8, kilobytes, place):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (kilobytes << 10,) * 2)

    code = f"{SEVEN_IS_LARGE}\nfrom critdb.cli.main import main\nmain()"
    command = [sys.executable, "-c", code, "build", "--max-L=7", "--jobs=1", "--db=new.sqlite"]
    failed = subprocess.run(command, capture_output=True, text=True, preexec_fn=limit)
    assert failed.returncode == 1 and "Traceback" not in failed.stderr
    assert "Free some disk space" in failed.stderr and place in failed.stderr
    assert_shows_up_to("new.sqlite", 6)
    resume("new.sqlite", sqlite8)


def stop_at(db, stage, action, error, match):
    def progress(step):
        if step.L == 7 and step.stage == stage:
            action()

    with critdb.Catalogue(db) as catalogue, pytest.raises(error, match=match):
        catalogue.build(7, jobs=1, progress=progress)
    assert_shows_up_to(db, 6)


@pytest.mark.parametrize("stage", ["rank 7: sifting", "storing"])
def test_dropped_connection(new_postgres, sqlite8, stage):
    url = new_postgres()
    drop = (
        "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid()"
    )
    stop_at(url, stage, lambda: sql(url, drop), critdb.DatabaseError, "unreachable")
    assert "rank 7: sifting" not in resume(url, sqlite8)


def test_a_build_that_has_lost_its_lock_commits_nothing_more(new_postgres, sqlite8):
    url, stored = new_postgres(), "SELECT count(*) FROM points"
    holder = "SELECT pg_terminate_backend(min(pid), 9000) FROM pg_locks WHERE locktype = 'advisory'"
    counts = []

    def end_the_holder():
        assert sql(url, holder) == [(True,)]
        counts.append(sql(url, stored))

    stop_at(url, "storing", end_the_holder, critdb.CritdbError, "lost its lock.*again to resume")
    assert counts == [sql(url, stored)]
    assert "rank 7: sifting" not in resume(url, sqlite8)


def test_full_disk_on_the_server(new_postgres, sqlite8):
    url = new_postgres()
    fill = """
        CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
        CREATE TRIGGER no_room BEFORE INSERT ON points EXECUTE FUNCTION no_room()
    """
    stop_at(url, "storing", lambda: sql(url, fill), critdb.DatabaseError, "disk is full")
    sql(url, "DROP TRIGGER no_room ON points")
    resume(url, sqlite8)


@pytest.mark.parametrize("offset", [0, -40_000])
def test_damaged_work_is_done_again(sqlite8, offset):
    stop_at("new.sqlite", "storing", lambda: 1 / 0, ZeroDivisionError, None)
    with Path("new.sqlite.work7").open("r+b") as work:
        work.seek(offset, os.SEEK_END if offset else os.SEEK_SET)
        work.write(b"\1" * 20_000)
    said = run("build", "--max-L", 7, "--jobs", 1, "--db", "new.sqlite").stderr
    assert "is damaged. It has been renamed" in said
    assert digest("new.sqlite") == fixed_digest(sqlite8, L="1..7")


def test_a_dead_worker_is_reported(sqlite8):
    def progress(step):
        for child in psutil.Process().children() if step.L == 7 else ():
            if "popen_loky" in " ".join(child.cmdline()):
                child.kill()

    with pytest.raises(critdb.CritdbError, match="worker process died"):
        critdb.Catalogue("new.sqlite").build(7, jobs=2, progress=progress)
    resume("new.sqlite", sqlite8)


def test_during_a_build_queries_answer_and_another_build_is_refused(empty_db):
    seen = []

    def progress(step):
        if step.L == 7 and step.stage == "storing" and not seen:
            seen.append(run("query", "--count", "--db", empty_db).stdout)
            seen.append(run("build", "--max-L", 8, "--db", empty_db, status=1, cwd=".").stderr)
            seen.append(run("verify", "--L", sized("1..4", "1..6"), "--db", empty_db).stdout)
            seen.append(catalogue.query())
            next(seen[-1])  # A reader that stops halfway must not hold the build up.

    with critdb.Catalogue(empty_db) as catalogue:
        catalogue.build(7, jobs=1, progress=progress)
        assert seen[0] == "159\n"
        assert "Another build is running" in seen[1]
        assert "No faults" in seen[2]
        assert len(list(seen[3])) == 158
        assert catalogue.count() == 1266


def test_an_L_whose_points_have_lost_their_entropy_is_not_finished():
    def lose_an_entropy(step):
        if (step.L, step.stage) == (4, "storing"):
            with closing(sqlite3.connect("critdb.sqlite")) as db, db:
                db.execute("DELETE FROM entropies WHERE qubits = 4 AND numerator = 0")

    with pytest.raises(critdb.DatabaseError, match="8 rows instead of 9"):
        critdb.Catalogue().build(4, progress=lose_an_entropy)
