"""Estimates of the widths of cells, in ems of Computer Modern.

They decide only how a table is split into floats. TeX measures the widths that it typesets.
"""

import re
from functools import lru_cache

# The space on each side of + and −, in TeX's mathematical units. Its default of 4 wastes room.
SIGN_SPACE_MU = 2

_MU = 1 / 18
_SIGN = 0.78
_ORDINARY = 0.5
_TYPEWRITER = 0.53
# A digit in a subscript is narrower than an ordinary one by this much.
_SUBSCRIPT_SAVING = 0.1
# These include the spaces that TeX adds.
_WIDTHS = {
    r"\sqrt": 0.85,
    r"\rangle": 0.39,
    r"\otimes": 0.8,
    r"\,": 0.17,
    r"\ge": 1.35,
    r"\lambda": 0.58,
    r"\sigma": 0.58,
    r"\Phi": 0.72,
    r"\mathrm": 0,
    ",": 0.45,
    "W": 1.03,
    " ": 0.33,
    **dict.fromkeys("+-", _SIGN + 2 * SIGN_SPACE_MU * _MU),
    **dict.fromkeys("|.il", 0.28),
    **dict.fromkeys("()", 0.39),
    **dict.fromkeys("BDEGHMSTZm", 0.78),
    **dict.fromkeys("${}_^", 0),
}
_TOKEN = re.compile(r"\\[A-Za-z]+|\\?.")
_FRACTION = re.compile(r"\\frac\{([0-9]+)\}\{([0-9]+)\}")
_SUBSCRIPT = re.compile(r"_\{(\w+)\}")
_LEADING_MINUS = re.compile("[${]-")
# TeX ignores a space in a formula, where only signs and relations have any.
_IGNORED_SPACE = re.compile(r" (?=[-+]|\\ge)|(?<=[-+]) |(?<=\\ge) ")
_TYPEWRITTEN = re.compile(r"\\texttt\{([^}]*)\}")
# A line may break after a comma between formulas, or after a sign that is not in an inequality.
_BREAK = re.compile(r"(?<=[$})],) |(?<=[e}] [-+]) (?![^$]*\\ge)")


@lru_cache(maxsize=2**13)
def width_of(cell: str) -> float:
    """The approximate width of a cell on one line."""
    typewritten = _TYPEWRITER * len("".join(_TYPEWRITTEN.findall(cell)))
    rest = _FRACTION.sub(_longer_line, _TYPEWRITTEN.sub("", cell))
    rest = _IGNORED_SPACE.sub("{}", rest)
    tokens = sum(_WIDTHS.get(token, _ORDINARY) for token in _TOKEN.findall(rest))
    subscripts = _SUBSCRIPT_SAVING * len("".join(_SUBSCRIPT.findall(rest)))
    unspaced_signs = 2 * SIGN_SPACE_MU * _MU * len(_LEADING_MINUS.findall(rest))
    return typewritten + tokens - subscripts - unspaced_signs


def piece_widths(cell: str) -> list[float]:
    """The widths of the pieces between which a cell may wrap."""
    return list(map(width_of, _BREAK.split(cell)))


def _longer_line(fraction: re.Match[str]) -> str:
    """A fraction is as wide as its longer line in small type, with a thin space on each side."""
    return rf"_{{{max(fraction.groups(), key=len)}}}\,\,"
