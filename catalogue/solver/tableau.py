"""Fraction-free pivoting on many small systems at once."""

import numpy as np

from .integers import Flags, Ints, digits, divide_exactly

NO_COLUMN = -1


class Tableau:
    """The columns (1, digits of a ket) and some extra columns, after Gauss–Jordan elimination.

    `cells` is `scale` times the reduced matrix, so each cell is a minor of the first one.
    `basis` gives each row's pivot column, or NO_COLUMN where the kets leave the row empty.
    With e extra columns, the shapes are (L + 1, m + e, n), (n,) and (L + 1, n).
    """

    def __init__(self, members: Ints, extra: Ints) -> None:
        self.width, count = members.shape
        rows = len(extra)
        self.cells = np.empty((rows, self.width + extra.shape[1], count), np.int32)
        self.cells[0, : self.width] = 1
        self.cells[1:, : self.width] = digits(members, rows - 1)
        self.cells[:, self.width :] = extra
        self.scale = np.ones(count, np.int32)
        self.basis = np.full((rows, count), NO_COLUMN, np.int16)
        for row in range(rows):
            self._eliminate(row)

    def _eliminate(self, row: int) -> None:
        column = first_true(self.cells[row, : self.width] != 0)
        found = column != NO_COLUMN
        entering = self.column(column) * found
        # An empty row pivots on the scale with nothing to subtract, which changes nothing.
        pivot = np.where(found, entering[row], self.scale)
        self.cells[row] = self._update(self.cells[row], entering, pivot)
        self.basis[row] = column

    def exchange(self, row: Ints, column: Ints) -> None:
        """Bring a column into each system's basis, in place of a row's."""
        each = np.arange(len(row))
        entering = self.column(column)
        leaving = self._update(self.row(row), entering, entering[row, each])
        self.cells[row, :, each] = leaving.T
        self.basis[row, each] = column

    def _update(self, row: Ints, column: Ints, pivot: Ints) -> Ints:
        """Bareiss's step. It returns the pivot row, signed so that the scale stays positive."""
        row = row * np.sign(pivot)
        self.cells *= np.abs(pivot)
        self.cells -= column[:, None] * row
        divide_exactly(self.cells, self.scale)
        self.scale = np.abs(pivot)
        return row

    def row(self, index: Ints) -> Ints:
        return np.ascontiguousarray(self.cells[index, :, np.arange(len(index))].T)

    def column(self, index: Ints) -> Ints:
        count = len(index)
        places = index.astype(np.intp) * count + np.arange(count)
        return self.cells.reshape(len(self.cells), -1).take(places, axis=1, mode="wrap")

    def keep(self, wanted: Flags) -> None:
        self.cells = self.cells.compress(wanted, axis=-1)
        self.scale = self.scale[wanted]
        self.basis = self.basis.compress(wanted, axis=-1)


def first_true(flags: Flags) -> Ints:
    """The first true place in each column, or NO_COLUMN. Faster than argmax across rows."""
    countdown = np.arange(len(flags), 0, -1, dtype=np.int16)[:, None]
    best = (flags * countdown).max(axis=0)
    return np.where(best > 0, len(flags) - best, NO_COLUMN)


def equations(members: Ints, L: int, rank: int) -> Ints:
    """For each flat, L + 1 - rank affine forms in a ket's digits that vanish just on it.

    The axes are flat, form and coefficient, the constant first. On any ket a form's value is a
    minor of order `rank` of a matrix of zeros and ones.
    """
    tableau = Tableau(members, np.eye(L + 1, dtype=np.int32)[:, :, None])
    forms = tableau.cells[:, tableau.width :].transpose(2, 0, 1)
    return forms[tableau.basis.T == NO_COLUMN].reshape(-1, L + 1 - rank, L + 1)
