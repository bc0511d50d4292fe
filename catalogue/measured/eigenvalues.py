"""Eigenvalues as people have them: typed, printed by a program, in an array or in a file.

A state's reader will not do, since it rounds fractions and takes two columns for complex numbers.
"""

import os
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..basics.rationals import last_place, read_rational, split_list
from ..errors import InputError, quoted

# Nobody measures an eigenvalue to more decimals than this, so a computer wrote any longer one.
_TYPED_DECIMALS = 6
# The significant bits of each type that is coarser than double precision, the coarsest first.
SINGLE_BITS = 24
_BITS_OF_TYPE = {"bfloat16": 8, "float16": 11, "float32": SINGLE_BITS, "complex64": SINGLE_BITS}
_MOST_CHARACTERS = 100_000

_REAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_IMAGINARY = rf"([-+])[ \t]*({_REAL})(?:[ \t*]*(?:im|[ijI]))\b"
_WRAPPING = re.compile(
    r"#.*|\A\s*[A-Za-z_]\w*\s*=|,\s*dtype=[\w.]+"
    r"|\b(?:np\.|numpy\.)?(?:[Aa]rray|tensor|float\d\d|complex\d+)(?=\()"
)


class Eigenvalue(NamedTuple):
    """`bits` is its precision if it may carry round-off, else 0. `last_place` is a decimal's."""

    value: Fraction
    imaginary: Fraction
    bits: int
    last_place: Fraction


def read_rows(given: Any, notes: list[str]) -> list[list[Eigenvalue]]:
    """The numbers as they are laid out. `notes` gains a sentence on anything that is left out."""
    if isinstance(given, os.PathLike | bytes):
        given = _in_file(given)
    if isinstance(given, str):
        bits = next((bits for name, bits in _BITS_OF_TYPE.items() if name in given), 0)
        return [[_eigenvalue(cell, bits) for cell in row] for row in _rows(given, notes)]
    if isinstance(given, Mapping):
        raise InputError("Give the eigenvalues as a list in the order of the qubits, not by key.")
    return [[_eigenvalue(cell, 0) for cell in _items(row)] for row in _items(given)]


def _items(given: Any) -> list[Any]:
    if hasattr(given, "__array__"):
        return list(np.atleast_1d(np.asarray(given)))
    is_many = isinstance(given, Iterable) and not isinstance(given, str)
    return list(given) if is_many else [given]


def _in_file(file: os.PathLike[str] | bytes) -> Any:
    from ..reading.files import contents, read_path
    from ..reading.record import Record
    from ..reading.sheets import Sheets

    held = contents(file if isinstance(file, bytes) else read_path(file), Record())
    if not isinstance(held, Sheets):
        return held
    rows, *others = held.grids.values()
    if others:
        raise InputError("Several sheets hold numbers. Keep the eigenvalues on just one.")
    return "\n".join(map(" ".join, rows))


def _rows(text: str, notes: list[str]) -> list[list[str]]:
    """Each innermost bracket is a row. With no brackets, each line is."""
    if len(text) > _MOST_CHARACTERS:
        raise InputError("That is far too long for eigenvalues. Give one for each qubit.")
    text = _WRAPPING.sub("", text.replace("\N{MINUS SIGN}", "-"))
    text = re.sub(rf"(?<=[0-9.])[ \t]*{_IMAGINARY}", r"\1\2j", text)
    text = re.sub(r"\(([-+0-9.eEj]+)\)", r"\1", text)
    innermost = r"[(\[{]([^(\[{}\])]*)[)\]}]"
    rows = re.findall(innermost, text)
    if rows and (rest := re.sub(rf"{innermost}|[(\[{{}}\])\s,;]", "", text)):
        raise InputError(
            f"{quoted(rest)} stands outside the brackets. Give just the eigenvalues, like "
            "0.9,0.8,0.75."
        )
    rows = rows or re.split(r"(?<![0-9],)\n", text.replace("\r", ""))
    rows = [row.replace('"', " ") for row in rows if row.strip(' \t,;"')]
    if len(rows) > 1 and not any(re.match(r"[-+.]?[0-9]", cell) for cell in split_list(rows[0])):
        notes.append(f"The heading {quoted(rows.pop(0).strip())} was left out.")
    return [split_list(row.strip().removesuffix(";")) for row in rows]


def _eigenvalue(cell: Any, bits: int) -> Eigenvalue:
    parts = [cell, 0]
    if isinstance(cell, complex | np.complexfloating):
        parts = [cell.real, cell.imag]
    elif isinstance(cell, str) and (match := re.fullmatch(rf"(.+?){_IMAGINARY}", cell.strip())):
        parts = [match[1], match[3]]
    value, imaginary = (read_rational(part, "Each eigenvalue") for part in parts)
    is_long = "/" not in str(parts[0]) and (value * 10**_TYPED_DECIMALS).denominator > 1
    bits = bits or _BITS_OF_TYPE.get(type(parts[0]).__name__, 0)
    if not bits and (is_long or imaginary):
        bits = SINGLE_BITS
    return Eigenvalue(value, abs(imaginary), bits, last_place(parts[:1]))
