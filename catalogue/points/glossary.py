"""The one glossary. The site links its terms here, and docs/glossary.md is written from it."""

# An anchor, then the term and its meaning.
GLOSSARY = {
    "slocc": (
        "SLOCC",
        "Stochastic local operations and classical communication. On a pure state they act as one "
        "invertible 2 × 2 matrix on each qubit.",
    ),
    "beta": (
        "β",
        "The one-qubit spectra of a state: qubit i has the eigenvalues 1/2 ± βᵢ. So 0 is a "
        "maximally mixed qubit, and 1/2 a pure one. (2,2,1,1)/10 is short for (1/5, 1/5, 1/10, "
        "1/10).",
    ),
    "entropy": (
        "entropy",
        "The linear entropy E = 1 − (1/L) Σ Tr ρᵢ² = 1/2 − 2|β|²/L of L qubits. For a class it is "
        "the highest value that SLOCC can approach.",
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
    "label": (
        "label",
        "A point's permanent name, like L4.10.2-2-1-1. It is L, then the denominator of β, then "
        "its numerators.",
    ),
    "name": (
        "name",
        "The customary name that a few classes have, after a well-known state in them: Sep, GHZ, "
        "W, Dicke2 and so on, and the paper's BiSep, TriSep, W3x1, Phi1, Phi2 and Phi3.",
    ),
    "type": (
        "type",
        "A coarse grouping of classes by the shape of β. It is the first that fits of separable "
        "(every entry is 1/2), partly-separable (some are), ghz (all are 0), w (all are 1/2 − "
        "1/L), dicke (all are equal) and phi. Options, JSON and CSV call it class.",
    ),
    "genuine": (
        "genuine",
        "A state is genuinely entangled if it is no product across any split of its qubits, and "
        "biseparable otherwise. A class is genuine if all its states are genuinely entangled. "
        "Tables say no if none of them is, and otherwise not always. From four qubits on the GHZ "
        "class is not always genuine, since it also holds Bell ⊗ Bell.",
    ),
    "critical-state": (
        "critical state",
        "A state at which the entropy is stationary. Each point has one listed, with exactly its "
        "spectra. Options, JSON and CSV call it witness, since it proves that the point exists. "
        "It has nothing to do with entanglement witnesses.",
    ),
    "vertices": (
        "spanning vertices",
        "Each ket is a vertex v of a cube, with +1/2 for the digit 1 and −1/2 for the digit 0. A "
        "point's spanning vertices are affinely independent, and their weighted average is β.",
    ),
    "face": (
        "face",
        "All the vertices with v · β = |β|². Their kets span the space Z_β, in which the critical "
        "states lie.",
    ),
    "dimension": (
        "dimension",
        "The complex dimension of a class, in projective space.",
    ),
    "morse-index": (
        "Morse index",
        "The number of real directions in which the entropy rises from a critical state. It is "
        "2(2^L − 1 − dimension).",
    ),
    "variance": (
        "total variance",
        "The sum of the variances of all 3L one-qubit Pauli matrices. It is 2L(E + 1).",
    ),
    "orders": (
        "qubit orders",
        "The number of distinct ways to order the entries of β. Counting each separately gives "
        "the number of strata.",
    ),
    "borders": (
        "above and below",
        "Class B is below class A if each state of B is a limit of states of A. It is directly "
        "below if no class lies between. From four qubits on, this does not say that each state "
        "of A can approach each state of B: Bell ⊗ Bell is in GHZ, and cannot approach Phi1.",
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
