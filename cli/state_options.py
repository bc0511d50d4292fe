"""What the commands that take a state share."""

import os
import sys
from pathlib import Path
from typing import Annotated, TypedDict

from typer import Argument, Option

from critdb.basics.arguments import expanded
from critdb.errors import InputError

from .options import refuse_options

HELP = "Kets, amplitudes, a name like GHZ4, a file, a label, or - for standard input."

State = Annotated[list[str], Argument(metavar="STATE", help=HELP)]


class Reading(TypedDict):
    qubit_order: Annotated[
        str | None,
        Option(
            metavar="big|little",
            help="big: qubit 1 is a ket's leftmost digit. little: its rightmost, as in Qiskit. "
            "Default: big, but little for a printed Statevector.",
        ),
    ]
    tolerance: Annotated[
        str | None,
        Option(metavar="X", help="The state's relative error. Default: from its digits."),
    ]
    select: Annotated[
        str | None, Option(metavar="NAME", help="The array, key, struct field or sheet to read.")
    ]
    qubits: Annotated[
        int | None,
        Option(
            metavar="N",
            help="How many qubits are meant, for GHZ or W, a flattened matrix, or alternating "
            "real and imaginary parts.",
        ),
    ]


Format = Annotated[str, Option("--format", metavar="FORMAT", help="text or json.")]


def sources(words: list[str], count: int = 1) -> list[str | bytes | os.PathLike[str]]:
    refuse_options(words)
    if len(words) != count or words.count("-") > 1:
        wanted = "one state or one file" if count == 1 else "two states, at most one of them as -"
        raise InputError(f"Give {wanted}, and put an expression in single quotes.")
    return list(map(_state_source, words))


def _state_source(argument: str) -> str | bytes | os.PathLike[str]:
    """A file takes precedence over a named state, with a warning. A folder does not."""
    from critdb.reading.files import NamesakeFile
    from critdb.reading.named_lines import is_named_formula

    found = source(argument)
    if not isinstance(found, Path) or os.path.dirname(argument):  # noqa: PTH120
        return found
    if not is_named_formula(argument):
        return found
    return argument if found.is_dir() else NamesakeFile(argument)


def source(argument: str) -> str | bytes | Path:
    from critdb.reading.sizes import MAX_FILE_BYTES
    from critdb.reading.state import looks_like_file_name

    if argument == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
    # Unlike Path.exists, this does not raise on an expression too long to be a file's name.
    is_file = argument and os.path.exists(expanded(argument))  # noqa: PTH110
    return Path(argument) if is_file or looks_like_file_name(argument) else argument
