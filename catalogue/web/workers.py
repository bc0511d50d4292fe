"""Where a request's work runs. Light work gets a thread. Whatever a visitor can make heavy goes to
a worker process, which can be stopped when its time runs out.

A job is a function of the catalogue and some arguments, which must all be able to be pickled.
The workers keep the usual priority, since at a lower one other programs could starve them. Their
small number is what leaves time for the pages.
"""

import asyncio
from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import HTTPException
from loky import BrokenProcessPool

from ..facade import Catalogue
from ..store.location import Location
from ..work.processes import start_workers
from . import quotas

T = TypeVar("T")

# Threads take turns at the interpreter, so more of them only make every request slow. Two let
# quick requests pass a slow one. Downloads run on other threads, and never use these up.
_PAGE_THREADS = 2


class Workers:
    """A few slots, each with a worker that is started on first use and replaced if it overruns."""

    def __init__(self, location: Location) -> None:
        self._location, self._catalogue = location, Catalogue(location)
        self._threads = CapacityLimiter(_PAGE_THREADS)
        self._workers: list[Any] = [None] * quotas.CLASSIFY_SLOTS
        self._free: asyncio.LifoQueue[int] = asyncio.LifoQueue()
        for slot in range(quotas.CLASSIFY_SLOTS):
            self._free.put_nowait(slot)

    async def run(self, job: Callable[..., T], *arguments: Any, is_heavy: bool = False) -> T:
        if not is_heavy:
            work = partial(job, self._catalogue, *arguments)
            return await to_thread.run_sync(work, limiter=self._threads)
        try:
            slot = await asyncio.wait_for(self._free.get(), quotas.QUEUE_SECONDS)
        except TimeoutError:
            raise HTTPException(429, "The server is busy. Try again in a moment.") from None
        try:
            try:
                return await self._run(slot, job, arguments)
            except BrokenProcessPool:  # The worker may have died long ago, while it was idle.
                self._stop(slot)
                return await self._run(slot, job, arguments)
        except BrokenProcessPool:
            self._stop(slot)
            raise HTTPException(
                503, "The computation crashed, perhaps for lack of memory. Try a smaller state."
            ) from None
        except TimeoutError:
            self._stop(slot)
            raise HTTPException(
                422,
                f"The computation did not finish within {quotas.CLASSIFY_SECONDS} seconds. "
                "There is no such limit if you run critdb on your own computer.",
            ) from None
        finally:
            self._free.put_nowait(slot)

    async def run_on_point(self, job: Callable[..., T], text: str, *arguments: Any) -> T:
        """Only the label of a built L is looked up. Any other text may have to be computed."""
        found = await self.run(_if_stored, job, text, arguments)
        return await self.run(job, text, *arguments, is_heavy=True) if found is None else found

    async def _run(self, slot: int, job: Callable[..., T], arguments: tuple[Any, ...]) -> T:
        if self._workers[slot] is None:
            self._workers[slot] = start_workers(1)
        future = self._workers[slot].submit(_work, self._location, job, arguments)
        waiting = asyncio.wrap_future(future)
        # An abandoned task ends in an error once its worker is killed, which is no news.
        waiting.add_done_callback(lambda done: done.cancelled() or done.exception())
        return await asyncio.wait_for(asyncio.shield(waiting), quotas.CLASSIFY_SECONDS)

    def _stop(self, slot: int) -> None:
        worker, self._workers[slot] = self._workers[slot], None
        if worker is not None:
            worker.shutdown(wait=False, kill_workers=True)

    def close(self) -> None:
        for slot in range(len(self._workers)):
            self._stop(slot)
        self._catalogue.close()


def _if_stored(
    catalogue: Catalogue, job: Callable[..., T], text: str, arguments: tuple[Any, ...]
) -> T | None:
    is_stored = text.partition(".")[0] in {f"L{L}" for L in catalogue.built()}
    return job(catalogue, text, *arguments) if is_stored else None


@cache
def _catalogue(location: Location) -> Catalogue:
    return Catalogue(location)


def _work(location: Location, job: Callable[..., T], arguments: tuple[Any, ...]) -> T:
    return job(_catalogue(location), *arguments)


def workers_of(request: Any) -> Workers:
    return request.app.state.workers
