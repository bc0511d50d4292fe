"""Numbers from a state's text: a ket expression, or a list or table of amplitudes."""

import re
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from lark import Lark, Token, Tree, UnexpectedInput
from lark.exceptions import VisitError

from ..errors import StateError
from .decoration import undecorated
from .evaluate import Evaluator, Kets, literal
from .limits import MAX_CHARACTERS
from .local import Complexes
from .precision import Reader, tolerance_of
from .tokens import PlacedError, prepared

_DECIMAL_COMMA = re.compile(
    r"(?m)(?<![\d,])0,\d\d|(?<!\d)\d{1,9},\d{3}|^-?0,[2-9] *$|\d,\d+[ij]? ?;(?![^[]*\])"
)


class _KeepTokens:
    """Stops Lark from dropping the two terminals that the rules never name."""

    always_accept = ("SPACE", "NAME")

    def process(self, stream: Any) -> Any:
        return stream


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", postlex=_KeepTokens())


def read_text(text: str) -> tuple[Complexes, float]:
    """An array of whatever shape the text has, and the tolerance that its digits suggest."""
    if len(text) > MAX_CHARACTERS:
        raise StateError(f"The text is over {MAX_CHARACTERS:,} characters. Save the state as .npy.")
    bare = undecorated(text)
    try:
        if "." not in bare and (comma := _DECIMAL_COMMA.search(bare[:20_000])):
            problem = "This may be a decimal comma; use a point, or a space after a list's commas"
            raise PlacedError(problem, comma.start())
        tokens = prepared(_parser().lex(bare), bare)
        tree = _parse(tokens)
        values = _evaluate(tree, float)
        if not values.any():
            return values, 0.0
        literals = {literal(token) for token in tokens if token.type == "NUMBER"}
        return values, tolerance_of(values, literals, lambda read: _evaluate(tree, read))
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        offset = len(bare.rstrip()) if ended else error.pos_in_stream or 0
        problem = "the text ends too soon" if ended else f"unexpected {text[offset]!r}"
        raise _placed(f"Syntax error: {problem}", text, offset) from None
    except PlacedError as error:
        raise _placed(str(error), text, error.offset) from None


def _parse(tokens: list[Token]) -> Tree[Token]:
    if not tokens:
        raise StateError("The input is empty. Give a state, like |001> + |010> + |100>.")
    parser: Any = _parser().parse_interactive("")
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.type == "NUMBER" and before and before.type in ("NUMBER", "KET"):
            raise PlacedError("An operator or a comma is missing here", token.start_pos)
        parser.feed_token(token)
    return parser.feed_eof(tokens[-1])


def _evaluate(tree: Tree[Token], read: Reader) -> Complexes:
    try:
        value = Evaluator(read).transform(tree)
    except VisitError as error:
        if isinstance(error.orig_exc, ZeroDivisionError):
            raise StateError("The expression divides by zero. Check its denominators.") from None
        if isinstance(
            error.orig_exc, OverflowError | ValueError | RecursionError
        ) and not isinstance(error.orig_exc, StateError):
            raise StateError("A number is too large to hold. Rescale the state.") from None
        raise error.orig_exc from None
    if isinstance(value, Kets):
        amplitudes = np.zeros(2**value.L, complex)
        amplitudes[list(value.amplitudes)] = list(value.amplitudes.values())
        return amplitudes
    try:
        return np.array(value, complex, ndmin=1)
    except (TypeError, ValueError):
        raise StateError(
            "The list mixes kets with commas, or its rows differ in length. Join kets with + and "
            "give decimals a point, or give one amplitude for each ket."
        ) from None


def _placed(problem: str, text: str, offset: int) -> StateError:
    start = text.rfind("\n", 0, offset) + 1
    left = max(start, offset - 40)
    shown = text[left : offset + 30].split("\n")[0]
    shown = "".join(character if character.isprintable() else " " for character in shown)
    place = f"line {text.count(chr(10), 0, offset) + 1}, column {offset - start + 1}"
    return StateError(f"{problem} ({place}):\n  {shown}\n  {' ' * (offset - left)}^")
