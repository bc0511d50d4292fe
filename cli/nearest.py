"""critdb nearest"""

from typing import Annotated

from typer import Option

from . import options, state_options
from .answers import print_answer, read_format
from .progress_bar import showing_progress


def nearest(
    state: state_options.State,
    *,
    error: Annotated[
        str | None,
        Option(metavar="X", help="The trace distance to the true state. It turns on the verdicts."),
    ] = None,
    filters: options.FilterOptions,
    point: Annotated[
        list[str] | None,
        Option("--point", metavar="POINT", help="Try just this label, name or β. May repeat."),
    ] = None,
    reading: state_options.Reading,
    format: Annotated[
        str, Option("--format", metavar="FORMAT", help="text, or in full json, jsonl or csv.")
    ] = "text",
    db: options.Db = None,
) -> None:
    """Find how near a pure or mixed state is to each class.

    Example: critdb nearest rho.npy --error 0.05
    """
    format = read_format(format, has_table=True)
    (source,) = state_options.sources(state)
    with options.opened(db) as catalogue:
        with showing_progress() as report:
            found = catalogue.nearest(
                source,
                error,
                points=point or (),
                progress=report,
                **reading,
                **filters,
            )
        print_answer(found, format)
