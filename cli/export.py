"""critdb export"""

import sys
from typing import Annotated

from typer import Option

from . import options
from .terminal import say


def export(
    filters: options.FilterOptions,
    format: Annotated[
        str | None,
        Option(
            "--format",
            metavar="FORMAT",
            help="csv, latex (or tex), json, jsonl, sympy or mathematica. By default the format "
            "is inferred from the file's extension, and is csv for standard output.",
        ),
    ] = None,
    output: Annotated[
        str,
        Option(
            "--output", "-o", metavar="FILE", help="The file to write, or - for standard output."
        ),
    ] = "-",
    columns: options.Columns = None,
    sort: options.Sort = "L",
    descending: options.Descending = False,
    limit: Annotated[int | None, Option(metavar="N", help="Write at most N rows.")] = None,
    table: Annotated[
        str,
        Option(
            metavar="KIND",
            help="The table to write: points (one row for each critical point), counts (the "
            "totals for each L), or polytopes (the entanglement polytope of each class, for "
            "L ≤ 6, or for L = 7 if --L names it). LaTeX also offers matrices (the reduced "
            "density matrices) and vertices (β as an average of the vertices of a cube).",
        ),
    ] = "points",
    standalone: Annotated[
        bool,
        Option(
            "--standalone",
            help="Write a complete LaTeX document, with definitions and one table for each L.",
        ),
    ] = False,
    style: Annotated[
        list[str] | None,
        Option(
            "--style",
            metavar="STYLE",
            help="For LaTeX: wide (span both columns of the page), narrow (stay in one column), "
            "booktabs (use that package's rules), or a pair such as wide,booktabs. By default, "
            "a table with a caption spans both columns only if it is too wide for one.",
        ),
    ] = None,
    caption: Annotated[
        str | None,
        Option(
            metavar="TEXT",
            help="For LaTeX: put the table in a float with this caption, given as plain text.",
        ),
    ] = None,
    latex_caption: Annotated[
        str | None,
        Option(
            metavar="TEX", help="Like --caption, but the text is LaTeX source, such as 'For $L=4$.'"
        ),
    ] = None,
    label: Annotated[
        str | None,
        Option(
            metavar="KEY",
            help="For LaTeX: the key for \\ref, such as tab:four. It requires a caption.",
        ),
    ] = None,
    db: options.Db = None,
) -> None:
    """Export critical points as CSV, LaTeX, JSON and other formats.

    All the points that match the filters are written, with exact values. An existing file is
    replaced only once the new one is complete. `critdb glossary` defines the columns.

    Example: critdb export --L 4 --table matrices -o table.tex
    """
    with options.opened(db) as catalogue:
        catalogue.export(
            sys.stdout if output == "-" else output,
            format,
            columns=columns or None,
            table=table,
            standalone=standalone,
            style=style,
            caption=caption,
            latex_caption=latex_caption,
            label=label,
            sort=sort,
            descending=descending,
            limit=limit,
            notify=say,
            **filters,
        )
