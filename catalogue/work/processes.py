"""Running chunks on local processes, which never outlive the one that started them."""

import gc
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, closing, suppress
from typing import Any

from ..errors import BuildError
from .runners import Pool, Runner, T, Threads

_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # loky would take the tables that a worker keeps for ten qubits for a leak, and restart it.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "4e9",
    # glibc would return each large array to the system, and fault the next one in page by page.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
}


class Processes(Pool):
    """Local workers, started on first use. loky, unlike `multiprocessing`, does not run the
    caller's script again in each of them."""

    def __init__(self, jobs: int | None) -> None:
        self._jobs = jobs
        self._executor: Any = None

    def for_small_work(self) -> Runner:
        return Runner()

    def in_threads(self) -> AbstractContextManager[Runner]:
        return closing(Threads(self.width()))

    def width(self) -> int:
        if self._jobs is None:
            import loky

            self._jobs = int(loky.cpu_count())
        return self._jobs

    def submit(self, function: Callable[..., Any], chunk: tuple[Any, ...]) -> Any:
        if self._executor is None:
            self._executor = start_workers(self.width())
        return self._executor.submit(function, *chunk)

    def map(self, function: Callable[..., T], chunks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        from loky import BrokenProcessPool

        try:
            yield from super().map(function, chunks)
        except BrokenProcessPool:
            raise BuildError(
                "A worker process died, perhaps for lack of memory. "
                "Run the command again, with a smaller --jobs if the failure recurs."
            ) from None

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(wait=True, kill_workers=True)


def start_workers(count: int) -> Any:
    """A pool of single-threaded processes that do not outlive this one."""
    from concurrent.futures import ThreadPoolExecutor
    from multiprocessing import Pipe

    import loky

    lifeline, held = Pipe(duplex=False)
    pool = loky.ProcessPoolExecutor(
        count, initializer=_follow_parent, initargs=(os.getpid(), lifeline), env=_ENVIRONMENT
    )
    pool.lifeline = held  # It closes when this process ends, however that happens.
    try:
        # A signal's handler runs in the main thread alone, so none can leave the pool half started.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(_start, pool).result()
    except BaseException:
        pool.shutdown(wait=True, kill_workers=True)
        raise
    return pool


def _start(pool: Any) -> None:
    """This thread blocks Ctrl-C. A child inherits that, and so shows no traceback as it starts."""
    if os.name == "posix":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # Started later, it would let the signal through again.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    pool.submit(int)  # The first task starts the workers.


def _follow_parent(parent: int, lifeline: Any) -> None:
    """Leave Ctrl-C to the parent, and exit if it is killed.

    On Windows a dead parent's id stays, but its pipe closes. A fork of the parent may keep the
    pipe open, but then the id changes.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(10_000)  # The imports that follow would set off many collections.

    def watch() -> None:
        with suppress(OSError):
            while not lifeline.poll(0.2) and (os.name != "posix" or os.getppid() == parent):
                pass
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
