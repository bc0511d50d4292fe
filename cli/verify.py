"""critdb verify"""

from typing import Annotated

from typer import Option

from critdb.errors import CritdbError

from .options import Db, Jobs, Qubits, opened
from .progress import showing_progress
from .terminal import plural


def verify(
    L: Qubits = None,
    complete: Annotated[
        bool,
        Option(
            "--complete",
            help="Also look for missed points: by a second enumeration up to L = 8, and by "
            "random probes for L = 9.",
        ),
    ] = False,
    probes: Annotated[
        int | None, Option(metavar="N", help="How many random probes. Default: 100000.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The seed of the probes.")] = 0,
    jobs: Jobs = None,
    db: Db = None,
) -> None:
    """Prove every stored row again in exact arithmetic. Exit 1 on any fault.

    Example: critdb verify --complete
    """
    with opened(db) as catalogue, showing_progress() as report:
        verdicts = catalogue.verify(
            L or None, complete=complete, probes=probes, seed=seed, jobs=jobs, progress=report
        )
    for verdict in verdicts:
        outcome = "proved" if verdict.ok else f"read, {plural(verdict.fault_count, 'fault')}"
        search = f"; completeness checked by {verdict.completeness}" if verdict.completeness else ""
        print(f"L = {verdict.L}: {plural(verdict.rows, 'row')} {outcome}{search}")
        for row, problem in verdict.faults:
            print(f"  {row}: {problem}")
        if verdict.fault_count > len(verdict.faults):
            print(f"  and {verdict.fault_count - len(verdict.faults):,} more")
    if not all(verdict.ok for verdict in verdicts):
        raise CritdbError("The catalogue has faults. Do not cite it; build into a new database.")
    print("No faults." if complete else "No faults. Add --complete to look for missed points too.")
