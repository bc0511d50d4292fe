"""Pipes that close, descriptors that are shared or missing, and hang-ups."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

import critdb
from tests.helpers import CRITDB, run, sql, wait_for

pytestmark = pytest.mark.slow


def shell(line):
    result = subprocess.run(["bash", "-c", line.replace("critdb", CRITDB)], capture_output=True)
    assert b"Traceback" not in result.stderr
    return result


def status_unread(*arguments, **options):
    """The exit status when nothing reads either stream."""
    reading, writing = os.pipe()
    os.close(reading)
    status = subprocess.call([CRITDB, *arguments], stdout=writing, stderr=writing, **options)
    os.close(writing)
    return status


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_export_to_an_open_file_keeps_its_other_lines(copy5, name):
    Path("link").symlink_to("/dev/stdout")
    Path("all.csv").write_text("earlier\n")
    shell(f"(critdb export --L 1 --columns L --format csv -o {name}; echo later) >> all.csv")
    assert Path("all.csv").read_text().split() == ["earlier", "L", "1", "later"]


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_hides_no_failure(copy5, unbuffered):
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    assert status_unread("verify", "--L", "4", env=environment) == 0
    assert status_unread("show", "Phi3,L3.5.1-1-1", env=environment) == 1
    assert status_unread("query", "--colour", env=environment) == 2
    sql(copy5, "UPDATE points SET permutations = 7 WHERE name = 'Phi3'")
    assert status_unread("verify", "--L", "4", env=environment) == 1


def test_a_closed_pipe_ends_no_build():
    assert status_unread("build", "--max-L", "5") == 0
    assert run("query", "--count").stdout == "41\n"


def test_closed_streams():
    assert shell("critdb build --max-L 5 >&- 2>&-").returncode == 0
    assert shell("critdb export -o a.csv >&-").returncode == 0
    refused = shell("critdb query >&-")
    assert refused.returncode == 1 and b"Standard output is closed" in refused.stderr


def test_a_tilde_is_the_home_folder_only_where_a_shell_would_say_so(copy5, monkeypatch):
    run("export", "-o", "~x.csv")
    monkeypatch.setenv("HOME", str(Path("home").absolute()))
    monkeypatch.setattr("critdb.store.building.LARGE_L", 6)
    critdb.Catalogue().build(6, jobs=1, work_dir="~/work")
    assert Path("~x.csv").exists() and Path("home/work").is_dir() and not Path("~").exists()


def test_a_hang_up_leaves_no_draft(sqlite8):
    with subprocess.Popen([CRITDB, "export", "-o", "a.tex", "--db", sqlite8]) as process:
        wait_for(lambda: list(Path().glob(".*.part")))
        process.send_signal(signal.SIGHUP)
    assert process.returncode == 128 + signal.SIGHUP and list(Path().iterdir()) == []
