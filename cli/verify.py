"""critdb verify"""

from typing import TYPE_CHECKING, Annotated

from typer import Option

from critdb.errors import CritdbError

from .options import Db, Jobs, Qubits, opened
from .progress_bar import showing_progress
from .streams import reader_may_leave
from .terminal import plural, say

if TYPE_CHECKING:
    from critdb.proof.verdict import Verdict


def verify(
    L: Qubits = None,
    complete: Annotated[
        bool,
        Option(
            "--complete",
            help="Also look for missed points: by the published counts of threshold functions, "
            "a second enumeration up to L = 8, and random probes for L = 9. The extra `fast` cuts "
            "L = 8 from minutes to seconds.",
        ),
    ] = False,
    exhaustive: Annotated[
        bool,
        Option(
            "--exhaustive", help="As --complete, but enumerate L = 9 again too (the extra `fast`)."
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
            L or None,
            complete=complete,
            exhaustive=exhaustive,
            probes=probes,
            seed=seed,
            jobs=jobs,
            progress=report,
            notify=say,
        )
    is_sound = all(verdict.ok for verdict in verdicts)
    with reader_may_leave():
        for verdict in verdicts:
            _print(verdict)
        if is_sound:
            more = (
                "" if complete or exhaustive else " Add --complete to look for missed points too."
            )
            print(f"No faults.{more}")
    if not is_sound:
        raise CritdbError("The catalogue has faults. Do not cite it; build into a new database.")


def _print(verdict: "Verdict") -> None:
    outcome = "proved" if verdict.ok else f"read, {plural(verdict.fault_count, 'fault')}"
    search = f"; completeness checked by {verdict.completeness}" if verdict.completeness else ""
    print(f"L = {verdict.L}: {plural(verdict.rows, 'row')} {outcome}{search}")
    if verdict.ok and verdict.threshold_points:
        print(f"  {plural(verdict.threshold_points, 'threshold point')}, as published")
    for row, problem in verdict.faults:
        print(f"  {row}: {problem}")
    if verdict.fault_count > len(verdict.faults):
        print(f"  and {verdict.fault_count - len(verdict.faults):,} more")
