"""What a verification found."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..basics.compatibility import public

MAX_LISTED = 1000


@public
class Fault(NamedTuple):
    """An error found in the database, which `problem` describes.

    `row` is the label and id of a point, or else the table and key of some other row.
    """

    row: str
    problem: str


@public
@dataclass
class Verdict:
    """The result of verifying the points of one L.

    `rows` is the number of rows that were read. `completeness` describes the search for missing
    points, and is None if no search was made. `faults` lists up to 1,000 of the `fault_count`
    errors. `threshold_points` is the number of points β for which exactly half of the vertices
    v = (±1/2, …, ±1/2) satisfy v·β ≥ |β|², if that number was compared with the published one.
    `polytope_vertices` is the total number of vertices of the entanglement polytopes, if they were
    checked.
    """

    L: int
    rows: int = 0
    completeness: str | None = None
    fault_count: int = 0
    faults: list[Fault] = field(default_factory=list)
    threshold_points: int | None = None
    polytope_vertices: int | None = field(default=None, compare=False)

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
