"""Conversion of any of critdb's values to the types of JSON."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any


def plain(value: Any) -> Any:
    """A fraction becomes text, a complex number [re, im], and a named tuple an object."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Fraction):
        return str(value)
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if hasattr(value, "dtype"):
        from .vectors import as_pairs

        return as_pairs(value) if value.dtype.kind == "c" else value.tolist()
    if isinstance(value, Mapping) or hasattr(value, "_asdict"):
        entries = value if isinstance(value, Mapping) else value._asdict()
        return {key: plain(entry) for key, entry in entries.items()}
    if isinstance(value, frozenset):
        return sorted(value)
    assert isinstance(value, Iterable), f"JSON cannot represent a {type(value).__name__}"
    return list(map(plain, value))
