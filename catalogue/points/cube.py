"""The cube of kets, and where β cuts it. `proof/` repeats these formulas on purpose.

A ket of L digits is a vertex v of the cube {±1/2}^L, with +1/2 for the digit 1. It is numbered by
reading its digits in binary. The hyperplane v·β = |β|² divides the vertices: those on it are the
*face* of β, and those on it or beyond it are the *upper set*, which the manual calls Y.

This module needs no NumPy. `solver/integers.py` has `signs`, which gives arrays of vertices, and
`solver/hull.py` has `heights` for many β at once.
"""

from collections.abc import Sequence
from fractions import Fraction

from .beta import over_common_denominator


def ket_text(ket: int, L: int) -> str:
    """The digits of a ket. For L = 0 there are none."""
    return f"{ket:0{L}b}"[:L]


def heights_of(beta: Sequence[Fraction]) -> list[int]:
    """For each ket in order, the integer 2d²(v·β − |β|²), where d is the denominator of β."""
    denominator, numerators = over_common_denominator(beta)
    heights = [-2 * sum(n * n for n in numerators)]
    for numerator in numerators:
        step = numerator * denominator
        heights = [height + change for height in heights for change in (-step, step)]
    return heights


def face_of(beta: Sequence[Fraction]) -> list[int]:
    """The kets with v·β = |β|². They are a basis of Z_β, by equation (13) of the paper."""
    return [ket for ket, height in enumerate(heights_of(beta)) if height == 0]


def upper_set(beta: Sequence[Fraction]) -> list[int]:
    """The kets with v·β ≥ |β|². In some local basis, a state of the class uses no others."""
    return [ket for ket, height in enumerate(heights_of(beta)) if height >= 0]
