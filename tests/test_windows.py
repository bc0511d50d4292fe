"""What Windows does differently, simulated here."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PureWindowsPath

import psutil
import pytest

import critdb
from tests.helpers import run, wait_for

EINVAL_PIPE = """
import errno, io, sys

class Closed(io.FileIO):
    def write(self, data):
        raise OSError(errno.EINVAL, "Invalid argument")

sys.stdout = io.TextIOWrapper(io.BufferedWriter(Closed(1, "w", closefd=False)))
from critdb.cli.main import main
main()
"""
ORPHANS = """
import os, critdb

def progress(step):
    if step.L == 8 and step.stage == "rank 7: growing":
        print(flush=True)
        input()

critdb.Catalogue().build(8, jobs=2, progress=progress)
"""


def test_a_share_is_a_valid_uri(copy5):
    from critdb.work.file_lock import sqlite_uri

    assert sqlite_uri(PureWindowsPath(r"C:\a b\%.db"), "rw") == "file:///C:/a%20b/%25.db?mode=rw"
    # Here the first folder stands for the server.
    uri = sqlite_uri(PureWindowsPath("\\" + str(copy5).replace("/", "\\")), "rw")
    with closing(sqlite3.connect(uri, uri=True)) as database:
        assert uri.startswith("file:////") and database.execute("SELECT * FROM points").fetchone()


def test_redirected_output_in_cp1252_is_spelt_out(copy5):
    options = {"env": os.environ | {"PYTHONIOENCODING": "cp1252"}, "encoding": "cp1252"}
    excluded = run("exclude", "--eigenvalues", "0.6,0.6,0.6", **options).stdout
    assert "lambda1 + lambda2 + lambda3 >= 3/2" in excluded
    shown = run("show", "Phi3", **options).stdout
    state = next(line for line in shown.splitlines() if line.startswith("critical state"))[14:]
    assert "?" not in excluded + shown and critdb.Catalogue().classify(state).point.name == "Phi3"


def test_a_closed_pipe_is_einval(copy5):
    result = subprocess.run([sys.executable, "-c", EINVAL_PIPE, "export"], capture_output=True)
    assert (result.returncode, result.stderr) == (0, b"")


def test_an_open_file_cannot_be_removed(monkeypatch):
    unlink = os.unlink

    def unlink_if_closed(path):
        if os.fspath(path) in [file.path for file in psutil.Process().open_files()]:
            raise PermissionError("it is being used by another process")
        unlink(path)

    monkeypatch.setattr(os, "unlink", unlink_if_closed)
    critdb.Catalogue().build(2)
    assert [path.name for path in Path().iterdir()] == ["critdb.sqlite"]


@pytest.mark.slow
def test_workers_end_though_their_parents_id_never_changes():
    Path("sitecustomize.py").write_text("import os\nos.getppid = lambda id=os.getppid(): id")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([".", *sys.path])}
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([sys.executable, "-c", ORPHANS], env=environment, **pipes) as parent:
        parent.stdout.readline()
        children = psutil.Process(parent.pid).children()
        workers = [child for child in children if "popen_loky" in " ".join(child.cmdline())]
        parent.kill()

    def is_alive(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    try:
        assert len(workers) == 2
        wait_for(lambda: not any(map(is_alive, workers)), 20)
    finally:
        for worker in filter(is_alive, workers):
            worker.kill()
