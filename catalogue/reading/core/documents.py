"""A part of a file that is listed at first, and decoded only if it is needed."""

from abc import ABC, abstractmethod
from typing import Any


class Stored(ABC):
    @abstractmethod
    def value(self) -> Any:
        """The decoded part. The parts within it may again be stored."""

    @abstractmethod
    def is_many(self) -> bool:
        """Whether it may contain several numbers or labels, so that leaving it out matters."""

    @abstractmethod
    def has_array(self) -> bool:
        """Whether it contains an array of numbers, and not just text, scalars or objects."""

    def contains(self, name: str) -> bool:
        """Whether a part within it has this name, which is given in lower case."""
        return False


def decoded(part: Any) -> Any:
    return part.value() if isinstance(part, Stored) else part
