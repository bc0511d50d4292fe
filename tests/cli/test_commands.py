import json
import os
import subprocess
from pathlib import Path

import pytest

import critdb
from tests.helpers import CRITDB, obey_permissions, run


def test_version():
    assert run("--version").stdout == f"critdb {critdb.__version__}\n"


def test_build_reports_on_standard_error():
    result = run("build", "--max-l", 4)
    assert result.stdout == "" and "L = 4: 9 points" in result.stderr
    assert "already contains" in run("build", "--max-L", 4).stderr


def test_a_long_build_states_its_cost_first():
    with subprocess.Popen([CRITDB, "build", "--max-L", "9"], stderr=subprocess.PIPE) as process:
        first = process.stderr.readline()
        process.terminate()
    assert first.startswith(b"Building L = 9 will need")


def test_the_database_is_the_option_then_the_variable_then_the_default(copy5, sqlite8):
    environment = os.environ | {"CRITDB_URL": f"sqlite:///{sqlite8}"}
    assert run("query", "--count").stdout == "41\n"
    assert run("query", "--count", env=environment).stdout == "33487\n"
    assert run("query", "--count", "--db", copy5, env=environment).stdout == "41\n"


@pytest.mark.parametrize("sort", ["L", "morse-index"])
@pytest.mark.parametrize("L", ["4", "6", "8"])
def test_tables_fit_80_columns_and_cut_nothing(catalogue, sqlite8, L, sort):
    result = run("query", "--l", L, "--sort", sort, "--descending", "--db", sqlite8)
    lines = result.stdout.splitlines()
    assert max(map(len, lines)) <= 80
    points = catalogue.query(L=L, sort=sort, descending=True, limit=50)
    for line, point in zip([x for x in lines if x.startswith("L")], points, strict=True):
        assert {point.label, str(point.entropy)} <= set(line.split())
    assert "≈" in lines[0] and ("β" in lines[0] or (L, sort) != ("4", "L"))
    assert ("the first 50 of" in result.stderr) == (L != "4")


def test_only_the_table_has_a_limit(sqlite8):
    assert (
        len(json.loads(run("query", "--L", 6, "--format", "JSON", "--db", sqlite8).stdout)) == 118
    )


def test_filters_combine(copy5):
    arguments = ["--L", "3,5", "--class", "W", "--class", "ghz", "--genuine", "--format", "jsonl"]
    labels = [json.loads(line)["label"] for line in run("query", *arguments).stdout.splitlines()]
    assert labels == ["L3.6.1-1-1", "L3.1.0-0-0", "L5.10.3-3-3-3-3"]


def test_an_empty_result_is_a_success(copy5):
    result = run("query", "--entropy", "1/1000")
    assert result.stdout == "" and result.stderr.startswith("0 points for L = 1..5.\n")


@pytest.mark.parametrize(
    "point",
    [
        ["Phi2"],
        ["0,1/6,1/6,1/6"],
        ["1/6", "0", "1/6", "1/6"],
        ["(1/6,", "1/6,", "1/6,", "0)"],
        ["(1,1,0,1)/6"],
    ],
)
def test_show(copy5, point):
    text = run("show", *point).stdout
    face = "|0110⟩ |0111⟩ |1010⟩ |1011⟩ |1100⟩ |1101⟩"
    for fact in ("(1,1,1,0)/6", "11/24", "35/3", "diag(1,2)/3", face, "- √3|1101⟩)/√12", "Phi1"):
        assert fact in text


def test_show_json(copy5):
    assert json.loads(run("show", "w", "--L", 3, "--format", "json").stdout)["variance"] == "26/3"
    assert len(json.loads(run("show", "Phi1", "Phi2", "--format", "json").stdout)) == 2


def test_show_prints_the_good_ones_of_a_list(copy5):
    result = run("show", "L3.6.1-1-1,L3.5.1-1-1, Phi3", "--format", "json", status=1)
    w, phi3 = json.loads(result.stdout)
    assert (w["above"], w["below"], phi3["name"]) == (["L3.1.0-0-0"], ["L3.2.1-0-0"], "Phi3")
    assert "not critical" in result.stderr


def test_short_options_columns_and_sorting(copy5):
    assert run("query", "-h").stdout == run("query", "--help").stdout
    table = run("query", "-L", 3, "--columns", "name,witness", "--class", "W").stdout
    assert table.splitlines()[2] == "W     (|011⟩ + |101⟩ + |110⟩)/√3"
    options = ("-L", "3..4", "--columns", "label", "--sort", "entropy", "--descending")
    exported = run("export", *options).stdout
    assert exported == run("query", *options, "--format", "csv").stdout
    assert exported.split()[:4] == ["label", "L4.1.0-0-0-0", "L3.1.0-0-0", "L4.14.2-1-1-1"]


def test_genuine_entanglement_in_words(copy5):
    assert "biseparable" in run("show", "GHZ", "-L", 4).stdout
    assert "does not apply to one qubit" in run("classify", "|0>").stdout


def test_stats(copy5):
    assert run("stats").stdout.splitlines()[-1].split() == ["5", "25", "22", "14", "309", "1/76"]
    assert json.loads(run("stats", "--format", "json").stdout)[3]["least_norm_squared"] == "1/28"


@pytest.mark.parametrize(
    ("name", "start"), [("a.csv", "label,"), ("a.TEX", "%"), ("a.json", "["), ("a.jsonl", "{")]
)
def test_export_takes_its_format_from_the_ending(copy5, name, start):
    assert run("export", "-o", name).stdout == ""
    assert Path(name).read_text().startswith(start)


@pytest.mark.parametrize("command", ["export", "query", "stats"])
def test_a_closed_pipe_is_quiet(sqlite8, command):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([CRITDB, command, "--db", sqlite8], **pipes) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


@pytest.mark.slow
def test_a_read_only_database_answers_but_does_not_grow(copy5, tmp_path):
    Path(copy5).chmod(0o444)
    tmp_path.chmod(0o555)
    assert run("query", "--count", preexec_fn=obey_permissions).stdout == "41\n"
    assert "already" in run("build", "--max-L", 5, preexec_fn=obey_permissions).stderr
    assert "writable" in run("build", "--max-L", 6, status=1, preexec_fn=obey_permissions).stderr
    tmp_path.chmod(0o755)
    assert "read-only" in run("build", "--max-L", 6, status=1, preexec_fn=obey_permissions).stderr


def test_a_query_imports_nothing_heavy(copy5):
    imports = run("query", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr.split()
    assert "sqlalchemy" in imports and not {"numpy", "sympy", "alembic", "rich"} & set(imports)
