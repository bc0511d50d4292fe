"""critdb show"""

import json
import re
import sys
from collections.abc import Iterator
from typing import Annotated, Any

from typer import Argument, Option

from critdb.export.files import write_text
from critdb.filters import read_choice
from critdb.point import Point
from critdb.rationals import decimal_text

from .options import Db, opened, refuse_options
from .terminal import print_facts


def show(
    points: Annotated[
        list[str], Argument(metavar="POINT", help="A label, a name, or β in any order.")
    ],
    L: Annotated[
        str | None,
        Option("--L", "--l", metavar="N", help="The number of qubits, for a name like W."),
    ] = None,
    format: Annotated[
        str, Option("--format", metavar="FORMAT", help="text, json or latex.")
    ] = "text",
    db: Db = None,
) -> None:
    """Show everything on a point, or say why a β is not one.

    Example: critdb show 1/10,1/5,1/5,1/10
    """
    format = read_choice(format, ("text", "json", "latex"), "format")
    with opened(db) as catalogue:
        found = [catalogue.get(point, L) for point in _regrouped(points)]
        if format == "json":
            objects = [_details(point) for point in found]
            print(json.dumps(objects if len(objects) > 1 else objects[0], indent=2))
        elif format == "latex":
            from critdb.export.latex_tables import details_latex

            command = f"critdb show {' '.join(point.label for point in found)} --format latex"
            write_text(sys.stdout, details_latex(found, command))
        else:
            for number, point in enumerate(found):
                print(end="\n" if number else "")
                print_facts(_facts(point))


def _regrouped(words: list[str]) -> list[str]:
    """Rejoin a β that the shell split at its spaces."""
    refuse_options(words)
    if all(re.fullmatch(r"[(\[]?[-+0-9./][-+0-9./eE]*[,)\]]?", word) for word in words):
        return [" ".join(words)]
    return words


def _details(point: Point) -> dict[str, Any]:
    matrices = [[[str(low), "0"], ["0", str(high)]] for low, high in point.spectra]
    extra = {"variance": str(point.variance), "reduced_matrices": matrices, "face": point.face}
    return point.to_dict() | extra


def _facts(point: Point) -> Iterator[tuple[str, str]]:
    yield "label", point.label
    yield "class", point.class_ + (f", named {point.name}" if point.name else "")
    yield "β", f"({', '.join(map(str, point.beta))})"
    yield "|β|²", str(point.norm_squared)
    yield "entropy", f"{point.entropy} ≈ {decimal_text(point.entropy, 6)}"
    yield "total variance", str(point.variance)
    yield "genuine", "yes" if point.genuine else "no: the class holds product states"
    yield "dimension", str(point.dimension)
    yield "Morse index", str(point.morse_index)
    yield "permutations", str(point.permutations)
    matrices = (f"ρ{n} = diag({low}, {high})" for n, (low, high) in enumerate(point.spectra, 1))
    yield "reduced matrices", "\n".join(matrices)
    vertices = (f"|{ket}>  weight {weight}" for ket, weight in point.spanning_vertices)
    yield "spanning vertices", "\n".join(vertices)
    yield "face (basis of Z_β)", " ".join(f"|{ket}>" for ket in point.face)
    yield "witness", str(point.witness)
