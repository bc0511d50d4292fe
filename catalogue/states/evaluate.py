"""The value of a parsed text. Nothing here runs the user's text: it only folds a tree."""

import cmath
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from math import sqrt
from typing import Any

from lark import Token, Transformer_NonRecursive

from ..errors import StateError
from .limits import MAX_EXPONENT, MAX_QUBITS, MAX_WORK
from .tokens import PlacedError
from .vocabulary import BINARY, CONSTANTS, CONTAINERS, TENSOR_PRODUCTS, UNARY


@dataclass
class Kets:
    """A sum of kets of L digits, as amplitudes by index."""

    L: int
    amplitudes: dict[int, complex]


class Entry(Kets):
    """One item of a dictionary from kets to amplitudes."""


Value = complex | Kets | list[Any]

_HALF = sqrt(0.5)
_QUBITS: dict[str, dict[int, complex]] = {
    "0": {0: 1},
    "1": {1: 1},
    "+": {0: _HALF, 1: _HALF},
    "-": {0: _HALF, 1: -_HALF},
}
_NOT_ARITHMETIC = (
    "A list can only be scaled, and a ket only added to kets. Check for a missing ket or a stray "
    "comma (decimals take a point)."
)


def literal(token: str) -> str:
    """A NUMBER token's real factor, as Python spells it."""
    return re.sub(r"`[0-9.]*", "", token.rstrip("ijJm")).replace("*^", "e").lower()


class Evaluator(Transformer_NonRecursive[Token, Value]):
    """`read` gives each literal its value, so that the effect of rounding can be tried out."""

    def __init__(self, read: Callable[[str], float] = float) -> None:
        super().__init__(visit_tokens=False)
        self._read, self._work = read, 0

    def number(self, children: list[Token]) -> Value:
        (token,) = children
        if re.match("0[0-9]", token):
            problem = "A number starts with 0, like a ket; write kets as |01>, and decimals with ."
            raise PlacedError(problem, token.start_pos)
        return _finite(self._read(literal(token)) * (1j if token[-1] in "ijJm" else 1 + 0j))

    def constant(self, children: list[Token]) -> Value:
        return CONSTANTS[children[0]]

    def ket(self, children: list[Token]) -> Value:
        (token,) = children
        digits = re.findall(r"[\d+-]", token)
        if not digits or not set(digits) <= set(_QUBITS):
            problem = "A ket needs digits, and a qubit has none above 1; write it like |011>"
            raise PlacedError(problem, token.start_pos)
        _check_qubits(len(digits))
        if set(digits) <= {"0", "1"}:
            return Kets(len(digits), {int("".join(digits), 2): 1})
        return reduce(self._times, (Kets(1, dict(_QUBITS[digit])) for digit in digits))

    def entry(self, children: list[Any]) -> Value:
        term = self._times(_scalar(children[1]), self.ket(children[:1]))
        return Entry(term.L, term.amplitudes)

    def row(self, items: list[Value]) -> Value:
        entries = [item for item in items if isinstance(item, Entry)]
        if len(entries) < len(items):
            return items
        total = self._total(entries)
        if len(total.amplitudes) < len(entries):
            raise StateError("A ket occurs twice in the dictionary. Give each just once.")
        values = total.amplitudes.values()
        if all(v.real > 0 and v == round(v.real) for v in values) and abs(sum(values)) >= 100:
            raise StateError("These look like measurement counts. A state needs amplitudes.")
        return total

    def rows(self, items: list[Value]) -> Value:
        return items

    def bracket(self, children: list[Value]) -> Value:
        return children[0]

    def sum(self, children: list[Any]) -> Value:
        signed = zip(children[1::2], children[2::2], strict=True)
        terms = [children[0], *(self.negation(list(pair)) for pair in signed)]
        if all(isinstance(term, Kets) for term in terms):
            return self._total(terms)
        return _settled(list(map(_scalar, terms)))

    def negation(self, children: list[Any]) -> Value:
        return children[1] if children[0] == "+" else self._times(-1 + 0j, children[1])

    def product(self, children: list[Any]) -> Value:
        result, dividing = children[0], False
        for child in children[1:]:
            if not isinstance(child, Token):
                result = self._times(result, 1 / _scalar(child) if dividing else child)
            dividing = isinstance(child, Token) and child.type == "DIVIDE"
        return result

    def power(self, children: list[Value]) -> Value:
        base, exponent = map(_scalar, children)
        if abs(exponent) > MAX_EXPONENT:
            raise StateError(
                f"An exponent is above the limit of {MAX_EXPONENT}. Rescale the state."
            )
        return _finite((base + 0j) ** exponent)

    def tensor_power(self, children: list[Any]) -> Value:
        kets, _, count = children
        if not isinstance(kets, Kets) or count not in range(1, MAX_QUBITS + 1):
            raise StateError(f"A tensor power takes kets, and a count from 1 to {MAX_QUBITS}.")
        return reduce(self._times, [kets] * int(count.real))

    def root(self, children: list[Value]) -> Value:
        return UNARY["sqrt"](_scalar(children[0]))

    def nth_root(self, children: list[Value]) -> Value:
        return self.power([children[1], 1 / _scalar(children[0])])

    def fraction(self, children: list[Value]) -> Value:
        return self._times(children[0], 1 / _scalar(children[1]))

    def digit_fraction(self, children: list[Token]) -> Value:
        numerator, denominator = map(int, re.findall("[0-9]", children[0]))
        return complex(numerator / denominator)

    def call(self, children: list[Any]) -> Value:
        name, argument = children
        if name in CONTAINERS:
            return argument
        if name in UNARY:
            return _finite(UNARY[name](_scalar(argument)))
        arguments = argument if isinstance(argument, list) else [argument]
        if name in TENSOR_PRODUCTS:
            return reduce(self._times, arguments)
        if len(arguments) != 2:
            raise PlacedError(f"{name} takes two numbers", name.start_pos)
        return _finite(BINARY[name](*map(_scalar, arguments)))

    def _times(self, left: Any, right: Any) -> Any:
        """Scaling, or the tensor product of two sums of kets."""
        if isinstance(left, Kets) and isinstance(right, Kets):
            _check_qubits(left.L + right.L)
            self._spend(len(left.amplitudes) * len(right.amplitudes))
            pairs = {
                first << right.L | second: _finite(a * b)
                for first, a in left.amplitudes.items()
                for second, b in right.amplitudes.items()
            }
            return Kets(left.L + right.L, pairs)
        factor, other = (left, right) if isinstance(left, complex) else (_scalar(right), left)
        if isinstance(other, Kets):
            self._spend(len(other.amplitudes))
            return Kets(other.L, {k: _finite(factor * a) for k, a in other.amplitudes.items()})
        if isinstance(other, list):
            self._spend(len(other))
            return [self._times(factor, item) for item in other]
        return _finite(factor * other)

    def _total(self, terms: list[Any]) -> Kets:
        lengths = sorted({term.L for term in terms})
        if len(lengths) > 1:
            raise StateError(
                f"The kets have unequal lengths, {lengths[0]} and {lengths[-1]}. "
                "Give every ket one digit for each qubit."
            )
        parts: dict[int, list[complex]] = {}
        for term in terms:
            self._spend(len(term.amplitudes))
            for index, amplitude in term.amplitudes.items():
                parts.setdefault(index, []).append(amplitude)
        return Kets(lengths[0], {index: _settled(values) for index, values in parts.items()})

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > MAX_WORK:
            raise StateError(f"The expression expands past {MAX_WORK:,} terms. Give amplitudes.")


def _scalar(value: Value) -> complex:
    if not isinstance(value, complex):
        raise StateError(_NOT_ARITHMETIC)
    return value


def _finite(value: complex) -> complex:
    if not cmath.isfinite(value):
        raise OverflowError
    return value


def _settled(terms: list[complex]) -> complex:
    """A sum, without the round-off that is all that is left when the terms cancel."""
    total = _finite(sum(terms, 0j))
    return total if abs(total) > 1e-15 * max(map(abs, terms)) else 0j


def _check_qubits(L: int) -> None:
    if L > MAX_QUBITS:
        raise StateError(f"The state has {L} qubits or more, and the limit is {MAX_QUBITS}.")
