"""critdb classify"""

import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from critdb.errors import InputError
from critdb.filters import read_choice
from critdb.rationals import decimal_text

from .options import Db, opened, refuse_options
from .terminal import BLANK, print_facts, warn

if TYPE_CHECKING:
    from critdb.reading.account import ReadAs
    from critdb.states.classification import Classification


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
            facts = [*reading_facts(found.reading), BLANK, *_class_facts(found), BLANK]
            print_facts([*facts, *_state_facts(found)])
        warn(found.warnings)


def _source(argument: str) -> str | bytes | Path:
    from critdb.reading.limits import MAX_FILE_BYTES
    from critdb.reading.state import looks_like_file_name

    if argument == "-":
        return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    # Unlike Path.exists, this does not raise on an expression too long to be a file's name.
    is_file = os.path.exists(argument) or looks_like_file_name(argument)  # noqa: PTH110
    return Path(argument) if is_file else argument


def reading_facts(reading: "ReadAs") -> Iterator[tuple[str, str]]:
    yield "read as", reading.summary
    yield "normalised", reading.kets
    if reading.skipped:
        yield "left out", reading.left_out


def _class_facts(found: "Classification") -> Iterator[tuple[str, str]]:
    beta = f"({', '.join(map(str, found.evidence.lower_beta))})"
    yield "status", found.status
    if point := found.point:
        yield "class", f"{point.name or point.class_} ({point.label})"
        yield "β, in your qubit order", beta
        yield "highest entropy", f"{point.entropy} ≈ {decimal_text(point.entropy, 6)}, under SLOCC"
        unproved = "not proved: the class also holds product states"
        yield "genuine entanglement", "proved" if point.genuine else unproved
    else:
        yield "reason", found.reason or ""
        yield "highest entropy", "from {:.9f} to {:.9f}, under SLOCC".format(*found.entropy_bounds)
        yield "|β| is at least that of", beta
    yield "tolerance", f"{found.tolerance:.2g}"


def _state_facts(found: "Classification") -> Iterator[tuple[str, str]]:
    yield "larger eigenvalues", ", ".join(f"{value:.6f}" for value in found.eigenvalues)
    yield "entropy as given", f"{found.entropy:.6f}"
    yield "total variance", f"{found.variance:.6f}"
    yield "critical", "yes" if found.is_critical else "no"
