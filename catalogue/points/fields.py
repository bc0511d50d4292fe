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
from .titles import BISEP, DICKE, NAMED_AFTER

Vertices = tuple[Vertex, ...]
Labels = tuple[str, ...]

NOT_ALWAYS = '"Not always" means that the class contains some biseparable states.'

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
        "The permanent identifier of a point. It consists of L, the common denominator of β, and "
        "the numerators: L4.10.2-2-1-1 is the point β = (2,2,1,1)/10 of four qubits.",
    ),
    Field("L", "L", int, attrgetter("L"), "The number of qubits.", symbol="$L$"),
    Field(
        "beta",
        "β",
        Beta,
        attrgetter("beta"),
        "A vector that describes the one-qubit spectra of a critical state, at which the entropy "
        "is stationary: the reduced density matrix ρᵢ of qubit i has the eigenvalues 1/2 ± βᵢ, "
        "where βᵢ ranges from 0 (a maximally mixed qubit) to 1/2 (a pure qubit). The notation "
        "(2,2,1,1)/10 stands for (1/5, 1/5, 1/10, 1/10). For a state that need not be critical, "
        "the same vector is called λ.",
        symbol=r"$\beta$",
    ),
    Field(
        "norm_squared",
        "|β|²",
        Fraction,
        attrgetter("norm_squared"),
        "The sum of the squares of the entries of β. It determines the entropy, E = 1/2 − 2|β|²/L.",
        symbol=r"$\|\beta\|^2$",
    ),
    Field(
        "entropy",
        "entropy",
        Fraction,
        attrgetter("entropy"),
        "The linear entropy, E = 1 − (1/L) Σ Tr ρᵢ², where ρᵢ is the reduced density matrix of "
        "qubit i. It is 0 for a fully separable state, and 1/2 if every qubit is maximally "
        "mixed. The maximal entropy of a state is the greatest value that SLOCC can reach or "
        "approach from it.",
        symbol="$E$",
        full=lambda point: f"{point.entropy} ≈ {decimal_text(point.entropy, 6)}",
    ),
    Field(
        "class",
        "type",
        str,
        attrgetter("class_"),
        "A coarse grouping of the classes by the form of β. The type is the first of the following "
        "that applies: separable (all entries are 1/2), partly-separable (some entries are 1/2), "
        "ghz (all are 0), w (all are 1/2 − 1/L), dicke (all are equal), and phi (any other β).",
        anchor="type",
    ),
    Field(
        "name",
        "name",
        str | None,
        attrgetter("name"),
        "A short form of the title, for use in programs. The class W3 has the name W. The other "
        "names are Sep, BiSep, TriSep, GHZ, Phi1, Phi2, Phi3, W3x1 (for |1⟩ ⊗ W3), and Dicke2, "
        "Dicke3 and so on (by the number of excitations).",
    ),
    Field(
        "genuine",
        "genuine",
        bool,
        attrgetter("genuine"),
        "A pure state is biseparable if it is a product across some bipartition of its qubits, "
        "and genuinely entangled otherwise. A class is genuine if all of its states are "
        'genuinely entangled. Tables show "yes" for such a class, "no" if every state has an '
        'unentangled qubit, and "not always" otherwise; in JSON and CSV the last two are both '
        'false. For example, the class GHZ4 is "not always" because it contains Bell ⊗ Bell. A '
        "single qubit counts as genuine.",
        brief=attrgetter("genuine_word"),
        full=attrgetter("genuine_text"),
    ),
    Field(
        "dimension",
        "dimension",
        int,
        attrgetter("dimension"),
        "The complex dimension of a class as a subset of projective space. It is at most 2^L − 1.",
    ),
    Field(
        "morse_index",
        "Morse index",
        int,
        attrgetter("morse_index"),
        "The number of independent real directions in which the entropy increases, to second "
        "order, from a critical state. It equals 2(2^L − 1 − dimension).",
        anchor="morse-index",
    ),
    Field(
        "permutations",
        "qubit orders",
        int,
        attrgetter("permutations"),
        "The number of distinct permutations of the entries of β, which is the number of strata in "
        "the class.",
        anchor="orders",
    ),
    Field(
        "spanning_vertices",
        "spanning vertices",
        Vertices,
        attrgetter("spanning_vertices"),
        "Each basis ket corresponds to a vertex v of an L-dimensional cube, with the coordinate "
        "+1/2 for the digit 1 and −1/2 for the digit 0. Thus v011 is (−1/2, 1/2, 1/2). The "
        "spanning vertices of a point are affinely independent vertices with v · β = |β|², of "
        "which β is a weighted average.",
        anchor="vertices",
    ),
    Field(
        "witness",
        "critical state",
        Witness,
        attrgetter("witness"),
        "A state at which the entropy is stationary. For each point, the catalogue lists one "
        "such state, with exactly the spectra β and with real amplitudes. For each qubit, |1⟩ is "
        "at least as probable as |0⟩. Programs call it a witness, but it is unrelated to "
        "entanglement witnesses.",
        anchor="critical-state",
    ),
    Field(
        "title",
        "class",
        str,
        attrgetter("class_title"),
        'What tables and figures show in the column "class", such as W5, Dicke(6,2) or |1⟩ ⊗ '
        f"GHZ4. {NAMED_AFTER} Sep is the class of fully separable states. The following titles "
        "are those of Maciążek and Sawicki. BiSep is the class of |1⟩ ⊗ Bell for three qubits, "
        "and of |1⟩ ⊗ GHZ3 for four. TriSep is the class of |11⟩ ⊗ Bell. Phi1, Phi2 and Phi3 "
        "have β = (2,1,1,1)/14, (1,1,1,0)/6 and (2,2,1,1)/10. Most classes have no title, and "
        "are identified by their label or β.",
    ),
    Field(
        "variance",
        "total variance",
        Fraction,
        attrgetter("variance"),
        "The sum of the variances of all 3L one-qubit Pauli matrices. It equals 2L(E + 1).",
    ),
    Field(
        "depth",
        "depth",
        int,
        attrgetter("depth"),
        "The entanglement depth of a pure state is the number of qubits in its largest genuinely "
        "entangled factor. The depth of a class is the least depth of any of its states, so a "
        "class is genuine if and only if its depth is L. For L ≥ 2, the GHZ class has depth 2 if "
        "L is even, and 3 if it is odd.",
    ),
    Field(
        "parts",
        "parts",
        Labels,
        attrgetter("parts"),
        "A class that is not genuine contains tensor products of states from genuine classes of "
        "fewer qubits, such as W3 ⊗ Bell. Its parts are the factors of one such product, chosen "
        "to have the least depth. JSON and CSV give their labels.",
        brief=attrgetter("product"),
        full=lambda point: point.product and f"{point.product}: the class contains this product",
    ),
    Field(
        "parameters",
        "parameters",
        int,
        attrgetter("parameters"),
        "The number of complex parameters that label the generic SLOCC orbits of a class: its "
        "dimension minus that of such an orbit. If it is 0, almost all the states of the class are "
        "SLOCC equivalent, up to the order of the qubits. Otherwise the class contains infinitely "
        "many inequivalent states. It is computed from a rank at a pseudorandom state, which is "
        "wrong with a probability below 10⁻¹⁶.",
    ),
)
FIELDS = {field.key: field for field in _DECLARED}
# What an export has when no columns are chosen.
USUAL = tuple(FIELDS[key] for key in JSON_ATTRIBUTES)

TITLE = FIELDS["title"]
# The headings of a class's neighbours in the degeneration order, by their keys.
NEIGHBOUR_HEADINGS = {"above": "degenerates from", "below": "degenerates to"}
# A column that only people's tables have.
DECIMAL = Field("decimal", "≈", str, lambda point: decimal_text(point.entropy, 4))


def title_note(points: Iterable[Point], with_states: bool = False) -> str:
    """The sentences for under a table whose titles could be misunderstood."""
    titles = {(point.L, point.class_title) for point in points}
    notes = {
        NAMED_AFTER: any("⊗" in title for _, title in titles),
        BISEP: (4, "BiSep") in titles,
        DICKE: with_states and any("Dicke" in title for _, title in titles),
    }
    return " ".join(note for note, is_needed in notes.items() if is_needed)


def genuine_note(points: Iterable[Point]) -> str:
    """A sentence for under a table whose column "genuine" has more than yes and no."""
    is_needed = any(point.genuine_word == "not always" for point in points)
    return NOT_ALWAYS if is_needed else ""


def fields(keys: Iterable[str]) -> list[Field]:
    return [FIELDS[key] for key in keys]


# What is shown for one point, line by line. Any field that is not named here follows.
_FIRST = ("label", "title", "name", "class", "beta", "norm_squared", "entropy", "variance")
FACTS = (
    *fields(_FIRST),
    *(field for field in _DECLARED if field.key not in (*_FIRST, "L") and not field.is_sum),
)
