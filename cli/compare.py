"""critdb compare"""

from typing import Annotated

from typer import Argument

from . import states
from .options import Db, opened
from .progress import showing_progress


def compare(
    pair: Annotated[list[str], Argument(metavar="A B", help=f"Two states. {states.HELP}")],
    qubit_order: states.QubitOrder = None,
    tolerance: states.Tolerance = None,
    format: states.Format = "text",
    db: Db = None,
) -> None:
    """Tell whether two states of up to 12 qubits are SLOCC equivalent.

    Example: critdb compare '|000> + |111>' '|000> + |011> + |101> + |110>'
    """
    as_json, (first, second) = states.is_json(format), states.sources(pair, 2)
    with opened(db) as catalogue:
        with showing_progress() as report:
            found = catalogue.compare(
                first, second, qubit_order=qubit_order, tolerance=tolerance, progress=report
            )
        states.print_answer(found, as_json)
