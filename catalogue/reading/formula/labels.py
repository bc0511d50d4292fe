"""What stands inside a ket, or names a row: one letter for each qubit, in some alphabet."""

import re
from collections.abc import Iterable
from functools import reduce
from math import prod, sqrt

from ...basics.vectors import Complexes
from ...errors import quoted
from ...points.beta import MAX_QUBITS
from ..core.context import Context
from ..core.refusal import Code, Refusal
from ..core.report import Report, Trait
from .kets import ANY, Algebra, Kets, check_qubits

# The first letter is read as 0. Which one that is changes no class.
_ALPHABETS = ("01", "HV", "hv", "↑↓", "ud", "ge", "LR")
_SPIN = "±"
_HALF = sqrt(0.5)
_LETTERS = {
    letter: Kets(alphabet[0], {digit: 1})
    for alphabet in _ALPHABETS
    for digit, letter in enumerate(alphabet)
} | {
    letter: Kets(ANY, {0: _HALF, 1: _HALF * phase})
    for letter, phase in (("+", 1), ("-", -1), ("i", 1j), ("+i", 1j), ("-i", -1j))
}
_SPINS = {"1": Kets(_SPIN, {0: 1}), "+1": Kets(_SPIN, {0: 1}), "-1": Kets(_SPIN, {1: 1})}

_MARKUP = re.compile(r"\\(?:math|text)?(?:rm|it|bf|sf)(?![a-z])|\\text|\\[,;! ]|['\"~]")
_POWER = re.compile(r"(?:\(([^()]*)\)|([^\s^{}()]))\^[{(]? *(?:\\otimes|⊗) *([1-9][0-9]?) *[})]?")
_OWN_NAME = r"(?:_(\{[^{}]*\}|\w)|([₀-₉]))?"
_BETWEEN = r"[\s,;{}]*+"
_LETTER = re.compile(rf"([+-]?i|[-+{''.join(_ALPHABETS)}]){_OWN_NAME}{_BETWEEN}")
_SPIN_LETTER = re.compile(rf"([+-]?1){_OWN_NAME}{_BETWEEN}")
_ALPHABET_OF = {letter: alphabet for alphabet in _ALPHABETS for letter in alphabet}
_SPIN_LIST = re.compile(r"[+-]?1(?:, ?[+-]?1)++")
_SPIN_DIGITS = str.maketrans("1x", "01", "+, ")
# Diagonal polarisations, further arrows and spins in words.
_OTHER_ALPHABET = re.compile(r"[DAHVLR ,]{2,}|.*(?:[←→↔↕↖-↙⇑⇓↺↻]|arrow|\bup\b|\bdown\b).*")
_SIGNED_ONE = re.compile(r"(?:^|[ ,;])[+-]1(?:$|[ ,;_])")


class Labels:
    """The reader of one state's labels. It must see them all, since they settle what -1 means."""

    def __init__(self, labels: Iterable[str], algebra: Algebra, context: Context) -> None:
        self._algebra, self._context = algebra, context
        written = list(labels)
        labels = set(written)
        has_signs = any("-" in label or "+" in label for label in labels)
        self._is_spin = has_signs and self._are_spins(labels)
        if not self._is_spin:
            # Better to refuse now what the first hundred kets alone would expand to.
            algebra.foresee(sum(map(self._least_work, written[:100])))

    def _least_work(self, label: str) -> int:
        letters = _LETTER.findall(_bare(label)) if len(label) < 100 else []
        if len(letters) > MAX_QUBITS or not letters or self.plain(label):
            return 0
        return 2 * prod(len(_LETTERS[letter].amplitudes) for letter, _, _ in letters)

    def _are_spins(self, written: set[str]) -> bool:
        """Whether -1 is one qubit, and not |-⟩ and then |1⟩."""
        if all(map(_SPIN_LIST.fullmatch, written)):
            return True
        self._algebra.spend(30 * len(written))
        labels = list(map(_bare, written))
        is_parted = any(_SIGNED_ONE.search(x) and re.search("[,;]|1 +.", x) for x in labels)
        if not is_parted and not any("-1" in label for label in labels):
            return False
        if any(_SPIN_LETTER.sub("", label) for label in labels):
            if is_parted:
                raise Refusal(
                    Code.UNSUPPORTED,
                    "The kets mix ±1 with other labels, as for a spin-1 particle. Only qubits are "
                    "classified",
                    "Label each qubit by 1 and -1, or by 0 and 1",
                )
            return False
        if not is_parted:
            if any(len(_SPIN_LETTER.findall(label)) > 1 for label in labels):
                raise Refusal(
                    Code.AMBIGUOUS,
                    "In these kets, -1 is ambiguous: it may be one spin, or |-> followed by |1>",
                    "Separate the qubits with commas, as in |1,-1> or |-,1>",
                )
            self._context.report.warn(
                "|-1> was read as one spin. For |-> followed by |1>, write |-,1>."
            )
        return True

    def plain(self, label: str) -> tuple[str, int] | None:
        """The alphabets and the index of a label that is all in one alphabet."""
        label = label[1:-1] if label[:1] + label[-1:] == "{}" else label
        if self._is_spin:
            if not _SPIN_LIST.fullmatch(label):
                return None
            alphabet, digits = _SPIN, label.replace("-1", "x").translate(_SPIN_DIGITS)
        else:
            alphabet = _ALPHABET_OF.get(label[:1], "")
            if not alphabet or label.strip(alphabet):
                return None
            digits = label.replace(alphabet[0], "0").replace(alphabet[1], "1")
        check_qubits(len(digits))
        return alphabet[0] * len(digits), int(digits, 2)

    def read(self, label: str) -> Kets:
        if found := self.plain(label):
            return Kets(found[0], {found[1]: 1})
        bare = _bare(label)
        pattern, known = (_SPIN_LETTER, _SPINS) if self._is_spin else (_LETTER, _LETTERS)
        if not bare or pattern.sub("", bare):
            raise _why_unknown(bare)
        letters = pattern.findall(bare)
        check_qubits(len(letters))
        self._algebra.spend(20 * len(letters))
        qubits = (self._algebra.named(self._known(known[x]), a + b) for x, a, b in letters)
        return reduce(self._algebra.tensor, qubits)

    def _known(self, kets: Kets) -> Kets:
        amplitudes = {
            digit: self._context.numerals.known(x) for digit, x in kets.amplitudes.items()
        }
        return kets._replace(amplitudes=amplitudes)


def vector_of(kets: Kets, report: Report) -> Complexes:
    """The amplitudes of a whole state, with a note of how its letters and subscripts were taken."""
    kets, pairs = Algebra().in_order(kets), [*_ALPHABETS[1:], (_SPIN, "+1", "-1")]
    report.declare(Trait.KETS)
    for pair in (pair for pair in pairs if pair[0] in kets.alphabets):
        report.assume(f"|{pair[-2]}> is read as |0> and |{pair[-1]}> as |1>")
    if kets.names:
        report.assume(f"the qubit order is {', '.join(kets.names)}")
    return kets.to_vector()


def _bare(label: str) -> str:
    label = label.replace(r"\uparrow", "↑").replace(r"\downarrow", "↓")
    label = _POWER.sub(lambda power: (power[1] or power[2]) * int(power[3]), label)
    label = re.sub(r"(?<!_)\{([+-][1i]?)\}", r"\1", _MARKUP.sub(" ", label)).strip(" ,")
    return label[1:-1].strip() if label[:1] + label[-1:] == "{}" and "_" not in label else label


def _why_unknown(label: str) -> Refusal:
    if re.fullmatch(r"[\d\s,+-]*", label):
        return Refusal(
            Code.INCOMPLETE,
            "This ket is empty or has a digit above 1",
            "Write one digit, 0 or 1, for each qubit, as in |011>",
        )
    if _OTHER_ALPHABET.fullmatch(label):
        return Refusal(
            Code.UNSUPPORTED,
            f"The ket {quoted(label, 20)} is written in a notation that cannot be read",
            "Use 0 and 1 for each qubit, or + and - for their sum and difference, as in |0+> + "
            "|1->",
        )
    return Refusal(
        Code.SYNTAX,
        f"{quoted(label, 20)} is an unknown name, or contains an unknown symbol",
        "Write the state out with the symbols 0/1, +/-, H/V, ↑/↓, g/e, ±1 or ±i, as in |000> + "
        "|111>, or give a named state such as |GHZ3>",
    )
