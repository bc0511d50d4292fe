"""Rows just as the driver returns them, for checks that may assume nothing about their values."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Table, text

from .connection import Database

RawRow = tuple[Any, ...]

ALL_KEYS = range(-(2**63) + 1, 2**63 - 1)


def raw_pages(
    database: Database, table: Table, keys: range, columns: str | None = None, size: int = 10_000
) -> Iterator[list[RawRow]]:
    """A table's rows in a range of its key. `columns` are those to read after the key."""
    key, *others = table.c.keys()
    query = text(
        f"SELECT {key}, {columns or ', '.join(others)} FROM {table.name} "
        f"WHERE {key} >= :start AND {key} < :stop ORDER BY {key} LIMIT {size}"
    )
    start = keys.start
    while True:
        with database.reading() as connection:
            page = list(map(tuple, connection.execute(query, {"start": start, "stop": keys.stop})))
        if page:
            yield page
        if len(page) < size:
            return
        start = page[-1][0] + 1


def raw_rows(
    database: Database, table: Table, keys: range, columns: str | None = None
) -> Iterator[RawRow]:
    return (row for page in raw_pages(database, table, keys, columns) for row in page)
