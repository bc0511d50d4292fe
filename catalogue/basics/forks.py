"""Locks that a child process does not wait on for ever.

A fork copies each lock as it is, but not the other threads, which alone could release it.
"""

import os
import sys
from collections.abc import Callable
from functools import cached_property
from threading import RLock

_PACKAGE = __name__.partition(".")[0]


def after_fork(renew: Callable[[], None]) -> None:
    """Have this called in each child process, on the systems that can fork."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=renew)


def _renew_properties() -> None:
    """Before Python 3.12, a `cached_property` has one lock for all the instances of its class."""
    modules = [x for name, x in list(sys.modules.items()) if name.partition(".")[0] == _PACKAGE]
    classes = [x for module in modules for x in vars(module).values() if isinstance(x, type)]
    for member in (member for owner in classes for member in vars(owner).values()):
        if isinstance(member, cached_property) and hasattr(member, "lock"):
            member.lock = RLock()


after_fork(_renew_properties)
