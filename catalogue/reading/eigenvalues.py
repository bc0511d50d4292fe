"""From text, a file or an object to the eigenvalues of each qubit, as exact fractions.

The rules are those for a state. Whatever contains numbers is used, checked or named, and what can
be read in two ways is refused.
"""

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import Any

import numpy as np

from ..errors import InputError, StateError, quoted, text_of
from .core.limits import MAX_NESTING
from .core.record import Record
from .files.binary import read_path
from .formula.values import Pairs
from .spectra.files import file_contents
from .spectra.headings import LABEL, OTHER, VALUE, names_one_qubit, role_in_spectra
from .spectra.measurements import bits_named_in, is_word
from .spectra.qubits import EXAMPLE, Qubits, in_order, integer_in, with_bars
from .spectra.tables import Grid, one_column_of_bars, read_grid, read_table, warn_unused
from .spectra.text import parse_text
from .tables.headings import spelled

_MOST_ENTRIES = 10_000
_COUNTS_QUBITS = ("qubits", "l", "n", "n qubits", "nqubits", "num qubits", "number of qubits")
_SPLIT_FRAME = ["columns", "index", "data"]


def read_eigenvalues(given: Any, record: Record) -> Qubits:
    """`record` gains what was assumed, what was left out, and any warning."""
    try:
        if isinstance(given, os.PathLike):
            given = read_path(given)
        if isinstance(given, bytes):
            given = file_contents(given, record)
        if not isinstance(given, str):
            return _read(_plain(given, count()), record)
        qubits = _read(_plain(parse_text(given, record), count()), record)
    except StateError as error:
        raise InputError(str(error)) from None
    bits = bits_named_in(given)
    return [[entry._replace(bits=bits or entry.bits) for entry in qubit] for qubit in qubits]


def _plain(given: Any, entries: Iterator[int], depth: int = 0) -> Any:
    """Lists and `Pairs` of cells. Each number keeps its type, which shows its precision."""
    if next(entries) > _MOST_ENTRIES:
        raise InputError(
            f"The input has more than {_MOST_ENTRIES:,} entries, which is too many for a list of "
            f"eigenvalues. {EXAMPLE}"
        )
    if depth > MAX_NESTING:
        raise InputError(f"The lists are nested more than {MAX_NESTING} levels deep. {EXAMPLE}")
    if isinstance(given, Grid | str | np.generic):
        return given
    if hasattr(given, "to_numpy") and hasattr(given, "axes"):
        return _of_pandas(given)
    if np.ma.is_masked(given):
        raise InputError(
            "An entry is masked, so an eigenvalue is missing. Give a value for every entry."
        )
    if hasattr(given, "__array__"):
        array = np.asarray(given)
        if array.size > _MOST_ENTRIES:
            raise InputError(
                f"An array has {array.size:,} entries, which is too many for a list of "
                f"eigenvalues. {EXAMPLE}"
            )
        fields = array.dtype.names
        if not fields and not array.ndim:
            return array[()]
        given = {name: array[name] for name in fields} if fields else list(array)
    if isinstance(given, Mapping | Pairs):
        pairs = given.items() if isinstance(given, Mapping) else given
        return Pairs((text_of(key), _plain(value, entries, depth + 1)) for key, value in pairs)
    return [_plain(x, entries, depth + 1) for x in given] if isinstance(given, Iterable) else given


def _of_pandas(given: Any) -> Grid:
    """A Series or a DataFrame, as the table that it would save."""
    columns = [*given.items()] if given.ndim == 2 else [("eigenvalue", given)]
    heading = [text_of(given.index.name or ""), *(text_of(name) for name, _ in columns)]
    cells = [list(map(text_of, given.index)), *(column.to_numpy() for _, column in columns)]
    return Grid(list(map(list, zip(*cells, strict=True))), heading)


def _read(data: Any, record: Record) -> Qubits:
    if isinstance(data, Grid):
        if data.heading is None:
            return read_grid(data.rows, record, is_saved=True)
        return read_table(data.heading, data.rows, record)
    if isinstance(data, Pairs):
        return _read_pairs(data, record)
    if not isinstance(data, list):
        return read_grid([[data]], record)
    if len(data) == 1 and isinstance(data[0], list) and not isinstance(data[0], Pairs):
        return _read(data[0], record)
    if data and all(isinstance(entry, Pairs) for entry in data):
        return _read_records(data, None, record)
    if not any(isinstance(entry, list) for entry in data):
        return read_grid([data], record)
    return read_grid(list(map(_cells, data)), record)


def _cells(data: Any) -> list[Any]:
    """The cells of a row or a column, however it is wrapped."""
    rows = data.rows if isinstance(data, Grid) else data
    if not isinstance(rows, list):
        return [rows]
    if isinstance(rows, Pairs):
        raise InputError(f"There is a dictionary where numbers were expected. {EXAMPLE}")
    inner = list(map(_cells, rows))
    if len(inner) > 1 and any(len(row) > 1 for row in inner):
        raise InputError(
            "There is a matrix where the eigenvalues of one qubit were expected. If the input "
            "contains reduced density matrices, give their eigenvalues instead, for example from "
            "numpy.linalg.eigvalsh."
        )
    return [cell for row in inner for cell in row]


def _by_name(pairs: Pairs) -> dict[str, Any]:
    if len(parts := dict(pairs)) < len(pairs):
        raise InputError("A name occurs twice. Give each qubit or list a different name.")
    return parts


def _read_records(entries: list[Pairs], labels: list[str] | None, record: Record) -> Qubits:
    records = list(map(_by_name, entries))
    if any(each.keys() != records[0].keys() for each in records):
        raise InputError("The records have different keys. Use the same keys in every record.")
    columns = {name: [each[name] for each in records] for name in records[0]}
    return _read_parts(columns, labels, record)


def _read_pairs(pairs: Pairs, record: Record) -> Qubits:
    parts = _by_name(pairs)
    names, values = list(parts), list(parts.values())
    if not parts:
        return _read([], record)
    if names == _SPLIT_FRAME and all(isinstance(value, list) for value in values):
        qubits = read_table(list(map(text_of, values[0])), list(map(_cells, values[2])), record)
        is_by_row = len(qubits) == len(values[1]) and LABEL not in map(role_in_spectra, values[0])
        return in_order(qubits, values[1], record) if is_by_row else qubits
    if len(parts) == 1:
        record.skip("name", names[0])
        if role_in_spectra(names[0]) not in (None, VALUE, LABEL):
            record.warn(f"The numbers named {quoted(names[0])} were read as eigenvalues.")
        return _read(values[0], record)
    if all(map(_names_a_qubit, names)) and all(isinstance(value, Pairs) for value in values):
        if not all(_names_a_qubit(key) for key, _ in values[0]):
            return _read_records(values, names, record)
    elif all(map(_names_a_qubit, names)):
        return _read_by_qubit(parts, record)
    if not any(map(_is_many, values)):
        heading = [f"qubit {name}" if name.isdecimal() else name for name in names]
        return read_table(heading, [values], record)
    return _read_parts(parts, None, record)


def _names_a_qubit(name: str) -> bool:
    return name.isdecimal() or names_one_qubit(name)


def _is_many(value: Any) -> bool:
    if isinstance(value, list) and len(value) == 1 and not isinstance(value, Pairs):
        return _is_many(value[0])
    return isinstance(value, list | Grid)


def _read_by_qubit(parts: dict[str, Any], record: Record) -> Qubits:
    rows = list(map(_cells, parts.values()))
    if max(map(len, rows)) > 2:
        return read_grid(rows, record)
    heading = ["qubit", *["eigenvalue"] * max(map(len, rows))]
    return read_table(heading, [[x, *row] for x, row in zip(parts, rows, strict=True)], record)


def _read_parts(parts: dict[str, Any], labels: list[Any] | None, record: Record) -> Qubits:
    """Named lists: the eigenvalues in one or two, and perhaps error bars and names of qubits."""
    parts, labels = _aligned(parts, labels)
    roles = {name: role_in_spectra(name) for name in parts}
    lists = [name for name in parts if _is_many(parts[name])]
    chosen = [name for name in lists if roles[name] == VALUE]
    chosen = chosen or [name for name in lists if roles[name] is None and _has_numbers(parts[name])]
    qubits = _joined({name: parts[name] for name in chosen}, list(parts), record)
    if (place := one_column_of_bars(list(parts))) is not None:
        chosen.append(name := list(parts)[place])
        qubits = with_bars(qubits, _cells(parts[name]))
    for name in (name for name in parts if name not in chosen):
        if name in lists and roles[name] == LABEL:
            labels = _cells(parts[name])
        else:
            _leave_out(name, parts[name], len(qubits), record)
    return qubits if labels is None else in_order(qubits, labels, record)


def _aligned(
    parts: dict[str, Any], labels: list[Any] | None
) -> tuple[dict[str, Any], list[Any] | None]:
    """Lists in place of dictionaries by qubit, all in one order, and the keys in that order."""
    keyed = {
        name: _by_name(value)
        for name, value in parts.items()
        if isinstance(value, Pairs) and value and all(_names_a_qubit(key) for key, _ in value)
    }
    if not keyed:
        return parts, labels
    keys = next(iter(keyed.values())).keys()
    if any(value.keys() != keys for value in keyed.values()):
        raise InputError(
            f"The entries {quoted(', '.join(keyed))} name different qubits. List the same qubits "
            "in each entry."
        )
    return parts | {name: [value[key] for key in keys] for name, value in keyed.items()}, [*keys]


def _joined(chosen: dict[str, Any], names: list[str], record: Record) -> Qubits:
    if len(chosen) == 1:
        return _read(next(iter(chosen.values())), record)
    if len(chosen) > 1 and all(map(names_one_qubit, chosen)):
        return _read_by_qubit(chosen, record)
    if len(chosen) == 2 and not any(isinstance(value, Pairs) for value in chosen.values()):
        first, second = map(_cells, chosen.values())
        if len(first) == len(second):
            return read_table(
                ["smaller", "larger"], [*map(list, zip(first, second, strict=True))], record
            )
    raise InputError(
        f"It is unclear which of {quoted(', '.join(names), 200)} contains the eigenvalues. Keep "
        "only one list, and name it 'eigenvalues'."
    )


def _has_numbers(value: Any) -> bool:
    if isinstance(value, Pairs):
        return any(_has_numbers(inner) for _, inner in value)
    if isinstance(value, list | Grid):
        return any(map(_has_numbers, value.rows if isinstance(value, Grid) else value))
    return not is_word(value)


def _leave_out(name: str, value: Any, L: int, record: Record) -> None:
    record.skip("part", name)
    if spelled(name) in _COUNTS_QUBITS and not _is_many(value):
        stated = integer_in(_cells(value)[0])
        if stated not in (None, L):
            raise InputError(
                f"{quoted(name)} is {stated}, but eigenvalues are given for {L} qubits. Give one "
                f"eigenvalue for each qubit, or correct {quoted(name)}."
            )
    is_purity = role_in_spectra(name) == OTHER and "purit" in name.lower()
    is_doubtful = _is_many(value) or is_purity or role_in_spectra(name) == VALUE
    if is_doubtful and _has_numbers(value):
        warn_unused(name, record)
