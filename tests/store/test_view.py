"""The view `catalogue`: its columns for ordinary searches, and the migration that adds them."""

import sqlite3
from contextlib import closing
from fractions import Fraction
from itertools import combinations_with_replacement
from uuid import uuid4

import pytest

import critdb
from critdb.migrations.versions.critdb_0003_view_columns import QUERY
from tests.helpers import digest, run, sample, sized, slow, sql
from tests.store.test_released import RELEASED, format_in, restored

BOUNDS = ("0", "0.25", "0.375", "0.4", "0.43", "0.4444", "0.45", "0.46", "0.47", "0.48", "0.5")
OLD_FILES = sorted(path.name for path in RELEASED.glob("critdb_000[12].*"))
PHI3 = "SELECT L, entropy, beta FROM catalogue WHERE name = 'Phi3'"


def test_plain_sql_counts_the_same_entropy_ranges_as_query(either_db, either):
    stored = {entropy for counts in either.entropies(L="1..7").values() for entropy in counts}
    assert {Fraction("0.4"), Fraction("0.45")} <= stored
    for low, high in sample(combinations_with_replacement(BOUNDS, 2), 15):
        between = f"entropy BETWEEN {low} AND {high}"
        rows = sql(either_db, f"SELECT L, count(*) FROM catalogue WHERE {between} GROUP BY L")
        counts = {L: either.count(L=L, min_entropy=low, max_entropy=high) for L in range(1, 9)}
        assert dict(rows) == {L: count for L, count in counts.items() if count}, between
    seven = "SELECT count(*) FROM catalogue WHERE L = 7 AND entropy BETWEEN 0.43 AND 0.47"
    assert sql(either_db, seven) == [(either.count(L=7, min_entropy="0.43", max_entropy="0.47"),)]


def test_every_entropy_is_correctly_rounded_and_every_beta_is_readable(either_db, either):
    most = sized(7, 8)
    rows = sql(either_db, f"SELECT L, entropy, beta FROM catalogue WHERE L <= {most} ORDER BY id")
    for (L, entropy, beta), point in zip(rows, either.query(L=f"1..{most}"), strict=True):
        numerators, _, denominator = beta.partition("/")
        entries = [Fraction(int(n), int(denominator or 1)) for n in numerators[1:-1].split(",")]
        assert (L, entropy, tuple(entries)) == (point.L, float(point.entropy), point.beta)
    assert {"(2,2,1,1)/10", "(0,0,0)", "(1)/2"} <= {beta for _, _, beta in rows}


@pytest.mark.slow
@pytest.mark.parametrize("name", OLD_FILES)
def test_the_migration_appends_columns_and_keeps_the_users_views(request, name):
    db = restored(request, name)
    sql(db, "CREATE VIEW mine AS SELECT label, qubits FROM catalogue WHERE name = 'Phi3'")
    before = sql(db, "SELECT * FROM catalogue ORDER BY id")
    assert "to critdb_0003" in run("build", "--max-L", 1, "--force-upgrade", "--db", db).stderr
    assert [row[:-3] for row in sql(db, "SELECT * FROM catalogue ORDER BY id")] == before
    assert sql(db, PHI3) == [(4, 0.45, "(2,2,1,1)/10")]
    assert sql(db, "SELECT * FROM mine") == [("L4.10.2-2-1-1", 4)]


@pytest.mark.slow
def test_postgres_keeps_grants_options_and_row_versions(request):
    db, reader = restored(request, "critdb_0002.sql"), f"reader_{uuid4().hex}"
    sql(db, f"CREATE ROLE {reader}; GRANT SELECT ON catalogue TO {reader}")
    sql(db, "ALTER VIEW catalogue SET (security_barrier = true)")
    view = "SELECT relacl::text, reloptions FROM pg_class WHERE relname = 'catalogue'"
    versions = "SELECT id, xmin::text, ctid::text FROM points ORDER BY id"
    before = sql(db, view), sql(db, versions)
    assert reader in before[0][0][0]
    assert critdb.Catalogue(db).build(5) == []
    assert format_in(db) == "critdb_0003" and (sql(db, view), sql(db, versions)) == before


@pytest.mark.slow
@pytest.mark.parametrize("name", ["critdb_0001.sql", "critdb_0002.sql"])
def test_a_role_that_does_not_own_the_view_still_builds(request, name, sqlite8):
    db, writer = restored(request, name), f"writer_{uuid4().hex}"
    sql(db, f"CREATE ROLE {writer}; GRANT ALL ON ALL TABLES IN SCHEMA public TO {writer}")
    as_writer = f"{db}&options=-crole={writer}"
    for max_L in (5, 6):
        said = " ".join(run("build", "--max-L", max_L, "--db", as_writer).stderr.split())
        assert "keeps its older format" in said and "as the role that owns the view" in said
    assert format_in(db) == name.removesuffix(".sql") and digest(db) == digest(sqlite8, L="1..6")
    assert "to critdb_0003" in run("build", "--max-L", 6, "--db", db).stderr
    assert critdb.Catalogue(as_writer).build(7) == [7]


RUNS = "CREATE TABLE runs AS SELECT 'L4.10.2-2-1-1' AS label, 0.44 AS entropy, 7 AS beta, 4 AS L"
PERCENT = "1.0*entropy_numerator/entropy_denominator*100"


@pytest.mark.parametrize("name", ["critdb_0001.db", "critdb_0002.db"])
@pytest.mark.parametrize(
    "query",
    [
        f"SELECT label, {PERCENT} AS entropy FROM catalogue WHERE entropy > 48 AND qubits < 6",
        "SELECT label FROM catalogue NATURAL JOIN runs",
        "SELECT (SELECT count(*) FROM catalogue WHERE qubits = L) FROM runs",
        "SELECT name, entropy FROM catalogue JOIN runs USING (label)",
        'SELECT * FROM "CATALOGUE" WHERE qubits = 2',
        "SELECT * FROM main.[catalogue] WHERE qubits = 2",
        "SELECT * FROM 'catalogue' WHERE qubits = 2",
        "WITH few AS (SELECT * FROM/**/`Catalogue`WHERE qubits = 2) SELECT * FROM few",
    ],
)
def test_a_users_view_returns_the_same_rows_after_a_build(request, name, query):
    db, said = restored(request, name), []
    sql(db, RUNS)
    sql(db, f"CREATE VIEW mine AS {query}")
    before = sql(db, "SELECT * FROM mine")
    with critdb.Catalogue(db) as catalogue:
        assert catalogue.build(6, notify=said.append) == [6]
        assert "the meaning of the view 'mine'" in said[0] and "--force-upgrade" in said[0]
        assert format_in(db) == name.removesuffix(".db")
        assert sql(db, "SELECT * FROM mine") == before != []
        catalogue.build(6, force_upgrade=True)
    assert sql(db, PHI3) == [(4, 0.45, "(2,2,1,1)/10")]


def test_a_trigger_that_copies_rows_of_the_view_still_works(request):
    db = restored(request, "critdb_0002.db")
    sql(db, RUNS)
    sql(db, "CREATE TABLE seen AS SELECT * FROM catalogue LIMIT 0")
    copy = "INSERT INTO seen SELECT * FROM catalogue WHERE label = new.label"
    sql(db, f"CREATE TRIGGER mine AFTER INSERT ON runs BEGIN {copy}; END")
    assert critdb.Catalogue(db).build(6) == [6]
    sql(db, "INSERT INTO runs SELECT * FROM runs")
    assert sql(db, "SELECT name FROM seen") == [("Phi3",)]


@pytest.mark.parametrize("name", ["critdb_0002.db", *slow("critdb_0002.sql")])
@pytest.mark.parametrize("more", ["", ", 1 AS mine"])
def test_an_altered_view_is_kept(request, name, more):
    db, said = restored(request, name), []
    sql(db, "DROP VIEW catalogue")
    sql(db, f"CREATE VIEW catalogue AS {QUERY.format(more=more)} AND p.qubits = 3")
    assert critdb.Catalogue(db).build(6, notify=said.append) == [6]
    assert "`catalogue` was altered" in said[0]
    assert sql(db, "SELECT count(*) FROM catalogue") == [(4,)]


@pytest.mark.slow
def test_a_postgres_function_keeps_its_meaning_and_a_view_is_no_obstacle(request):
    db, said = restored(request, "critdb_0002.sql"), []
    sql(db, "CREATE VIEW mine AS SELECT * FROM catalogue")
    body = "SELECT count(*) FROM catalogue WHERE qubits = L"
    sql(db, f"CREATE FUNCTION points_of(L int) RETURNS bigint LANGUAGE sql AS '{body}'")
    assert critdb.Catalogue(db).build(6, notify=said.append) == [6]
    assert "the function 'points_of'" in said[0] and sql(db, "SELECT points_of(4)") == [(9,)]
    sql(db, "DROP FUNCTION points_of")
    critdb.Catalogue(db).build(6)
    assert format_in(db) == "critdb_0003"


@pytest.mark.parametrize("name", ["critdb_0001.db", "critdb_0002.db", "critdb_0003.db"])
@pytest.mark.parametrize(
    "target",
    [
        "points (id)",
        "points (name)",
        "points (name) DEFERRABLE INITIALLY DEFERRED",
        "qubit_counts (points)",
        "catalogue (label)",
        "absent (id)",
    ],
)
def test_a_faulty_foreign_key_of_the_users_is_no_obstacle(request, name, target):
    db = restored(request, name)
    with closing(sqlite3.connect(db)) as raw:
        raw.executescript(
            f"CREATE TABLE notes (x REFERENCES {target}); INSERT INTO notes VALUES (7)"
        )
    assert critdb.Catalogue(db).build(6) == [6]
    assert format_in(db) == "critdb_0003" and sql(db, "SELECT * FROM notes") == [(7,)]


def test_sqlite_keeps_a_trigger_on_the_view(request):
    db = restored(request, "critdb_0002.db")
    refusal = "SELECT RAISE(ABORT, 'ask: first')"
    sql(db, f"CREATE TRIGGER mine INSTEAD OF DELETE ON catalogue BEGIN {refusal}; END")
    critdb.Catalogue(db).build(5, force_upgrade=True)
    assert format_in(db) == "critdb_0003"
    with pytest.raises(critdb.DatabaseError, match="ask: first"):
        sql(db, "DELETE FROM catalogue")
