"""A whole formula: a name on the left, one expression or a chain of equal ones, and a full stop."""

import re

import numpy as np

from ...basics.evaluation import doubles_of
from ...basics.exact import formula_of
from ...basics.vectors import Complexes, length, scaled_down
from ..core.record import Record, Refusal
from ..formula.causes import MORE_FOLLOWS, NAME, why_unexpected
from ..formula.kets import Algebra, Kets
from ..formula.labels import vector_of
from ..formula.name_sizes import missing_sizes
from ..formula.named_states import NamedStates
from ..formula.parser import Parser
from ..formula.tokens import ANY_KET
from ..formula.values import Arithmetic, Pairs, Value, array
from ..text.named_lines import mentions_name
from .data import read_data

_DISPLAYED = re.compile(r"(?s)\s*\{\\(?:display|text)style(.*)\}\s*")
_BEFORE = r"[,;\n]|\\q?quad|(?:\\(?:text|mbox)\{ ?)?\b(?:where|with|and)\b ?\}?"
_DEFINITION = re.compile(rf"(?:{_BEFORE})(?:{_BEFORE}|[ $~]|\\[,; ])*+(\\?[^\W\d_]{{1,12}}) *:?=")
# The two sides of an equation may be rounded differently.
_AGREEMENT = 0.02


def read_formula(text: str, start: int, record: Record) -> Complexes:
    if group := _DISPLAYED.fullmatch(text, start):
        text, start = text[: group.end(1)], group.start(1)
    text = text[: _define_symbols(text, start, record)]
    if name := NAME.match(text, start):
        record.skip("name", name["name"].strip(" &"))
        start = name.end()
    is_dictionary = re.compile(r"\s*+(?:\{|\[\s*[(\[{])\s*(?:np\.str_\()?['\"]").match(text, start)
    has_names = not is_dictionary and mentions_name(text[start:], record.symbols)
    record.has_kets = has_names or (not is_dictionary and bool(ANY_KET.search(text, start)))
    if record.name_sizes is None:
        record.name_sizes = missing_sizes(text, start, record) if has_names else {}
    value = formula_value(text, start, len(text), record)
    if isinstance(value, Kets):
        record.form = record.form or "a ket expression"
        return vector_of(value, record)
    record.form = record.form or ("a LaTeX matrix" if r"\begin" in text else "a list")
    return value


def _define_symbols(text: str, start: int, record: Record) -> int:
    """Note the numbers that are defined after the state, as in ", ω = i". Returns where it ends."""
    end, marks = len(text), _DEFINITION.finditer(text, max(start, len(text) - 2000))
    for mark in reversed(list(marks) if "=" in text else []):
        symbol, parser = mark[1].lstrip("\\"), Parser(text, mark.end(), end, record)
        if symbol not in text[start : mark.start()] or ANY_KET.search(text, mark.end(), end):
            break
        value = parser.expression()
        if not isinstance(value, complex) or text[parser.tokens.start : end].strip(" .,;\n$"):
            raise Refusal(
                "A symbol must be defined as a single number, as in ω = exp(2i*pi/3)", mark.end()
            )
        if record.symbols.setdefault(symbol, value) is not value:
            raise Refusal("This symbol is defined twice. Keep only one definition", mark.start(1))
        size = f"{complex(value):.4g}" if np.isfinite(value) else "beyond double precision"
        record.assumed.append(f"{mark[1]} is {size}".removesuffix("+0j"))
        end = mark.start()
    return end


def formula_value(text: str, start: int, end: int, record: Record) -> Kets | Complexes:
    math = Arithmetic()
    names = NamedStates(record.name_sizes or {}, math, record) if record.has_kets else None
    parser = Parser(text, start, end, record, math, names)
    tokens = parser.tokens
    value = parser.expression()
    if isinstance(value, complex):  # Numbers need no brackets around them.
        value = [value]
        while tokens.accept("comma") and tokens.kind != "end":
            value.append(parser.expression())
    value = _as_state(value, record)
    while tokens.kind == "equals":
        tokens.take()
        place = tokens.start
        if not _are_equal(value, _as_state(parser.expression(), record), parser.math):
            raise Refusal(
                "The two sides of this equation are different states. Give only one side", place
            )
    if tokens.word in (".", ",", ";") and not text.startswith("..", tokens.start):
        stop = why_unexpected(tokens)
        tokens.take()
        if tokens.kind != "end":
            is_second = tokens.gap or tokens.kind != "number"
            raise why_unexpected(tokens, MORE_FOLLOWS) if is_second else stop
    parser.finish()
    return value


def _as_state(value: Value, record: Record) -> Kets | Complexes:
    if isinstance(value, Kets):
        return value
    first = value[0] if type(value) is list and value else None
    is_data = isinstance(first, str | Pairs) or (type(first) is list and str in map(type, first))
    if isinstance(value, Pairs) or is_data:
        return read_data(value, record, "a Python")
    return array(value if isinstance(value, list) else [value])


def _doubles(vector: Complexes) -> Complexes:
    """Exact numbers that overflow or all vanish in double precision are evaluated in full."""
    doubles = vector.astype(complex)
    if vector.dtype != object or (doubles.any() and np.isfinite(doubles).all()):
        return doubles
    return doubles_of(list(map(formula_of, vector)))


def _are_equal(one: Kets | Complexes, other: Kets | Complexes, algebra: Algebra) -> bool:
    """Whether two states are the same but for a factor."""
    sides = (algebra.in_order(x).to_vector() if isinstance(x, Kets) else x for x in (one, other))
    a, b = (_doubles(side.ravel()) for side in sides)
    algebra.spend(a.size)
    if a.size != b.size or not all(x.any() and np.isfinite(x).all() for x in (a, b)):
        return False
    a, b = scaled_down(a, a), scaled_down(b, b)
    return abs(np.vdot(a, b)) >= np.sqrt(1 - _AGREEMENT**2) * length(a) * length(b)
