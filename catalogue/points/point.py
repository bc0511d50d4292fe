"""A point of the catalogue, and the totals for one number of qubits."""

from dataclasses import dataclass, fields
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from ..basics.compatibility import public
from ..basics.plain import plain
from .beta import HALF, Beta, entropy_of, has_pure_qubits, label_of, variance_of
from .criticality import parts_of
from .cube import face_of, ket_text
from .notation import LATEX
from .parameters import generic_orbit_dimension
from .terms import Vertex, Witness, damaged, split_terms
from .titles import product_text, title_in_latex, title_of

# The keys of a point's JSON, with their attributes. These are released, and can gain no more.
JSON_ATTRIBUTES = {
    key: "class_" if key == "class" else key
    for key in (
        *("label", "L", "beta", "norm_squared", "entropy", "class", "name", "genuine"),
        *("dimension", "morse_index", "permutations", "spanning_vertices", "witness"),
    )
}
# What a point keeps, in the order of its arguments.
KEPT = (
    *("L", "denominator", "numerators_text", "class_", "name", "genuine", "dimension"),
    *("morse_index", "permutations", "spanning_text", "_witness"),
)
_values = attrgetter(*KEPT)


# An export asks for these twice for each of millions of points, whose neighbours share them.
@lru_cache(maxsize=512)
def _squares(numerators_text: str) -> int:
    return sum(map(_square, numerators_text.split("-")))


@lru_cache(maxsize=2**14)
def _square(numerator: str) -> int:
    if not numerator.isdecimal():
        raise damaged(numerator)
    return int(numerator) ** 2


@lru_cache(maxsize=512)
def _norm_and_entropy(squares: int, denominator: int, L: int) -> tuple[Fraction, Fraction]:
    square = Fraction(squares, denominator**2)
    return square, entropy_of(square, L)


@dataclass(init=False, repr=False, eq=False)
class FrameRow:
    """The attributes of a point that `pandas.DataFrame` and `dataclasses.asdict` take."""

    __slots__ = ()

    label: str
    L: int
    name: str | None
    class_: str
    beta: Beta
    entropy: Fraction
    genuine: bool
    dimension: int
    morse_index: int
    permutations: int
    denominator: int


FRAME_COLUMNS = tuple(field.name for field in fields(FrameRow))


@public
class Point(FrameRow):
    """One critical point of the linear entropy, which is one SLOCC-like class.

    It keeps β and its state as text, parsed on demand, so that millions can be read quickly.
    Treat it as immutable: freezing the class would triple the cost of making one. A catalogue's
    `query` and `get` give points, and so does `critdb.solve`.

    >>> w = catalogue.get("W", L=3)
    >>> w.label, w.class_, w.genuine, w.dimension
    ('L3.6.1-1-1', 'w', True, 6)
    >>> w.beta[0], w.norm_squared, w.entropy
    (Fraction(1, 6), Fraction(1, 12), Fraction(4, 9))
    >>> w.face
    ('011', '101', '110')
    """

    __slots__ = KEPT
    computed = False

    def __init__(
        self,
        L: int,
        denominator: int,
        numerators_text: str,
        class_: str,
        name: str | None,
        genuine: bool,
        dimension: int,
        morse_index: int,
        permutations: int,
        spanning_text: str,
        _witness: str | None,
    ) -> None:
        self.L, self.denominator, self.numerators_text = L, denominator, numerators_text
        self.class_: str = class_
        self.name: str | None = name
        self.genuine = genuine
        self.dimension, self.morse_index, self.permutations = dimension, morse_index, permutations
        self.spanning_text, self._witness = spanning_text, _witness

    def __eq__(self, other: object) -> bool:
        return _values(self) == _values(other) if isinstance(other, Point) else NotImplemented

    def __hash__(self) -> int:
        return hash(_values(self))

    def __repr__(self) -> str:
        return f"<Point {self.label}{f' ({self.name})' if self.name else ''}>"

    def _repr_latex_(self) -> str:
        label = self.label.replace("-", r"\text{-}")
        name = rf"\ ({title_in_latex(self.class_title).strip('$')})" if self.class_title else ""
        facts = rf"\beta = {LATEX.vector(self.beta)},\quad E = {self.entropy}"
        return rf"$\mathtt{{{label}}}{name}:\quad {facts}$"

    @property
    def class_title(self) -> str:
        """What tables call the class, such as W3 or |1⟩ ⊗ GHZ4. It is "" if there is no title."""
        return "" if self.genuine and not self.name else title_of(self.beta)

    @property
    def title(self) -> str:
        """The label, after the title of the class if it has one."""
        return f"{self.class_title} ({self.label})" if self.class_title else self.label

    @property
    def genuine_word(self) -> str:
        """Whether the states of the class are genuinely entangled: yes, no or not always."""
        if self.genuine:
            return "yes"
        return "no" if has_pure_qubits(self.denominator, self.numerators) else "not always"

    @property
    def genuine_text(self) -> str:
        """`genuine_word`, with the reason."""
        if self.L == 1:
            return "does not apply to one qubit"
        if self.class_ == "separable":
            return "no: its states are fully separable"
        return {
            "yes": "yes",
            "no": "no: each of its states has an unentangled qubit",
            "not always": "not always: the class contains biseparable states",
        }[self.genuine_word]

    @property
    def depth(self) -> int:
        """The least entanglement depth of any state of the class."""
        return self.L if self.genuine else len(parts_of(self.beta)[0])

    @property
    def parameters(self) -> int:
        """The number of complex parameters that label the generic SLOCC orbits of the class."""
        return self.dimension - generic_orbit_dimension(self.beta)

    @property
    def parts(self) -> tuple[str, ...]:
        """The labels of genuine classes whose product this class contains, largest first."""
        return (self.label,) if self.genuine else tuple(map(label_of, parts_of(self.beta)))

    @property
    def product(self) -> str:
        """The parts as text, such as |1⟩ ⊗ Phi3. It is empty for a genuine class."""
        return "" if self.genuine else product_text(parts_of(self.beta))

    @property
    def label(self) -> str:  # type: ignore[override]
        """The permanent name: L, the denominator of β, and its numerators."""
        return f"L{self.L}.{self.denominator}.{self.numerators_text}"

    @property
    def numerators(self) -> tuple[int, ...]:
        """The entries of β times `denominator`."""
        try:
            return tuple(map(int, self.numerators_text.split("-")))
        except ValueError:
            raise damaged(self.numerators_text) from None

    @property
    def beta(self) -> Beta:  # type: ignore[override]
        """The spectra, in decreasing order: qubit i has the eigenvalues 1/2 ± β_i."""
        return tuple(Fraction(numerator, self.denominator) for numerator in self.numerators)

    @property
    def norm_squared(self) -> Fraction:
        """|β|², the sum of the squares of its entries."""
        return _norm_and_entropy(_squares(self.numerators_text), self.denominator, self.L)[0]

    @property
    def entropy(self) -> Fraction:  # type: ignore[override]
        """1/2 - 2|β|²/L: the maximal linear entropy of the class under SLOCC."""
        return _norm_and_entropy(_squares(self.numerators_text), self.denominator, self.L)[1]

    @property
    def variance(self) -> Fraction:
        """The total variance, 2L(E + 1), by the paper's equation (7)."""
        return variance_of(self.entropy, self.L)

    @property
    def spectra(self) -> tuple[tuple[Fraction, Fraction], ...]:
        """The diagonal of each qubit's reduced density matrix in the critical state, |0⟩ first."""
        return tuple((HALF - entry, HALF + entry) for entry in self.beta)

    @property
    def face(self) -> tuple[str, ...]:
        """Every ket with v·β = |β|²: the basis of Z_β."""
        return tuple(ket_text(ket, self.L) for ket in face_of(self.beta))

    @property
    def spanning_vertices(self) -> tuple[Vertex, ...]:
        """Affinely independent kets, with weights a_i such that β = Σ a_i v_i. Equation (20)."""
        return tuple(
            Vertex(ket, Fraction(weight)) for weight, ket in split_terms(self.spanning_text)
        )

    @property
    def witness_text(self) -> str:
        """The witness as `probability:ket` terms, each with its amplitude's sign."""
        return self._witness or self.spanning_text

    @property
    def witness(self) -> Witness:
        """A critical state with exactly these spectra."""
        return Witness(self.witness_text)

    def to_dict(self) -> dict[str, Any]:
        """The point as the JSON object that every command and route gives.

        >>> catalogue.get("W", L=3).to_dict()["beta"]
        ['1/6', '1/6', '1/6']
        """
        return {key: plain(getattr(self, name)) for key, name in JSON_ATTRIBUTES.items()}


@public
class ComputedPoint(Point):
    """A point that was computed on demand. It equals the one that a build would store."""

    __slots__ = ()
    computed = True


@public
class Totals(NamedTuple):
    """The totals for one L. `strata` counts the classes once for each distinct qubit order."""

    L: int
    points: int
    distinct_entropies: int
    genuine_points: int
    strata: int
    least_norm_squared: Fraction

    def to_dict(self) -> dict[str, Any]:
        """The totals as the JSON object that `critdb stats` gives.

        >>> catalogue.stats(L=3)[0].to_dict()["least_norm_squared"]
        '1/12'
        """
        return plain(self._asdict())
