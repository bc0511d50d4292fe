"""Spanning vertices and witnesses for a β with zero coordinates, from those of the rest of it.

Without zeros, Σ √a_k |v_k⟩ over the spanning vertices is already a witness: two kets of one face
never differ in just one digit, so the reduced matrices are diagonal. Every ket on the face has
v·β = |β|², so such a state solves the paper's eigenproblem, equation (9).
"""

from fractions import Fraction

from ..rationals import fraction_text

# Kets in ascending order, with integer weights that are to be divided by their sum.
Weighted = list[tuple[str, int]]


def padded_vertices(core: Weighted, zeros: int) -> str:
    """Append zeros to the first half of the weight and ones to the second.

    At most one vertex is split in two, so the vertices stay affinely independent.
    """
    total = sum(weight for _, weight in core)
    terms, left = [], total
    for ket, weight in core:
        low = min(left, 2 * weight)
        left -= low
        for digit, share in (("0", low), ("1", 2 * weight - low)):
            if share:
                terms.append(f"{fraction_text(share, 2 * total)}:{ket}{digit * zeros}")
    return " ".join(terms)


def padded_witness(core: Weighted, zeros: int) -> str:
    """A state with the core's spectra and `zeros` more qubits, each maximally mixed."""
    total = sum(weight for _, weight in core)
    if zeros > 1:
        return " ".join(
            f"{fraction_text(weight, 2 * total)}:{ket}{digit * zeros}"
            for ket, weight in core
            for digit in "01"
        )
    directions = _triangle(core)
    terms = []
    for ket, weight in core:
        cosine, sign = directions[ket]
        for digit, share in (("0", 1 + cosine), ("1", sign * (1 - cosine))):
            if share:
                terms.append((share * weight / (2 * total), ket + digit))
    phase = 1 if terms[0][0] > 0 else -1
    return " ".join(f"{phase * value}:{ket}" for value, ket in terms)


def _triangle(core: Weighted) -> dict[str, tuple[Fraction, int]]:
    """For each ket, the cosine and sign of a Bloch angle, such that the weighted vectors cancel.

    No weight exceeds half the total, so dealing the heaviest first to the lightest of three
    groups gives three lengths that close a triangle.
    """
    sides, group_of = [0, 0, 0], {}
    for ket, weight in sorted(core, key=lambda term: -term[1]):
        group_of[ket] = sides.index(min(sides))
        sides[group_of[ket]] += weight
    a, b, c = sides
    angles = [(Fraction(1), 1), (Fraction(c * c - a * a - b * b, 2 * a * b), 1)]
    if c:
        angles.append((Fraction(b * b - a * a - c * c, 2 * a * c), -1))
    return {ket: angles[group] for ket, group in group_of.items()}
