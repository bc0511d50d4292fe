"""critdb query"""

import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

from typer import Option

from critdb.export.files import write_text
from critdb.export.layout import FORMATS
from critdb.filters import SORT_KEYS, FilterArguments, qubits_text, read_choice, read_count
from critdb.point import Point
from critdb.rationals import decimal_text, last_place, read_rational

from . import options
from .terminal import plural, print_table, say, table_width, width

if TYPE_CHECKING:
    from critdb import Catalogue

TABLE_LIMIT = 50


def query(
    L: options.Qubits = None,
    entropy: options.Entropy = None,
    min_entropy: options.MinEntropy = None,
    max_entropy: options.MaxEntropy = None,
    class_: options.Classes = None,
    genuine: options.Genuine = None,
    sort: Annotated[str, Option(metavar="KEY", help=f"One of {', '.join(SORT_KEYS)}.")] = "L",
    descending: Annotated[bool, Option("--descending", help="Reverse the order.")] = False,
    limit: Annotated[
        int | None,
        Option(metavar="N", help=f"At most N points. Only a table has a default, {TABLE_LIMIT}."),
    ] = None,
    count: Annotated[bool, Option("--count", help="Print just the number of matches.")] = False,
    format: Annotated[
        str, Option("--format", metavar="FORMAT", help="table, csv, json, jsonl or latex.")
    ] = "table",
    db: options.Db = None,
) -> None:
    """List the points that pass every filter.

    Example: critdb query --L 4 --min-entropy 9/20
    """
    filters = options.filters(L, entropy, min_entropy, max_entropy, class_, genuine)
    format = read_choice(format, ("table", *FORMATS), "format")
    sort, limit = read_choice(sort, SORT_KEYS, "sort key"), read_count(limit, "The limit", 0)
    with options.opened(db) as catalogue:
        if count:
            print(catalogue.count(**filters))
        elif format != "table":
            text = catalogue.render(
                format, sort=sort, descending=descending, limit=limit, **filters
            )
            write_text(sys.stdout, text)
        else:
            limit = TABLE_LIMIT if limit is None else limit
            points = list(catalogue.query(sort=sort, descending=descending, limit=limit, **filters))
            _print_points(points, sort)
            total = catalogue.count(**filters)
            scope = f"for L = {qubits_text(row.L for row in catalogue.stats(filters['L']))}"
            if total > len(points):
                say(f"The first {len(points):,} of {total:,} points {scope}; --limit shows more.")
            else:
                say(f"{plural(total, 'point')} {scope}. The list is complete.")
            if not total and entropy is not None:
                _suggest(catalogue, entropy, filters)


def _suggest(catalogue: "Catalogue", entropy: str, filters: FilterArguments) -> None:
    """Name the exact entropies that a decimal may have been rounded from."""
    value, unit = read_rational(entropy, "The entropy"), last_place([entropy])
    near = filters.copy()
    near.update({"entropy": None, "min_entropy": value - unit, "max_entropy": value + unit})
    found = {exact for of_L in catalogue.entropies(**near).values() for exact in of_L}
    if nearest := sorted(found, key=lambda exact: abs(exact - value))[:3]:
        say(f"{entropy} was taken as exact. Did you mean {' or '.join(map(str, nearest))}?")


def _print_points(points: Sequence[Point], sort: str) -> None:
    if not points:
        return
    columns = {
        "label": [point.label for point in points],
        "β": [", ".join(map(str, point.beta)) for point in points],
        "entropy": [str(point.entropy) for point in points],
        "≈": [decimal_text(point.entropy, 4) for point in points],
        "class": [point.name or point.class_ for point in points],
        "genuine": ["yes" if point.genuine else "no" for point in points],
    }
    if sort in ("dimension", "morse_index"):
        columns["dim" if sort == "dimension" else "index"] = [str(getattr(p, sort)) for p in points]
    # The label spells β out and the decimal repeats the entropy, so these can give way.
    for spare in ("β", "≈", "genuine"):
        if table_width([max(map(len, [h, *cells])) for h, cells in columns.items()]) > width():
            del columns[spare]
    rows = list(zip(*columns.values(), strict=True))
    print_table(list(columns), rows, right=("entropy", "dim", "index"))
    sys.stdout.flush()
