"""The parts of a point in LaTeX. Only the kernel's commands are used: `iopart` rejects amsmath."""

import re
from collections.abc import Iterable
from fractions import Fraction

from ..point import Point
from ..terms import Witness

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "\n": " ",
        "\r": " ",
    }
)


def escaped(text: str) -> str:
    return text.translate(_ESCAPES)


def fraction(value: Fraction) -> str:
    if value.denominator == 1:
        return str(value)
    return rf"{'-' if value < 0 else ''}\frac{{{abs(value.numerator)}}}{{{value.denominator}}}"


def vector(values: Iterable[Fraction], comma: str = r",\allowbreak ") -> str:
    return f"({comma.join(map(fraction, values))})"


def ket(digits: str) -> str:
    return rf"|{digits}\rangle"


def witness_sum(witness: Witness) -> str:
    terms = [
        ("-" if sign < 0 else "+")
        + ("" if probability == 1 else rf"\sqrt{{{fraction(probability)}}}")
        + ket(digits)
        for digits, sign, probability in witness
    ]
    return " ".join(terms).removeprefix("+")


def matrix(upper: Fraction, lower: Fraction) -> str:
    rows = rf"{fraction(upper)}&0\\0&{fraction(lower)}"
    array = rf"\begin{{array}}{{@{{}}c@{{\;}}c@{{}}}}{rows}\end{{array}}"
    return rf"\rule{{0pt}}{{2.1em}}\left({array}\right)"


def name(point: Point) -> str:
    """A point's name in text mode, as the paper sets it."""
    if match := re.fullmatch(r"Phi([0-9])", point.name or ""):
        return rf"$\Phi_{match[1]}$"
    if point.name == "W3x1":
        return r"$\mathrm{W}^{(3)}\allowbreak{\otimes}|1\rangle$"
    return escaped(point.name or "")


def label(point: Point) -> str:
    """A label that may break after a full stop or a hyphen."""
    return r"\texttt{" + re.sub(r"([.-])", r"\1\\allowbreak{}", escaped(point.label)) + "}"
