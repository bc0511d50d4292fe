"""Writing one L: many short transactions, and a last one that makes it visible."""

import marshal
import sqlite3
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from typing import Any

from sqlalchemy import Connection, case, func, select
from sqlalchemy.exc import DBAPIError

from ..errors import DatabaseError
from ..points.beta import norm_at
from .batches import Batch
from .keys import ids_of
from .statements import Statement
from .tables import entropies, points, qubit_counts

# Each commit rewrites nearly the whole index on β. This many batches still fit the writer's cache.
_BATCHES_PER_COMMIT = 7


def begin_L(connection: Connection, L: int) -> int:
    """Start on an L, or take it up again. Returns how many of its points are stored."""
    if connection.dialect.name == "sqlite":
        # SQLite enforces every foreign key or none, and a faulty one in the user's own tables
        # would stop the build. So ours are checked in `finish_L` instead.
        raw: Any = connection.connection.driver_connection
        raw.execute("PRAGMA foreign_keys = OFF")
    with connection.begin():
        if not connection.scalar(select(qubit_counts.c.qubits).filter_by(qubits=L)):
            connection.execute(qubit_counts.insert().values(qubits=L, complete=False))
        stored = select(func.coalesce(func.sum(entropies.c.points), 0)).filter_by(qubits=L)
        return int(connection.execute(stored).scalar_one())


def store(connection: Connection, batches: Iterator[Batch]) -> int:
    """Store the next few batches in one transaction. Returns the number of points in them."""
    execute = _insert if connection.dialect.name == "sqlite" else _copy
    added = 0
    with connection.begin():
        for batch in islice(batches, _BATCHES_PER_COMMIT):
            for statement in batch.statements:
                execute(connection, statement)
            added += batch.points
    return added


def _insert(connection: Connection, statement: Statement) -> None:
    raw: Any = connection.connection.driver_connection
    try:
        raw.executemany(statement.sql, map(marshal.loads, statement.blocks))
    except sqlite3.Error as error:
        raise DBAPIError.instance("INSERT", None, error, sqlite3.Error) from error


def _copy(connection: Connection, statement: Statement) -> None:
    import psycopg

    raw: Any = connection.connection.driver_connection
    try:
        with raw.cursor() as cursor, cursor.copy(statement.sql) as copy:
            for block in statement.blocks:
                copy.write(block)
    except psycopg.Error as error:
        connection.invalidate()
        raise DBAPIError("COPY", None, error) from error


def finish_L(connection: Connection, L: int, expected: int) -> None:
    """Total what was stored, and show it. A point whose entropy is missing is not counted."""
    ids = ids_of(L)
    totals = (
        select(
            func.count(),
            func.sum(case((points.c.genuine, 1), else_=0)),
            func.sum(points.c.permutations),
        )
        .select_from(points.join(entropies))
        .where(points.c.id.between(ids[0], ids[-1]))
    )
    of_L = select(entropies).filter_by(qubits=L)
    highest = of_L.where(2 * entropies.c.numerator < entropies.c.denominator)
    with connection.begin():
        count, genuine, strata = connection.execute(totals).one()
        if count != expected:
            raise DatabaseError(
                f"The unfinished rows for L = {L} were changed by another program: there are "
                f"{count:,} rows instead of {expected:,}. Build the catalogue in a new database."
            )
        row = connection.execute(highest.order_by(entropies.c.sort_key.desc()).limit(1)).one()
        least = norm_at(Fraction(row.numerator, row.denominator), L)
        connection.execute(
            qubit_counts.update()
            .filter_by(qubits=L)
            .values(
                complete=True,
                points=count,
                distinct_entropies=select(func.count())
                .select_from(of_L.subquery())
                .scalar_subquery(),
                genuine_points=genuine,
                strata=strata,
                least_norm_numerator=least.numerator,
                least_norm_denominator=least.denominator,
            )
        )
        if connection.dialect.name == "postgresql":
            connection.exec_driver_sql("ANALYZE entropies, points")
