"""critdb classify"""

import json
import os
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from critdb.errors import InputError
from critdb.filters import read_choice

from .options import Db, opened, refuse_options
from .terminal import print_facts, warn


def classify(
    state: Annotated[
        list[str],
        Argument(
            metavar="STATE", help="Kets or amplitudes, a file, a label, or - for standard input."
        ),
    ],
    qubit_order: Annotated[
        str | None,
        Option(
            metavar="big|little",
            help="big: qubit 1 is a ket's leftmost digit. little: its rightmost, as in Qiskit. "
            "Default: big, but little for a printed Statevector.",
        ),
    ] = None,
    tolerance: Annotated[
        str | None,
        Option(metavar="X", help="The state's relative error. Default: from its digits."),
    ] = None,
    format: Annotated[str, Option("--format", metavar="FORMAT", help="text or json.")] = "text",
    db: Db = None,
) -> None:
    """Find the class of a pure state, or bounds on it.

    Example: critdb classify '|001> + |010> + |100>'
    """
    format = read_choice(format, ("text", "json"), "format")
    refuse_options(state)
    if len(state) > 1:
        raise InputError("Give one state or one file, and put an expression in single quotes.")
    with opened(db) as catalogue:
        found = catalogue.classify(_source(state[0]), qubit_order=qubit_order, tolerance=tolerance)
        if format == "json":
            print(json.dumps(found.to_dict()))
        else:
            print_facts(found.facts())
        warn(found.warnings)


def _source(argument: str) -> str | bytes | Path:
    from critdb.reading.limits import MAX_FILE_BYTES
    from critdb.reading.state import looks_like_file_name

    if argument == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    # Unlike Path.exists, this does not raise on an expression too long to be a file's name.
    is_file = os.path.exists(argument) or looks_like_file_name(argument)  # noqa: PTH110
    return Path(argument) if is_file else argument
