"""Sets of small positive integers, as people write them."""

import re
from collections.abc import Iterable

from ..errors import InputError, quoted, text_of
from .arguments import listed

Range = int | str | Iterable[int | str]


def read_range(value: Range, rule: str = "L must be a number of qubits") -> tuple[int, ...]:
    """Read `4`, `3..6`, `3-6`, `3,5` or a collection of these."""
    text = ",".join(map(text_of, listed(value, "numbers")))
    numbers: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"([0-9]{1,4})(?: *(?:\.\.|[-–]) *([0-9]{1,4}))?", part.strip())
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
            raise InputError(
                f"{rule} (1 or more), an increasing range such as 3..6, or a list such as 3,5, "
                f"not {quoted(text)}."
            )
        numbers.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return tuple(sorted(numbers))


def range_text(numbers: Iterable[int]) -> str:
    """The inverse of `read_range`."""
    values = sorted(numbers)
    if len(values) > 2 and values[-1] - values[0] == len(values) - 1:
        return f"{values[0]}..{values[-1]}"
    return ",".join(map(str, values))
