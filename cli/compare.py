"""critdb compare"""

from typing import Annotated

from typer import Argument

from . import state_options
from .answers import print_answer, read_format
from .options import Db, opened
from .progress_bar import showing_progress


def compare(
    pair: Annotated[list[str], Argument(metavar="A B", help=f"Two states. {state_options.HELP}")],
    reading: state_options.Reading,
    format: state_options.Format = "text",
    db: Db = None,
) -> None:
    """Tell whether two states of up to 12 qubits are SLOCC equivalent.

    Example: critdb compare '|000> + |111>' '|000> + |011> + |101> + |110>'
    """
    format, (first, second) = read_format(format), state_options.sources(pair, 2)
    with opened(db) as catalogue:
        with showing_progress() as report:
            found = catalogue.compare(first, second, progress=report, **reading)
        print_answer(found, format)
