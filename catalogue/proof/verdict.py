"""What a verification found."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..basics.compatibility import public

MAX_LISTED = 1000


@public
class Fault(NamedTuple):
    """`row` is a point's label and id, or else the table and key of some other row."""

    row: str
    problem: str


@public
@dataclass
class Verdict:
    """The outcome for one L. `completeness` says how missed points were sought, if they were."""

    L: int
    rows: int = 0
    completeness: str | None = None
    fault_count: int = 0
    faults: list[Fault] = field(default_factory=list)
    # Those that were held against the published counts of threshold functions.
    threshold_points: int | None = None

    @property
    def ok(self) -> bool:
        """Whether no fault was found."""
        return not self.fault_count

    def _asdict(self) -> dict[str, object]:
        keys = ("L", "ok", "rows", "fault_count", "completeness")
        return {key: getattr(self, key) for key in keys}

    def add(self, row: str, problem: str) -> None:
        """Count a fault, and list it unless the list is already long."""
        self.fault_count += 1
        if len(self.faults) < MAX_LISTED:
            self.faults.append(Fault(row, problem))
