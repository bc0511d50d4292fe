"""One cell of a table or a dictionary: a number, or the key that says which ket it belongs to."""

import re
from collections.abc import Callable, Sequence, Sized

import numpy as np

from ..basics.vectors import Complexes
from ..errors import quoted
from .causes import COUNTS
from .expressions import Parser
from .kets import Algebra, Kets, check_qubits
from .labels import Labels
from .record import Record, Refusal
from .sizes import check_size
from .tokens import KET, PLAIN, REAL, plain_number

# Text, or a number that has been read already.
Cell = str | complex
Keys = Sequence[Cell]

_NUMBER = re.compile(rf"(\()?{PLAIN}(?(1)\))")
_PAIR = re.compile(rf"\(([+-]?{REAL}), ?([+-]?{REAL})\)")
_KET = re.compile(KET)
_LABEL = re.compile(rf"0b?[01][01 ]*|'[01 ]+'|(?!Re$)[HVgeud↑↓LR]{{2,16}}|[-+01]*[-+]|{KET}")


def read_cell(cell: Cell, record: Record) -> complex:
    if isinstance(cell, complex):
        return cell
    if match := _NUMBER.fullmatch(cell):
        if match[1] and not (match[3] or match[5] or cell[1] in "+-"):
            raise Refusal(f"A spreadsheet writes {cell[:30]} for a negative number. Use a sign")
        return plain_number(record, *match.groups("")[1:])
    if match := _PAIR.fullmatch(cell):  # As C++ and Octave print a complex number.
        return record.real(match[1]) + record.real(match[2]) * 1j
    if not cell:
        raise Refusal("There are empty cells, and none is skipped. Write 0 for a zero amplitude")
    if cell[0] == "=":
        raise Refusal(
            "This formula was never calculated. Open the file in a spreadsheet, and save it"
        )
    parser = Parser(cell, 0, len(cell), record)
    value = parser.expression()
    parser.finish()
    record.spend(10 + parser.tokens.count)
    if not isinstance(value, complex):
        raise Refusal(f"{quoted(cell, 30)} is not one number. Give each cell one amplitude")
    return value


def is_label(cell: Cell) -> bool:
    """Whether this names a ket, and cannot be a number."""
    return isinstance(cell, str) and bool(_LABEL.fullmatch(cell))


def is_whole(cell: Cell) -> bool:
    if isinstance(cell, complex):
        return cell == abs(cell) and cell.real.is_integer()
    return (
        bool(re.fullmatch(r"[0-9]{1,18}(\.0*)?|[0-9]\.[0-9]*e\+0[0-4]", cell))
        and not float(cell) % 1
    )


def read_keys(
    keys: Sequence[Cell],
    values: Complexes,
    is_index: bool,
    place: Callable[[int], int | str],
    record: Record,
) -> Complexes:
    """The vector with these values at these kets or indices. `is_index` settles what 10 means."""
    labels = [key.removeprefix("0b") if isinstance(key, str) else "" for key in keys]
    if any(label.startswith("0x") for label in labels):
        raise Refusal(COUNTS, place(0))
    if "" in keys:
        raise Refusal(
            "This row has no ket or index. Fill it in, or remove it", place(keys.index(""))
        )
    if len(set(keys)) < len(keys):
        first = {key: row for row, key in reversed(list(enumerate(keys)))}
        row = next(row for row, key in enumerate(keys) if first[key] < row)
        raise Refusal(
            "This ket or index occurs twice. Give each once, or head a matrix row,col,re,im",
            place(row),
        )
    lengths = set(map(len, labels))
    are_bits = len(lengths) == 1 and labels[0] and not "".join(labels).strip("01")
    if are_bits and (not is_index or any(map(is_label, keys))):
        return _by_label(labels, values, place, record)
    if all(map(is_whole, keys)) and not any(map(is_label, keys)):
        return _by_index([int(complex(key).real) for key in keys], values, place, record)
    return _by_label(labels, values, place, record)


def read_entries(
    rows: Keys, columns: Keys, values: Complexes, place: int | str, record: Record
) -> Complexes:
    """The matrix with each value at its row's and its column's ket or index."""
    keys = list(dict.fromkeys([*rows, *columns]))
    numbered = read_keys(
        keys, np.arange(1, len(keys) + 1, dtype=complex), False, lambda _: place, record
    )
    check_size(16 * len(numbered) ** 2)
    held = np.flatnonzero(numbered)
    if sorted(numbered[held].tolist(), key=abs) != list(range(1, len(keys) + 1)):
        raise Refusal("A matrix's labels must be different kets of one basis, like 00 or HV", place)
    if len(set(zip(rows, columns, strict=True))) < len(rows):
        raise Refusal("An entry of the matrix occurs twice. Give each just once", place)
    at = {keys[int(numbered[index].real) - 1]: index for index in held}
    matrix, record.is_operator = np.zeros((len(numbered),) * 2, values.dtype), True
    matrix[[at[key] for key in rows], [at[key] for key in columns]] = values.ravel()
    return matrix


def read_square(
    rows: Keys, columns: Keys, values: Complexes, place: int | str, record: Record
) -> Complexes:
    """A side with no labels, or one that is merely numbered beside kets, follows the other."""
    unnamed = [[], counted(values)] if any(map(is_label, [*rows, *columns])) else [[]]
    if rows in unnamed or columns in unnamed:
        record.assumed.append("rows and columns are in the same order")
        rows = columns = columns if rows in unnamed else rows
    each_row = [row for row in rows for _ in columns]
    return read_entries(each_row, [*columns] * len(rows), values, place, record)


def counted(things: Sized) -> list[str]:
    """0, 1, …, as pandas numbers rows and columns."""
    return list(map(str, range(len(things))))


def _by_index(
    indices: list[int], values: Complexes, place: Callable[[int], int | str], record: Record
) -> Complexes:
    """Indices fix the number of qubits only if they include the first and the last."""
    first, size = min(indices), max(indices) + 1 - min(indices)
    is_full = size == len(set(indices)) == len(indices)
    if first > (is_full and size > 2) or size.bit_count() != 1 or len(set(indices)) < len(indices):
        if not "".join(map(str, indices)).strip("01"):
            raise Refusal(
                "The bit strings seem to have lost their leading zeros. Write them like 0010",
                place(0),
            )
        raise Refusal(
            f"The {len(indices):,} indices from {first} to {max(indices)} are not all of 2^L, so "
            "they fix neither L nor where the count starts. List every index, or give bit "
            "strings like 0010",
            place(0),
        )
    check_qubits(size.bit_length() - 1)
    if first:
        record.warn(f"The indices run from 1 to {size}, so they were taken to count from 1.")
    if not is_full:
        record.warn(f"The rows are {len(indices):,} of {size:,}. The others were taken as 0.")
    vector = np.zeros(size, values.dtype)
    vector[np.array(indices) - first] = values
    return vector


def _by_label(
    labels: list[str], values: Complexes, place: Callable[[int], int | str], record: Record
) -> Complexes:
    labels = ["".join(ket.groups("")) if (ket := _KET.fullmatch(x)) else x for x in labels]
    algebra, total, row = Algebra(), None, 0
    try:
        reader = Labels(labels, algebra, record)
        plain = [reader.plain(label) or ("", 0) for label in labels]
        alphabets, indices = zip(*plain, strict=True)
        if len(set(alphabets)) == 1 and alphabets[0] and len(set(indices)) == len(indices):
            kets = Kets(alphabets[0], dict(zip(indices, values.tolist(), strict=True)))
            return vector_of(kets, algebra, record)
        for row, label in enumerate(labels):
            term = algebra.scaled(reader.read(label), values[row] + 0j)
            total = term if total is None else algebra.add(total, term)
    except Refusal as refusal:
        raise Refusal(refusal.problem, place(row)) from None
    assert total is not None, "a table has a row"
    return vector_of(total, algebra, record)


def vector_of(kets: Kets, algebra: Algebra, record: Record) -> Complexes:
    kets = algebra.in_order(kets)
    record.assumed += Labels.describe(kets)
    return kets.to_vector()
