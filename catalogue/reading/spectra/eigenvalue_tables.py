"""Rows and columns of eigenvalues, with any heading, names of qubits and error bars."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import dropwhile
from typing import Any

from ...errors import quoted
from ...messages import option
from ..core.refusal import Code, Refusal
from ..core.report import Content, Report, Unused
from ..tables.cells import counted
from ..tables.title_lines import heading_of_sheet
from .eigenvalue_headings import (
    BAR,
    INDIRECT_BAR,
    LABEL,
    OTHER,
    VALUE,
    is_numbered,
    names_a_side,
    names_one_qubit,
    role_in_spectra,
)
from .eigenvalue_vocabulary import Eigenvalues
from .measurements import is_word
from .qubits import EXAMPLE, Qubits, can_name_qubits, in_order, integer_in, read_qubits, with_bars

Rows = list[list[Any]]

# Two numbers whose sum is this near to 1 may be the eigenvalues of one qubit.
_NEAR = Fraction(1, 50)
_HEAD_THEM = "Give the columns headings such as qubit,eigenvalue,error or qubit,smaller,larger"


def read_sheet(rows: Rows, report: Report) -> Qubits:
    """Cells that may begin with titles and a heading."""
    rows = _trimmed(rows)
    if sum(map(any, rows)) == 1:  # Empty cells before a single row are only a margin.
        cells = list(dropwhile(_is_empty, next(filter(any, rows))))
        return read_rows([cells], report)
    heading, first = heading_of_sheet(rows, _is_words, Eigenvalues().is_heading, report)
    return read_saved(heading, rows[first:], report)


def read_saved(heading: Sequence[str] | None, rows: Rows, report: Report) -> Qubits:
    """Only a table that was saved, as text or in a sheet, can have numbers for its heading."""
    rows = _trimmed(rows if heading is None else [list(heading), *rows])
    if heading is not None or _has_numbered_heading(rows, report):
        heading, *rows = rows
    return read_table(heading, rows, report)


def read_rows(rows: Rows, report: Report) -> Qubits:
    """The rows of a list, of which the first may be a heading."""
    has_heading = len(rows) > 1 and _is_words(rows[0])
    return read_table(rows[0] if has_heading else None, rows[has_heading:], report)


def _is_words(row: list[Any]) -> bool:
    return all(is_word(cell) or _is_empty(cell) for cell in row)


def read_table(heading: Sequence[str] | None, rows: Rows, report: Report) -> Qubits:
    rows = _without_empty_rows(rows)
    widths = sorted({len(row) for row in rows})
    if not any(widths):
        raise Refusal(Code.INCOMPLETE, "The input contains no eigenvalues", EXAMPLE)
    if heading is None and len(widths) > 1:
        raise _misshapen(widths)
    width = max(*widths, len(heading or ()))
    columns = [[row[n] if n < len(row) else "" for row in rows] for n in range(width)]
    names = [*(heading or ()), *[""] * (width - len(heading or ()))]
    if len(rows) > 2:
        kept = [n for n in range(width) if names[n] or not all(map(_is_empty, columns[n]))]
        names, columns = [names[n] for n in kept], [columns[n] for n in kept]
    if len(columns) > 1 and _heads_rows(columns[0]):
        turned = [[name, *cells] for name, cells in zip(names[1:], columns[1:], strict=True)]
        if heading is None:
            return _headed(columns[0], _transposed(columns[1:]), report)
        return _headed(["", *columns[0]], _transposed(turned), report)
    return _bare(columns, report) if heading is None else _headed(names, columns, report)


def one_column_of_bars(names: Sequence[str]) -> int | None:
    """Which of these headings or keys is that of the error bars, if any is."""
    roles = list(map(role_in_spectra, names))
    found = [n for n, role in enumerate(roles) if role in (BAR, INDIRECT_BAR)]
    if len(found) > 1 or INDIRECT_BAR in roles:
        raise Refusal(
            Code.AMBIGUOUS,
            "The error bars cannot be determined unambiguously from "
            f"{quoted(', '.join(names[n] for n in found))}",
            "Give one absolute error bar for each qubit, under the name 'error'",
        )
    return found[0] if found else None


def unused_numbers(kind: str, name: str) -> Unused:
    hint = "If they are error bars, give them the name 'error'."
    if role_in_spectra(name) == OTHER:
        advice = "To use the purity, give a lower bound on it with " + option("purity") + "."
        hint = advice if "purit" in name.lower() else ""
    return Unused(kind, name, Content.NUMBERS, hint=hint)


def _is_empty(cell: Any) -> bool:
    return isinstance(cell, str) and not cell


def _transposed(rows: Rows) -> Rows:
    return list(map(list, zip(*rows, strict=True)))


def _misshapen(widths: list[int]) -> Refusal:
    seen = " and ".join(map(str, widths))
    return Refusal(
        Code.INCONSISTENT, f"The input has rows of {seen} numbers", f"{EXAMPLE}. {_HEAD_THEM}"
    )


def _trimmed(rows: Rows) -> Rows:
    """Without the empty columns on either side. In a single row, those may be missing values."""
    filled = [n for row in rows for n, cell in enumerate(row) if not _is_empty(cell)]
    if len(rows) < 2 or not filled:
        return rows
    first, last = min(filled), max(filled)
    return [row[first : last + 1] for row in rows]


def _without_empty_rows(rows: Rows) -> Rows:
    """An empty row may be a missing qubit, unless the qubits are named or all rows are spaced."""
    filled = [n for n, row in enumerate(rows) if not all(map(_is_empty, row))]
    kept = [rows[n] for n in filled]
    if not kept or filled[-1] - filled[0] < len(filled):
        return kept
    is_double_spaced = len(filled) > 2 and filled == list(range(filled[0], filled[-1] + 1, 2))
    are_named = len(kept[0]) > 1 and can_name_qubits(row[0] for row in kept)
    if not is_double_spaced and not are_named:
        raise Refusal(
            Code.AMBIGUOUS,
            "An empty row among the eigenvalues may stand for a missing qubit",
            "Fill in the row, or remove it",
        )
    return kept


def _has_numbered_heading(rows: Rows, report: Report) -> bool:
    """pandas heads unnamed columns 0, 1, …, and 0 and 1 are eigenvalues too."""
    if len(rows) < 2 or not rows[0]:
        return False
    has_corner = rows[0][0] == "" or is_word(rows[0][0])
    first = rows[0][has_corner:]
    from_one = [str(n + 1) for n in range(len(first))]
    if len(first) > 1 and first == from_one:
        return True
    if first != counted(first) or not first:
        return False
    if has_corner:
        return role_in_spectra(rows[0][0]) == LABEL
    if len(first) > 2:
        return True
    if len(first) == 2 and [row[:1] for row in rows] == [[n] for n in counted(rows)]:
        return False
    problem = (
        f"The first row, {','.join(first)}, may be the heading that pandas writes, or the data of "
        "a qubit"
    )
    remedy = (
        "If it is a heading, replace it by "
        f"'{'eigenvalue' if len(first) == 1 else 'smaller,larger'}'; otherwise add that heading "
        "above it"
    )
    if any("." in cell or "e" in cell for row in rows for cell in row):
        raise Refusal(Code.AMBIGUOUS, problem, remedy)
    report.warn(f"{problem}. {remedy}. The row was read as the data of a qubit.")
    return False


def _heads_rows(column: list[Any]) -> bool:
    """Whether the headings stand to the left of their numbers."""
    if not all(map(is_word, column)) or any(names_one_qubit(x) or is_numbered(x) for x in column):
        return False
    return bool({VALUE, BAR} & set(map(role_in_spectra, column)))


def _bare(columns: Rows, report: Report) -> Qubits:
    """A table with no heading may have a first column of names or of consecutive numbers."""
    first, *rest = columns
    if rest and len(first) > 1 and (all(map(is_word, first)) or _is_index(columns, report)):
        if len(rest) > 2:
            raise _misshapen([len(columns)])
        return in_order(read_qubits(_transposed(rest)), first, report)
    is_wide = len(first) == 1 or (len(first) == 2 and len(columns) > 2)
    if not is_wide and len(columns) > 2:
        raise _misshapen([len(columns)])
    return read_qubits(columns if is_wide else _transposed(columns))


def _is_index(columns: Rows, report: Report) -> bool:
    numbers = list(map(integer_in, columns[0]))
    if set(numbers) not in (set(range(len(numbers))), set(range(1, len(numbers) + 1))):
        return False
    if set(numbers) != {0, 1}:
        return True
    # These may also be the eigenvalues of a pure qubit, unless they are written as an index is.
    if columns[0] != counted(columns[0]):
        return False
    if len(columns) == 2:
        return True
    rows = read_qubits(_transposed(columns[1:]))
    if len(columns) == 3 and all(abs(a.value + b.value - 1) <= _NEAR for a, b in rows):
        raise Refusal(
            Code.AMBIGUOUS,
            "The first column may be an index, or the eigenvalues 0 and 1 of a qubit in a pure "
            "state",
            _HEAD_THEM,
        )
    report.warn(
        "The first column was read as the eigenvalues 0 and 1 of a qubit in a pure state. If it "
        "is an index, remove it."
    )
    return False


def _headed(names: Sequence[str], columns: Rows, report: Report) -> Qubits:
    roles = list(map(role_in_spectra, names))
    for n, column in enumerate(columns):
        # In a single row, a word may stand for a missing eigenvalue.
        if roles[n] is None and all(map(is_word, column)) and (len(column) > 1 or VALUE in roles):
            roles[n] = OTHER if LABEL in roles or len(column) == 1 else LABEL
        elif roles[n] == LABEL and (len(columns) == 1 or not any(map(_can_name, column))):
            roles[n] = None
    bars = one_column_of_bars(names)
    labels = [n for n, role in enumerate(roles) if role == LABEL][-1:]
    wanted = VALUE if VALUE in roles else None
    chosen = [n for n, role in enumerate(roles) if role == wanted]
    if not chosen:
        raise Refusal(
            Code.INCOMPLETE,
            f"No column contains eigenvalues: the headings are {quoted(', '.join(names))}",
            _HEAD_THEM,
        )
    for n in (n for n in range(len(names)) if n not in (*chosen, *labels, bars)):
        if roles[n] == LABEL or _is_words(columns[n]):
            report.skip("column", names[n])
        else:
            report.leave(unused_numbers("column", names[n]))
    titles, values = [names[n] for n in chosen], [columns[n] for n in chosen]
    if wanted is None:
        report.skip("heading", " ".join(titles))
    are_rows_named = any(names[n] for n in labels)
    is_wide = _has_qubits_in_columns(titles, len(values[0]), are_rows_named)
    if len(values[0] if is_wide else values) > 2 or (
        is_wide and BAR in roles and len(values[0]) > 1
    ):
        raise _misshapen([len(values)])
    qubits = read_qubits(values if is_wide else _transposed(values))
    if bars is not None:
        qubits = with_bars(qubits, columns[bars])
    if is_wide:
        return in_order(qubits, titles, report) if _are_names(titles) else qubits
    return in_order(qubits, columns[labels[0]], report) if labels else qubits


def _can_name(cell: Any) -> bool:
    return can_name_qubits([cell])


def _are_names(titles: list[str]) -> bool:
    return all(names_one_qubit(x) or is_numbered(x) or x.isdecimal() for x in titles)


def _has_qubits_in_columns(titles: list[str], height: int, are_rows_named: bool) -> bool:
    if len(titles) == 1:
        return False
    if all(names_one_qubit(title) and len(title) > 1 for title in titles):
        return True
    if len(titles) == 2:
        return height == 1 and not are_rows_named and not all(map(names_a_side, titles))
    return not are_rows_named or _are_names(titles)
