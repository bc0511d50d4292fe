"""critdb exclude

The method is that of Walter, Doran, Gross and Christandl, Science 340, 1205 (2013),
arXiv:1208.0365.
"""

from typing import Annotated

from typer import Option

from .answers import print_answer, read_format
from .options import Db, opened
from .progress_bar import showing_progress
from .state_options import InputFormat, source
from .terminal import say


def exclude(
    eigenvalues: Annotated[
        str,
        Option(
            metavar="A,B,...",
            help="One eigenvalue (the larger or the smaller) of each qubit's reduced density "
            "matrix, or a row with both eigenvalues for each qubit. Give the numbers, a file name, "
            "or - for standard input.",
        ),
    ],
    error: Annotated[
        str,
        Option(
            metavar="X",
            help="One error bar for all qubits, or a list with one for each qubit. Omit this "
            "option if the eigenvalues include error bars, like 0.66(3).",
        ),
    ] = "0",
    purity: Annotated[
        str | None,
        Option(
            metavar="P",
            help="A lower bound on the purity Tr ρ² of the whole state, which must exceed 1/2. "
            "By default the state is assumed to be pure.",
        ),
    ] = None,
    input_format: InputFormat = None,
    format: Annotated[
        str,
        Option(
            "--format",
            metavar="FORMAT",
            help="The output format: table, csv, json or jsonl. Only table shortens a long list.",
        ),
    ] = "table",
    db: Db = None,
) -> None:
    """Rule out classes from measured one-qubit spectra.

    For each fixed order of the qubits, the one-qubit spectra of a class satisfy linear
    inequalities, which define its entanglement polytope. A class is ruled out if no spectra within
    the error bars satisfy these inequalities, in any order of the qubits. The command also gives a
    lower bound on the entanglement depth, which is the size of the largest group of entangled
    qubits. With --purity, it gives results both for the mixed state and for its leading eigenvector
    (the eigenvector with the largest eigenvalue).

    The method is that of Walter, Doran, Gross and Christandl, Science 340, 1205 (2013),
    arXiv:1208.0365.

    Example: critdb exclude --eigenvalues 0.6,0.6,0.45 --error 0.01
    """
    format = read_format(format, has_table=True)
    with opened(db) as catalogue:
        with showing_progress() as report:
            exclusion = catalogue.exclude(
                source(eigenvalues), error, purity, input_format=input_format, progress=report
            )
            if format in ("text", "json"):  # Nothing may be printed while the bar shows.
                list(exclusion.verdicts())
        print_answer(exclusion, format)
        for note in exclusion.measured.notes if format in ("csv", "jsonl") else ():
            say(note)
