"""Mathematics as MathML, which browsers typeset with no script, and the state as code."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction

from markupsafe import Markup, escape

from ..points.inequalities import Inequality
from ..points.notation import LATEX, Dialect
from ..points.terms import Vertex, Witness

_LABEL = re.compile(r"L[0-9]+\.[0-9]+\.[-0-9]+")


def _tight(mark: str) -> str:
    return f'<mo stretchy="false" lspace="0" rspace="0">{mark}</mo>'


# Only numbers and kets go into these, and both are digits.
_MATHML = Dialect(
    number="<mn>{}</mn>",
    root="<msqrt><mn>{}</mn></msqrt>",
    ket=f"{_tight('|')}<mn>{{}}</mn>{_tight('⟩')}",
    vertex="<msub><mi>v</mi><mn>{}</mn></msub>",
    plus='<mo form="infix" lspace="0">+</mo>',
    minus='<mo form="infix" lspace="0">−</mo>',
    comma="<mo>,</mo>",
    opening=_tight("("),
    closing=_tight(")"),
    slash=_tight("/"),
    diag="<mi>diag</mi>",
    spectrum="<msub><mi>λ</mi><mn>{}</mn></msub>",
    at_least="<mo>≥</mo>",
)


def _pieces(pieces: Iterable[str]) -> Markup:
    """MathML does not wrap, so each piece is a formula of its own."""
    return Markup(" ".join(f"<math>{piece}</math>" for piece in pieces))


def unbroken(text: str) -> Markup:
    """Any text, escaped. A browser would break its labels at their hyphens."""
    return Markup(_LABEL.sub(r'<span class="label">\g<0></span>', str(escape(text))))


def ket(digits: str) -> Markup:
    return _pieces([_MATHML.ket.format(Markup.escape(digits))])


def vector(values: Sequence[Fraction]) -> Markup:
    return _pieces([_MATHML.vector(values)])


def matrix(diagonal: tuple[Fraction, Fraction]) -> Markup:
    return _pieces([_MATHML.matrix(diagonal)])


def inequality(each: Inequality) -> Markup:
    return _pieces([_MATHML._replace(plus="<mo>+</mo>").inequality(*each)])


def state(witness: Witness) -> Markup:
    return _pieces(_MATHML.state(witness))


def average(vertices: Sequence[Vertex]) -> Markup:
    return _pieces(_MATHML.average(vertices))


def latex_code(witness: Witness) -> str:
    return "".join(LATEX.state(witness))


def chart_top(beta: Iterable[Fraction]) -> Fraction:
    """1/2, or a smaller round height where every bar would be tiny."""
    top, tallest = Fraction(1, 2), max(beta)
    while 0 < tallest <= top / 4:
        top /= 4
    return top


def numpy_code(witness: Witness) -> str:
    terms = witness.terms
    lines = (f"psi[0b{k}] = {'-' if sign < 0 else ''}np.sqrt({p})" for k, sign, p in terms)
    return "\n".join(["import numpy as np", f"psi = np.zeros({2 ** len(terms[0].ket)})", *lines])
