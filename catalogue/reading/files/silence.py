"""Ignoring the warnings of other libraries, in one thread alone.

`warnings.catch_warnings` replaces the filters of the whole process, and threads that overlap
restore each other's. Here one filter is added and then removed, and no other thread matches it.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

_is_silent = ContextVar("is_silent", default=False)


class _MatchesWhileSilent(type):
    def __subclasscheck__(cls, category: type) -> bool:
        return _is_silent.get()


class _SilencedWarning(Warning, metaclass=_MatchesWhileSilent):
    """Every category is a subclass of this within `silenced`, and none is elsewhere."""


_FILTER = ("ignore", None, _SilencedWarning, None, 0)


@contextmanager
def silenced() -> Iterator[None]:
    filters: Any = warnings.filters
    token = _is_silent.set(True)
    filters.insert(0, _FILTER)
    try:
        yield
    finally:
        _is_silent.reset(token)
        with suppress(ValueError):  # Another thread may have reset the filters.
            filters.remove(_FILTER)
