"""One cell of a table or a dictionary: a number, or the key that says which ket it belongs to."""

import re
from collections.abc import Callable, Iterable, Sequence, Sized
from typing import Any, NamedTuple

import numpy as np

from ...basics.exact import array_of
from ...basics.vectors import Complexes
from ...errors import quoted
from ..core.limits import check_size
from ..core.record import Record, Refusal
from ..formula.causes import COUNTS
from ..formula.kets import Algebra, Kets, check_qubits
from ..formula.labels import Labels, vector_of
from ..formula.parser import Parser
from ..formula.tokens import ANY_KET, KET, PLAIN, REAL, plain_number
from .bit_strings import have_lost_zeros, restored

# Text, or a number that has been read already.
Cell = str | complex
Cells = Sequence[Cell]
# Where the input has the cell with this number, counted from 0.
Place = Callable[[int], int | str]

_NUMBER = re.compile(rf"(\()?{PLAIN}(?(1)\))")
_PAIR = re.compile(rf"\(([+-]?{REAL}), ?([+-]?{REAL})\)")
_WHOLE = re.compile(r"[0-9]{1,18}(\.0*)?|[0-9]\.[0-9]*e\+0[0-4]")
_LETTERS = r"(?!Re$)[HVgeud↑↓LR]{2,16}|[hv]{2,16}"
_SPACED = r"[01](?: [01]){1,15}|[HVgeud↑↓LR](?: [HVgeud↑↓LR]){1,15}"
_PRODUCT = re.compile(r"\|[^|>_]>(?: ?⊗? ?\|[^|>_]>){1,15}")
_LABEL = re.compile(
    rf"0b?[01][01 ]*|'[01 ]+'|{_LETTERS}|[-+01]*[-+]|{KET}|{_SPACED}|{_PRODUCT.pattern}"
)
_TWICE = (
    "This ket or index occurs twice. List each ket only once or, for the entries of a matrix, use "
    "the headings row,col,re,im"
)


def read_cell(cell: Cell, record: Record) -> complex:
    if isinstance(cell, complex):
        return cell
    if match := _NUMBER.fullmatch(cell):
        if match[1] and not (match[3] or match[5] or cell[1] in "+-"):
            raise Refusal(
                f"In a spreadsheet, {cell[:30]} may denote a negative number. Remove the "
                "parentheses, and write a minus sign if the number is negative"
            )
        return plain_number(record, *match.groups("")[1:])
    if match := _PAIR.fullmatch(cell):  # As C++ and Octave print a complex number.
        return record.real(match[1]) + record.real(match[2]) * 1j
    if not cell:
        raise Refusal("There are empty cells among the amplitudes. Write 0 for a zero amplitude")
    if cell[0] == "=":
        raise Refusal(
            "This formula was never calculated. Open the file in a spreadsheet program, and save "
            "it again"
        )
    parser = Parser(cell, 0, len(cell), record)
    value = parser.expression()
    parser.finish()
    record.spend(10 + parser.tokens.count)
    if not isinstance(value, complex):
        raise Refusal(f"{quoted(cell, 30)} is not a single number. Put one amplitude in each cell")
    return value


def read_each(
    read: Callable[[Any, Record], complex], cells: Iterable[Any], place: Place, record: Record
) -> Complexes:
    values = []
    try:
        for cell in cells:
            values.append(read(cell, record))
    except Refusal as refusal:
        raise Refusal(refusal.problem, place(len(values))) from None
    return array_of(values)


def is_label(cell: Cell) -> bool:
    """Whether this names a ket, and cannot be a number."""
    return isinstance(cell, str) and bool(_LABEL.fullmatch(cell))


def are_kets(cells: Sequence[str]) -> bool:
    are_alike = all(len(x) == len(cells[0]) and (is_label(x) or not x.strip("01")) for x in cells)
    return are_alike and any(map(is_label, cells))


def is_whole(cell: Cell) -> bool:
    if isinstance(cell, complex):
        return cell == abs(cell) and cell.real.is_integer()
    return bool(_WHOLE.fullmatch(cell)) and not float(cell) % 1


def counted(things: Sized) -> list[str]:
    """0, 1, …, as pandas numbers rows and columns."""
    return list(map(str, range(len(things))))


def _inside(key: str) -> str:
    """The label within a ket, or within a product of kets of one qubit each."""
    if ket := ANY_KET.fullmatch(key):
        return "".join(ket.groups(""))
    return ",".join(re.findall(r"\|(.)>", key)) if _PRODUCT.fullmatch(key) else key


class Keys(NamedTuple):
    """Puts values where their kets or indices say."""

    place: Place
    record: Record

    def vector(self, keys: Cells, values: Complexes, is_index: bool = False) -> Complexes:
        """`is_index` settles what 10 means."""
        labels = [key.removeprefix("0b") if isinstance(key, str) else "" for key in keys]
        if any(label.startswith("0x") for label in labels):
            raise Refusal(COUNTS, self.place(0))
        seen = set()
        for row, key in enumerate(keys):
            if key == "":
                raise Refusal(
                    "This row has no ket or index. Add the missing label", self.place(row)
                )
            if key in seen:
                raise Refusal(_TWICE, self.place(row))
            seen.add(key)
        are_bits = len(set(map(len, labels))) == 1 and labels[0] and not "".join(labels).strip("01")
        if (are_bits and not is_index) or any(map(is_label, keys)) or not all(map(is_whole, keys)):
            return self._by_label(labels, values)
        numbers = [int(complex(key).real) for key in keys]
        if not is_index and have_lost_zeros(numbers):
            return self._by_label(restored(numbers, self.place(0), self.record), values)
        return self._by_index(numbers, values)

    def entries(self, rows: Cells, columns: Cells, values: Complexes) -> Complexes:
        """The matrix with each value at its row's and its column's key."""
        keys, place = list(dict.fromkeys([*rows, *columns])), self.place(0)
        numbers = np.arange(1, len(keys) + 1, dtype=complex)
        numbered = Keys(lambda _: place, self.record).vector(keys, numbers)
        check_size(16 * len(numbered) ** 2)
        held = np.flatnonzero(numbered)
        if sorted(numbered[held].tolist(), key=abs) != list(range(1, len(keys) + 1)):
            raise Refusal(
                "The row and column labels of a matrix must be distinct kets of one basis, such "
                "as HH, HV, VH and VV",
                place,
            )
        if len(set(zip(rows, columns, strict=True))) < len(rows):
            raise Refusal("An entry of the matrix occurs twice. List each entry only once", place)
        at = {keys[int(numbered[index].real) - 1]: index for index in held}
        matrix, self.record.is_operator = np.zeros((len(numbered),) * 2, values.dtype), True
        matrix[[at[key] for key in rows], [at[key] for key in columns]] = values.ravel()
        return matrix

    def square(self, rows: Cells, columns: Cells, values: Complexes) -> Complexes:
        """A side with no labels, or one that is merely numbered beside kets, follows the other."""
        unnamed = [[], counted(values)] if any(map(is_label, [*rows, *columns])) else [[]]
        if rows in unnamed or columns in unnamed:
            self.record.assumed.append("rows and columns are in the same order")
            rows = columns = columns if rows in unnamed else rows
        return self.entries([row for row in rows for _ in columns], [*columns] * len(rows), values)

    def _by_index(self, indices: list[int], values: Complexes) -> Complexes:
        """Indices fix the number of qubits only if they include the first and the last."""
        first, size, count = min(indices), max(indices) + 1 - min(indices), len(indices)
        may_count_from_one = size == count > 2
        if first > int(may_count_from_one) or size.bit_count() != 1 or len(set(indices)) < count:
            raise Refusal(
                f"The {count:,} indices from {first} to {max(indices)} do not list all 2^L basis "
                "states, so neither the number of qubits L nor the first index is known. List "
                "every index, or give bit strings with their leading zeros, as in 0010",
                self.place(0),
            )
        check_qubits(size.bit_length() - 1)
        if first:
            self.record.warn(
                f"The indices run from 1 to {size}, so index 1 was read as the first basis state."
            )
        if count < size:
            self.record.warn(
                f"Only {count:,} of the {size:,} amplitudes are listed. The others were taken to "
                "be 0."
            )
        vector = np.zeros(size, values.dtype)
        vector[np.array(indices) - first] = values
        return vector

    def _by_label(self, labels: list[str], values: Complexes) -> Complexes:
        labels = list(map(_inside, labels))
        algebra, row = Algebra(), 0
        try:
            reader = Labels(labels, algebra, self.record)
            alphabets, indices = zip(*(reader.plain(x) or ("", 0) for x in labels), strict=True)
            if len(set(alphabets)) == 1 and alphabets[0]:
                if len(set(indices)) < len(indices):
                    raise Refusal(_TWICE)
                total = Kets(alphabets[0], dict(zip(indices, values.tolist(), strict=True)))
            else:
                for row, label in enumerate(labels):
                    term = algebra.scaled(reader.read(label), values[row] + 0j)
                    total = algebra.add(total, term) if row else term
        except Refusal as refusal:
            raise Refusal(refusal.problem, self.place(row)) from None
        return vector_of(total, self.record)
