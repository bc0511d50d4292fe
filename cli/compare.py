"""critdb compare"""

from typing import Annotated

from typer import Argument

from . import state_options
from .options import Db, opened
from .progress_bar import showing_progress


def compare(
    pair: Annotated[list[str], Argument(metavar="A B", help=f"Two states. {state_options.HELP}")],
    qubit_order: state_options.QubitOrder = None,
    tolerance: state_options.Tolerance = None,
    format: state_options.Format = "text",
    db: Db = None,
) -> None:
    """Tell whether two states of up to 12 qubits are SLOCC equivalent.

    Example: critdb compare '|000> + |111>' '|000> + |011> + |101> + |110>'
    """
    as_json, (first, second) = state_options.is_json(format), state_options.sources(pair, 2)
    with opened(db) as catalogue:
        with showing_progress() as report:
            found = catalogue.compare(
                first, second, qubit_order=qubit_order, tolerance=tolerance, progress=report
            )
        state_options.print_answer(found, as_json)
