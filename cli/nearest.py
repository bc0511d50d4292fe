"""critdb nearest"""

import sys
from typing import Annotated

from typer import Option

from critdb.basics.arguments import read_choice
from critdb.basics.saving import write_text

from . import options, state_options
from .progress_bar import showing_progress
from .terminal import print_facts, print_notes, print_table, warn


def nearest(
    state: state_options.State,
    error: Annotated[
        str | None,
        Option(metavar="X", help="The trace distance to the true state. It turns on the verdicts."),
    ] = None,
    L: options.Qubits = None,
    entropy: options.Entropy = None,
    min_entropy: options.MinEntropy = None,
    max_entropy: options.MaxEntropy = None,
    class_: options.Classes = None,
    genuine: options.Genuine = None,
    point: Annotated[
        list[str] | None,
        Option("--point", metavar="POINT", help="Try just this label, name or β. May repeat."),
    ] = None,
    qubit_order: state_options.QubitOrder = None,
    tolerance: state_options.Tolerance = None,
    format: Annotated[
        str, Option("--format", metavar="FORMAT", help="text, or in full json, jsonl or csv.")
    ] = "text",
    db: options.Db = None,
) -> None:
    """Find how near a pure or mixed state is to each class.

    Example: critdb nearest rho.npy --error 0.05
    """
    format = read_choice(format, ("text", "table", "json", "jsonl", "csv"), "format")
    filters = options.filters(L, entropy, min_entropy, max_entropy, class_, genuine)
    (source,) = state_options.sources(state)
    with options.opened(db) as catalogue:
        with showing_progress() as report:
            found = catalogue.nearest(
                source,
                error,
                points=point or (),
                qubit_order=qubit_order,
                tolerance=tolerance,
                progress=report,
                **filters,
            )
        if format == "json":
            return state_options.print_answer(found, as_json=True)
        if format in ("jsonl", "csv"):
            from critdb.measured.exclusions import nearness_text

            write_text(sys.stdout, nearness_text(found, format))
        else:
            rows = found.rows()
            print_facts([*found.facts(), ("", "")])
            numbers = ("fidelity", "bound", "margin")
            print_table(list(rows[0]), [list(row.values()) for row in rows], numbers)
            print_notes(["", *found.notes()])
        warn(found.warnings)
