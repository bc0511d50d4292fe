"""The only names that a state's text may use."""

import cmath
from collections.abc import Callable

CONSTANTS = dict.fromkeys(("i", "j", "im", "imath", "ii"), 1j) | {
    "pi": complex(cmath.pi),
    "π": complex(cmath.pi),
    "e": complex(cmath.e),
}
UNARY: dict[str, Callable[[complex], complex]] = {
    # Adding zero clears a negative zero, which would put the root on the wrong branch.
    "sqrt": lambda z: cmath.sqrt(z + 0j),
    "exp": cmath.exp,
    "cos": cmath.cos,
    "sin": cmath.sin,
    "tan": cmath.tan,
}
BINARY: dict[str, Callable[[complex, complex], complex]] = {
    "complex": lambda real, imaginary: real + 1j * imaginary,
    "rational": lambda numerator, denominator: numerator / denominator,
}
# These only say what holds the numbers.
CONTAINERS = {"array", "tensor", "matrix", "statevector", "densitymatrix", "qobj"}
CONTAINERS |= {"complex128", "complex64", "float64", "float32", "int64", "int32"}
TENSOR_PRODUCTS = {"tensorproduct", "kron"}
FUNCTIONS = {*UNARY, *BINARY, *CONTAINERS, *TENSOR_PRODUCTS}
NOT_FINITE = {"nan", "nanj", "nani", "inf", "infj", "infi", "infinity", "infty", "indeterminate"}


def plain(name: str) -> str:
    """A name without its module, backslash or capitals."""
    return name.rpartition(".")[2].lstrip("\\").lower()


def is_known(name: str) -> bool:
    return plain(name) in {*CONSTANTS, *FUNCTIONS, *NOT_FINITE}
