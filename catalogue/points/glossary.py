"""The one glossary. The site links its terms here, and docs/glossary.md is written from it."""

from .fields import FIELDS, TITLE, Field

# An anchor, then the term and its meaning.
_TERMS = {
    "slocc": (
        "SLOCC",
        "Stochastic local operations and classical communication. On a pure state they act as one "
        "invertible 2 × 2 matrix on each qubit.",
    ),
    "point": (
        "point",
        "A critical point of the entropy, given by its β with the entries in falling order. There "
        "is one for each class.",
    ),
    "class": (
        "class",
        "All the states that SLOCC can bring as near as you like to one point's spectra, and to "
        "no higher entropy, in any order of the qubits. It is a Kirwan–Ness stratum. From four "
        "qubits on, two states of one class need not be SLOCC equivalent.",
    ),
    "face": (
        "face",
        "All the vertices with v · β = |β|². Their kets span the space Z_β, in which the critical "
        "states lie.",
    ),
    "borders": (
        "above and below",
        "Class B is below class A if each state of B is a limit of states of A. It is directly "
        "below if no class lies between. From four qubits on, this does not say that each state "
        "of A can approach each state of B: Bell ⊗ Bell is in GHZ, and cannot approach Phi1.",
    ),
    "polytope": (
        "entanglement polytope",
        "All the one-qubit spectra that the states of a class can approach. With the eigenvalues "
        "1/2 ± λᵢ they form a convex polytope of λ, whose nearest point to the origin is β.",
    ),
    "orbit": (
        "orbit",
        "All the states that are SLOCC equivalent to one state. Its complex dimension in "
        "projective space is at most 3L, and equivalent states have the same.",
    ),
    "family": (
        "family",
        "One of the nine families into which Verstraete et al. sort the states of four qubits, "
        "from G_abcd to L_0_3+1_0_3+1. A family cuts across the classes.",
    ),
    "tolerance": (
        "tolerance",
        "The distance from the normalised state that you gave to the one that you meant. By "
        "default it follows the digits of the input.",
    ),
}


def _entry(field: Field) -> tuple[str, str]:
    if field is TITLE:  # Its heading, "class", has an entry of its own.
        return field.key, field.meaning
    key = "" if field.key == field.heading else f" Options, JSON and CSV call it {field.key}."
    return field.heading, field.meaning + key


_ALL = _TERMS | {field.anchor or field.key: _entry(field) for field in FIELDS.values()}
GLOSSARY = dict(sorted(_ALL.items(), key=lambda entry: entry[1][0].casefold()))
