"""Mathematics as MathML, which browsers typeset with no script, and the state as code."""

from collections.abc import Iterable
from fractions import Fraction

from markupsafe import Markup

from ..terms import Witness

# The two parentheses are in different formulas, and this gives them the same height.
_TALL = '<mspace height="1.35em" depth="0.75em"></mspace>'


def _number(value: Fraction) -> str:
    if value.denominator == 1:
        return f"<mn>{value.numerator:d}</mn>"
    return f"<mfrac><mn>{value.numerator:d}</mn><mn>{value.denominator:d}</mn></mfrac>"


def _ket(digits: str) -> str:
    bar, angle = (f'<mo stretchy="false" lspace="0" rspace="0">{mark}</mo>' for mark in "|⟩")
    return f"{bar}<mn>{Markup.escape(digits)}</mn>{angle}"


def _pieces(pieces: Iterable[str]) -> Markup:
    """MathML does not wrap, so each piece is a formula of its own."""
    return Markup(" ".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces))


def fraction(value: Fraction) -> Markup:
    return _pieces([_number(value)])


def ket(digits: str) -> Markup:
    return _pieces([_ket(digits)])


def vector(values: Iterable[Fraction]) -> Markup:
    *most, last = map(_number, values)
    pieces = [*(f"{entry}<mo>,</mo>" for entry in most), f"{last}{_TALL}<mo>)</mo>"]
    return _pieces([f"<mo>(</mo>{_TALL}{pieces[0]}", *pieces[1:]])


def matrix(diagonal: tuple[Fraction, Fraction]) -> Markup:
    upper, lower = (f"<mtd>{_number(entry)}</mtd>" for entry in diagonal)
    zero = "<mtd><mn>0</mn></mtd>"
    return _pieces([f"<mtable><mtr>{upper}{zero}</mtr><mtr>{zero}{lower}</mtr></mtable>"])


def state(witness: Witness) -> Markup:
    return _pieces(
        (f'<mo form="infix">{"+" if sign > 0 else "−"}</mo>' if place or sign < 0 else "")
        + ("" if probability == 1 else f"<msqrt>{_number(probability)}</msqrt>")
        + _ket(digits)
        for place, (digits, sign, probability) in enumerate(witness)
    )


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
