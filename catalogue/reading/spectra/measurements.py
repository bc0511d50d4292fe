"""One measured number as an exact fraction, with its error bar and its precision."""

import re
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ...basics.rationals import last_place, read_rational
from ...errors import quoted
from ..core.numerals import Numerals
from ..core.refusal import Code, Refusal
from ..formula.tokens import REAL

SINGLE_BITS = 24
# The significant bits of each type that is coarser than double precision, the coarsest first.
_BITS_OF_TYPE = {"bfloat16": 8, "float16": 11, "float32": SINGLE_BITS, "complex64": SINGLE_BITS}
# Nobody measures an eigenvalue to more decimals than this, so a computer wrote any longer one.
_TYPED_DECIMALS = 6

_IMAGINARY = rf"([-+])[ \t]*({REAL})[ \t*]*(?:im|[ijI])\b"
_COMPLEX = re.compile(rf"(.+?){_IMAGINARY}")
_SIGNED = re.compile(rf"[-+]?{REAL}")
# In 0.66(3), the digits in parentheses count units of the last decimal place.
_CONCISE = re.compile(r"([-+]?[0-9]*\.([0-9]{1,99}))\(([0-9.]{1,99})\)([eE][-+]?[0-9]+)?")
# These give each number one spelling with no space in it. They are applied in order.
_SPELLINGS = (
    (r"\N{MINUS SIGN}", "-"),
    (r"\\[cdt]?frac *(?:\{ *([0-9.]+) *\}|([0-9])) *(?:\{ *([0-9.]+) *\}|([0-9]))", r"\1\2/\3\4"),
    (r"\+/?-|\\pm(?![a-z])", "±"),
    (r"(?<=[0-9.]) *+([±/]) *+(?=[-+0-9.])", r"\1"),
    (r"(?<=[0-9.])[dD](?=[-+][0-9])", "e"),
    (rf"(?<=[0-9.])[ \t]*+{_IMAGINARY}", r"\1\2j"),
    (r"(?<=[0-9]) (?=\([0-9.]+\))", ""),
    (r"(?<![0-9.)])\(([-+0-9.eEj±/]+)\)(?![0-9.(eE])", r"\1"),
)
# A letter may have been typed for 0 or 1.
_STARTS_LIKE_A_NUMBER = re.compile(r"[-+±(.<>~≈ ]*[0-9¼-¾⅐-⅞√]|[OolI][./][0-9]")
# What programs and people write where there is no value.
_MISSING = re.compile(
    r"(?i)[-+<]?(?:nan|n[/.]?[ad]\.?|none|null|missing|inf(?:inity)?|indeterminate|true|false)>?"
    r"|[#=].*|err:.*|[-—?.…*]*"
)


class Measurement(NamedTuple):
    """`bits` is its precision if it may carry round-off, else 0. `last_place` is a decimal's."""

    value: Fraction
    imaginary: Fraction
    bits: int
    last_place: Fraction
    bar: Fraction | None


def respelled(text: str) -> str:
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    return text


def is_word(cell: Any) -> bool:
    """Whether a cell is neither a number nor a mark for a missing one."""
    if not isinstance(cell, str):
        return False
    cell = cell.strip("\"' ")
    return not _STARTS_LIKE_A_NUMBER.match(respelled(cell)) and not _MISSING.fullmatch(cell)


def bits_named_in(text: str) -> int:
    """The precision of the coarsest type that a printout names, or 0 if it names none."""
    return next((bits for name, bits in _BITS_OF_TYPE.items() if name in text.lower()), 0)


def read_measurement(cell: Any, qubit: int) -> Measurement:
    what = f"The eigenvalue of qubit {qubit}"
    real: Any = cell
    imaginary: Any = 0
    bar = None
    if isinstance(cell, complex | np.complexfloating):
        real, imaginary = cell.real, cell.imag
    elif isinstance(cell, str):
        real, bar = _without_bar(respelled(cell.strip()), qubit)
        if match := _COMPLEX.fullmatch(real):
            real, imaginary = match[1], match[3]
    value, size = _exact(real, what), abs(_exact(imaginary, what))
    is_long = "/" not in str(real) and (value * 10**_TYPED_DECIMALS).denominator > 1
    bits = _BITS_OF_TYPE.get(type(real).__name__, 0)
    if not bits and (is_long or size or (isinstance(real, str) and "f" in real)):
        bits = SINGLE_BITS
    return Measurement(value, size, bits, last_place([real]), bar)


def read_bar(cell: Any, qubit: int) -> Fraction:
    what = f"The error bar of qubit {qubit}"
    number = respelled(cell).removeprefix("±").strip() if isinstance(cell, str) else cell
    bar = _exact(number, what)
    if not 0 <= bar <= 1:
        raise Refusal(
            Code.INCONSISTENT,
            f"{what} is {quoted(cell)}, but it must be between 0 and 1",
            "Write it as in 0.66 ± 0.03",
        )
    return bar


def _exact(number: Any, what: str) -> Fraction:
    if isinstance(number, str) and _SIGNED.fullmatch(number):
        number = Numerals(read=str).real(number)
    return read_rational(number, what)


def _without_bar(text: str, qubit: int) -> tuple[str, Fraction | None]:
    if match := _CONCISE.fullmatch(text):
        value, decimals, digits, exponent = match.groups("")
        if "." not in digits:
            digits = digits.zfill(len(decimals) + 1)
            digits = f"{digits[: -len(decimals)]}.{digits[-len(decimals) :]}"
        elif read_bar(digits, qubit) + _exact(value, "An eigenvalue") == 1:
            raise Refusal(
                Code.AMBIGUOUS,
                f"In {quoted(text)}, the second number may be an error bar or the other eigenvalue",
                "Write an error bar as in 0.66 ± 0.03, or omit the second number",
            )
        return value + exponent, read_bar(digits + exponent, qubit)
    value, sign, bar = text.partition("±")
    return value, read_bar(bar, qubit) if sign else None
