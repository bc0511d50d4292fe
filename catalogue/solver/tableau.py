"""Fraction-free pivoting on many small systems at once."""

import numpy as np

from .bounds import cell_type
from .integers import Flags, Ints, cross_out, digits

NO_COLUMN = -1


class Tableau:
    """The columns (1, digits of a ket) and some right sides, after Gauss–Jordan elimination.

    `cells` and `sides` are `scale` times the reduced matrices, so each entry is a minor of the
    first ones. `basis` gives each row's pivot column, or NO_COLUMN where the kets leave the row
    empty. With e right sides, the shapes are (L + 1, m, n), (L + 1, e, n), (n,) and (L + 1, n).
    The cells are minors of zeros and ones, of `bounds.cell_type`. The sides keep their own type.
    """

    def __init__(self, members: Ints, sides: Ints) -> None:
        self.width, count = members.shape
        rows = len(sides)
        self.cells = np.empty((rows, self.width, count), cell_type(rows - 1))
        self.cells[0] = 1
        self.cells[1:] = digits(members, rows - 1)
        self.sides = np.array(np.broadcast_to(sides, (*sides.shape[:2], count)), order="C")
        self.scale = np.ones(count, self.cells.dtype)
        self.basis = np.full((rows, count), NO_COLUMN, np.int16)
        for row in range(rows):
            self._eliminate(row)

    def _eliminate(self, row: int) -> None:
        column = first_true(self.cells[row] != 0)
        found = column != NO_COLUMN
        entering = self._column(column) * found
        # An empty row pivots on the scale with nothing to subtract, which changes nothing.
        pivot = np.where(found, entering[row], self.scale)
        for table in (self.cells, self.sides):
            table[row] = self._update(table, table[row], entering, pivot)
        self.scale, self.basis[row] = np.abs(pivot), column

    def exchange(self, row: Ints, column: Ints) -> None:
        """Bring a column into each system's basis, in place of a row's."""
        each = np.arange(len(row))
        entering = self._column(column)
        pivot = entering[row, each]
        for table in (self.cells, self.sides):
            places = _row_places(table, row)
            table.ravel()[places] = self._update(table, table.take(places), entering, pivot)
        self.scale, self.basis[row, each] = np.abs(pivot), column

    def _update(self, table: Ints, row: Ints, column: Ints, pivot: Ints) -> Ints:
        """Bareiss's step. It returns the pivot row, signed so that the scale stays positive."""
        row = row * np.sign(pivot)
        cross_out(table, np.abs(pivot), column, row, self.scale, out=table)
        return row

    def row(self, index: Ints) -> Ints:
        """One row of each system's cells, with the shape (m, n)."""
        return self.cells.take(_row_places(self.cells, index))

    def _column(self, index: Ints) -> Ints:
        count = len(index)
        places = index.astype(np.intp) * count + np.arange(count)
        return self.cells.reshape(len(self.cells), -1).take(places, axis=1, mode="wrap")

    def keep(self, wanted: Ints) -> None:
        """Drop every system but those at these places."""
        self.cells, self.sides, self.scale, self.basis = (
            part.take(wanted, axis=-1) for part in (self.cells, self.sides, self.scale, self.basis)
        )


def _row_places(table: Ints, row: Ints) -> Ints:
    """Where one row of each system lies in the flattened table."""
    size = table[0].size
    return np.arange(size).reshape(table[0].shape) + row.astype(np.intp) * size


def first_true(flags: Flags) -> Ints:
    """The first true place in each column, or NO_COLUMN. Faster than argmax across rows."""
    count = len(flags)
    countdown = np.arange(count, 0, -1, dtype=np.min_scalar_type(count))[:, None]
    best = (flags.view(np.uint8) * countdown).max(axis=0).astype(np.int16)
    return np.where(best > 0, count - best, NO_COLUMN)


def affine_forms(members: Ints, L: int, rank: int) -> Ints:
    """For each flat, L + 1 - rank affine forms in a ket's digits that vanish just on it.

    The axes are flat, form and coefficient, the constant first. On any ket a form's value is a
    minor of order `rank` of a matrix of zeros and ones.
    """
    tableau = Tableau(members, np.eye(L + 1, dtype=cell_type(L))[:, :, None])
    forms = tableau.sides.transpose(2, 0, 1)
    return forms[tableau.basis.T == NO_COLUMN].reshape(-1, L + 1 - rank, L + 1)
