"""A proof of a state's class that anyone can check in rational arithmetic.

It is two lists of invertible matrices of Gaussian integers. Under h the state uses only the kets
with v·β ≥ |β|², so its class has at least that |β|². Under g it has a |μ|² below the next value
that a class can have. docs/classify.md has a checker.
"""

from dataclasses import dataclass, field

from ..basics.compatibility import public
from .answer import Listed

Matrices = list[list[list[list[str]]]]


@public
@dataclass(frozen=True, eq=False)
class Certificate(Listed):
    """`basis` is h and `maps` is g: for each qubit, 2 × 2 entries of [re, im] as text.

    `normal_form` is a multiple of the state under h, if that is short.
    """

    basis: Matrices = field(repr=False)
    maps: Matrices = field(repr=False)
    normal_form: str | None
