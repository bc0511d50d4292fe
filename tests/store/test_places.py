"""How a database is named and connected to, and the words for its errors. No server is needed."""

import sqlite3
import sys
from pathlib import Path

import pytest
from sqlalchemy import make_url

import critdb
from critdb.store import conninfo, paged_search, raw
from critdb.store.connection import Database
from critdb.store.driver_errors import cause_of
from critdb.store.keys import ids_of
from critdb.store.location import Location
from critdb.store.tables import points
from tests.helpers import sized, solved


@pytest.mark.parametrize(
    ("given", "shown", "secret"),
    [
        ("postgresql://ann:p%40ss@db:6432/cat", "ann:***@db:6432/cat", "p@ss"),
        ("postgres://ann:a/b?c@db/cat?sslmode=require", "ann:***@db/cat?sslmode=require", "a/b?c"),
        ("POSTGRESQL+psycopg://ann@db/100%", "ann@db/100%25", None),
        ("postgresql://a@b@db/cat", "a%40b@db/cat", None),
        ("postgresql:///cat?host=a:1&host=b:2", "/cat?host=a,b&port=1,2", None),
        ("postgresql:///cat?user=a&user=b&password=x+y", "b:***@/cat", "x+y"),
        ("postgresql:///cat?options=-c+a=b&&application_name=x:1", None, None),
        ("host=/tmp dbname=cat port=65535", "/cat?host=/tmp&port=65535", None),
        ("dbname=my.cat", "/my.cat", None),
        (make_url("postgresql://ann:pw@db/cat"), "ann:***@db/cat", "pw"),
    ],
    ids=range(10),
)
def test_an_address_is_shown_without_its_password(given, shown, secret):
    location = Location.read(given)
    parameters = dict(location.parameters)
    assert parameters.get("password") == secret and location.path is None
    if shown:
        assert sorted(location.shown) == sorted(f"postgresql://{shown}")
    else:
        assert (parameters["options"], parameters["application_name"]) == ("-c a=b", "x:1")


@pytest.mark.parametrize(
    "given",
    [
        *("host=db port=65536", "host=db port=99999", "host=db port=x", "host=db nonsense=1"),
        *("postgresql://a:b@c:d@e/f", "postgres:cat", "postgresql://db/a\0", "sqlite://a:b:c/d"),
        *("mysql://db/cat", ":memory:", "", "a\0b", "Host=db password=x"),
    ],
    ids=ascii,
)
def test_an_address_that_means_nothing(given):
    with pytest.raises(critdb.InputError):
        Location.read(given)


def test_files_and_the_command_that_builds_them(monkeypatch):
    for given in (
        "run=3/a.sqlite",
        "sqlite:///run=3/a.sqlite",
        make_url("sqlite:///run=3/a.sqlite"),
    ):
        assert Location.read(given).file == Path("run=3/a.sqlite").absolute()
    assert Location.read(None).build_command(4) == "critdb build --max-L 4"
    assert Location.read("a b").build_command(4) == "critdb build --max-L 4 --db 'a b'"
    assert Location.read("a b").unnamed().build_command(4) == "critdb build --max-L 4"
    monkeypatch.setitem(sys.modules, "psycopg.pq", None)
    assert [conninfo.has_keywords(x) for x in ("run=3/a.db", "host=/tmp")] == [False, True]


def test_what_is_not_built_says_how_to_build_it(copy5):
    def message(db, L):
        with pytest.raises(critdb.NotBuiltError) as error:
            critdb.Catalogue(db).count(L=L)
        return str(error.value)

    assert message("none", 3).endswith("--max-L 6 --db none") and "L 9 " in message("none", 9)
    assert message(None, "5,9").endswith("only L = 1..5. Build it with: critdb build --max-L 9")
    assert "only up to L = 9" in message(None, 10)


def test_a_reader_cannot_write_and_both_wait_for_locks(copy5):
    database = Database(Location.read(None))
    names = ("query_only", "foreign_keys", "busy_timeout")
    for opened, expected in ((database.reading, [1, 0, 5000]), (database.writing, [0, 1, 10_000])):
        with opened() as connection:
            assert [connection.exec_driver_sql(f"PRAGMA {x}").scalar() for x in names] == expected
    with database.writing() as connection:
        assert connection.exec_driver_sql("PRAGMA cache_size").scalar() < -100_000
    readers = [database._connect() for _ in range(20)]
    assert len({id(x.connection.driver_connection) for x in readers}) == 20
    Path("text").write_text("no database" * 100)
    with pytest.raises(critdb.DatabaseError, match="nor any SQLite"):
        critdb.Catalogue("text").build(1)


def error_with(kind, text="oh\nmore", **attributes):
    error = kind(text)
    vars(error).update(attributes)
    return error


@pytest.mark.parametrize(
    ("error", "start"),
    [
        (error_with(sqlite3.Error, sqlite_errorcode=sqlite3.SQLITE_IOERR_FSYNC), "cannot be read"),
        (error_with(sqlite3.Error, sqlite_errorcode=sqlite3.SQLITE_BUSY_RECOVERY), "is locked"),
        (error_with(sqlite3.Error, sqlite_errorcode=sqlite3.SQLITE_READONLY_DBMOVED), "was moved"),
        (error_with(sqlite3.Error), "reported an error (oh)"),
        (error_with(Exception, sqlstate="42501"), "denied access (oh)"),
        (error_with(Exception, "FATAL: no role"), "refused the connection"),
        (error_with(Exception, "FATAL: it is starting up"), "is unreachable"),
        (error_with(Exception, "FATAL: bye", sqlstate="57P01"), "is unreachable"),
        (error_with(Exception, sqlstate="08006"), "is unreachable"),
        (error_with(Exception), "is unreachable"),
        (error_with(Exception, sqlstate="22012"), "reported an error"),
        (error_with(Exception, "no statement pooling"), "is behind a connection pooler"),
    ],
    ids=range(12),
)
def test_a_drivers_error_in_plain_words(error, start):
    assert cause_of(error).startswith(start)


def test_raw_rows_come_in_pages_from_any_key(copy5):
    database = Database(Location.read(None))
    for size, lengths in ((3, [3, 3, 3]), (4, [4, 4, 1]), (10, [9])):
        pages = list(raw.raw_pages(database, points, ids_of(4), "qubits", size))
        assert list(map(len, pages)) == lengths
        assert [row for page in pages for row in page] == [(n, 4) for n in ids_of(4)[:9]]
    assert len(list(raw.raw_rows(database, points, raw.ALL_KEYS))) == 41


FIVE = [point for L in range(1, 6) for point in solved(L)]


@pytest.mark.parametrize("sort", ["L", "entropy", "dimension", "morse_index"])
@pytest.mark.parametrize("descending", [False, True])
@pytest.mark.parametrize("page", [3, 2000])
def test_a_list_may_be_taken_up_after_any_point(sqlite5, monkeypatch, sort, descending, page):
    monkeypatch.setattr(paged_search, "PAGE", page)
    ordered = sorted(FIVE, key=lambda point: getattr(point, sort))[:: -1 if descending else 1]
    with critdb.Catalogue(sqlite5) as catalogue:
        for wanted in (None, {4, 7, 9, 10, 11, 16, 17, 31}):
            options = {"sort": sort, "descending": descending, "dimension": wanted}
            for place, after in list(enumerate(ordered))[len(sort) % 3 :: sized(6, 3)]:
                rest = [x for x in ordered[place + 1 :] if x.dimension in (wanted or [x.dimension])]
                assert list(catalogue.query(after=after.label, limit=7, **options)) == rest[:7]


def test_a_denominator_too_large_for_a_column_is_not_critical(sqlite5):
    with critdb.Catalogue(sqlite5) as catalogue:
        for count in (2**31 - 1, 2**31, 2**32, 10**30):
            with pytest.raises(critdb.NotFoundError, match="not critical"):
                catalogue.get([f"1/{count}"] * 3)
