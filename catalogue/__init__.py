"""critdb: every critical point of the linear entropy for L qubits, exactly.

Only the names in `__all__` are public. The heavy ones load on first use.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from .basics.compatibility import FormerModules, public
from .errors import CritdbError, DatabaseError, InputError, NotBuiltError, NotFoundError, StateError
from .points.point import Point
from .version import __version__

if TYPE_CHECKING:
    from .enumeration.counting import count
    from .enumeration.solve import solve
    from .equivalence.comparison import compare
    from .facade import Catalogue
    from .measured.exclusion import exclude
    from .measured.nearness import nearest
    from .states.classification import classify
    from .states.distillation import distill

__all__ = [
    "Catalogue",
    "CritdbError",
    "DatabaseError",
    "InputError",
    "NotBuiltError",
    "NotFoundError",
    "Point",
    "StateError",
    "__version__",
    "classify",
    "compare",
    "count",
    "distill",
    "exclude",
    "nearest",
    "solve",
]

# Where each name is defined. Those beyond `__all__` are the classes that results are made of, which
# pickles find here.
_HOMES = {
    name: module
    for module, names in {
        "basics.display": "Rows",
        "basics.progress": "Progress silent",
        "enumeration.counting": "count Count",
        "enumeration.solve": "solve",
        "equivalence.comparison": "compare Comparison",
        "facade": "Catalogue Scope",
        "lookup.on_demand": "Borders OnDemand",
        "measured.exclusion": "exclude Exclusion FurtherViolation Violation",
        "measured.margins": "NearClass Nearness",
        "measured.nearness": "nearest",
        "measured.spectra": "Spectra",
        "points.inequalities": "Inequality Polytope",
        "points.point": "ComputedPoint Totals",
        "points.results": "PointList",
        "points.terms": "Term Vertex Witness",
        "proof.verdict": "Fault Verdict",
        "reading.account": "ReadAs",
        "states.classification": "classify Classification Evidence",
        "states.distillation": "distill Distillation",
        "states.certificate": "Certificate",
        "store.location": "Location",
    }.items()
    for name in names.split()
}

sys.meta_path.append(FormerModules())
for _error in (CritdbError, DatabaseError, InputError, NotBuiltError, NotFoundError, StateError):
    public(_error)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
