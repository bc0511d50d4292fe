"""Text and names in LaTeX, and how wide a cell will be."""

import re
import unicodedata
from functools import lru_cache

_GREEK = "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΞΠΣΦΨΩ"


def _command(letter: str) -> str:
    _, case, _, name = unicodedata.name(letter).replace("LAMDA", "LAMBDA").split()
    return f"$\\{name.title() if case == 'CAPITAL' else name.lower()}$"


_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "#$%&_{}"}
    | {letter: _command(letter) for letter in _GREEK}
    | {character: f"${character}$" for character in "<>|"}
    | dict.fromkeys(map(chr, range(32)), " ")
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"[": "{[}", "*": "{*}"}  # After \\, these would be its arguments.
    | {"≤": r"$\le$", "≥": r"$\ge$", "⟩": r"$\rangle$", "⊗": r"$\otimes$", "√": r"$\surd$"}
    | {"−": "$-$", "≈": r"$\approx$", "²": "$^2$"}
    | {chr(ord("₀") + digit): f"$_{digit}$" for digit in range(10)}
)
# In ems of Computer Modern, with the spaces that TeX adds. Any other character has half an em.
_EMS = {r"\sqrt": 0.85, r"\rangle": 0.39, r"\otimes": 0.8, r"\|": 0.5, r"\,": 0.17, r"\mathrm": 0}
_EMS |= {"+": 1.23, "-": 1.23, ",": 0.45, "|": 0.28, "W": 1.03, " ": 0.15}
_EMS |= dict.fromkeys("()", 0.39) | dict.fromkeys("${}_^", 0) | dict.fromkeys("BEGHMSTZm", 0.75)
_TYPEWRITER = 0.53


def escaped(text: str) -> str:
    return text.translate(_ESCAPES)


def name(text: str | None) -> str:
    """A point's name in text mode, as the paper sets it."""
    if match := re.fullmatch(r"Phi([0-9])", text or ""):
        return rf"$\Phi_{match[1]}$"
    if match := re.fullmatch(r"Dicke([0-9])", text or ""):
        return rf"Dicke$_{match[1]}$"
    return r"W$_3{\otimes}|1\rangle$" if text == "W3x1" else escaped(text or "")


@lru_cache(maxsize=2**13)
def width_of(cell: str) -> float:
    """About how many ems a cell takes."""
    if cell.startswith(r"\texttt{"):
        return _TYPEWRITER * (len(cell) - len(r"\texttt{}"))
    # A fraction is as wide as its longer line, a subscript is small, and a first minus is tight.
    cell = re.sub(
        r"\\frac\{([0-9]+)\}\{([0-9]+)\}", lambda m: rf"_{{{max(m.groups(), key=len)}}}\,\,", cell
    )
    saved = 0.1 * len("".join(re.findall(r"_\{(\w+)\}", cell))) + 0.45 * len(
        re.findall("[${]-", cell)
    )
    return -saved + sum(_EMS.get(token, 0.5) for token in re.findall(r"\\[A-Za-z]+|\\?.", cell))
