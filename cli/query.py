"""critdb query"""

import sys
from collections.abc import Sequence
from typing import Annotated

from typer import Option

from critdb.basics.arguments import read_choice, read_count
from critdb.basics.ranges import range_text
from critdb.basics.saving import write_text
from critdb.export.layout import read_columns, read_format
from critdb.points.column_choice import spread
from critdb.points.fields import DECIMAL, FIELDS, TITLE, Field, fields, genuine_note, title_note
from critdb.points.filters import SORT_KEYS
from critdb.points.point import Point

from . import options
from .terminal import plural, print_table, say, table_width, width

TABLE_LIMIT = 50

_USUAL = (*fields(("label", "beta", "entropy")), DECIMAL, TITLE, FIELDS["genuine"])


def query(
    filters: options.FilterOptions,
    sort: options.Sort = "L",
    descending: options.Descending = False,
    columns: options.Columns = None,
    limit: Annotated[
        int | None,
        Option(
            metavar="N",
            help=f"List at most N points. The table format shows {TABLE_LIMIT} rows by "
            "default. Other formats show all.",
        ),
    ] = None,
    count: Annotated[bool, Option("--count", help="Print only the number of matches.")] = False,
    format: Annotated[
        str,
        Option(
            "--format",
            metavar="FORMAT",
            help="table, csv, latex, json, jsonl, sympy or mathematica.",
        ),
    ] = "table",
    db: options.Db = None,
) -> None:
    """List the critical points that satisfy all the given filters.

    Each row is one critical point, and therefore one class. Its label is its permanent
    identifier. Qubit i has the eigenvalues 1/2 ± βi, and (1,1,1)/6 stands for (1/6, 1/6, 1/6).
    The entropy is the maximal linear entropy of the class. A class is genuine if none of its
    states is a product across any bipartition of the qubits. The column "class" gives the title of
    the class, such as W4, and is empty for the many classes that have none.

    Example: critdb query --L 4 --min-entropy 9/20
    """
    format = read_format(format, "table")
    sort, limit = read_choice(sort, SORT_KEYS, "sort key"), read_count(limit, "The limit", 0)
    with options.opened(db) as catalogue:
        if count:
            remarks = catalogue.scope(**filters).remarks
            print(catalogue.count(**filters))
            for sentence in remarks:
                say(sentence)
        elif format != "table":
            text = catalogue.render(
                format,
                columns=columns or None,
                sort=sort,
                descending=descending,
                limit=limit,
                notify=say,
                **filters,
            )
            write_text(sys.stdout, text)
        else:
            qubits, remarks, _ = catalogue.scope(**filters)
            limit = TABLE_LIMIT if limit is None else limit
            points = list(catalogue.query(sort=sort, descending=descending, limit=limit, **filters))
            chosen = read_columns(columns, format) if columns else None
            notes = _print_points(points, sort, chosen)
            total = catalogue.count(**filters)
            scope = f"for L = {range_text(qubits)}"
            if total > len(points):
                shown = f"Showing the first {len(points):,} of {total:,} points {scope}."
                say(f"{shown} Use --limit to show more.")
            elif remarks:
                say(f"{plural(total, 'point')} {scope}.")
            else:
                say(f"{plural(total, 'point')} {scope}. The list is complete.")
            for sentence in filter(None, (*remarks, *notes)):
                say(sentence)


def _print_points(points: Sequence[Point], sort: str, chosen: Sequence[Field] | None) -> list[str]:
    """Print the table, and return the notes that its columns need."""
    if not points:
        return []
    usual = _USUAL if sort in ("L", "entropy") else [*_USUAL, FIELDS[sort]]
    shown = spread(chosen or usual, max(point.L for point in points))
    columns = {field.heading: list(map(field.cell, points)) for field in shown}
    # The label spells β out, so that gives way first.
    for spare in () if chosen else ("β", "genuine"):
        if table_width([max(map(len, [h, *cells])) for h, cells in columns.items()]) > width():
            del columns[spare]
    numbers = [field.heading for field in shown if field.is_number]
    print_table(list(columns), list(zip(*columns.values(), strict=True)), right=numbers)
    sys.stdout.flush()
    return [
        title_note(points, FIELDS["witness"] in shown) if TITLE in shown else "",
        genuine_note(points) if "genuine" in columns else "",
    ]
