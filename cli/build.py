"""critdb build"""

import time
from typing import Annotated

from typer import Option

from critdb.basics.progress import FINISHED, PLANNED, Progress

from .options import Db, Jobs, Scheduler, WorkDir, opened
from .progress_bar import showing_progress
from .terminal import plural, say

# Rounded up from benchmarks/, for each L that takes long enough to warn of.
_COSTS = {9: "one or two minutes on two cores, 1 GB of memory and 1.3 GB of disk"}


def build(
    max_L: Annotated[
        int, Option("--max-L", "--max-l", metavar="N", help="The most qubits to hold.")
    ],
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    work_dir: WorkDir = None,
    db: Db = None,
) -> None:
    """Create or upgrade the database, and add each L that it lacks.

    If it is interrupted, the same command resumes it.

    Example: critdb build --max-L 6
    """
    started = time.monotonic()
    with opened(db) as catalogue, showing_progress() as show:

        def report(step: Progress) -> None:
            if step.stage == FINISHED:
                say(f"L = {step.L}: {plural(step.total, 'point')}")
            elif step.stage != PLANNED:
                show(step)
            elif step.L in _COSTS:
                say(f"L = {step.L} will take {_COSTS[step.L]}. It resumes if interrupted.")

        try:
            added = catalogue.build(
                max_L,
                jobs=jobs,
                scheduler=scheduler,
                work_dir=work_dir,
                progress=report,
                notify=say,
            )
        except KeyboardInterrupt:
            say("Interrupted. Finished work is kept, and the same command resumes from it.")
            raise
    if added:
        say(f"Built {catalogue.location} up to L = {max_L} in {time.monotonic() - started:.1f} s.")
    else:
        say(f"{catalogue.location} already holds every L up to {max_L}.")
