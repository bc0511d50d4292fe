"""critdb exclude"""

import sys
from itertools import islice
from typing import TYPE_CHECKING, Annotated

from typer import Option

from critdb.basics.arguments import read_choice
from critdb.basics.saving import write_text

from .options import Db, opened
from .progress_bar import showing_progress
from .state_options import source
from .terminal import print_notes, print_table, say, warn

if TYPE_CHECKING:
    from critdb.measured.exclusion import Exclusion

LISTED = 20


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
        str, Option(metavar="X", help="One error bar for all the eigenvalues, or one for each.")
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
    format = read_choice(format, ("table", "text", "csv", "json", "jsonl"), "format")
    with opened(db) as catalogue:
        with showing_progress() as report:
            exclusion = catalogue.exclude(source(eigenvalues), error, purity, progress=report)
            # These read the catalogue, and nothing may be printed while the bar shows.
            verdicts = list(exclusion.verdicts()) if format in ("table", "text") else []
        if verdicts:
            _print_summary(exclusion, verdicts)
        else:
            from critdb.measured.exclusions import exclusion_text

            write_text(sys.stdout, exclusion_text(exclusion, format))
            for note in () if format == "json" else exclusion.measured.notes:
                say(note)
        warn(exclusion.warnings)


def _print_summary(exclusion: "Exclusion", verdicts: list[str]) -> None:
    total = exclusion.count if exclusion.has_classes else 0
    notes = [*verdicts, *exclusion.assumptions()]
    if total:
        rows = [violation.row() for violation in islice(exclusion, min(total, LISTED))]
        print_table(list(rows[0]), [list(row.values()) for row in rows], right=("has at most",))
        more = f" The first {LISTED} are shown; --format csv lists each." * (total > LISTED)
        notes[:0] = [f"λ1 ≥ λ2 ≥ … are the larger eigenvalues less 1/2.{more}", ""]
    print_notes(notes)
