"""Every error that critdb raises on purpose. Each message names the cause and the mend."""

import sys


class CritdbError(Exception):
    """The root of critdb's errors."""


class InputError(CritdbError, ValueError):
    """An argument is malformed or out of range."""


class StateError(InputError):
    """The input is not a pure state of qubits that can be read in just one way."""


class DatabaseError(CritdbError):
    """The database is unreachable, damaged, busy, too new or not a catalogue."""


class NotFoundError(CritdbError, LookupError):
    """The catalogue holds no such point."""


class NotBuiltError(NotFoundError):
    """There is no catalogue yet, or it does not hold that number of qubits."""


class BuildError(CritdbError):
    """A build stopped early. What it finished is kept."""


class MissingExtraError(CritdbError):
    """An optional dependency is not installed."""

    def __init__(self, purpose: str, extra: str) -> None:
        super().__init__(
            f"{purpose} needs the extra '{extra}'. "
            f"Install it from critdb's source folder: pip install '.[{extra}]' "
            f"(with a wheel or a git URL, ask for critdb[{extra}])."
        )


def text_of(value: object) -> str:
    """As `str`, but a value with an integer that Python refuses to write out is described."""
    try:
        return str(value)
    except ValueError:
        return f"a number of over {sys.get_int_max_str_digits():,} digits"


def quoted(value: object, width: int = 60) -> str:
    """A user's value as an error shows it: short, and with control characters escaped."""
    text = text_of(value)
    return repr(text if len(text) <= width else text[: width - 3] + "...")
