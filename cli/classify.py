"""critdb classify"""

from . import state_options
from .options import Db, opened
from .progress_bar import showing_progress


def classify(
    state: state_options.State,
    qubit_order: state_options.QubitOrder = None,
    tolerance: state_options.Tolerance = None,
    format: state_options.Format = "text",
    db: Db = None,
) -> None:
    """Find the class of a pure state of up to 16 qubits. No database is needed.

    Example: critdb classify '|001> + |010> + |100>'
    """
    as_json, (source,) = state_options.is_json(format), state_options.sources(state)
    with opened(db) as catalogue:
        with showing_progress() as report:
            found = catalogue.classify(
                source, qubit_order=qubit_order, tolerance=tolerance, progress=report
            )
        state_options.print_answer(found, as_json)
