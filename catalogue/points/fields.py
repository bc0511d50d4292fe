"""The fields of a point, each declared once. Every table, export and page draws on these.

An output chooses how to write a field by its `kind`, so a new field of a known kind is one entry.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from operator import attrgetter
from typing import Any, NamedTuple

from ..basics.rationals import decimal_text
from .beta import Beta
from .notation import TEXT, Dialect
from .point import JSON_ATTRIBUTES, Point
from .terms import Vertex, Witness
from .titles import NAMED_AFTER

Vertices = tuple[Vertex, ...]
Labels = tuple[str, ...]

# How each kind of formula is written in a dialect, in pieces that a line may break between.
_FORMULAS: dict[Any, Callable[[Dialect, Any], list[str]]] = {
    Beta: lambda dialect, beta: [dialect.vector(beta)],
    Vertices: Dialect.average,
    Witness: Dialect.state,
}


class Field(NamedTuple):
    """Programs know a field by its `key`, and people by its `heading`."""

    key: str
    heading: str
    kind: Any
    value: Callable[[Point], Any]
    # The glossary's entry, and its address if that is not the key.
    meaning: str = ""
    anchor: str = ""
    # The heading in LaTeX, if that is mathematics.
    symbol: str = ""
    # What people read in place of the value: in a table's cell, and where there is room.
    brief: Callable[[Point], str] | None = None
    full: Callable[[Point], str] | None = None

    @property
    def is_number(self) -> bool:
        return self.kind in (int, float, Fraction)

    @property
    def is_sum(self) -> bool:
        """Whether it may run over several lines."""
        return self.kind in (Vertices, Witness)

    def formula(self, point: Point, dialect: Dialect) -> list[str]:
        """The value as mathematics, or nothing if it is a word or a plain number."""
        return _FORMULAS[self.kind](dialect, self.value(point)) if self.kind in _FORMULAS else []

    def cell(self, point: Point) -> str:
        if self.brief:
            return self.brief(point)
        if pieces := self.formula(point, TEXT):
            return "".join(pieces)
        value = self.value(point)
        return "" if value is None else str(value)

    def detail(self, point: Point) -> str:
        return self.full(point) if self.full else self.cell(point)


_DECLARED = (
    Field(
        "label",
        "label",
        str,
        attrgetter("label"),
        "A point's permanent name, like L4.10.2-2-1-1. It is L, then the denominator of β, then "
        "its numerators.",
    ),
    Field("L", "L", int, attrgetter("L"), "The number of qubits.", symbol="$L$"),
    Field(
        "beta",
        "β",
        Beta,
        attrgetter("beta"),
        "The one-qubit spectra of a state: qubit i has the eigenvalues 1/2 ± βᵢ. So 0 is a "
        "maximally mixed qubit, and 1/2 a pure one. (2,2,1,1)/10 is short for (1/5, 1/5, 1/10, "
        "1/10).",
        symbol=r"$\beta$",
    ),
    Field(
        "norm_squared",
        "|β|²",
        Fraction,
        attrgetter("norm_squared"),
        "The sum of the squares of β's entries.",
        symbol=r"$\|\beta\|^2$",
    ),
    Field(
        "entropy",
        "entropy",
        Fraction,
        attrgetter("entropy"),
        "The linear entropy E = 1 − (1/L) Σ Tr ρᵢ² = 1/2 − 2|β|²/L of L qubits. For a class it is "
        "the highest value that SLOCC can approach.",
        symbol="$E$",
        full=lambda point: f"{point.entropy} ≈ {decimal_text(point.entropy, 6)}",
    ),
    Field(
        "class",
        "type",
        str,
        attrgetter("class_"),
        "A coarse grouping of classes by the shape of β. It is the first that fits of separable "
        "(every entry is 1/2), partly-separable (some are), ghz (all are 0), w (all are 1/2 − "
        "1/L), dicke (all are equal) and phi.",
        anchor="type",
    ),
    Field(
        "name",
        "name",
        str | None,
        attrgetter("name"),
        "The customary name that a few classes have, after a well-known state in them: Sep, GHZ, "
        "W, Dicke2 and so on, by the number of excitations, and for 3 and 4 qubits the paper's "
        "BiSep, TriSep, W3x1, Phi1, Phi2 and Phi3.",
    ),
    Field(
        "genuine",
        "genuine",
        bool,
        attrgetter("genuine"),
        "A state is genuinely entangled if it is no product across any split of its qubits, and "
        "biseparable otherwise. A class is genuine if all its states are genuinely entangled. "
        "Tables say no if none of them is, and otherwise not always. From four qubits on the GHZ "
        "class is not always genuine, since it also holds Bell ⊗ Bell.",
        brief=attrgetter("genuine_word"),
        full=attrgetter("genuine_text"),
    ),
    Field(
        "dimension",
        "dimension",
        int,
        attrgetter("dimension"),
        "The complex dimension of a class, in projective space.",
    ),
    Field(
        "morse_index",
        "Morse index",
        int,
        attrgetter("morse_index"),
        "The number of real directions in which the entropy rises from a critical state. It is "
        "2(2^L − 1 − dimension).",
        anchor="morse-index",
    ),
    Field(
        "permutations",
        "qubit orders",
        int,
        attrgetter("permutations"),
        "The number of distinct ways to order the entries of β. Counting each separately gives "
        "the number of strata.",
        anchor="orders",
    ),
    Field(
        "spanning_vertices",
        "spanning vertices",
        Vertices,
        attrgetter("spanning_vertices"),
        "Each ket is a vertex v of a cube, with +1/2 for the digit 1 and −1/2 for the digit 0. A "
        "point's spanning vertices are affinely independent, and their weighted average is β.",
        anchor="vertices",
    ),
    Field(
        "witness",
        "critical state",
        Witness,
        attrgetter("witness"),
        "A state at which the entropy is stationary. Each point has one listed, with exactly its "
        "spectra, as Σ sign · √probability |ket⟩. It is a witness that the point exists, and has "
        "nothing to do with entanglement witnesses.",
        anchor="critical-state",
    ),
    Field(
        "title",
        "class",
        str,
        attrgetter("class_title"),
        "What tables and figures call a class, such as W5, Dicke(6,2), |1⟩ ⊗ GHZ4 or W3 ⊗ Bell. "
        f"{NAMED_AFTER} It may contain other states too. Most classes have no title, and are "
        "known by β. Whatever is printed for a class can be typed wherever one is asked for.",
    ),
    Field(
        "variance",
        "total variance",
        Fraction,
        attrgetter("variance"),
        "The sum of the variances of all 3L one-qubit Pauli matrices. It is 2L(E + 1).",
    ),
    Field(
        "depth",
        "depth",
        int,
        attrgetter("depth"),
        "Every state of a class has at least this many qubits entangled together, and some state "
        "has no more. A class is genuine if its depth is L. That of GHZ is 2 or 3.",
    ),
    Field(
        "parts",
        "parts",
        Labels,
        attrgetter("parts"),
        "A class that is not genuine holds products of smaller classes, and may hold more. The "
        "one that is shown, like |1⟩ ⊗ Phi3 or W3 ⊗ Bell, has the least depth. Programs get the "
        "labels of the parts.",
        brief=attrgetter("product"),
        full=lambda p: (
            p.product and f"{p.product}: the class holds this product, and may hold more"
        ),
    ),
)
FIELDS = {field.key: field for field in _DECLARED}
# What an export has when no columns are chosen.
USUAL = tuple(FIELDS[key] for key in JSON_ATTRIBUTES)

TITLE = FIELDS["title"]
# A column that only people's tables have.
DECIMAL = Field("decimal", "≈", str, lambda point: decimal_text(point.entropy, 4))


def title_note(points: Iterable[Point]) -> str:
    """A sentence for under a table in which a title could be taken for the form of every state."""
    is_needed = any("⊗" in point.class_title for point in points)
    return NAMED_AFTER if is_needed else ""


def fields(keys: Iterable[str]) -> list[Field]:
    return [FIELDS[key] for key in keys]


# What is told of one point, line by line. Any field that is not named here follows.
_FIRST = ("label", "title", "name", "class", "beta", "norm_squared", "entropy", "variance")
FACTS = (
    *fields(_FIRST),
    *(field for field in _DECLARED if field.key not in (*_FIRST, "L") and not field.is_sum),
)
