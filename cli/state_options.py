"""What the commands that take a state share."""

import os
import sys
from pathlib import Path
from typing import Annotated, TypedDict

from typer import Argument, Option

from critdb.basics.arguments import expanded
from critdb.errors import InputError

from .options import refuse_options

FORMS = (
    "a sum of kets, a list of amplitudes, a name like GHZ4, the label of a point (for its critical "
    "state), a file name, or - for standard input"
)

State = Annotated[list[str], Argument(metavar="STATE", help=f"The state, given as {FORMS}.")]

InputFormat = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="The form of the input, which is otherwise recognised from its contents: table, "
        "expression, json, printout, blocks, npy, npz, mat or xlsx.",
    ),
]


class Reading(TypedDict):
    qubit_order: Annotated[
        str | None,
        Option(
            metavar="big|little",
            help="Whether qubit 1 is the leftmost digit of a ket (big) or the rightmost, as in "
            "Qiskit (little). The default is big, except for a printed Qiskit Statevector.",
        ),
    ]
    tolerance: Annotated[
        str | None,
        Option(
            metavar="X",
            help="The rounding error of the input: a bound on |ψ − ψ0|, where ψ is the normalised "
            "input and ψ0 the intended state. By default it is estimated from the digits of the "
            "input, but short decimals such as 0.5 or 0.01 are assumed not to be rounded.",
        ),
    ]
    select: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="The array, key, struct field or sheet to read, if the input contains several.",
        ),
    ]
    qubits: Annotated[
        int | None,
        Option(
            metavar="N",
            help="The number of qubits, if the input is ambiguous: a name like GHZ or W, a "
            "flattened matrix, or a list of alternating real and imaginary parts.",
        ),
    ]
    input_format: InputFormat


Format = Annotated[
    str, Option("--format", metavar="FORMAT", help="The output format: text or json.")
]


def sources(words: list[str], count: int = 1) -> list[str | bytes | os.PathLike[str]]:
    refuse_options(words)
    if len(words) != count:
        wanted = "one state or one file" if count == 1 else "two states"
        given = "1 argument was" if len(words) == 1 else f"{len(words)} arguments were"
        raise InputError(
            f"This command takes {wanted}, but {given} given. Put each expression in single "
            "quotes, so that the shell passes it as one argument."
        )
    if words.count("-") > 1:
        raise InputError(
            "Only one of the two states can be read from standard input (-). Give the other as an "
            "expression or a file."
        )
    return list(map(_state_source, words))


def _state_source(argument: str) -> str | bytes | os.PathLike[str]:
    """A file takes precedence over a named state, with a warning. A folder does not."""
    from critdb.reading.amplitudes.named_lines import is_named_formula
    from critdb.reading.files.binary import NamesakeFile

    found = source(argument)
    if not isinstance(found, Path) or os.path.dirname(argument):  # noqa: PTH120
        return found
    if not is_named_formula(argument):
        return found
    return argument if found.is_dir() else NamesakeFile(argument)


def source(argument: str) -> str | bytes | Path:
    from critdb.reading.core.limits import MAX_FILE_BYTES
    from critdb.reading.state import looks_like_file_name

    if argument == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
    # Unlike Path.exists, this does not raise on an expression too long to be a file's name.
    is_file = argument and os.path.exists(expanded(argument))  # noqa: PTH110
    return Path(argument) if is_file or looks_like_file_name(argument) else argument
