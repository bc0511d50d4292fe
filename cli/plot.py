"""critdb plot"""

from typing import Annotated

from typer import Argument, Option

from . import options, state_options
from .progress_bar import showing_progress
from .terminal import warn


def plot(
    kind: Annotated[
        str, Argument(metavar="KIND", help="polytope, cube, counts, entropies or order.")
    ],
    output: Annotated[
        str, Option("--output", "-o", metavar="FILE", help="A .pdf, .svg or .png file.")
    ],
    *,
    filters: options.FilterOptions,
    coordinates: Annotated[
        str | None,
        Option(metavar="I,J", help="The two qubits to project a polytope on. Default: 1,L."),
    ] = None,
    point: Annotated[
        str | None,
        Option(
            "--point",
            metavar="POINT",
            help="One class: its cube, its own polytope, or its neighbours in the order.",
        ),
    ] = None,
    state: Annotated[
        str | None,
        Option("--state", metavar="STATE", help="Shade the order by the fidelities of this state."),
    ] = None,
    reading: state_options.Reading,
    db: options.Db = None,
) -> None:
    """Draw a figure for a journal column (the extra `plot`).

    polytope takes one L from 2 (default 3), or a --point up to 6. cube takes L = 3. order takes
    one L up to 6 (default 4). entropies and counts take any, and counts runs up to a single L.

    Example: critdb plot polytope --L 3 -o polytope.pdf
    """
    source = None if state is None else state_options.sources([state])[0]
    with options.opened(db) as catalogue, showing_progress() as report:
        catalogue.plot(
            kind,
            output,
            coordinates=coordinates,
            point=point,
            state=source,
            **reading,
            progress=report,
            notify=lambda warning: warn([warning]),
            **filters,
        )
