"""Arrays and other libraries' objects. Those are known by name, so none need be installed."""

import re
from collections.abc import Mapping, Sequence
from math import prod
from numbers import Integral, Number
from typing import Any

import numpy as np

from ...basics.exact import TOO_LONG
from ...basics.vectors import Complexes
from ..amplitudes.columns import Table
from ..amplitudes.data import as_key, read_data
from ..core.limits import MAX_CELLS, MAX_NESTING, check_size
from ..core.record import Record, Refusal
from ..formula.causes import CIRCUIT, COUNTS
from ..formula.tokens import CONSTANTS, UNARY
from ..formula.values import Pairs, Value
from ..text.printouts import check_qobj_type

_GRAPHS = {"networkx", "rustworkx", "igraph", "graph_tool"}
# The vectors of these libraries are arrays of numbers, though not all of them tell NumPy so.
_ALGEBRA = {"sympy", "symengine", "mpmath", "flint", "sage", "_ctypes"}
_ARRAY_PROTOCOLS = ("__array__", "__array_interface__", "__array_struct__")


def kinds_of(source: Any) -> set[str]:
    """The names of an object's classes, and of the libraries that they come from."""
    classes = type(source).__mro__
    return {c.__name__ for c in classes} | {c.__module__.partition(".")[0] for c in classes}


def numeric_array(source: Any, record: Record) -> np.ndarray[Any, Any] | None:
    """The array of plain numbers in an object, or None if it has keys, columns or text."""
    kinds = kinds_of(source)
    if kinds & {"QuantumCircuit", "AbstractCircuit", "QubitCircuit", "QuantumScript", "QNode"}:
        raise Refusal(CIRCUIT)
    if kinds & {"Counter", "Counts", "ProbDistribution", "QuasiDistribution", "BitArray"}:
        raise Refusal(COUNTS)
    if kinds & _GRAPHS:
        raise Refusal(
            f"This {type(source).__name__} describes a graph, and contains no amplitudes. For a "
            "graph state, give its amplitudes or kets, as in |0+> + |1->"
        )
    if isinstance(source, Mapping) or kinds & {"Series", "DataFrame"}:
        return None
    if "Qobj" in kinds:
        check_qobj_type(source.type)
        record.claim_subsystems(list(source.dims[source.type == "bra"]))
        check_size(16 * prod(source.shape))
        record.form, record.is_operator = "a QuTiP Qobj", source.type == "oper"
        return source.full().conj() if source.type == "bra" else source.full()
    if found := kinds & {"Statevector", "DensityMatrix"}:
        record.claim_subsystems(list(source.dims()), may_be_undivided=False)
        record.form, record.qubit_order = f"a Qiskit {min(found)}", "little"
        record.is_operator = "DensityMatrix" in found
        return np.asarray(source.data)
    if "StateVectorTrialResult" in kinds:
        record.form, source = "a Cirq result", source.final_state_vector
    elif "DensityMatrixTrialResult" in kinds:
        record.form, record.is_operator, source = "a Cirq result", True, source.final_density_matrix
    elif hasattr(source, "toarray"):
        check_size(16 * prod(source.shape))
        record.form, source = "a sparse array", source.toarray()
    elif "torch" in kinds:
        source = source.detach().cpu().resolve_conj()
    if np.ma.is_masked(source):
        raise Refusal(
            "Some amplitudes are masked. Give a value for every amplitude, with 0 for a zero "
            "amplitude"
        )
    try:
        array = np.asarray(source)
    except ValueError:  # It is ragged.
        return None
    check_size(16 * array.size)
    if array.ndim == 0 and array.dtype.kind not in "biufc":
        raise TypeError
    if array.dtype.kind not in "biufc":
        return None
    _check_known(source, array.ndim)
    return array


def _check_known(source: Any, depth: int) -> None:
    """NumPy makes an array of whatever has a length and items, such as the labels of nodes."""
    if not depth or any(hasattr(source, name) for name in _ARRAY_PROTOCOLS):
        return
    if isinstance(source, Sequence):
        if depth > 1 and not isinstance(source, memoryview):
            for row in source:
                _check_known(row, depth - 1)
    elif not kinds_of(source) & _ALGEBRA:
        raise Refusal(
            f"An object of type {type(source).__name__} is not known to contain amplitudes. If it "
            "does contain them, convert it to a list or a NumPy array"
        )


def read_container(source: Any, record: Record) -> Complexes:
    """A mapping, a pandas object, or a list with more than plain numbers in it."""
    kinds = kinds_of(source)
    if not kinds & {"Series", "DataFrame"}:
        return read_data(_data(source), record, "a Python")
    check_size(16 * prod(source.shape))
    frame = source.to_frame() if "Series" in kinds else source
    heading, keys = ([str(as_key(_data(x))) for x in axis] for axis in (frame.columns, frame.index))
    columns = [map(_cell, frame.iloc[:, n].to_numpy()) for n in range(frame.shape[1])]
    rows = list(zip(keys, *columns, strict=True))
    if not rows:
        raise Refusal("The pandas table is empty. Give one row for each amplitude")
    table = Table(["", *heading], rows, lambda row, _: f"row {keys[row][:30]}", record)
    return table.read("a pandas Series" if "Series" in kinds else "a pandas DataFrame")


def _data(value: Any, depth: int = 0) -> Value:
    if isinstance(value, Mapping | list | tuple) or getattr(value, "shape", ()) != ():
        if depth > MAX_NESTING or len(value) > MAX_CELLS:
            raise Refusal(
                "The data are nested too deeply or have too many entries. Save the state as a "
                ".npy file"
            )
        if isinstance(value, Mapping):
            return Pairs((_key(key), _data(item, depth + 1)) for key, item in value.items())
        items = value if isinstance(value, list | tuple) else np.asarray(value)
        return [_data(item, depth + 1) for item in items]
    return _cell(value)


def _key(key: Any) -> Value:
    """An integer is an index, and never a bit string."""
    return complex(int(key)) if isinstance(key, Integral) else _data(key)


def _cell(value: Any) -> str:
    """A value as text, whose digits show how exact it is."""
    if value is None:
        return ""
    if not isinstance(value, str | Number) and getattr(value, "is_number", False):  # SymPy's.
        names = set(re.findall(r"[A-Za-z]\w*", re.sub(r"[0-9]e", "", written(value)).lower()))
        return str(value if names <= {*UNARY, *CONSTANTS} else complex(value))
    return written(value).strip()


def written(value: Any) -> str:
    """As `str`, which refuses an integer of some thousands of digits."""
    try:
        return str(value)
    except ValueError:
        raise Refusal(f"The state cannot be read, because {TOO_LONG}. Rescale the state") from None
