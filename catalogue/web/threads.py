"""Running a route's blocking work off the event loop."""

from collections.abc import Awaitable, Callable
from functools import partial, wraps
from typing import Any, TypeVar

from anyio import to_thread

T = TypeVar("T")

# Threads take turns at the interpreter, so more of them only make every request slow. Two let
# quick requests pass a slow one. Downloads run on other threads, and never use these up.
PAGE_THREADS = 2


def in_thread(route: Callable[..., T]) -> Callable[..., Awaitable[T]]:
    @wraps(route)
    async def run(**arguments: Any) -> T:
        limiter = arguments["request"].app.state.page_threads
        return await to_thread.run_sync(partial(route, **arguments), limiter=limiter)

    return run
