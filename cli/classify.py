"""critdb classify"""

from . import states
from .options import Db, opened
from .progress import showing_progress


def classify(
    state: states.State,
    qubit_order: states.QubitOrder = None,
    tolerance: states.Tolerance = None,
    format: states.Format = "text",
    db: Db = None,
) -> None:
    """Find the class of a pure state of up to 16 qubits. No database is needed.

    Example: critdb classify '|001> + |010> + |100>'
    """
    as_json, (source,) = states.is_json(format), states.sources(state)
    with opened(db) as catalogue:
        with showing_progress() as report:
            found = catalogue.classify(
                source, qubit_order=qubit_order, tolerance=tolerance, progress=report
            )
        states.print_answer(found, as_json)
