"""Rows as each database's driver takes them most quickly.

The workers prepare these, since the one process that writes is the slowest part of a build.
"""

import marshal
from collections.abc import Sequence
from itertools import islice
from math import nan
from typing import Any, NamedTuple

# A table's columns by name. The values are integers, None, or texts with no tab or backslash.
Columns = dict[str, Sequence[Any]]

# The most parameters that every version of SQLite allows in a statement.
_PARAMETERS = 999
_NULLABLE = ("name", "witness")


class Statement(NamedTuple):
    sql: str
    blocks: list[bytes]


def inserts(table: str, columns: Columns) -> list[Statement]:
    """For SQLite. Each block is the marshalled parameters of one execution.

    A statement inserts many rows, because SQLite opens the table and each index anew for each.
    """
    # An error ends the whole transaction, so SQLite need not be ready to undo one statement. It
    # keeps a costly journal for that unless the statement has OR FAIL and calls no function.
    head = f"INSERT OR FAIL INTO {table} ({', '.join(columns)}) VALUES "
    row = f"({', '.join('?' * len(columns))})"
    # SQLite stores NaN as NULL, and its driver binds that four times as fast as None.
    cursors = list(map(iter, _with_null(columns, nan)))
    most = _PARAMETERS // len(columns)
    whole, rest = divmod(len(columns["id"]), most)
    return [
        Statement(
            head + ", ".join([row] * size),
            list(map(marshal.dumps, islice(zip(*cursors * size, strict=False), count))),
        )
        for size, count in ((most, whole), (1, rest))
        if count
    ]


def copies(table: str, columns: Columns) -> list[Statement]:
    """For PostgreSQL. The block is the rows in the text format of COPY."""
    line = "\t".join(["%s"] * len(columns)) + "\n"
    text = "".join(line % row for row in zip(*_with_null(columns, r"\N"), strict=True))
    return [Statement(f"COPY {table} ({', '.join(columns)}) FROM STDIN", [text.encode()])]


def _with_null(columns: Columns, null: object) -> list[Sequence[Any]]:
    return [
        [null if x is None else x for x in values] if name in _NULLABLE else values
        for name, values in columns.items()
    ]
