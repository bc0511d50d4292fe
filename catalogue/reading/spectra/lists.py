"""Typed or printed lists and dictionaries of eigenvalues, with each number kept as its text."""

import re
from typing import Any

from ...errors import quoted
from ..core.documents import Pairs
from ..core.limits import MAX_NESTING
from ..core.refusal import Code, Refusal
from ..formula.brackets import WRAPPED_LINE
from .qubits import EXAMPLE

OPENERS = ("(", "[", "{")
_CLOSERS = (")", "]", "}")
_TOKEN = re.compile(
    r"""'[^'\n]*+'|"[^"\n]*+"|[][(){},;:\n]|(?:[^][(){},;:\s]|(?<=[0-9.)])\([^(),\s]*+\))++"""
)


def parse_list(text: str) -> Any:
    """Nested lists and `Pairs`. The text as a whole needs no brackets."""
    is_narrow = all(len(line) < WRAPPED_LINE for line in text.split("\n"))
    levels: list[list[Any]] = [[]]
    for token in _TOKEN.findall(text):
        if token in OPENERS:
            levels.append([])
        elif token in _CLOSERS and len(levels) > 1:
            inner = _grouped(levels.pop(), is_narrow)
            levels[-1].append(inner)
        else:
            levels[-1].append(token)
        if len(levels) > MAX_NESTING:
            raise Refusal(
                Code.TOO_LARGE,
                f"The brackets are nested more than {MAX_NESTING} levels deep",
                EXAMPLE,
            )
    if len(levels) > 1:
        raise Refusal(
            Code.INCOMPLETE,
            "A bracket is never closed, so the list may be truncated",
            "Give the whole list",
        )
    outside = "".join(x for x in levels[0] if isinstance(x, str) and x not in ",;\n")
    if outside and any(isinstance(x, list) for x in levels[0]):
        raise Refusal(Code.SYNTAX, f"{quoted(outside)} appears outside the brackets", EXAMPLE)
    found = _grouped(levels[0], is_narrow)
    return found[0] if len(found) == 1 and not isinstance(found, Pairs) else found


def _grouped(tokens: list[Any], is_narrow: bool) -> list[Any]:
    """The entries of one bracket. Semicolons separate rows, and so do short, even lines."""
    joined = [token for token in tokens if token != "\n"]
    if ":" in joined:
        return Pairs(map(_pair, _pieces(joined, ",")))
    if ";" in joined:
        rows = list(map(_entries, _pieces(joined, ";")))
        return [row[0] for row in rows] if {len(row) for row in rows} == {1} else _one_or_all(rows)
    lines = [line for line in _pieces(tokens, "\n") if line]
    is_plain = all(isinstance(token, str) for token in tokens)
    if is_narrow and is_plain and all(line[-1] != "," != line[0] for line in lines):
        rows = list(map(_entries, lines))
        if len(rows) > 1 and len({len(row) for row in rows}) == 1:
            return rows
    return _entries(joined)


def _one_or_all(rows: list[list[Any]]) -> list[Any]:
    return rows[0] if len(rows) == 1 else rows


def _pieces(tokens: list[Any], separator: str) -> list[list[Any]]:
    """One separator may follow the last piece."""
    pieces: list[list[Any]] = [[]]
    for token in tokens:
        if token == separator:
            pieces.append([])
        else:
            pieces[-1].append(token)
    return pieces if pieces[-1] else pieces[:-1]


def _entries(tokens: list[Any]) -> list[Any]:
    """Nothing between two commas is an empty entry, which is refused if it is used."""
    entries = (entry for piece in _pieces(tokens, ",") for entry in piece or [""])
    return [_unquoted(entry) for entry in entries]


def _unquoted(entry: Any) -> Any:
    is_quoted = isinstance(entry, str) and len(entry) > 1 and entry[0] == entry[-1] in "'\""
    return entry[1:-1].strip() if is_quoted else entry


def _pair(tokens: list[Any]) -> tuple[str, Any]:
    if len(tokens) != 3 or tokens[1] != ":" or not isinstance(tokens[0], str):
        raise Refusal(Code.SYNTAX, "A colon must separate one name from its value", EXAMPLE)
    return _unquoted(tokens[0]), _unquoted(tokens[2])
