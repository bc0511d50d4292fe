"""The spellings of named states, such as GHZ4, W₅, Dicke(6,2) and Φ⁺, in text and in LaTeX."""

import re
import unicodedata
from collections.abc import Container
from functools import lru_cache
from typing import NamedTuple

GHZ = "GHZ"
W = "W"
DICKE = "Dicke"
BELL = "Bell"
GRAPH = "Graph"
CLUSTER = "Cluster"
RING = "Ring"

_FONT = r"\\(?:(?:math|text)?(?:rm|it|bf|sf)|text|mathcal|operatorname)(?![a-z]) ?"
_SUBSCRIPT = r"(?:_(?:\{[^{}]{1,40}\}|[a-z0-9]{1,20})|[₀-₉]{1,20})"
# A size of any length is recognised, so that one beyond the limit is refused for that reason.
_NUMBER = "[0-9]++"
_LOWER_NUMBER = rf"(?:_{_NUMBER}|_\{{ ?{_NUMBER} ?\}}|[₀-₉]++)"
_UPPER_NUMBER = (
    rf"(?:\^(?:{_NUMBER}|\({_NUMBER}\)|\{{(?:{_NUMBER}|\({_NUMBER}\))\}})"
    r"|[⁰¹²³⁴-⁹]++|⁽[⁰¹²³⁴-⁹]++⁾)"
)
_SIZE = (
    rf"{_NUMBER}|{_LOWER_NUMBER}|\({_NUMBER}\)|\^\({_NUMBER}\)|\^\{{\({_NUMBER}\)\}}"
    rf"|⁽[¹²³⁴-⁹][⁰¹²³⁴-⁹]*⁾| {_NUMBER}(?=\s*\Z)"
)
_ANY_SIZE = r"_[NL]|_\{[NL]\}"
_PAIR = rf"{_NUMBER} ?, ?{_NUMBER}"
# In Phi+|0> or phi+pi the sign may be an operator, so a plain sign must end its word.
_SIGN = (
    r"(?:[_^](?:[+-]|\{ ?[+-] ?\}|\{\([+-]\)\}|\([+-]\))|[⁺⁻₊₋]|[_ ]?(?:plus|minus)"
    r"|[+-](?![^\W_]|[|(\[]|\.[0-9]|\\(?!otimes|right)))"
)
_PHI = r"(?:\\?(?:var)?phi|[φϕ])"
_PSI = r"(?:\\?psi|ψ)"
_CLASS_WORDS = "(?a:(?:bi|tri)?sep|w3x1)"
# A name is a whole word, though a coefficient may stand directly before it.
_START = r"(?:(?=[{\\])|(?=[^\W\d])(?<![^\W\d¼-¾π])(?<!\\))"
_END = r"(?![^\W_₀-₉]|\.[0-9])"


def _stem(letters: str) -> str:
    """The letters alone, or in braces with a font, as in \\mathrm{GHZ} and {\\rm GHZ}."""
    return rf"(?:{_FONT})?(?:\{{(?:{_FONT})?(?:{letters})\}}|(?:{letters}))"


_TITLES = (
    rf"{_stem(_CLASS_WORDS)}"
    # In lower case these are more likely to be angles, unless nothing follows.
    rf"|{_stem(_PHI)}(?:[123₁₂₃]|_[123]|_\{{[123]\}})(?=\s*\Z)"
    rf"|(?-i:\\?Phi|Φ)(?:[123₁₂₃]|_[123]|_\{{[123]\}})(?![_^₀-₉⁺⁻])"
)
_NAMES = (
    rf"(?P<pair>{_stem(f'{_PHI}|{_PSI}')})"
    rf"(?P<pair_qubits>{_SUBSCRIPT})?(?P<sign>{_SIGN})"
    rf"|(?P<title>{_TITLES})"
    rf"|(?:(?P<ghz>{_stem('ghz')})|{_stem('w')})(?:(?P<size>{_SIZE})|{_ANY_SIZE})?+"
    rf"|{_stem('dicke|d')}(?:(?P<listed>\({_PAIR}\)|\[{_PAIR}\]|_\{{{_PAIR}\}})"
    rf"|(?P<indices>{_LOWER_NUMBER}{_UPPER_NUMBER}|{_UPPER_NUMBER}{_LOWER_NUMBER}))"
    rf"|(?P<dicke>{_stem('dicke')}(?:{_NUMBER}|{_LOWER_NUMBER})?+)"
    rf"|{_stem('graph')} ?\((?P<edges>(?:[^()]|\([^()]{{0,40}}\)){{0,1000}}+)\)"
    rf"|(?:(?P<ring>{_stem('ring')})|{_stem('cluster')})(?P<length>{_SIZE})"
    # Bell_{01} and Bell_2 may select one of the four Bell states, so they are not read.
    rf"|(?P<bell>{_stem('bell')})(?!_\{{?(?:[0-9]|[01],? ?[01])(?![0-9,])|[₀-₉](?![₀-₉])|[₀₁]{{2}})"
)
BARE_NAME = re.compile(rf"{_START}(?:{_NAMES}){_END}", re.IGNORECASE)
_IN_A_KET = re.compile(rf"(?:{_NAMES})(?P<qubits>{_SUBSCRIPT})?", re.IGNORECASE)
_PADDING = re.compile(r"\\[,;! ]|~")
_GROUP = re.compile(rf"(?:{_FONT})?\{{(.*)\}}")
_LONGEST_LABEL = 100
_DEEPEST_GROUP = 3
# A longer size is cut to this many digits, which is still far beyond the limit.
_MOST_DIGITS = 18


class Name(NamedTuple):
    """`family` is one of the constants above, Φ+, Φ-, Ψ+ or Ψ-, or else the title of a class.

    `size` is the number of qubits, if it is stated, and `subscript` names those qubits.
    `edges` is the text that lists the edges of a graph.
    """

    family: str
    size: int | None = None
    excitations: int = 0
    subscript: str = ""
    edges: str = ""


def name_of(match: re.Match[str]) -> Name:
    """What a match of `BARE_NAME` says."""
    if match["pair"]:
        letter = "Ψ" if re.search(_PSI, match["pair"], re.IGNORECASE) else "Φ"
        sign = "-" if re.search("[-⁻₋]|minus", match["sign"], re.IGNORECASE) else "+"
        return Name(letter + sign, 2, subscript=match["pair_qubits"] or "")
    if match["title"]:
        return Name(_plain_title(match["title"]))
    if match["bell"]:
        return Name(BELL, 2)
    if match["edges"] is not None:
        return Name(GRAPH, edges=match["edges"])
    if match["length"]:
        return Name(RING if match["ring"] else CLUSTER, _numbers(match["length"])[0])
    if match["listed"]:
        size, excitations = _numbers(match["listed"])
        return Name(DICKE, size, excitations)
    if match["indices"]:
        # Authors put the number of qubits above or below, but it is never the smaller index.
        excitations, size = sorted(_numbers(match["indices"]))
        return Name(DICKE, size, excitations)
    if match["dicke"]:
        return Name(DICKE)
    return Name(GHZ if match["ghz"] else W, _numbers(match["size"])[0] if match["size"] else None)


def is_symbol(match: re.Match[str], symbols: Container[str]) -> bool:
    """Whether a match of `BARE_NAME` begins with a symbol that the formula defines, like w."""
    words = re.findall(r"[^\W\d_²³¹⁰-₉]+", re.sub(_FONT, "", match[0]))
    return words[0] in symbols


@lru_cache(maxsize=256)
def name_in_ket(label: str) -> Name | None:
    """The name that is the whole label of a ket, if it is one."""
    if len(label) > _LONGEST_LABEL or label[:1].isdecimal():
        return None
    label = _PADDING.sub(" ", label).strip()
    for _ in range(_DEEPEST_GROUP):
        if match := _IN_A_KET.fullmatch(label):
            name = name_of(match)
            if name.subscript and match["qubits"]:
                return None
            return name._replace(subscript=name.subscript or match["qubits"] or "")
        if not (group := _GROUP.fullmatch(label)):
            break
        label = group[1].strip()
    return None


def _numbers(text: str) -> list[int]:
    runs = re.findall("[0-9]+|[₀-₉]+|[⁰¹²³⁴-⁹]+", text)
    return [int(unicodedata.normalize("NFKC", run).lstrip("0")[:_MOST_DIGITS] or 0) for run in runs]


def _plain_title(text: str) -> str:
    if word := re.search(_CLASS_WORDS, text, re.IGNORECASE):
        return word[0].capitalize().replace("sep", "Sep")
    return f"Phi{_numbers(text)[0]}"


def is_lone_name(line: str) -> bool:
    return bool(BARE_NAME.fullmatch(line.strip()))
