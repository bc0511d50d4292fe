"""critdb count"""

import gc
import json
from typing import Annotated

from typer import Option

from critdb.basics.rationals import short_text

from . import options, state_options
from .answers import read_format
from .progress_bar import showing_progress
from .streams import reader_may_leave
from .terminal import print_facts, say


def count(
    L: Annotated[
        int, Option("--L", "--l", "-L", metavar="N", help="The number of qubits, up to 11.")
    ],
    max_entropy: Annotated[
        str | None, Option(metavar="E", help="Count only the points up to this entropy.")
    ] = None,
    method: Annotated[
        str | None,
        Option(
            "--method",
            metavar="METHOD",
            help="solver (the default), or tree, which is slower but needs no disk.",
        ),
    ] = None,
    sample: Annotated[
        int | None,
        Option(metavar="K", help="Estimate, from about K nodes on each level of the tree."),
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The seed of the sample.")] = 0,
    confirm: Annotated[
        bool, Option("--confirm", help="Start a long exact count for 10 qubits or more.")
    ] = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    work_dir: options.WorkDir = None,
    format: state_options.Format = "text",
) -> None:
    """Count the points of one L, or estimate their number. No database is used.

    From L = 9 on, the same command resumes an interrupted count.

    Example: critdb count --L 7
    """
    import critdb

    as_json = read_format(format) == "json"
    gc.enable()
    with showing_progress() as report:
        found = critdb.count(
            L,
            max_entropy=max_entropy,
            method=method,
            sample=sample,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            confirm=confirm,
            work_dir=work_dir,
            progress=report,
            notify=say,
        )

    def text(value: int, interval: tuple[int, int] | None) -> str:
        if interval is None:
            return f"{value:,}, exactly"
        return f"about {value:,}; the 95% interval is {interval[0]:,} to {interval[1]:,}"

    with reader_may_leave():
        if as_json:
            print(json.dumps(found.to_dict()))
        else:
            facts = {"L": str(L)}
            if found.max_entropy is not None:
                facts["entropy"] = f"at most {short_text(found.max_entropy)}"
            facts["points"] = text(found.points, found.interval)
            facts["threshold points"] = text(found.threshold_points, found.threshold_interval)
            facts["method"] = found.method
            for rank, points in (found.ranks or {}).items():
                facts[f"with a face of rank {rank}"] = f"{points:,}"
            print_facts(facts.items())
