"""critdb stats"""

import sys
from typing import Annotated

from typer import Option

from critdb.export.layout import read_format

from .options import Db, Qubits, opened
from .terminal import print_table

_HEADINGS = ("L", "points", "entropies", "genuine", "strata", "least non-zero |β|²")


def stats(
    L: Qubits = None,
    format: Annotated[
        str, Option("--format", metavar="FORMAT", help="table, or any format of export.")
    ] = "table",
    db: Db = None,
) -> None:
    """Count the points, distinct entropies, genuine points and strata of each L.

    Example: critdb stats --format json
    """
    format = read_format(format, "table")
    with opened(db) as catalogue:
        if format == "table":
            rows = [
                [*(f"{count:,}" for count in totals[:-1]), str(totals.least_norm_squared)]
                for totals in catalogue.stats(L or None)
            ]
            print_table(_HEADINGS, rows, right=_HEADINGS)
        else:
            catalogue.export(sys.stdout, format, table="counts", L=L or None)
