"""critdb: every critical point of the linear entropy for L qubits, exactly.

Only the names in `__all__` are public. The heavy ones load on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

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

_LAZY = {
    "Catalogue": ".facade",
    "classify": ".states.classification",
    "compare": ".equivalence.comparison",
    "count": ".enumeration.counting",
    "distill": ".states.distillation",
    "exclude": ".measured.exclusion",
    "nearest": ".measured.nearness",
    "solve": ".enumeration.solve",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
