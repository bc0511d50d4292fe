"""What the terminal shows, at several widths."""

import shlex

import pytest

from critdb.basics.progress import Progress, duration_text
from critdb.cli import progress_bar, terminal
from tests.approved import assert_approved
from tests.helpers import run

COMMANDS = [
    "query --L 5 --limit 3 --descending",
    "query --L 3 --sort dimension --limit 4",
    "query --L 3 --columns name,beta_i,witness",
    "query --L 5 --class Dicke3 --count",
    "query --L 3 --class Phi1",
    "query --L 5 --entropy 0.49",
    "query --L 4 --entropy 0.4 --limit 0",
    "query --class W --limit 1",
    "show GHZ,Sep --L 2",
    "show L7.2.1-1-1-1-1-1-1",
    "show L8.2.1-1-1-1-1-1-1-1",
    "show 1/2 0 0",
    "show Phi9 Dicke2,W Sep --L 1",
    "stats --L 4..5",
    "classify '2|0011> + |0101> + |1001> + i|1110>'",
    "classify '[0.7071, 0, 0, 0, 0.5, 0, 0.5, 0]'",
    "classify '0.6|0> + 0.8|1>'",
    "classify '|0000> + |1111> + 0.5|0110>' --tolerance 0.2",
    "distill '|00> + 2|11>'",
    "compare '|00> + |11>' '|000>'",
    "nearest '4|001> + 5|010> + 6|100>' --error 0.4",
    "nearest '0.7|000> + 0.1|011> + 0.707|111>' --error 0.01 --class Sep,W",
    "nearest '|0>'",
    "exclude --eigenvalues 0.6,0.6,0.7",
    "exclude --eigenvalues 0.7,0.6,0.6,0.5,0.9 --error 0.01",
    "exclude --eigenvalues 0.83,0.83,0.83 --purity 0.99",
    "exclude --eigenvalues 0.75,0.75,0.75,0.75",
    "exclude --eigenvalues 0.6,0.4,0.7,0.3",
    "exclude --eigenvalues 1,1,0.9,0.9,0.9,0.95,0.95,0.9",
    "exclude --eigenvalues 0.9,0.9,0.5",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command(copy5, command):
    result = run(*shlex.split(command), status=None)
    assert_approved(
        "terminal", command, f"{result.stdout}{result.stderr}status {result.returncode}"
    )


@pytest.mark.parametrize("columns", [20, 52, 53, 61, 62])
def test_a_narrow_terminal(copy5, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    shown = run("query", "--class", "Phi3,W3x1").stdout
    shown += run("query", "--class", "Phi1", "--columns", "label,witness,dimension").stdout
    assert_approved("terminal", f"{columns} columns", shown)


def test_a_table_shows_fifty_points_unless_it_is_told_otherwise(sqlite8):
    result = run("query", "--L", 6, "--db", sqlite8)
    assert len(result.stdout.splitlines()) == 52 and "first 50 of 118" in result.stderr
    assert [terminal.plural(n, "row") for n in (0, 1, 2000)] == ["0 rows", "1 row", "2,000 rows"]


def test_a_long_face_is_cut_short():
    for L, is_cut in ((9, False), (10, True)):
        face = run("show", "GHZ", "--L", L).stdout.partition("face (v")[2]
        assert (face.count("⟩"), "--format json" in face) == (512, is_cut)


def test_a_log_gets_a_line_every_ten_seconds(monkeypatch, capsys):
    now = [100.0]
    monkeypatch.setattr(progress_bar.time, "monotonic", lambda: now[0])
    report = progress_bar._log_lines()
    for now[0] in (105, 110, 110.5, 120, 121):
        report(Progress(3, "step", int(now[0]), 1000))
    assert capsys.readouterr().err.splitlines() == [
        "L = 3, step: 11% done, about 16 minutes left",
        "L = 3, step: 12% done, about 15 minutes left",
    ]


@pytest.mark.parametrize(
    ("seconds", "said"),
    [
        (0, "2 seconds"),
        (119, "120 seconds"),
        (120, "2 minutes"),
        (4e4, "11 hours"),
        (2e8, "6 years"),
    ],
)
def test_a_duration_is_told_in_a_fitting_unit(seconds, said):
    assert duration_text(seconds) == said
