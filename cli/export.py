"""critdb export"""

import sys
from typing import Annotated

from typer import Option

from . import options


def export(
    L: options.Qubits = None,
    entropy: options.Entropy = None,
    min_entropy: options.MinEntropy = None,
    max_entropy: options.MaxEntropy = None,
    class_: options.Classes = None,
    genuine: options.Genuine = None,
    format: Annotated[
        str | None,
        Option(
            "--format",
            metavar="FORMAT",
            help="csv, latex, json or jsonl. Default: from the file's ending, else csv.",
        ),
    ] = None,
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE", help="The file, or - for standard output.")
    ] = "-",
    columns: Annotated[
        list[str] | None,
        Option("--columns", metavar="A,B,...", help="Only these columns, like label,beta,entropy."),
    ] = None,
    table: Annotated[
        str,
        Option(metavar="KIND", help="points, counts, or for LaTeX alone matrices or vertices."),
    ] = "points",
    standalone: Annotated[
        bool, Option("--standalone", help="Write a whole LaTeX document, not just a table.")
    ] = False,
    db: options.Db = None,
) -> None:
    """Write every matching point. A file is replaced only once the new one is whole.

    Example: critdb export --L 4 --table matrices -o table.tex
    """
    with options.opened(db) as catalogue:
        catalogue.export(
            sys.stdout if output == "-" else output,
            format,
            columns=columns or None,
            table=table,
            standalone=standalone,
            **options.filters(L, entropy, min_entropy, max_entropy, class_, genuine),
        )
