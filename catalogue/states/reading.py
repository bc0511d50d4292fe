"""A state from whatever a user has: text, a file, an array, or another library's object."""

import os
import re
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, StateError, quoted
from ..filters import read_choice
from ..rationals import Number, read_rational
from ..terms import Witness
from .decoration import check_dimensions
from .files import contents, read_path
from .limits import MAX_FILE_BYTES
from .local import Complexes, qubits_of
from .precision import SINGLE, tolerance_of_array
from .shapes import unit_vector

# Below this, the round-off of the classification itself would decide.
LEAST_TOLERANCE = 1e-14

_FILE_NAME = re.compile(r"[^|\n]*\.(npy|npz|mat|txt|csv|dat|tex|m|json|pkl|qu)", re.IGNORECASE)


class State(NamedTuple):
    """A unit vector with qubit 1 as the highest bit, whatever order it was given in."""

    amplitudes: Complexes
    tolerance: float
    qubit_order: str


def looks_like_file_name(text: str) -> bool:
    return len(text) < 4096 and bool(_FILE_NAME.fullmatch(text))


def read_state(
    source: Any, qubit_order: str | None = None, tolerance: Number | None = None
) -> State:
    """A `str` is always the state's own text. A file is a `pathlib.Path`, or its bytes."""
    order = qubit_order and read_choice(qubit_order, ("big", "little"), "qubit order")
    chosen = None if tolerance is None else _read_tolerance(tolerance)
    if isinstance(source, str) and looks_like_file_name(source):
        raise StateError(
            f"{quoted(source)} is a file's name, and the state itself is needed. "
            "In Python, give a file as a pathlib.Path."
        )
    if isinstance(source, os.PathLike):
        source = read_path(source)
    if isinstance(source, bytes):
        source = contents(source)
    is_little, is_operator = False, False
    if _comes_from(source, "sympy") and not hasattr(source, "shape"):
        source = str(source)
    if isinstance(source, dict):
        source = repr(source)
    if isinstance(source, str):
        from .text import read_text

        is_little = bool(re.search(r"\b(Statevector|DensityMatrix)\(", source))
        values, suggested = read_text(source)
    else:
        source, is_little, is_operator = _unwrapped(source)
        values, suggested = _read_array(source)
    used = chosen or suggested
    amplitudes = unit_vector(values, used, is_operator)
    order = order or ("little" if is_little else "big")
    if order == "little":
        amplitudes = amplitudes.reshape((2,) * qubits_of(amplitudes)).T.ravel()
    return State(amplitudes, used, order)


def _read_tolerance(tolerance: Number) -> float:
    value = read_rational(tolerance, "The tolerance")
    if not 0 <= value < 0.5:
        raise InputError(f"The tolerance must be from 0 to below 0.5, not {quoted(tolerance)}.")
    return max(float(value), LEAST_TOLERANCE)


def _comes_from(source: Any, library: str) -> bool:
    return any(kind.__module__.partition(".")[0] == library for kind in type(source).__mro__)


def _unwrapped(source: Any) -> tuple[Any, bool, bool]:
    """The numbers in an object, whether its first qubit is the lowest bit, and if it is a matrix.

    QuTiP and Qiskit are known by their objects alone, so that neither need be installed.
    """
    kinds = {kind.__name__ for kind in type(source).__mro__}
    if isinstance(source, Witness):
        return source.to_numpy(), False, False
    if "Qobj" in kinds:
        if source.type not in ("ket", "bra", "oper"):
            raise StateError(f"A Qobj of type {quoted(source.type)} is not a state. Give a ket.")
        check_dimensions(list(source.dims[source.type == "bra"]))
        _check_size(source.shape[0] * source.shape[1])
        matrix = source.full()
        return matrix.conj() if source.type == "bra" else matrix, False, source.type == "oper"
    if kinds & {"Statevector", "DensityMatrix"}:
        check_dimensions(list(source.dims()))
        return source.data, True, "DensityMatrix" in kinds
    return source, False, False


def _check_size(entries: int) -> None:
    if 16 * entries > MAX_FILE_BYTES:
        raise StateError(
            f"The array has {entries:,} entries, over the limit of {MAX_FILE_BYTES >> 4:,}."
        )


def _read_array(source: Any) -> tuple[Complexes, float]:
    try:
        array = np.asarray(source)
        _check_size(array.size)
        if array.dtype.kind not in "biufcO" or source is None:
            raise TypeError
        values = np.array(array, complex, ndmin=1, order="C")
    except StateError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise StateError(
            f"This {type(source).__name__} is not a regular array of numbers. Give amplitudes "
            "with no free symbols, a ket expression, a Qobj or a Statevector."
        ) from None
    if not np.isfinite(values).all():
        raise StateError("An amplitude is NaN or infinite. Check what made the state.")
    if not values.any():
        return values, 0.0
    if array.dtype.kind in "fc" and np.finfo(array.dtype).bits < 64:
        return values, max(SINGLE, float(np.finfo(array.dtype).eps))
    return values, tolerance_of_array(values)
