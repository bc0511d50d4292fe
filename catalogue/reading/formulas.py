"""A whole formula: a name on the left, one expression or a chain of equal ones, and a full stop."""

import re

import numpy as np

from ..basics.vectors import Complexes, length, scaled_down
from .causes import NAME, TWO_STATES, why_unexpected
from .cells import vector_of
from .expressions import Parser
from .kets import Algebra, Kets
from .literals import read_data
from .record import Record, Refusal
from .tokens import KET
from .values import Pairs, Value, array

_ANY_KET = re.compile(KET)
# The two sides of an equation may be rounded differently.
_AGREEMENT = 0.02


def read_formula(text: str, start: int, record: Record) -> Complexes:
    if name := NAME.match(text, start):
        record.skip("name", name["name"].strip(" &"))
        start = name.end()
    is_dictionary = re.compile(r"\s*+(?:\{|\[\s*[(\[{])\s*(?:np\.str_\()?['\"]").match(text, start)
    record.has_kets = not is_dictionary and bool(_ANY_KET.search(text, start))
    value = formula_value(text, start, len(text), record)
    if isinstance(value, Kets):
        record.form = record.form or "a ket expression"
        return vector_of(value, Algebra(), record)
    record.form = record.form or ("a LaTeX matrix" if r"\begin" in text else "a list")
    return value


def formula_value(text: str, start: int, end: int, record: Record) -> Kets | Complexes:
    parser = Parser(text, start, end, record)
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
            raise Refusal(f"The sides of this equation differ. {TWO_STATES}", place)
    if tokens.word in (".", ",", ";") and not text.startswith("..", tokens.start):
        stop = why_unexpected(tokens)
        tokens.take()
        if tokens.kind != "end":
            is_second = tokens.gap or tokens.kind != "number"
            raise why_unexpected(tokens, TWO_STATES) if is_second else stop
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


def _are_equal(one: Kets | Complexes, other: Kets | Complexes, algebra: Algebra) -> bool:
    """Whether two states are the same but for a factor."""
    a, b = (
        algebra.in_order(x).to_vector() if isinstance(x, Kets) else x.ravel() for x in (one, other)
    )
    a, b = a.astype(complex), b.astype(complex)
    algebra.spend(a.size)
    if a.size != b.size or not all(x.any() and np.isfinite(x).all() for x in (a, b)):
        return False
    a, b = scaled_down(a, a), scaled_down(b, b)
    return abs(np.vdot(a, b)) >= np.sqrt(1 - _AGREEMENT**2) * length(a) * length(b)
