"""Which values of an answer its input does not establish.

There is one rule. An inexact input can show that a quantity is not zero, but never that it is zero.
So it establishes a *generic* value, which all nearby states share: the class of GHZ, genuine
entanglement, or the largest orbit dimension. Every other value rests on some quantity that
vanishes, and is undetermined whenever there is a `Doubt` about the zeros of the input.
"""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple


class Doubt(NamedTuple):
    """Why the zeros of an analysis cannot be trusted. If it `is_total`, nothing else can either."""

    reason: str
    is_total: bool = False


class Basis(Enum):
    """What a value rests on."""

    GENERIC = auto()
    A_ZERO = auto()
    # The computation did not settle the value.
    NOTHING = auto()

    @classmethod
    def of(cls, *, is_generic: bool, is_found: bool = True) -> "Basis":
        return cls.NOTHING if not is_found else cls.GENERIC if is_generic else cls.A_ZERO


def undetermined(bases: Mapping[str, Basis], doubt: Doubt | None) -> frozenset[str]:
    """The keys whose values are not established."""
    if doubt is None:
        trusted = {Basis.GENERIC, Basis.A_ZERO}
    else:
        trusted = set() if doubt.is_total else {Basis.GENERIC}
    return frozenset(key for key, basis in bases.items() if basis not in trusted)


def reason_for(keys: frozenset[str], doubt: Doubt | None) -> str | None:
    """The sentence that explains these undetermined keys. A total doubt is a warning instead."""
    return doubt.reason if keys and doubt and not doubt.is_total else None
