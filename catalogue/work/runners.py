"""Mapping a function over chunks: in this process, on local processes, or on Dask."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from ..errors import BuildError
from ..filters import read_count

T = TypeVar("T")


class Runner:
    """Runs each chunk in this process."""

    def map(self, function: Callable[..., T], chunks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        """The results in the chunks' order. Only a few chunks are in memory at a time."""
        return (function(*chunk) for chunk in chunks)

    def for_small_work(self) -> "Runner":
        """The runner for work that is over sooner than a process starts."""
        return self

    def close(self) -> None:
        """Stop the workers, and whatever they are doing."""


class Pool(Runner):
    """A runner whose workers take futures."""

    def submit(self, function: Callable[..., Any], chunk: tuple[Any, ...]) -> Any:
        raise NotImplementedError

    def width(self) -> int:
        raise NotImplementedError

    def map(self, function: Callable[..., T], chunks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        pending: deque[Any] = deque()
        for chunk in chunks:
            pending.append(self.submit(function, chunk))
            if len(pending) > 2 * self.width():
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


class Processes(Pool):
    """Local workers, started on first use. loky, unlike `multiprocessing`, does not run the
    caller's script again in each of them."""

    def __init__(self, jobs: int | None) -> None:
        self._jobs = jobs
        self._executor: Any = None

    def for_small_work(self) -> Runner:
        return Runner()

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
                "Run the command again, with fewer --jobs if it recurs."
            ) from None

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(wait=True, kill_workers=True)


def start_workers(count: int) -> Any:
    """A pool of single-threaded processes that do not outlive this one."""
    import loky

    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    pool = loky.ProcessPoolExecutor(
        count, initializer=_follow_parent, initargs=(os.getpid(),), env=threads
    )
    try:
        with _interrupts_held():
            pool.submit(int)  # The first task starts the workers.
    except BaseException:
        pool.shutdown(wait=True, kill_workers=True)
        raise
    return pool


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Put Ctrl-C off. A child inherits that, and so shows no traceback if it is still starting."""
    if os.name != "posix":
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # Started later, it would let the signal through again.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent, and exit if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def open_runner(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Runner]:
    """Dask if a scheduler is given, else `jobs` local workers, by default one a core."""
    jobs = read_count(jobs, "The number of jobs", 1)
    if scheduler is not None:
        from .cluster import Cluster

        runner: Runner = Cluster(scheduler)
    else:
        runner = Runner() if jobs == 1 else Processes(jobs)
    try:
        yield runner
    finally:
        runner.close()
