"""The eigenvalues in nested lists and named parts, with any error bars and names of qubits."""

from typing import Any

from ...errors import quoted, text_of
from ..core.documents import Grid, Pairs, Sheet
from ..core.refusal import Code, Refusal
from ..core.report import Report
from ..tables.headings import spelled
from ..tables.title_lines import leave_line
from .eigenvalue_headings import LABEL, OTHER, VALUE, names_one_qubit, role_in_spectra
from .eigenvalue_tables import (
    one_column_of_bars,
    read_rows,
    read_saved,
    read_sheet,
    read_table,
    unused_numbers,
)
from .measurements import is_word
from .qubits import EXAMPLE, Qubits, in_order, integer_in, with_bars

_COUNTS_QUBITS = ("qubits", "l", "n", "n qubits", "nqubits", "num qubits", "number of qubits")
_SPLIT_FRAME = ["columns", "index", "data"]


def qubits_in(data: Any, report: Report) -> Qubits:
    if isinstance(data, Grid):
        return _read_grid(data, report)
    if isinstance(data, Sheet):
        return read_sheet(data.rows, report)
    if isinstance(data, Pairs):
        return _read_pairs(data, report)
    if not isinstance(data, list):
        return read_rows([[data]], report)
    if len(data) == 1 and isinstance(data[0], list) and not isinstance(data[0], Pairs):
        return qubits_in(data[0], report)
    if data and all(isinstance(entry, Pairs) for entry in data):
        return _read_records(data, None, report)
    if not any(isinstance(entry, list) for entry in data):
        return read_rows([data], report)
    return read_rows(list(map(_cells, data)), report)


def _read_grid(grid: Grid, report: Report) -> Qubits:
    rows = list(map(list, grid.rows))
    if grid.heading and len(rows) == 1 and len(grid.heading) < len(rows[0]):
        leave_line(", ".join(grid.heading), report)  # It is a phrase with a comma in it.
        return read_saved(None, rows, report)
    inside = [gap for gap in grid.gaps if 0 < gap.row < len(rows)]
    for gap in reversed([gap for gap in inside if gap.kind == "empty cells"]):
        rows.insert(gap.row, [""])
    blanks = {gap.row for gap in inside if gap.kind == "blank"}
    if len(rows[0]) == 1 and 0 < len(blanks) < max(2, len(rows) - 1):
        report.warn("A blank line was ignored. If it stands for a qubit, give its eigenvalue.")
    return read_saved(grid.heading, rows, report)


def _cells(data: Any) -> list[Any]:
    """The cells of a row or a column, however it is wrapped."""
    rows = data.rows if isinstance(data, Grid | Sheet) else data
    if not isinstance(rows, list):
        return [rows]
    if isinstance(rows, Pairs):
        raise Refusal(Code.SYNTAX, "There is a dictionary where numbers were expected", EXAMPLE)
    inner = list(map(_cells, rows))
    if len(inner) > 1 and any(len(row) > 1 for row in inner):
        raise Refusal(
            Code.NOT_A_STATE,
            "There is a matrix where the eigenvalues of one qubit were expected",
            "If the input contains reduced density matrices, give their eigenvalues instead, for "
            "example from numpy.linalg.eigvalsh",
        )
    return [cell for row in inner for cell in row]


def _by_name(pairs: Pairs) -> dict[str, Any]:
    if len(parts := dict(pairs)) < len(pairs):
        raise Refusal(
            Code.AMBIGUOUS, "A name occurs twice", "Give each qubit or list a different name"
        )
    return parts


def _read_records(entries: list[Pairs], labels: list[str] | None, report: Report) -> Qubits:
    records = list(map(_by_name, entries))
    if any(each.keys() != records[0].keys() for each in records):
        raise Refusal(
            Code.INCONSISTENT,
            "The records have different keys",
            "Use the same keys in every record",
        )
    columns = {name: [each[name] for each in records] for name in records[0]}
    return _read_parts(columns, labels, report)


def _read_pairs(pairs: Pairs, report: Report) -> Qubits:
    parts = _by_name(pairs)
    names, values = list(parts), list(parts.values())
    if not parts:
        return qubits_in([], report)
    if names == _SPLIT_FRAME and all(isinstance(value, list) for value in values):
        qubits = read_table(list(map(text_of, values[0])), list(map(_cells, values[2])), report)
        is_by_row = len(qubits) == len(values[1]) and LABEL not in map(role_in_spectra, values[0])
        return in_order(qubits, values[1], report) if is_by_row else qubits
    if len(parts) == 1:
        report.skip("name", names[0])
        if role_in_spectra(names[0]) not in (None, VALUE, LABEL):
            report.warn(f"The numbers named {quoted(names[0])} were read as eigenvalues.")
        return qubits_in(values[0], report)
    if all(map(_names_a_qubit, names)) and all(isinstance(value, Pairs) for value in values):
        if not all(_names_a_qubit(key) for key, _ in values[0]):
            return _read_records(values, names, report)
    elif all(map(_names_a_qubit, names)):
        return _read_by_qubit(parts, report)
    if not any(map(_is_many, values)):
        heading = [f"qubit {name}" if name.isdecimal() else name for name in names]
        return read_table(heading, [values], report)
    return _read_parts(parts, None, report)


def _names_a_qubit(name: str) -> bool:
    return name.isdecimal() or names_one_qubit(name)


def _is_many(value: Any) -> bool:
    if isinstance(value, list) and len(value) == 1 and not isinstance(value, Pairs):
        return _is_many(value[0])
    return isinstance(value, list | Grid | Sheet)


def _read_by_qubit(parts: dict[str, Any], report: Report) -> Qubits:
    rows = list(map(_cells, parts.values()))
    if max(map(len, rows)) > 2:
        return read_rows(rows, report)
    heading = ["qubit", *["eigenvalue"] * max(map(len, rows))]
    return read_table(heading, [[x, *row] for x, row in zip(parts, rows, strict=True)], report)


def _read_parts(parts: dict[str, Any], labels: list[Any] | None, report: Report) -> Qubits:
    """Named lists: the eigenvalues in one or two, and perhaps error bars and names of qubits."""
    parts, labels = _aligned(parts, labels)
    roles = {name: role_in_spectra(name) for name in parts}
    lists = [name for name in parts if _is_many(parts[name])]
    chosen = [name for name in lists if roles[name] == VALUE]
    chosen = chosen or [name for name in lists if roles[name] is None and _has_numbers(parts[name])]
    qubits = _joined({name: parts[name] for name in chosen}, list(parts), report)
    if (place := one_column_of_bars(list(parts))) is not None:
        chosen.append(name := list(parts)[place])
        qubits = with_bars(qubits, _cells(parts[name]))
    for name in (name for name in parts if name not in chosen):
        if name in lists and roles[name] == LABEL:
            labels = _cells(parts[name])
        else:
            _leave_out(name, parts[name], len(qubits), report)
    return qubits if labels is None else in_order(qubits, labels, report)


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
        raise Refusal(
            Code.INCONSISTENT,
            f"The entries {quoted(', '.join(keyed))} name different qubits",
            "List the same qubits in each entry",
        )
    return parts | {name: [value[key] for key in keys] for name, value in keyed.items()}, [*keys]


def _joined(chosen: dict[str, Any], names: list[str], report: Report) -> Qubits:
    if len(chosen) == 1:
        return qubits_in(next(iter(chosen.values())), report)
    if len(chosen) > 1 and all(map(names_one_qubit, chosen)):
        return _read_by_qubit(chosen, report)
    if len(chosen) == 2 and not any(isinstance(value, Pairs) for value in chosen.values()):
        first, second = map(_cells, chosen.values())
        if len(first) == len(second):
            return read_table(
                ["smaller", "larger"], [*map(list, zip(first, second, strict=True))], report
            )
    raise Refusal(
        Code.AMBIGUOUS,
        f"It is unclear which of {quoted(', '.join(names), 200)} contains the eigenvalues",
        "Keep only one list, and name it 'eigenvalues'",
    )


def _has_numbers(value: Any) -> bool:
    if isinstance(value, Pairs):
        return any(_has_numbers(inner) for _, inner in value)
    if isinstance(value, list | Grid | Sheet):
        return any(map(_has_numbers, value.rows if isinstance(value, Grid | Sheet) else value))
    return not is_word(value)


def _leave_out(name: str, value: Any, L: int, report: Report) -> None:
    if spelled(name) in _COUNTS_QUBITS and not _is_many(value):
        stated = integer_in(_cells(value)[0])
        if stated not in (None, L):
            raise Refusal(
                Code.INCONSISTENT,
                f"{quoted(name)} is {stated}, but eigenvalues are given for {L} qubits",
                f"Give one eigenvalue for each qubit, or correct {quoted(name)}",
            )
    is_purity = role_in_spectra(name) == OTHER and "purit" in name.lower()
    is_doubtful = _is_many(value) or is_purity or role_in_spectra(name) == VALUE
    if is_doubtful and _has_numbers(value):
        report.leave(unused_numbers("part", name))
    else:
        report.skip("part", name)
