import marshal
import sqlite3
from contextlib import closing

import pytest

from critdb.store.statements import inserts


@pytest.mark.parametrize("count", [1, 332, 333, 334, 1000])
def test_any_number_of_rows_arrives_whole_within_the_limit_of_an_old_sqlite(count):
    rows = [(n, f"{n}-1", None if n % 3 else "W") for n in range(count)]
    columns = dict(zip(("id", "beta", "name"), zip(*rows, strict=True), strict=True))
    with closing(sqlite3.connect(":memory:")) as db:
        db.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 999)
        db.execute("CREATE TABLE t (id, beta, name)")
        for sql, blocks in inserts("t", columns):
            db.executemany(sql, map(marshal.loads, blocks))
        assert db.execute("SELECT * FROM t").fetchall() == rows
