"""Progress on standard error: a live bar on a terminal, and occasional lines in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from critdb.basics.progress import Progress, Report

from .terminal import say

_LOG_SECONDS = 10


@contextmanager
def showing_progress() -> Iterator[Report]:
    if not sys.stderr.isatty():
        yield _log_lines()
        return
    from rich import progress as rich
    from rich.console import Console

    columns = ("{task.description}", rich.BarColumn(), rich.TaskProgressColumn())
    bar = rich.Progress(
        *columns,
        rich.TimeElapsedColumn(),
        console=Console(stderr=True, soft_wrap=True, highlight=False),
        transient=True,
        redirect_stdout=False,
    )
    with bar:
        task = bar.add_task("starting", total=None)

        def report(step: Progress) -> None:
            text = f"L = {step.L}, {step.stage}"
            # A bar that reaches its total would stop the clock.
            bar.update(task, description=text, completed=step.done, total=step.total + 1e-9)

        yield report


def _log_lines() -> Report:
    last = time.monotonic()

    def report(step: Progress) -> None:
        nonlocal last
        if time.monotonic() > last + _LOG_SECONDS:
            last = time.monotonic()
            say(f"L = {step.L}, {step.stage}: {step.done:,} of {step.total:,}")

    return report
