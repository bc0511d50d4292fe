"""critdb exclude"""

from typing import Annotated

from typer import Option

from .answers import print_answer, read_format
from .options import Db, opened
from .progress_bar import showing_progress
from .state_options import source
from .terminal import say


def exclude(
    eigenvalues: Annotated[
        str,
        Option(
            metavar="A,B,...",
            help="Either eigenvalue of each qubit's reduced matrix, or a row of both for each: "
            "typed, as a program prints them, in a file, or - for standard input.",
        ),
    ],
    error: Annotated[
        str,
        Option(
            metavar="X",
            help="One error bar for all the eigenvalues, or one for each. Leave it out if they "
            "have their own, like 0.66(3).",
        ),
    ] = "0",
    purity: Annotated[
        str | None,
        Option(metavar="P", help="A lower bound on Tr ρ², above 1/2. Default: the state is pure."),
    ] = None,
    format: Annotated[
        str, Option("--format", metavar="FORMAT", help="table, or in full csv, json or jsonl.")
    ] = "table",
    db: Db = None,
) -> None:
    """Tell which classes one-qubit spectra rule out, and how much entanglement they show.

    Example: critdb exclude --eigenvalues 0.6,0.6,0.45 --error 0.01
    """
    format = read_format(format, has_table=True)
    with opened(db) as catalogue:
        with showing_progress() as report:
            exclusion = catalogue.exclude(source(eigenvalues), error, purity, progress=report)
            if format in ("text", "json"):  # Nothing may be printed while the bar shows.
                list(exclusion.verdicts())
        print_answer(exclusion, format)
        for note in exclusion.measured.notes if format in ("csv", "jsonl") else ():
            say(note)
