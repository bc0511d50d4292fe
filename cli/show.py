"""critdb show"""

import json
import sys
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, NamedTuple

from typer import Argument, Option

from critdb.basics.arguments import read_choice
from critdb.basics.plain import plain
from critdb.basics.saving import write_text
from critdb.errors import CritdbError, InputError, NotFoundError
from critdb.export.layout import Layout, unaliased
from critdb.points.designation import class_note, split_designations
from critdb.points.fields import FACTS, FIELDS, NEIGHBOUR_HEADINGS, title_note
from critdb.points.inequalities import ALWAYS, NO_INEQUALITY, Polytope, only_inequality
from critdb.points.notation import MOST_FACE_KETS, TEXT
from critdb.points.point import Point
from critdb.solver.raising import MAX_ORDER_L, MAX_POLYTOPE_L

from .options import Db, opened, refuse_options
from .streams import reader_may_leave
from .terminal import print_facts, say


class Shown(NamedTuple):
    """A point has sides only up to six qubits, and a polytope only up to seven."""

    point: Point
    sides: dict[str, Sequence[Point]]
    polytope: Polytope | None


def show(
    points: Annotated[
        list[str],
        Argument(
            metavar="POINT",
            help="A label (L4.10.2-2-1-1), a title (W4), or the entries of β "
            "in any order. Several points may be given.",
        ),
    ],
    L: Annotated[
        str | None,
        Option(
            "--L",
            "--l",
            "-L",
            metavar="N",
            help="The number of qubits, for a name such as Sep that does not state it.",
        ),
    ] = None,
    format: Annotated[
        str, Option("--format", metavar="FORMAT", help="text, json or latex (or tex).")
    ] = "text",
    db: Db = None,
) -> None:
    """Show all that is known about a critical point.

    If the given β is not a critical point, the error says why. `critdb glossary` defines each term
    in the output.

    Example: critdb show 1/10,1/5,1/5,1/10
    """
    format = read_choice(unaliased(format), ("text", "json", "latex"), "format")
    refuse_options(points)
    wanted = split_designations(points)
    found: list[Shown] = []
    errors: list[CritdbError] = []
    notes: list[str] = []
    with opened(db) as catalogue:
        for text in wanted:
            try:
                point = catalogue.get(text, L)
            except (InputError, NotFoundError) as error:
                errors.append(error)
                continue
            notes.append(class_note(text, point.class_title or point.label))
            sides = catalogue.borders(point)._asdict() if point.L <= MAX_ORDER_L else {}
            polytope = catalogue.polytope(point) if point.L <= MAX_POLYTOPE_L else None
            found.append(Shown(point, sides, polytope))
    if found:
        with reader_may_leave():
            _print(found, format, as_list=len(wanted) > 1)
    if format == "text":
        notes.append(title_note((each.point for each in found), with_states=True))
    for note in filter(None, notes):
        say(note)
    if errors:
        for earlier in errors[:-1]:
            say(f"Error: {earlier}")
        raise errors[-1]


def _print(found: list[Shown], format: str, as_list: bool) -> None:
    if format == "json":
        objects = list(map(_details, found))
        print(json.dumps(objects if as_list else objects[0], indent=2))
    elif format == "latex":
        from critdb.export.latex.contents import details_grid
        from critdb.export.latex.document import document

        command = f"critdb show {' '.join(each.point.label for each in found)} --format latex"
        grids = (details_grid(*each) for each in found)
        write_text(sys.stdout, document(grids, Layout("latex"), command, lambda message: None))
    else:
        for number, each in enumerate(found):
            print(end="\n" if number else "")
            print_facts(_facts(each))
        sys.stdout.flush()
        direct = "Only direct degenerations are listed. " if any(x.sides for x in found) else ""
        say(f"{direct}`critdb glossary` defines the terms.")


def _details(shown: Shown) -> dict[str, Any]:
    point, sides, polytope = shown
    matrices = [[[str(low), "0"], ["0", str(high)]] for low, high in point.spectra]
    extra = {
        "reduced_matrices": matrices,
        "face": point.face,
        "computed": point.computed,
        "polytope": plain(polytope),
    }
    own = {key: plain(field.value(point)) for key, field in FIELDS.items()}
    return own | extra | {side: [p.label for p in some] for side, some in sides.items()}


def _facts(shown: Shown) -> Iterator[tuple[str, str]]:
    point, sides, polytope = shown
    for field in (*FACTS, FIELDS["witness"]):
        if field.key == "class" and point.computed:
            yield "source", f"computed exactly, since no database with L = {point.L} was found"
        if text := field.detail(point):
            yield field.heading, text
    matrices = (f"ρ{n} = {TEXT.matrix(diagonal)}" for n, diagonal in enumerate(point.spectra, 1))
    yield "reduced matrices", "\n".join(matrices)
    vertices = FIELDS["spanning_vertices"]
    yield vertices.heading, f"β = {vertices.cell(point)}"
    face = point.face
    kets = " ".join(map(TEXT.ket.format, face[:MOST_FACE_KETS]))
    if len(face) > MOST_FACE_KETS:
        kets += f" and more; use --format json to get all {len(face):,}"
    yield "face (v·β = |β|²)", kets
    for side, others in sides.items():
        yield NEIGHBOUR_HEADINGS[side], "\n".join(other.title for other in others) or "none"
    if polytope is None:
        yield "polytope", only_inequality(point.beta)
    else:
        additional = list(map(str, polytope.inequalities)) or [NO_INEQUALITY]
        yield "polytope", "\n".join([*additional, ALWAYS])
        yield "polytope vertices", " ".join(map(TEXT.vector, polytope.vertices))
