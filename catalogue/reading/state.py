"""A state from whatever a user has, with an account of how it was read."""

import os
import re
from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from functools import partial
from math import hypot, prod
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from ..basics.arguments import read_choice, read_count
from ..basics.evaluation import doubles_of
from ..basics.exact import Exact, Formula, PastLimitError, formula_of, time_limit
from ..basics.rationals import Number, read_rational
from ..basics.vectors import Complexes, qubits_of
from ..errors import InputError, StateError, quoted, text_of
from ..points.point import Point
from ..points.terms import Witness
from .account import ReadAs, doubts_about, leading_kets
from .amplitudes.precision import DOUBLE, SINGLE, hidden_in_zeros, tolerance_of, tolerance_of_array
from .amplitudes.shapes import ZERO_VECTOR, exact_pure_part, unit_vector, vector_or_matrix
from .core.record import Record, Refusal
from .files.binary import NamesakeFile, contents, read_path
from .files.objects import kinds_of, numeric_array, read_container, written
from .files.workbook import Sheets
from .formula.causes import NOT_A_NUMBER
from .text.page import read_text

# Below this, the round-off of the classification itself would decide.
LEAST_TOLERANCE = 1e-14
# The most characters in a number that was typed.
_TYPED = 10

Reader = Callable[[Record], Complexes]

_AS_EXACT = np.frompyfunc(Exact.whole, 1, 1)
_FILE_NAME = re.compile(
    r"[^|\n]*\.(npy|npz|mat|txt|[ct]sv|dat|tex|m|json|pkl|qu|xlsx?|ods|qasm)", re.IGNORECASE
)


class State(NamedTuple):
    """A unit vector with qubit 1 as the highest bit, whatever order it was given in.

    It `is_whole` if all its literals are integers, and so cannot have been rounded. If it also
    has no decimal point and no float, `exact` reads it again to give its formulas by ket.
    It `has_tiny_term` if the tolerance for round-off swallows a part that is no round-off.
    """

    amplitudes: Complexes
    tolerance: float
    is_whole: bool
    exact: Callable[[], dict[int, Formula]] | None
    has_tiny_term: bool
    read_as: ReadAs
    warnings: tuple[str, ...]


def looks_like_file_name(text: str) -> bool:
    return len(text) < 4096 and bool(_FILE_NAME.fullmatch(text))


class Values(NamedTuple):
    """An array at the scale that it was given in. If it is exact, it can be read `again`."""

    values: Complexes
    tolerance: float
    is_whole: bool
    record: Record
    again: Reader | None = None


def read_state(
    source: Any,
    qubit_order: str | None = None,
    tolerance: Number | None = None,
    select: str | None = None,
    qubits: int | None = None,
) -> State:
    """A `str` is always the state's own text. A file is a `pathlib.Path`, or its bytes."""
    values, error, is_whole, record, again = read_values(source, tolerance, select, qubits)
    amplitudes, read_as = ordered(unit_vector(values, error, record), qubit_order, record)
    exact = again and partial(_formulas, again, values.shape, read_as)
    is_tiny = error <= DOUBLE and values.ndim == 1 and _has_tiny_term(amplitudes, record, error)
    return State(amplitudes, error, is_whole, exact, is_tiny, read_as, tuple(record.warnings))


def read_values(
    source: Any, tolerance: Number | None, select: str | None, qubits: int | None
) -> Values:
    """A vector or a square matrix."""
    chosen = _read_tolerance(tolerance)
    record = Record(select=text_of(select or ""), qubits=read_count(qubits, "--qubits", 1) or 0)
    try:
        with np.errstate(all="ignore"):  # What overflows is refused once it is all read.
            found = _read(source, record)
    except RecursionError:
        raise StateError(
            "The data are nested too deeply. Give the state as a flat list of amplitudes."
        ) from None
    record = found.record
    if record.select:
        raise StateError(f"The input has no part named {quoted(record.select)}. Omit --select.")
    values = vector_or_matrix(found.values, min(record.qubits, 99), record)
    if values.shape == (found.values.size,):
        record.warnings += doubts_about(found.values, record)
    if chosen is None:
        return found._replace(values=values)
    return Values(values, chosen, found.is_whole and chosen <= DOUBLE, record)


def ordered(
    vector: Complexes, qubit_order: str | None, record: Record, smallest: float = 0
) -> tuple[Complexes, ReadAs]:
    order = read_choice(qubit_order or record.qubit_order, ("big", "little"), "qubit order")
    L = qubits_of(vector)
    if order == "little":
        vector = vector.reshape((2,) * L).T.ravel()
    notes = tuple(dict.fromkeys(record.assumed)), tuple(record.skipped)
    return vector, ReadAs(record.form, L, order, leading_kets(vector, smallest), *notes)


def _has_tiny_term(amplitudes: Complexes, record: Record, tolerance: float) -> bool:
    """A printed double may be round-off at any size, but a short literal was typed."""
    if any(len(literal) > _TYPED for literal in record.literals):
        return False
    tiny = np.abs(amplitudes[(amplitudes != 0) & (np.abs(amplitudes) <= tolerance)])
    if not record.literals:  # An array: round-off would be in many places, and of many sizes.
        return bool(0 < len(np.unique(tiny)) < 3 and tiny.min() > 5e-15)
    is_typed_tiny = any(0 < abs(float(literal)) <= tolerance for literal in record.literals)
    # What cos(π/2) leaves is the only round-off that a formula has.
    return bool(((tiny > 1e-15) | (tiny < 1e-18)).any()) or (is_typed_tiny and record.has_kets)


def _read_tolerance(tolerance: Number | None) -> float | None:
    if tolerance is None:
        return None
    value = read_rational(tolerance, "The tolerance")
    if not 0 <= value < 0.5:
        raise InputError(
            f"The tolerance must be at least 0 and less than 0.5, not {quoted(tolerance)}."
        )
    return max(float(value), LEAST_TOLERANCE)


def _formulas(read: Reader, shape: tuple[int, ...], read_as: ReadAs) -> dict[int, Formula]:
    """The first reading has checked everything, and found a vector or a matrix of this shape."""
    with time_limit(), np.errstate(all="ignore"):
        try:
            values = np.array(read(Record(Exact.whole, Exact.known)), object).squeeze()
        except (StateError, OverflowError):
            raise PastLimitError("it can be read only in double precision") from None
        if values.size > prod(shape):
            are_pairs = values.shape[-1] == 2 or values.ndim == 1
            real, imaginary = values.reshape(-1, 2).T if are_pairs else values.reshape(2, -1)
            values = real + 1j * imaginary
        values = values.reshape(shape)
        vector = values if values.ndim == 1 else exact_pure_part(values)
        if read_as.qubit_order == "little":
            vector = vector.reshape((2,) * read_as.L).T.ravel()
        formulas = {ket: formula_of(x) for ket, x in enumerate(vector) if x or type(x) is Exact}
    if all(formula.is_zero for formula in formulas.values()):  # The values were only round-off.
        raise StateError(ZERO_VECTOR)
    return formulas


def _read(source: Any, record: Record) -> Values:
    """An array of any shape, with the tolerance that its digits suggest."""
    if isinstance(source, str) and looks_like_file_name(source):
        raise Refusal(
            f"{quoted(source)} looks like the name of a file, but the state itself is needed "
            "here. In Python, give a file as a pathlib.Path"
        )
    if isinstance(source, NamesakeFile):
        return _read_namesake(source, record)
    if isinstance(source, os.PathLike):
        source = read_path(source)
    if isinstance(source, bytes | bytearray):
        source = contents(bytes(source), record)
    if isinstance(source, Point | Witness):
        record.form = "a critical state of the catalogue"
        source = str(source.witness if isinstance(source, Point) else source)
    if isinstance(source, str) or ("sympy" in kinds_of(source) and not hasattr(source, "shape")):
        return _read_with_digits(partial(read_text, written(source)), record)
    if isinstance(source, Sheets):
        return _read_with_digits(source.read, record)
    try:
        if (array := numeric_array(source, record)) is None:
            return _read_with_digits(partial(read_container, source), record)
    except StateError:
        raise
    except Exception:  # An object that nobody foresaw can fail in any way.
        raise Refusal(
            f"This {type(source).__name__} is not a regular array of numbers. Give amplitudes "
            "with no free symbols, a ket expression, a dictionary, a Qobj or a Statevector"
        ) from None
    record.form = record.form or "an array"
    values = _finite(np.array(array, complex, ndmin=1, order="C"), record)
    # NumPy makes floats of some lists of large integers.
    entries = np.array(source, object) if isinstance(source, list | tuple) else array
    if entries.dtype.kind in "biuO" and all(isinstance(x, Integral) for x in entries.flat):
        return Values(values, DOUBLE, True, record, lambda _: _AS_EXACT(entries))
    if array.dtype.kind in "fc" and np.finfo(array.dtype).bits < 64:
        return Values(values, max(SINGLE, float(np.finfo(array.dtype).eps)), False, record)
    return Values(values, tolerance_of_array(values), not (values.view(float) % 1).any(), record)


def _read_namesake(file: NamesakeFile, record: Record) -> Values:
    """Whether or not the file can be read, the user learns that it was preferred to the name."""
    record.warn(file.remark)
    try:
        return _read(read_path(file), record)
    except StateError as error:
        raise StateError(f"{file.remark} {error}") from None


def _read_with_digits(reader: Reader, record: Record) -> Values:
    select, unread = record.select, deepcopy(record)

    def read(again: Record) -> Complexes:
        return reader(
            replace(again, select=select, qubits=unread.qubits, name_sizes=record.name_sizes)
        )

    def exactly() -> Values | None:
        if not _has_only_integers(record) or not (found := _read_exactly(reader, unread)):
            return None
        record.name_sizes = found.record.name_sizes
        return found._replace(again=read)

    try:
        values = _finite(reader(record), record)
    except StateError:
        if record.has_failed_in_doubles and (found := exactly()):
            return found
        raise
    if not values.any() and (found := exactly()):
        return found
    decimals = [text for text in record.literals if not float(text).is_integer()]
    hidden = hidden_in_zeros(values, record.literals)
    if not decimals or not values.any():
        again = read if _has_only_integers(record) else None
        return Values(values, max(DOUBLE, hidden), not hidden, record, again)
    tolerance = tolerance_of(values, decimals, lambda number: read(Record(number)), record.has_kets)
    return Values(values, min(0.25, hypot(tolerance, hidden)), False, record)


def _has_only_integers(record: Record) -> bool:
    return all(literal.lstrip("+-").isdecimal() for literal in record.literals)


def _read_exactly(reader: Reader, unread: Record) -> Values | None:
    """A state for which double precision fails, rounded only at the end. None if inexact."""
    record = replace(unread, read=Exact.whole, known=Exact.known)
    try:
        with time_limit():
            numbers = np.array(reader(record), object)
            values = doubles_of([formula_of(number) for number in numbers.flat])
    except PastLimitError as error:
        raise Refusal(
            "The state overflows or vanishes in double precision, and it cannot be read exactly "
            f"because {error}. Rescale or simplify the state"
        ) from None
    except (ArithmeticError, ValueError) as error:
        if isinstance(error, StateError) and _has_only_integers(record):
            raise
        return None
    return Values(values.reshape(numbers.shape), DOUBLE, True, record)


def _finite(values: Complexes, record: Record) -> Complexes:
    if not np.isfinite(values).all():
        record.has_failed_in_doubles = True
        raise Refusal(
            f"{NOT_A_NUMBER}, or rescale it if a number is too large for double precision"
        )
    return values
