"""Putting values where their kets or indices say."""

import re
from typing import NamedTuple

import numpy as np

from ...basics.vectors import Complexes
from ..core.context import Context
from ..core.limits import check_size
from ..core.refusal import Code, Refusal
from ..core.report import Trait
from ..formula.causes import COUNTS
from ..formula.kets import Algebra, Kets, check_qubits
from ..formula.labels import Labels, vector_of
from ..formula.tokens import ANY_KET
from .bit_strings import have_lost_zeros, restored
from .cells import PRODUCT, Cells, PlaceOf, counted, is_label, is_whole

_TWICE = (
    Code.AMBIGUOUS,
    "This ket or index occurs twice",
    "List each ket only once or, for the entries of a matrix, use the headings row,col,re,im",
)


def _inside(key: str) -> str:
    """The label within a ket, or within a product of kets of one qubit each."""
    if ket := ANY_KET.fullmatch(key):
        return "".join(ket.groups(""))
    return ",".join(re.findall(r"\|(.)>", key)) if PRODUCT.fullmatch(key) else key


class Keys(NamedTuple):
    """`place` locates the key with a given number."""

    place: PlaceOf
    context: Context

    def vector(self, keys: Cells, values: Complexes, is_index: bool = False) -> Complexes:
        """`is_index` settles what 10 means."""
        labels = [key.removeprefix("0b") if isinstance(key, str) else "" for key in keys]
        if any(label.startswith("0x") for label in labels):
            raise Refusal(*COUNTS, self.place(0))
        seen = set()
        for row, key in enumerate(keys):
            if key == "":
                raise Refusal(
                    Code.INCOMPLETE,
                    "This row has no ket or index",
                    "Add the missing label",
                    self.place(row),
                )
            if key in seen:
                raise Refusal(*_TWICE, self.place(row))
            seen.add(key)
        are_bits = len(set(map(len, labels))) == 1 and labels[0] and not "".join(labels).strip("01")
        if (are_bits and not is_index) or any(map(is_label, keys)) or not all(map(is_whole, keys)):
            return self._by_label(labels, values)
        numbers = [int(complex(key).real) for key in keys]
        if not is_index and have_lost_zeros(numbers):
            return self._by_label(restored(numbers, self.place(0), self.context), values)
        return self._by_index(numbers, values)

    def entries(self, rows: Cells, columns: Cells, values: Complexes) -> Complexes:
        """The matrix with each value at its row's and its column's key."""
        keys, place = list(dict.fromkeys([*rows, *columns])), self.place(0)
        numbers = np.arange(1, len(keys) + 1, dtype=complex)
        numbered = Keys(lambda _: place, self.context).vector(keys, numbers)
        check_size(16 * len(numbered) ** 2)
        held = np.flatnonzero(numbered)
        if sorted(numbered[held].tolist(), key=abs) != list(range(1, len(keys) + 1)):
            raise Refusal(
                Code.INCONSISTENT,
                "The row and column labels of a matrix must be distinct kets of one basis",
                "Use labels such as HH, HV, VH and VV",
                place,
            )
        if len(set(zip(rows, columns, strict=True))) < len(rows):
            raise Refusal(
                Code.AMBIGUOUS,
                "An entry of the matrix occurs twice",
                "List each entry only once",
                place,
            )
        at = {keys[int(numbered[index].real) - 1]: index for index in held}
        self.context.report.declare(Trait.OPERATOR)
        matrix = np.zeros((len(numbered),) * 2, values.dtype)
        matrix[[at[key] for key in rows], [at[key] for key in columns]] = values.ravel()
        return matrix

    def square(self, rows: Cells, columns: Cells, values: Complexes) -> Complexes:
        """A side with no labels, or one that is merely numbered beside kets, follows the other."""
        unnamed = [[], counted(values)] if any(map(is_label, [*rows, *columns])) else [[]]
        if rows in unnamed or columns in unnamed:
            self.context.report.assume("rows and columns are in the same order")
            rows = columns = columns if rows in unnamed else rows
        return self.entries([row for row in rows for _ in columns], [*columns] * len(rows), values)

    def _by_index(self, indices: list[int], values: Complexes) -> Complexes:
        """Indices fix the number of qubits only if they include the first and the last."""
        first, size, count = min(indices), max(indices) + 1 - min(indices), len(indices)
        may_count_from_one = size == count > 2
        if first > int(may_count_from_one) or size.bit_count() != 1 or len(set(indices)) < count:
            raise Refusal(
                Code.INCOMPLETE,
                f"The {count:,} indices from {first} to {max(indices)} do not list all 2^L basis "
                "states, so neither the number of qubits L nor the first index is known",
                "List every index, or give bit strings with their leading zeros, as in 0010",
                self.place(0),
            )
        check_qubits(size.bit_length() - 1)
        if first:
            self.context.report.warn(
                f"The indices run from 1 to {size}, so index 1 was read as the first basis state."
            )
        if count < size:
            self.context.report.warn(
                f"Only {count:,} of the {size:,} amplitudes are listed. The others were taken to "
                "be 0."
            )
        self.context.report.declare(Trait.INDICES)
        vector = np.zeros(size, values.dtype)
        vector[np.array(indices) - first] = values
        return vector

    def _by_label(self, labels: list[str], values: Complexes) -> Complexes:
        labels = list(map(_inside, labels))
        algebra, row = Algebra(), 0
        try:
            reader = Labels(labels, algebra, self.context)
            alphabets, indices = zip(*(reader.plain(x) or ("", 0) for x in labels), strict=True)
            if len(set(alphabets)) == 1 and alphabets[0]:
                if len(set(indices)) < len(indices):
                    raise Refusal(*_TWICE)
                total = Kets(alphabets[0], dict(zip(indices, values.tolist(), strict=True)))
            else:
                for row, label in enumerate(labels):
                    term = algebra.scaled(reader.read(label), values[row] + 0j)
                    total = algebra.add(total, term) if row else term
        except Refusal as refusal:
            raise refusal.at(self.place(row)) from None
        return vector_of(total, self.context.report)
