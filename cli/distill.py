"""critdb distill"""

from typing import Annotated

from typer import Option

from . import state_options
from .answers import print_answer, read_format
from .options import Db, opened
from .progress_bar import showing_progress


def distill(
    state: state_options.State,
    *,
    within: Annotated[
        str, Option(metavar="X", help="How near the highest entropy to come, if it is a limit.")
    ] = "1e-6",
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="FILE", help="Save the filters as .npy or .json."),
    ] = None,
    reading: state_options.Reading,
    format: state_options.Format = "text",
    db: Db = None,
) -> None:
    """Find local filters that bring a state to its highest entropy.

    Example: critdb distill '|000> + 2|111>'
    """
    format, (source,) = read_format(format), state_options.sources(state)
    with opened(db) as catalogue:
        with showing_progress() as report:
            found = catalogue.distill(
                source,
                within,
                output,
                progress=report,
                **reading,
            )
        print_answer(found, format)
