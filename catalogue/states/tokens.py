"""Between the lexer and the parser: what names and white space mean.

In a ket expression a space multiplies. In a list without commas it separates entries, as NumPy
and MATLAB print them, and a new line may end a row.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import islice

from lark import Token

from .limits import MAX_NESTING, MAX_TOKENS
from .vocabulary import CONSTANTS, FUNCTIONS, NOT_FINITE, plain

_OPENERS = {"_LPAR", "_LSQB", "_LBRACE", "_NTH_ROOT"}
_CLOSERS = {"_RPAR", "_RSQB", "_RBRACE"}
_BARE = ("NUMBER", "CONSTANT")
_ENDS = {"NUMBER", "CONSTANT", "DIGIT_FRACTION", *_CLOSERS}
_STARTS = {"NUMBER", "CONSTANT", "FUNCTION", "_ROOT", "_FRACTION", "DIGIT_FRACTION", *_OPENERS}
# NumPy wraps a list at 75 columns, so a much shorter line was ended on purpose.
_WRAPPED_LINE = 48


class PlacedError(Exception):
    """A fault at a known offset in the text."""

    def __init__(self, problem: str, offset: int | None) -> None:
        super().__init__(problem)
        self.offset = offset or 0


def prepared(lexed: Iterable[Token], text: str) -> list[Token]:
    tokens = [named for token in islice(lexed, MAX_TOKENS + 1) for named in _named(token)]
    if len(tokens) > MAX_TOKENS:
        problem = f"The text has more than {MAX_TOKENS:,} tokens; save the state as .npy"
        raise PlacedError(problem, tokens[-1].start_pos)
    _check_ambiguity(tokens)
    kinds = {token.type for token in tokens}
    is_list = not kinds & {"KET", "KEY"}
    return list(_separated(tokens, text, is_list, has_commas="_COMMA" in kinds))


def _named(token: Token) -> Iterator[Token]:
    if token.type != "NAME":
        yield token
        return
    name = plain(token)
    if name in NOT_FINITE:
        raise PlacedError("An amplitude is NaN or infinite; check what made it", token.start_pos)
    if name in FUNCTIONS or name in CONSTANTS:
        yield token.update("FUNCTION" if name in FUNCTIONS else "CONSTANT", name)
    elif name in ("iπ", "πi", "ipi", "ie"):
        yield from (token.update("CONSTANT", part) for part in re.findall("pi|.", name))
    else:
        problem = f"{token[:30]!r} is a free symbol or an unknown name; put a number in its place"
        raise PlacedError(problem, token.start_pos)


def _check_ambiguity(tokens: list[Token]) -> None:
    """1/2√2, 1/2i, e^iπ and sin π/8 are each read in two ways."""
    printed = [token for token in tokens if token.type != "SPACE"]
    doubtful = [
        operator
        for operator, operand, after in zip(tokens, tokens[1:], tokens[2:], strict=False)
        if operator.type in ("DIVIDE", "_POWER")
        and operand.type in _BARE
        and (after.type in ("FUNCTION", "_ROOT", *_BARE) or re.fullmatch(r"[\d.]+i", operand))
    ] + [
        function
        for function, operand, after in zip(printed, printed[1:], printed[2:], strict=False)
        if function.type == "FUNCTION"
        and operand.type in _BARE
        and after.type in ("DIVIDE", "_POWER", "CONSTANT")
    ]
    if doubtful:
        problem = f"It is ambiguous how much the {doubtful[0]} takes in; add parentheses"
        raise PlacedError(problem, doubtful[0].start_pos)


def _separated(tokens: list[Token], text: str, is_list: bool, has_commas: bool) -> Iterator[Token]:
    # For each open bracket, whether it is a list's.
    brackets: list[bool] = []
    previous = None
    widest = max((_decimals(token) for token in tokens if _is_real(token)), default=0)
    for place, token in enumerate(tokens):
        if token.type == "SPACE":
            if "\n" in token and previous and previous.type == "KET":
                _check_operator(tokens[place + 1 : place + 2])
            in_list = is_list and (not brackets or brackets[-1])
            if in_list and _parts_entries(previous, token, tokens[place + 1 : place + 3], widest):
                if "\n" in token and not (brackets and _was_wrapped(text, token)):
                    yield token.update("_SEMICOLON")
                elif not has_commas:
                    yield token.update("_COMMA")
            continue
        if token.type == "_COMMA" and not brackets and _ends_line(tokens[place + 1 : place + 2]):
            continue
        if token.type in _OPENERS:
            is_call = previous is not None and previous.type == "FUNCTION"
            brackets.append(token.type == "_LSQB" and not is_call)
            if len(brackets) > MAX_NESTING:
                raise PlacedError(f"Brackets nest deeper than {MAX_NESTING}", token.start_pos)
        elif token.type in _CLOSERS and brackets:
            brackets.pop()
        # Spreadsheets put semicolons between the cells of a line, and MATLAB between rows.
        is_cell_end = token == ";" and is_list and not brackets and not has_commas
        yield token.update("_COMMA") if is_cell_end else token
        previous = token


def _ends_line(following: list[Token]) -> bool:
    return bool(following) and following[0].type == "SPACE" and "\n" in following[0]


def _was_wrapped(text: str, space: Token) -> bool:
    end = (space.start_pos or 0) + space.index("\n")
    return end >= _WRAPPED_LINE and "\n" not in text[end - _WRAPPED_LINE : end]


def _check_operator(following: list[Token]) -> None:
    """Kets on successive lines might be a sum or a tensor product."""
    if following and following[0].type in ("KET", *_STARTS):
        raise PlacedError("An operator is missing before this line", following[0].start_pos)


def _parts_entries(before: Token | None, space: Token, after: list[Token], widest: int) -> bool:
    """Whether a space stands between two entries, and not inside one."""
    if before is None or before.type not in _ENDS or not after:
        return False
    may_go_on = _is_real(before) and "\n" not in space
    if after[0].type != "SIGN":
        return after[0].type in _STARTS and not (after[0] == "i" and may_go_on)
    if len(after) < 2 or after[1].type == "SPACE":
        return False
    # NumPy pads each real part to the widest: 0.5 +0.5j is one number only beside a 0.25.
    is_padded = may_go_on and _decimals(before) + len(space) == widest
    return not (is_padded and after[1].endswith("j"))


def _is_real(token: Token) -> bool:
    return token.type == "NUMBER" and "." in token and token[-1] not in "ijJm"


def _decimals(token: Token) -> int:
    return len(token.partition(".")[2])
