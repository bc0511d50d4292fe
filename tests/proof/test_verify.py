import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import critdb
from critdb.proof import verification
from critdb.proof.thresholds import PUBLISHED
from critdb.solver import hull
from critdb.solver.feet import betas_of
from critdb.store.tables import metadata
from tests.helpers import run, sized, sql

PHI2, PHI3 = "L4.6.1-1-1-0", "L4.10.2-2-1-1"
PHI3_ID = 40000000005


def tamper(db, script):
    with closing(sqlite3.connect(db)) as connection:
        connection.executescript(f"PRAGMA ignore_check_constraints = ON; {script}")


def faults(db, **options):
    with critdb.Catalogue(db) as catalogue:
        verdicts = catalogue.verify(**options)
    return "\n".join(f"{row}: {problem}" for v in verdicts for row, problem in v.faults)


@pytest.mark.slow
def test_a_true_catalogue_is_proved_and_complete(sqlite8):
    lines = run(
        "verify", "--complete", "--L", sized("7..8", "1..8"), "--db", sqlite8
    ).stdout.splitlines()
    end = lines.index("")
    assert lines[end - 2 : end] == [
        "L = 8: 32,221 rows proved; completeness checked by an independent tree search, "
        "which finds 32,221 points",
        "  2,470 threshold points, in agreement with the published number",
    ]
    assert "is a threshold point if" in lines[end + 1]
    assert lines[-1] == "No faults were found."


@pytest.mark.slow
def test_postgres(new_postgres):
    url = new_postgres()
    run("build", "--max-L", 5, "--db", url)
    assert faults(url, complete=True) == ""
    sql(url, "UPDATE points SET genuine = false WHERE name = 'Phi3'")
    assert PHI3 in run("verify", "--db", url, status=1).stdout


ROWS = {
    "points": (f"id = {PHI3_ID}", str(PHI3_ID)),
    "entropies": (f"id = {PHI3_ID}", str(PHI3_ID)),
    "qubit_counts": ("qubits = 4", "qubit_counts (qubits 4)|L = 4|id 400000000"),
}


@pytest.mark.parametrize("value", ["{} + 1000", "{} || 'x'", "x'00'", "-1"])
@pytest.mark.parametrize("column", [c for t in metadata.sorted_tables for c in t.c], ids=str)
def test_a_tampered_value_in_each_column_is_found(copy5, column, value):
    if column.primary_key and "'" in value:
        value = "{} + 2000"  # SQLite itself keeps a key an integer.
    where, names = ROWS[column.table.name]
    value = value.format(f"COALESCE({column.name}, 0)")
    tamper(copy5, f"UPDATE {column.table.name} SET {column.name} = {value} WHERE {where}")
    found = faults(copy5)
    assert any(name in found for name in names.split("|")), found


@pytest.mark.parametrize(
    ("name", "column", "value", "problem"),
    [
        ("Phi3", "spanning_vertices", "2/5:0111 3/10:1011 3/10:1100", "do not give β"),
        ("Phi3", "spanning_vertices", "3/10:0111 3/10:1011", "do not sum to 1"),
        ("Phi3", "spanning_vertices", "6/20:0111 3/10:1011 2/5:1100", "malformed"),
        ("Phi3", "spanning_vertices", "-3/10:0111 3/10:1011 2/5:1100", "negative"),
        ("Phi3", "spanning_vertices", "3/10:0011 2/5:1100 3/10:1111", "does not satisfy v·β"),
        ("Phi3", "witness", "3/10:0011 2/5:1100 3/10:1111", "criticality condition"),
        ("Phi3", "witness", "3/10:0111 -3/10:1011 2/5:1100", "were changed"),
        ("Phi2", "witness", "1/3:0110 1/12:1010 1/4:1011 1/12:1100 1/4:1101", "not diagonal"),
        ("Phi2", "witness", None, "not diagonal"),
        ("GHZ", "spanning_vertices", "1/2:0011 1/2:1100", "were changed"),
        ("GHZ", "spanning_vertices", "1/4:0000 1/4:0011 1/4:1100 1/4:1111", "not affinely"),
        ("Phi3", "beta_numerators", "2-1-2-1", "not in decreasing order"),
        ("Phi3", "entropy_id", PHI3_ID + 1, "contains 11/24"),
        ("Phi3", "name", "Phi1", "should be 'Phi3'"),
        ("GHZ", "genuine", 1, "should be False"),
    ],
)
def test_plausible_forgeries(copy5, name, column, value, problem):
    literal = "NULL" if value is None else repr(value)
    tamper(copy5, f"UPDATE points SET {column} = {literal} WHERE name = '{name}' AND qubits = 4")
    assert problem in faults(copy5, L=4)


@pytest.mark.parametrize(
    ("name", "label"), [("Sep", "L4.2.1-1-1-1"), ("Phi2", PHI2), ("GHZ", "L4.1.0-0-0-0")]
)
def test_a_missing_row_is_named(copy5, name, label):
    tamper(copy5, f"DELETE FROM points WHERE qubits = 4 AND name = '{name}'")
    assert f"{label}: the point is missing" in run("verify", status=1).stdout


@pytest.mark.parametrize("id_", [7, 40000000009, 40000000500, 70000000000])
def test_an_added_row_is_named(copy5, id_):
    values = "4, 8, '1-1-1-1', 'dicke', NULL, 1, 9, 12, 1, '1:1111', NULL"
    tamper(copy5, f"INSERT INTO points VALUES ({id_}, {PHI3_ID}, {values})")
    problem = "is beyond the 9 points" if id_ // 10**10 == 4 else "should not exist"
    assert f"L4.8.1-1-1-1 (id {id_}): the row {problem}" in faults(copy5)


def test_swapped_rows_are_out_of_order(copy5):
    moves = [(40000000003, 1), (40000000004, 40000000003), (1, 40000000004)]
    tamper(copy5, ";".join(f"UPDATE points SET id = {new} WHERE id = {old}" for old, new in moves))
    assert "out of order" in faults(copy5)


def test_a_hidden_L_is_found(copy5):
    tamper(copy5, "UPDATE qubit_counts SET complete = 0 WHERE qubits = 5")
    assert "qubit_counts (qubits 5)" in faults(copy5)


def lose_phi1(monkeypatch):
    """Make the enumeration leave out the points with the denominator 14."""
    sift = hull.sift

    def forgetful(feet, with_terms):
        found = sift(feet, with_terms)
        found.ranks[betas_of(feet)[:, 0] == 14] = 0
        return found

    monkeypatch.setattr(hull, "sift", forgetful)


@pytest.mark.slow
def test_only_a_search_finds_a_point_that_the_enumerator_missed(monkeypatch):
    lose_phi1(monkeypatch)
    missing = "the point is missing from the database, but"
    with critdb.Catalogue() as catalogue:
        catalogue.build(4)
        assert faults(None) == ""
        assert f"L4.14.2-1-1-1: {missing} the tree search" in faults(None, complete=True)
        monkeypatch.setattr(verification, "_MOST_WALKED_L", 3)
        assert f"L4.14.2-1-1-1: {missing} the tree search" in faults(None, exhaustive=True)
        verdict = catalogue.verify(4, complete=True, probes=2000, jobs=1)[0]
    assert verdict.faults[-1] == ("L4.14.2-1-1-1", f"{missing} a random probe finds it")
    assert "2,000 random probes with seed 0" in verdict.completeness


@pytest.mark.slow
def test_the_proof_does_not_import_the_enumerator(copy5):
    code = "import critdb, sys; critdb.Catalogue().verify(complete=True); print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "critdb.tree.kernel" in modules
    assert not modules & {
        "critdb.enumeration.stages",
        "critdb.solver.growth",
        "critdb.solver.flats",
    }


def test_the_published_counts_notice_a_missed_threshold_point(monkeypatch):
    lose_phi1(monkeypatch)
    with critdb.Catalogue() as catalogue:
        catalogue.build(4)
    assert "the threshold points of L = 4: there are 2," in faults(None, complete=True)


@pytest.mark.parametrize("L", range(1, 9))
def test_the_published_counts_are_those_of_the_rows(catalogue, L):
    halves = [
        p for p in catalogue.query(L=L) if p.dimension - p.L + p.beta.count(0) == 2 ** (L - 1) - 1
    ]
    images = sum(p.permutations * 2 ** (L - p.beta.count(0)) for p in halves)
    assert (len(halves), images) == PUBLISHED[L]
