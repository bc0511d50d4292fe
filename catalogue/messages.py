"""Sentences that refer to an option or a command, which each interface words for itself."""

from collections.abc import Callable
from typing import Literal

# An option with the value that is suggested for it, a command, or advice that only a user of the
# terminal or of Python can follow.
Reference = tuple[Literal["option", "command", "local"], str, str]
Wording = Callable[[Reference], str]


class Message(str):
    """The text as the terminal shows it, together with the `pieces` that it was made from.

    Joining it to other text with + keeps the pieces, but an f-string does not.

    >>> message = "Give " + option("qubit_order", "little") + "."
    >>> message
    'Give --qubit-order little.'
    >>> worded(message, lambda reference: reference[1])
    'Give qubit_order.'
    """

    pieces: tuple[str | Reference, ...]

    def __new__(cls, *pieces: str | Reference) -> "Message":
        message = super().__new__(cls, _joined(pieces, _for_the_terminal))
        message.pieces = pieces
        return message

    def __add__(self, other: str) -> "Message":
        return Message(*self.pieces, *_pieces_of(other))

    def __radd__(self, other: str) -> "Message":
        return Message(*_pieces_of(other), *self.pieces)

    def __reduce__(self) -> tuple[object, ...]:
        return Message, self.pieces


def option(name: str, value: object = "") -> Message:
    """`name` is spelt as in Python."""
    return Message(("option", name, str(value)))


def command(name: str) -> Message:
    return Message(("command", name, ""))


def local(advice: str) -> Message:
    return Message(("local", advice, ""))


def worded(text: str, wording: Wording) -> str:
    return _joined(_pieces_of(text), wording)


def _pieces_of(text: str) -> tuple[str | Reference, ...]:
    return text.pieces if isinstance(text, Message) else (text,)


def _joined(pieces: tuple[str | Reference, ...], wording: Wording) -> str:
    return "".join(piece if isinstance(piece, str) else wording(piece) for piece in pieces)


def _for_the_terminal(reference: Reference) -> str:
    kind, name, value = reference
    if kind == "option":
        return f"--{name.rstrip('_').replace('_', '-')} {value}".rstrip()
    return f"`critdb {name}`" if kind == "command" else name
