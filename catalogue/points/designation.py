"""Reading a point or a class from any text that critdb prints for one.

That is a label, a name, a type, a title or β, in plain text, in LaTeX, or as copied from a PDF:

>>> read_designation("Phi3"), read_designation("dicke")
('Phi3', 'dicke')
>>> [str(entry) for entry in read_designation(r"$|1\\rangle \\otimes \\mathrm{W}_3$")]
['1/2', '1/6', '1/6', '1/6']
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate

from ..basics.rationals import Number, read_rational, split_list
from ..errors import InputError, quoted
from ..messages import command
from .beta import (
    HALF,
    MAX_QUBITS,
    Beta,
    looks_like_label,
    over_common_denominator,
    read_label,
)
from .naming import NAMES, class_and_name, named_betas, read_class_or_name

# A type or a name, which several points may share, or else the entries of β as they were written.
Designation = str | Sequence[Number]

# No point's text comes near this length, and the patterns below stay quick within it.
_LONGEST = 20_000
_CHARACTERS = str.maketrans(
    dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("⟩〉", ">")
    | dict.fromkeys("Φφϕ", "Phi")
    | dict.fromkeys("$\"'\u200b\u2061\u2062", "")
    | {"⁄": "/", "∣": "|", "×": "⊗", "~": " ", "β": "beta"}
)
# From LaTeX and source code to plain text, in the order in which they are applied.
_REWRITINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\\(?:math(?:rm|tt|it|bf)|text(?:tt|rm)?|left|right|[()!])", ""),
        (r"\\(?:[,;: ]|q?quad)", " "),
        (r"\\[td]?frac ?(?:\{(\d+)\}|(\d)) ?(?:\{(\d+)\}|(\d))", r"\1\2/\3\4"),
        (r"Rational\((\d+), ?(\d+)\)|Fraction\((\d+), ?(\d+)\)", r"\1\3/\2\4"),
        (r"\\ket\{(.*?)\}", r"|\1>"),
        (r"\\rangle", ">"),
        (r"\\otimes| x | ?\(x\) ?", "⊗"),
        (r"\\(Phi|beta)", r"\1"),
        (r"[{}]", ""),
        (r"\bD_(\d+)\^(?:(\d+)|\((\d+)\))", r"Dicke(\1,\2\3)"),
        (r"\bD\^\(?(\d+)\)?_(\d+)", r"Dicke(\2,\1)"),
        (r"\| ?([A-Za-z][^|>]*)>", r"\1"),
        (r"^<Point (.*)>$", r"\1"),
    )
]
# TeX doubles a label's hyphens for dashes, or sets spaces around them.
_LOOSE_LABEL = re.compile(r"[Ll][0-9]+\.[0-9]+\.[0-9]+(?: ?-[- ]*[0-9]+)+")
_BETA_EQUALS = re.compile(r"(?i)^beta ?= ?")
_PLAIN_NUMBER = re.compile(r"[-+]?[0-9.][-+0-9./eE]*")
_LABEL_IN_BRACKETS = re.compile(r"(.*?) ?\(([Ll][0-9][-0-9.]*)\)")
_LABEL_BEFORE_BRACKETS = re.compile(r"([Ll][0-9][-0-9.]*) ?\((.+)\)")
_OVER_DENOMINATOR = re.compile(r"[(\[](?P<listed>.*)[)\]] ?/ ?(?P<denominator>\S+)")
# A PDF gives the fraction 1/10 as "1 10".
_TIMES_FRACTION = re.compile(r"1[/ ](?P<denominator>[0-9]+) ?\*? ?[(\[](?P<listed>.*)[)\]]")
_WITH_SIZE = re.compile(r"(?i)(W|GHZ|Sep|BiSep) ?[_^]?\(?([0-9]{1,3})\)?")
_DICKE = re.compile(r"(?i)D(?:icke)? ?\( ?([0-9]{1,3}) ?, ?([0-9]{1,3}) ?\)")
_DICKE_FROM_PDF = re.compile(r"D ?([0-9][0-9 ]{1,3})")
_PURE_QUBITS = re.compile(r"\| ?([01]{1,100}) ?>")


def read_designation(text: str) -> Designation:
    plain = _plain(text)
    if match := _LABEL_IN_BRACKETS.fullmatch(plain):
        return _agreeing(label=match[2], title=match[1])
    if match := _LABEL_BEFORE_BRACKETS.fullmatch(plain):
        return _agreeing(label=match[1], title=match[2])
    if "⊗" in plain:
        return [entry for factor in plain.split("⊗") for entry in _read_factor(factor.strip())]
    return _read_single(plain)


def class_note(text: str, title: str) -> str:
    """A sentence for a state that was given in place of a class, if the class has another title.

    >>> class_note("Dicke(4,2)", "GHZ4")
    'Dicke(4,2) lies in the class GHZ4, but need not be SLOCC equivalent to its critical state.'
    """
    plain = _plain(text)
    names_a_state = "⊗" in plain or _DICKE.fullmatch(plain)
    given, usual = (re.sub(r"[\W_]|icke", "", x).lower() for x in (plain, title))
    if not names_a_state or given.startswith(usual):
        return ""
    return (
        f"{plain} lies in the class {title}, but need not be SLOCC equivalent to its critical "
        "state."
    )


def beta_from(entries: Iterable[Number]) -> Beta:
    beta = tuple(read_rational(entry, "Each entry of β") for entry in entries)
    if not beta:
        raise InputError("β needs at least one entry, like 1/6,1/6,1/6.")
    return beta


def split_designations(words: Iterable[str]) -> list[str]:
    """The separate points or classes in some words, which commas may divide further.

    A β or a product that the shell has split at its spaces is joined again.
    """
    text = "\n".join(map(_plain, words))
    depths = accumulate((mark in "([") - (mark in ")]") for mark in text)
    marked = "".join(
        "\0" if mark in ",\n" and depth <= 0 else mark
        for mark, depth in zip(text, depths, strict=True)
    )
    found: list[str] = []
    for piece in filter(None, (" ".join(part.split()) for part in marked.split("\0"))):
        if found and _continues(found[-1], piece):
            found[-1] += f" {piece}"
        else:
            found.append(piece)
    return found or [""]


def _continues(earlier: str, piece: str) -> bool:
    if earlier.endswith(("⊗", "=")) or piece.startswith(("⊗", "=", "(L")):
        return True
    first_entry = _BETA_EQUALS.sub("", earlier).partition(" ")[0]
    return bool(_PLAIN_NUMBER.fullmatch(first_entry) and _PLAIN_NUMBER.fullmatch(piece))


def _plain(text: str) -> str:
    """The text without the markup of LaTeX, a PDF or source code."""
    if len(text) > _LONGEST:
        raise InputError(f"{quoted(text)} is too long to name a point. Give its label.")
    plain = " ".join(unicodedata.normalize("NFKC", text).translate(_CHARACTERS).split())
    for pattern, replacement in _REWRITINGS:
        plain = pattern.sub(replacement, plain)
    return _LOOSE_LABEL.sub(lambda label: re.sub("[- ]+", "-", label[0]), plain).strip()


def _read_single(text: str) -> Designation:
    """Anything but a product."""
    if looks_like_label(text[:2]):
        return read_label(text)
    if match := _PURE_QUBITS.fullmatch(text):
        return (HALF,) * len(match[1])
    if "|" in text:
        raise InputError(
            f"{quoted(text)} is a state rather than a class. To find its class, use "
            + command("classify")
            + "."
        )
    if text[:1].isalpha() and not _BETA_EQUALS.match(text):
        return _read_title(text) or read_class_or_name(text)
    return _read_entries(_BETA_EQUALS.sub("", text))


def _read_entries(text: str) -> list[str]:
    if match := _OVER_DENOMINATOR.fullmatch(text) or _TIMES_FRACTION.fullmatch(text):
        return [f"{entry}/{match['denominator']}" for entry in split_list(match["listed"])]
    return split_list(text)


def _read_title(text: str) -> Beta | None:
    """The β of a name that states its number of qubits."""
    if text.lower() == "bell":
        return _dicke(2, 1)
    if match := _DICKE.fullmatch(text):
        return _dicke(int(match[1]), int(match[2]))
    if match := _DICKE_FROM_PDF.fullmatch(text):
        return _dicke_from_digits(match[1].replace(" ", ""))
    if match := _WITH_SIZE.fullmatch(text):
        name, L = read_class_or_name(match[1]), int(match[2])
        if not (betas := named_betas(name, [L])):
            raise InputError(f"No class of {L} qubits is named {match[1]}. Check the number.")
        return betas[0]
    return None


def _dicke(L: int, excitations: int) -> Beta:
    if not L or excitations > L:
        raise InputError(
            f"Dicke({L},{excitations}) has more excitations than qubits. "
            "Give the number of qubits first, as in Dicke(6,2)."
        )
    return (abs(HALF - Fraction(excitations, L)),) * L


def _dicke_from_digits(digits: str) -> Beta | None:
    """A PDF runs the two indices of D together, in either order. The larger one is L."""
    for cut in range(1, len(digits)):
        excitations, L = sorted((int(digits[:cut]), int(digits[cut:])))
        if 2 <= excitations < L / 2 and L <= MAX_QUBITS:
            return _dicke(L, excitations)
    return None


def _read_factor(text: str) -> Sequence[Number]:
    """The class of a product has its factors' β one after another. W and GHZ mean three qubits."""
    if not text:
        raise InputError("A product needs a class on each side of ⊗, as in W3 ⊗ Bell.")
    found = _read_single(text)
    if not isinstance(found, str):
        return found
    betas = named_betas(found, [3] if found in ("w", "ghz") else range(MAX_QUBITS + 1))
    if len(betas) != 1:
        raise InputError(
            f"In a product, {quoted(text)} does not say how many qubits are meant. "
            "Give a label, or a title such as Dicke(5,2)."
        )
    return betas[0]


def _agreeing(label: str, title: str) -> Beta:
    """The β of a label that is printed beside a name or a title, which must fit it."""
    beta = read_label(label)
    if not title:
        return beta
    named, ordered = read_designation(title), sorted(beta, reverse=True)
    if isinstance(named, str):
        type_, name = class_and_name(*over_common_denominator(ordered))
        does_fit = named == (name if named in NAMES else type_)
    else:
        does_fit = sorted(beta_from(named), reverse=True) == ordered
    if not does_fit:
        raise InputError(f"{quoted(title)} is not the class {label}. Give just one of the two.")
    return beta
