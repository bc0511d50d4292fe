"""critdb classify"""

from . import state_options
from .answers import print_answer, read_format
from .options import Db, opened
from .progress_bar import showing_progress


def classify(
    state: state_options.State,
    reading: state_options.Reading,
    format: state_options.Format = "text",
    db: Db = None,
) -> None:
    """Find the class of a pure state of up to 16 qubits. No database is needed.

    Example: critdb classify '|001> + |010> + |100>'
    """
    format, (source,) = read_format(format), state_options.sources(state)
    with opened(db) as catalogue:
        with showing_progress() as report:
            found = catalogue.classify(source, progress=report, **reading)
        print_answer(found, format)
