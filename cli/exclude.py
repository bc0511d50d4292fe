"""critdb exclude"""

import sys
from collections import Counter
from typing import TYPE_CHECKING, Annotated

from typer import Option

from critdb.export.files import write_text
from critdb.filters import read_choice

from .options import Db, opened
from .terminal import print_table, warn, width, wrapped

if TYPE_CHECKING:
    from critdb.states.exclusion import Exclusion

LISTED = 20


def exclude(
    eigenvalues: Annotated[
        str, Option(metavar="A,B,...", help="Either eigenvalue of each qubit's reduced matrix.")
    ],
    error: Annotated[str, Option(metavar="X", help="The error bar on each eigenvalue.")] = "0",
    format: Annotated[
        str, Option("--format", metavar="FORMAT", help="table, or in full csv, json or jsonl.")
    ] = "table",
    db: Db = None,
) -> None:
    """List the classes that measured spectra rule out for a pure state.

    Example: critdb exclude --eigenvalues 0.6,0.6,0.45 --error 0.01
    """
    format = read_choice(format, ("table", "text", "csv", "json", "jsonl"), "format")
    with opened(db) as catalogue:
        exclusion = catalogue.exclude(eigenvalues, error)
        if format in ("table", "text"):
            _print_summary(exclusion)
        else:
            from critdb.export.exclusions import exclusion_text

            write_text(sys.stdout, exclusion_text(exclusion, format))
        warn(exclusion.warnings)


def _print_summary(exclusion: "Exclusion") -> None:
    rows: list[tuple[str, ...]] = []
    classes: Counter[str] = Counter()
    not_genuine = 0
    for violation in exclusion:
        point = violation.point
        classes[point.class_] += 1
        not_genuine += not point.genuine
        if len(rows) < LISTED:
            rows.append(tuple(violation.row().values()))
    total = classes.total()
    notes = [f"Ruled out for a pure state: {total:,} of {exclusion.classes:,} classes."]
    notes.append(exclusion.spectra.assumption)
    if rows:
        print_table(("label", "name or type", "needs", "has at most"), rows, right=("has at most",))
        print()
        notes.append("λ1 ≥ λ2 ≥ … are the larger eigenvalues less 1/2.")
    if total > len(rows):
        counts = ", ".join(f"{count:,} {class_}" for class_, count in classes.items())
        notes.append(f"In all: {counts}. The first {LISTED} are shown; --format csv lists each.")
    if not_genuine == exclusion.not_genuine > 0:
        notes.append("No class with biseparable states is left: the state is genuinely entangled.")
    print("\n".join(line for note in notes for line in wrapped(note, width())))
