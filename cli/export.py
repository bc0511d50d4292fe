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
            help="csv, latex (or tex), json, jsonl, sympy or mathematica. "
            "Default: from the file's ending, else csv.",
        ),
    ] = None,
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE", help="The file, or - for standard output.")
    ] = "-",
    columns: options.Columns = None,
    sort: options.Sort = "L",
    descending: options.Descending = False,
    table: Annotated[
        str,
        Option(
            metavar="KIND",
            help="points, counts, polytopes, or for LaTeX alone matrices or vertices.",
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
            help="For LaTeX: booktabs, wide (two columns) or narrow (one column), or a pair such "
            "as wide,booktabs. By default a captioned table spans two columns if it needs them.",
        ),
    ] = None,
    caption: Annotated[
        str | None, Option(metavar="TEXT", help="For LaTeX: make a float with this plain caption.")
    ] = None,
    latex_caption: Annotated[
        str | None, Option(metavar="TEX", help="The same, but in LaTeX, like 'For $L=4$.'")
    ] = None,
    label: Annotated[
        str | None, Option(metavar="KEY", help="For LaTeX: the caption's label, like tab:four.")
    ] = None,
    db: options.Db = None,
) -> None:
    """Write every matching point. A file is replaced only once the new one is complete.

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
            notify=say,
            **filters,
        )
