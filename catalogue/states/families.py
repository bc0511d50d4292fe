"""The nine families of four qubits (Verstraete et al., quant-ph/0109033).

A state is a semisimple part G_abcd plus a nilpotent part, whose class names the family
(Chterental and Djoković, quant-ph/0612184). The nilpotent part need not be computed. Which of
a², b², c², d² coincide fixes the nilpotent parts that can occur, and each of those gives the orbit
another dimension.
"""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from ..basics.vectors import Complexes
from .analysis import Analysis
from .orbit import dimension_from, tangent_values

_G = "G_abcd"
OF_NILPOTENT = {
    "Sep": "L_abc2",
    "TriSep": "L_a2b2",
    "W": "L_ab3",
    "Phi3": "L_a4",
    "W3x1": "L_a2_0_3+1",
    "Phi2": "L_0_5+3",
    "Phi1": "L_0_7+1",
    "BiSep": "L_0_3+1_0_3+1",
}
# For each way in which the four squares coincide, the family at each dimension of the orbit. Equal
# letters are equal squares, and 0 is a zero. The most special come first.
_A3 = {6: _G, 9: "L_abc2", 10: "L_a2b2", 11: "L_ab3", 12: "L_a4"}
_2A1 = {10: _G, 11: "L_abc2", 12: "L_a2b2"}
PATTERNS = {
    "aaaa": _A3,
    "a000": _A3,
    "aa00": {9: _G, 10: "L_abc2", 11: "L_a2b2", 12: "L_a2_0_3+1"},
    "aaab": {9: _G, 11: "L_abc2", 12: "L_ab3"},
    "aabb": _2A1,
    "ab00": _2A1,
    "aabc": {11: _G, 12: "L_abc2"},
    "abcd": {12: _G},
}
# The magic basis, times √2.
MAGIC = np.array([[1, 0, 0, 1], [0, 1j, 1j, 0], [0, -1, 1, 0], [1j, 0, 0, -1j]])
# A pattern fits if it is within this many errors. It is ruled out only far beyond.
_FITS = 10
_FAILS = 300
_UNCLEAR = "at this tolerance the state is too near the border between two families"


def family_of(analysis: Analysis, name: str | None) -> tuple[str | None, str | None]:
    """The family, or else the reason why none is named. `name` is that of the state's class."""
    if name != "GHZ":
        return (OF_NILPOTENT[name], None) if name else (None, "the class is not decided")
    step = analysis.roughly_balanced
    state = analysis.image(step)
    error = step.magnified
    values = tangent_values(state)
    dimension = dimension_from(values, 4, error)
    for families, misfit in _misfits(state):
        if misfit > _FAILS * error:
            continue
        family = families.get(dimension) if misfit <= _FITS * error else None
        # Parameters that differ by x fit a pattern as well as x⁴, and leave a singular value of x.
        if family != _G and values[dimension] ** 4 < _FITS * error:
            family = None
        return family, None if family else _UNCLEAR
    raise AssertionError("the last pattern fits anything")


def _misfits(state: Complexes) -> Iterator[tuple[dict[int, str], float]]:
    """For each pattern, how far the characteristic polynomial of RRᵀ is from one that has it.

    Rounding splits a repeated root widely, but leaves the mean of its cluster accurate.
    """
    matrix = MAGIC @ state.reshape(4, 4) @ MAGIC.T / 2
    orders = np.linalg.eigvals(matrix @ matrix.T)[list(permutations(range(4)))]
    for pattern, families in PATTERNS.items():
        same = np.array([[a == b != "0" for a in pattern] for b in pattern], float)
        merged = orders @ (same / same.sum(axis=0).clip(1))
        misfit = np.abs(_coefficients(merged) - _coefficients(orders)).max(axis=1).min()
        yield families, float(misfit)


def _coefficients(roots: Complexes) -> Complexes:
    """Each row's elementary symmetric polynomials."""
    result = np.zeros((len(roots), 5), complex)
    result[:, 0] = 1
    for root in roots.T:
        result[:, 1:] += root[:, None] * result[:, :-1]
    return result
