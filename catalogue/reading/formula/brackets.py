"""What stands in brackets: a group, a list, the rows of a matrix, or a dictionary."""

import re
from collections.abc import Callable
from functools import cached_property

from ..core.context import Context
from ..core.documents import Pairs
from ..core.refusal import Code, Refusal
from ..core.report import Trait
from . import tokens as words
from .causes import why_unexpected
from .tokens import REAL, Tokens, plain_number
from .values import Arithmetic, Value, scalar

_CLOSERS = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}
_MARKS = re.compile(r"[][(){},]")
_WRAPPED = r"(?:\(|(?:np|numpy)\.(?:complex|float)[0-9]+\()"
# Runs of plain entries, each with the separator after it.
_BY_COMMAS = re.compile(rf"({_WRAPPED})?{words.PLAIN} *+(?(1)\)),\s*+")
_BY_KET = re.compile(rf"(?:np\.str_\()?'([01]++)'\)?: *+({_WRAPPED})?{words.PLAIN}(?(2)\)),\s*+")
_TIGHT_ENTRY = re.compile(rf"{words.TIGHT}[ \t]++(?=-?[0-9.])")
_NUMPY_ENTRY = re.compile(rf"{words.PLAIN}\s*+")
_ROW_OF_ONE = re.compile(rf"{words.PLAIN}\s*+\\\\\s*+")
_BRACKETED = re.compile(rf"\[ *+{words.TIGHT} *+\],?\s*+(?=\[)")
_NUMPY_BRACKETED = re.compile(rf"\[ *+{words.PLAIN} *+\]\s*+(?=\[)")
_NUMPY_COMPLEX = re.compile(rf"(?:[][\s]++|-?{REAL} *+[+-]{REAL}j)++")
# NumPy wraps a list at 75 columns, so a much shorter line was ended on purpose.
WRAPPED_LINE = 48


class Brackets:
    """`entry` reads one sum, and asks `entry_ends` whether a space has ended it."""

    def __init__(
        self,
        tokens: Tokens,
        context: Context,
        has_kets: bool,
        math: Arithmetic,
        entry: Callable[[], Value],
    ) -> None:
        self._tokens, self._context, self._math, self._sum = tokens, context, math, entry
        self._start, self._is_spaced, self.in_matrix = tokens.start, False, False
        self._has_kets, self.has_python_list = has_kets, False

    @cached_property
    def _is_numpy_complex(self) -> bool:
        """NumPy pads real parts to the widest: 0.5 +0.5j is one entry only beside a tight one."""
        text = self._tokens.text[self._start : self._tokens.end]
        inside = text[text.find("[") : text.rfind("]") + 1]
        return bool(_NUMPY_COMPLEX.fullmatch(inside) and re.search(r"[0-9.][+-]", inside))

    def entry_ends(self) -> bool:
        """In a list without commas, whether the current token starts the next entry."""
        tokens = self._tokens
        if not self._is_spaced or not tokens.gap[:1].isspace():
            return False
        ahead = tokens.text[tokens.start : tokens.start + 60]
        if "\n" in tokens.gap:
            return True
        if tokens.before == "number" and (
            re.match(rf"\+{REAL}j", ahead)
            or (tokens.word == "i" and "." in tokens.text[: tokens.gap_start][-30:].split()[-1])
        ):
            raise tokens.refusal(
                Code.AMBIGUOUS,
                "This may be the imaginary part of the previous entry or a new entry",
                "Separate the entries with commas",
            )
        return tokens.kind != "sign" or not ahead[1:2].isspace()

    def read(self, is_call: bool = False) -> Value:
        """From an opening bracket to its partner. One entry alone stands for itself."""
        tokens, opener, outer = self._tokens, self._tokens.word, (self._is_spaced, self.in_matrix)
        is_list = opener == "[" and not is_call and not self._has_kets
        self._is_spaced = is_list and not self._has_commas()
        self.in_matrix = tokens.kind == "matrix"
        closer = _CLOSERS.get(opener) or r"\end" + opener[len(r"\begin") : opener.index("}") + 1]
        tokens.set_in_matrix(self.in_matrix or outer[1])
        place, _ = tokens.start, tokens.take()
        rows = self._rows()
        if tokens.kind == "end":
            raise Refusal(
                Code.INCOMPLETE,
                f"Syntax error: this {opener} is never closed",
                f"Add the matching {closer}",
                place,
            )
        if tokens.word != closer:
            raise why_unexpected(tokens)
        self._is_spaced, self.in_matrix = outer
        tokens.set_in_matrix(self.in_matrix)
        tokens.take()
        value: list[Value] = rows[0] if len(rows) == 1 else rows
        self.has_python_list |= is_list and len(value) > 1
        if value and all(type(entry) is tuple for entry in value):
            return Pairs(value)
        return value[0] if len(value) == 1 else value

    def container(self, name: str) -> Value:
        """The argument of something like np.array(…, dtype=complex)."""
        if self._tokens.kind != "open":
            raise why_unexpected(self._tokens)
        self._context.report.describe(words.CONTAINERS[name])
        if name in ("statevector", "densitymatrix"):
            self._context.report.declare(Trait.LITTLE_ENDIAN)
        if name == "densitymatrix":
            self._context.report.declare(Trait.OPERATOR)
        return self.read()

    def _has_commas(self) -> bool:
        tokens, depth = self._tokens, 0
        for mark in _MARKS.finditer(tokens.text, tokens.stop, tokens.end):
            tokens.count += depth > 1  # Deep nests are scanned once for each level.
            depth += 1 if mark[0] in "([{" else -1 if mark[0] != "," else 0
            if depth < 0 or (mark[0] == "," and not depth):
                return depth == 0
        return False

    def _rows(self) -> list[list[Value]]:
        tokens = self._tokens
        rows: list[list[Value]] = [[]]
        while tokens.kind != "close":
            self._plain_entries(rows)
            if tokens.kind == "keyword":
                keyword, _, setting = tokens.take().partition("=")
                if keyword.strip() == "dims":
                    sizes = setting.partition("]")[0]
                    found = list(map(int, re.findall("[0-9]{1,9}", sizes)))
                    self._context.report.claim_subsystems(found, may_be_undivided="[" in sizes)
            elif tokens.kind != "close":
                rows[-1].append(self._entry())
            if tokens.accept("comma"):
                continue
            if tokens.accept("semicolon"):
                rows.append([])
            elif not self._is_spaced or not tokens.gap:
                break
            elif "\n" in tokens.gap and isinstance(rows[-1][-1], complex):
                line = tokens.text[max(0, tokens.gap_start - WRAPPED_LINE) : tokens.gap_start]
                if len(line) < WRAPPED_LINE or "\n" in line:
                    rows.append([])
        return rows[:-1] if len(rows) > 1 and not rows[-1] else rows

    def _plain_entries(self, rows: list[list[Value]]) -> None:
        """A short cut through a long list. It stops before any entry that needs more care."""
        if rows[-1] and type(rows[-1][0]) is tuple:
            rows[-1] += self._run(_BY_KET, is_keyed=True)
        elif self._tokens.word == "[" and not self._has_kets:
            rows[-1] += self._run(_NUMPY_BRACKETED if self._is_numpy_complex else _BRACKETED)
        elif self.in_matrix and not rows[-1]:
            rows[-1:-1] = ([value] for value in self._run(_ROW_OF_ONE))
        elif self._is_spaced:
            rows[-1] += self._run(_NUMPY_ENTRY if self._is_numpy_complex else _TIGHT_ENTRY)
        else:
            rows[-1] += self._run(_BY_COMMAS)

    def _run(self, pattern: re.Pattern[str], is_keyed: bool = False) -> list[Value]:
        tokens, place, values = self._tokens, self._tokens.start, []
        while match := pattern.match(tokens.text, place, tokens.end):
            value = plain_number(self._context.numerals, *match.groups("")[-4:])
            values.append((match[1], value) if is_keyed else value)
            place = match.end()
        if values:
            tokens.jump(place, 2 * len(values))
        return values

    def _entry(self) -> Value:
        """A value, or a key and its value."""
        value = self._value()
        if self._tokens.word == r"\over":
            self._tokens.take()
            return self._math.times(value, 1 / scalar(self._sum()))
        return (value, self._value()) if self._tokens.accept("colon") else value

    def _value(self) -> Value:
        if self._tokens.kind == "string":
            return self._tokens.take()[1:-1]
        is_keyword = self._tokens.word in ("True", "False", "None")
        return self._tokens.take() if is_keyword else self._sum()
