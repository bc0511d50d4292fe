"""A grid of cells, from text, a spreadsheet or a frame. Its heading gives each column a role."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...basics.exact import array_of, called
from ...basics.vectors import Complexes, length, scaled_down
from ...errors import quoted
from ..core.limits import MAX_CELLS
from ..core.record import Record, Refusal, check_count
from ..formula.causes import COUNTS
from ..tables.cells import Cell, Keys, counted, is_label, is_whole, read_cell, read_each
from ..tables.headings import VALUES, role_of, roles_of, spelled
from ..tables.leftovers import is_descriptive, is_redundant, multiplies, symbols_of, would_move_rows

_ADD_HEADING = "Give the columns headings such as index,real,imaginary or bits,modulus,phase"
# Two descriptions of one state differ by their rounding alone.
_AGREEMENT = 0.02
_NO_VALUES = ("index", "ket", "note", "column")
LIKE_A_NUMBER = re.compile(r"(?i)[-+(. ]*(?:[0-9√π\\#=]|(?:[ij]|pi|nan|inf|sqrt|exp|cos|sin)\b)")


@dataclass
class Table:
    """`place` names the cell in a row and a column, both counted from 0 below the heading."""

    heading: Sequence[str] | None
    rows: Sequence[Sequence[Cell]]
    place: Callable[[int, int], int | str]
    record: Record
    is_keyed: bool = False

    def read(self, form: str) -> Complexes:
        width = len(self.rows[0]) if self.heading is None else len(self.heading)
        check_count(width * len(self.rows), MAX_CELLS, "cells")
        for number, row in enumerate(self.rows):
            if len(row) != width:
                raise Refusal(
                    f"The table has {width} columns, but this row has {len(row)}. Remove anything "
                    "that is not part of the state, and write decimal numbers with a point",
                    self.place(number, min(width, len(row) - 1)),
                )
        self.record.form = form
        if len(self.rows) == 1 and self.heading is None and not is_label(self.rows[0][0]):
            return self._grid(range(width - (width > 1 and self.rows[0][-1] == "")))
        headings = self.heading or [""] * width
        # A delimiter at the start or the end of every line makes a column of nothing.
        columns = [c for c in range(width) if headings[c] or any(self._cells(c))] or [0]
        return self._by_content(columns) if self.heading is None else self._by_heading(columns)

    def _cells(self, column: int) -> list[Cell]:
        return [row[column] for row in self.rows]

    def _keys(self, column: int) -> Keys:
        return Keys(lambda row: self.place(row, column), self.record)

    def _numbers(self, column: int) -> Complexes:
        return read_each(read_cell, self._cells(column), *self._keys(column))

    def _reals(self, column: int) -> Complexes:
        values = self._numbers(column)
        if values.imag.any():
            place = self.place(int(np.flatnonzero(values.imag)[0]), column)
            raise Refusal(
                "This number is complex where a real number is expected, so the columns may be "
                f"two states. {_ADD_HEADING}",
                place,
            )
        return values

    def _grid(self, columns: Sequence[int]) -> Complexes:
        return np.array([self._numbers(column) for column in columns]).T

    def _keyed(self, key: int | None, values: Complexes, is_index: bool = False) -> Complexes:
        self.is_keyed = key is not None
        return values if key is None else self._keys(key).vector(self._cells(key), values, is_index)

    def _square(self, key: int | None, columns: list[int], titles: Sequence[Cell]) -> Complexes:
        rows, self.is_keyed = [] if key is None else self._cells(key), key is not None
        return self._keys(key or 0).square(rows, titles, self._grid(columns))

    def _leave_text(self, column: int, name: str, key: int | None) -> None:
        """Words are left out, unless nothing else says which row is which and they might."""
        cells = self._cells(column)
        words = {cell for cell in map(str, cells) if len(cell.split()) == 1}
        if key is None and len(words) == len(cells) > 2:
            raise Refusal(
                f"The column {quoted(name or cells[0])} labels each row, but its labels are not "
                "kets. Label the amplitudes with bit strings such as 01, or give the column the "
                "heading 'note' to have it ignored",
                self.place(0, column),
            )
        self.record.skip("column", name or str(max(cells, key=bool)))

    def _refuse_unread_kets(self, unused: list[int], key: int | None) -> None:
        """Beside mere row numbers, columns with two symbols for each qubit may be the kets."""
        if not unused or (key is not None and any(map(is_label, self._cells(key)))):
            return
        if key is not None and self._is_text(key):  # Spaces may have split a ket into columns.
            unused = [key, *unused]
        symbols = {column: symbols_of(list(map(str, self._cells(column)))) for column in unused}
        together = [qubit for qubits in symbols.values() if len(qubits) == 1 for qubit in qubits]
        for column, qubits in symbols.items():
            if would_move_rows(together if len(qubits) == 1 else qubits):
                raise Refusal(
                    "These cells may specify the ket of each row, but they cannot be read as "
                    "kets. Give one column of bit strings such as 01, or give these columns the "
                    "heading 'note' to have them ignored",
                    self.place(0, column),
                )

    def _refuse_unread_parts(
        self, unused: dict[int, str], parts: dict[str, int], values: Complexes
    ) -> None:
        """Beside amplitudes with no phases, a column of unknown meaning may contain the phases."""
        has_phases = bool({"imaginary", "phase"} & set(parts)) or values.astype(complex).imag.any()
        for column, name in unused.items():
            is_harmless = has_phases or is_descriptive(name) or self._is_text(column)
            if multiplies(name) or not (is_harmless or self._repeats(column, name, values)):
                raise Refusal(
                    f"The column {quoted(name or column + 1)} is not understood, and it may "
                    f"affect the state. {_ADD_HEADING}. If the column is not part of the state, "
                    "give it the heading 'note'",
                    self.place(0, column),
                )

    def _repeats(self, column: int, name: str, values: Complexes) -> bool:
        """Whether a column only labels the rows again, or repeats what the amplitudes say."""
        cells, role = self._cells(column), role_of(name)
        if role in ("index", "ket") or any(map(is_label, cells)):
            are_keys = all(is_whole(cell) or is_label(cell) for cell in cells)
            if are_keys and len(set(cells)) == len(cells):
                return True
        try:  # A record of its own, so that these digits do not enter the tolerance.
            numbers = read_each(read_cell, cells, str, Record())
        except Refusal:
            return False
        return is_redundant(numbers, values)

    def _by_content(self, columns: list[int], key: int | None = None) -> Complexes:
        """Without a heading: amplitudes, their two parts or a matrix, maybe by ket or index."""
        notes = [column for column in columns[1:] if self._is_text(column)]
        columns = [column for column in columns if column not in notes]
        if key is None and len(columns) > 1:
            key = next((c for c in (columns[0], columns[-1]) if self._is_key(c, columns)), None)
        columns = [column for column in columns if column != key]
        for column in notes:
            self._leave_text(column, "", key)
        self._refuse_unread_kets(notes, key)
        if len(columns) == 1:
            return self._keyed(key, self._numbers(columns[0]))
        if len(columns) != 2 or (len(self.rows) == 2 and key is None):
            if key is not None and len(columns) != len(self.rows):
                raise Refusal(f"The meaning of the columns cannot be determined. {_ADD_HEADING}")
            return self._grid(columns) if key is None else self._square(key, columns, [])
        real, imaginary = map(self._reals, columns)
        parts = np.array([real, imaginary], complex).real
        if all(abs(length(part) - 1) < _AGREEMENT / 10 for part in parts) and (parts % 1).any():
            raise Refusal(
                f"Each column is normalised, so the columns may be two states. {_ADD_HEADING}"
            )
        self.record.warn(
            f"Two columns with no headings were read as real and imaginary parts. {_ADD_HEADING}."
        )
        return self._keyed(key, real + 1j * imaginary)

    def _is_key(self, column: int, columns: list[int]) -> bool:
        cells = self._cells(column)
        if any(map(is_label, cells)):
            return True
        # Amplitudes may also be integers, but they rarely increase or list each index once.
        if column != columns[0] or len(cells) in (2, len(columns)) or not all(map(is_whole, cells)):
            return False
        numbers = np.array([complex(cell).real for cell in cells])
        return bool((np.diff(numbers) > 0).all() or (np.sort(numbers) == range(len(cells))).all())

    def _by_heading(self, columns: list[int]) -> Complexes:
        assert self.heading is not None
        names = {column: self.heading[column] for column in columns}
        roles = dict(zip(columns, roles_of(list(names.values())), strict=True))
        bits = [column for column in columns if roles[column] == "qubit"]
        if bits and all(set(self._cells(column)) <= {"0", "1"} for column in bits):
            return self._with_one_ket(bits).read(self.record.form)
        key = self._key_among(roles)
        rest = [c for c in columns if c != key and roles[c] not in _NO_VALUES]
        if not any(roles[column] in VALUES for column in rest):
            titles = [names[column] for column in rest]
            are_keys = all(is_label(title) or is_whole(title) for title in titles)
            if are_keys and len(rest) == len(self.rows) > (1 if any(map(is_label, titles)) else 2):
                return self._square(key, rest, titles)
            if len(self.rows) == 1 and any(map(is_label, titles)):
                return Keys(lambda _: "heading", self.record).vector(titles, self._grid(rest)[0])
            if len(rest) > 1 and titles == counted(rest):
                return self._by_content(rest, key)
            rest = [column for column in rest if not self._is_text(column)] or rest
            if not rest:
                raise Refusal(f"No column contains amplitudes. {_ADD_HEADING}")
            if len(rest) > 1:
                raise Refusal(
                    f"The headings {quoted(', '.join(titles))} are not recognised, so the columns "
                    f"may be the parts of one state, or two states. {_ADD_HEADING}",
                    self.place(0, rest[0]),
                )
            if re.search(r"prob|count|magn|modul|phase|angle|imag|\babs", spelled(names[rest[0]])):
                raise Refusal(
                    f"The heading {quoted(names[rest[0]])} does not describe amplitudes. "
                    f"{_ADD_HEADING}"
                )
            roles[rest[0]] = "amplitude"
        across = next((c for c in columns if roles[c] == "column" and key is not None), None)
        parts = self._parts({c: role for c, role in roles.items() if c != across}, names, key)
        used = {key: roles[key] or "ket"} if key is not None else {}
        used |= {column: role for role, column in parts.items()}
        self.record.form += f" ({', '.join(used[column] for column in sorted(used))})"
        values = self._amplitudes(parts, names)
        unused = [c for c in columns if c not in used and c != across]
        unused = [c for c in unused if roles[c] not in ("note", "probability")]
        self._refuse_unread_kets(unused, key)
        self._refuse_unread_parts({c: names[c] for c in unused if names[c] or c}, parts, values)
        if across is not None and key is not None:
            self.is_keyed = True
            return self._keys(key).entries(self._cells(key), self._cells(across), values)
        is_index = key is not None and bool(names[key]) and roles[key] == "index"
        return self._keyed(key, values, is_index)

    def _with_one_ket(self, bits: list[int]) -> "Table":
        """With a ket in the first of the columns of single qubits, and nothing in the rest."""
        heading: list[Any] = list(self.heading or ())
        rows = [list(row) for row in self.rows]
        self.record.assumed.append(f"the qubit order is {', '.join(heading[c] for c in bits)}")
        for row in (heading, *rows):
            ket = "ket" if row is heading else f"|{''.join(str(row[c]) for c in bits)}>"
            for column in bits:
                row[column] = ket if column == bits[0] else ""
        self.is_keyed = True
        return Table(heading, rows, self.place, self.record)

    def _key_among(self, roles: dict[int, str | None]) -> int | None:
        """A column of kets comes before one of indices. Unheaded kets count too."""
        keys = [c for c, role in roles.items() if role == "ket" and not self._is_text(c)]
        names = self.heading or ()
        unknown = [c for c, role in roles.items() if not role and not multiplies(names[c])]
        keys += [column for column in unknown if any(map(is_label, self._cells(column)))]
        indices = [column for column, role in roles.items() if role == "index"]
        # pandas puts its own row numbers first.
        return next(iter(keys + indices[::-1] + [c for c in roles if roles[c] == "ket"]), None)

    def _is_text(self, column: int) -> bool:
        """Whether a column has only words, and none that is an amplitude, like i or sqrt(2)."""
        cells = map(str, self._cells(column)[:1000])
        return not any(is_label(cell) or LIKE_A_NUMBER.match(cell) for cell in cells)

    def _parts(
        self, roles: dict[int, str | None], names: dict[int, str], key: int | None
    ) -> dict[str, int]:
        """The column of each role that bears on the amplitudes."""
        parts: dict[str, int] = {}
        for column, role in roles.items():
            if role in parts:
                raise Refusal(
                    f"Two columns have a heading that means {quoted(role)}. Remove or rename one "
                    "of them"
                )
            if role is not None and role in VALUES[:-1]:
                parts[role] = column
            elif column != key and role != "note" and self._is_text(column):
                self._leave_text(column, names[column], key)
            elif column != key:
                self.record.skip("column", names[column] or str(self.rows[0][column]))
                if role not in ("note", "probability") and (names[column] or column):
                    self.record.warn(
                        f"The column {quoted(names[column] or column + 1)} contains numbers, but "
                        f"was not used. {_ADD_HEADING}."
                    )
        return parts

    def _amplitudes(self, parts: dict[str, int], names: dict[int, str]) -> Complexes:
        found = [self._numbers(parts["amplitude"])] if "amplitude" in parts else []
        sizes = self._reals(parts["modulus"]) if "modulus" in parts else None
        if found and "imaginary" in parts and "real" not in parts:
            raise Refusal(
                f"There is a column of imaginary parts, but no column of real parts. {_ADD_HEADING}"
            )
        if found and "phase" in parts and sizes is None and (found[0] == abs(found[0])).all():
            sizes = found.pop()  # Beside a phase, "amplitude" is often the modulus.
        if "real" in parts:
            imaginary = self._reals(parts["imaginary"]) if "imaginary" in parts else 0
            found.append(np.asarray(self._reals(parts["real"]) + 1j * imaginary))
            if "imaginary" not in parts:
                self.record.warn(
                    "There is no column of imaginary parts, so they were taken to be 0."
                )
        if "phase" in parts and (found or sizes is not None):
            phases = self._radians(parts["phase"], spelled(names[parts["phase"]]))
            turns = array_of([called("exp", 1j * phase) for phase in phases.tolist()])
            found.append(turns * (np.abs(found[0]) if sizes is None else sizes))
        if not found:
            alone = f"The columns give only a part of each amplitude. {_ADD_HEADING}"
            raise Refusal(alone if parts else f"No heading refers to amplitudes. {COUNTS}")
        doubles = np.array(found, complex)
        first, *others = scaled_down(doubles, doubles[0])
        if any(length(other - first) > _AGREEMENT * length(first) for other in others):
            raise Refusal(
                f"The columns {', '.join(parts)} disagree, so they may describe two states. Keep "
                "only the columns of one state"
            )
        return found[0]

    def _radians(self, column: int, heading: str) -> Complexes:
        phases = self._reals(column)
        if "deg" in heading:
            return phases * array_of([self.record.known(np.pi)]) / 180
        if "pi" in heading.split():
            return phases * array_of([self.record.known(np.pi)])
        if "rad" not in heading:
            if abs(phases).max() > 2 * np.pi + 0.05:
                raise Refusal(
                    "A phase exceeds 2π in magnitude, so its unit is unclear. Give the column the "
                    "heading phase_deg for degrees or phase_rad for radians"
                )
            self.record.assumed.append("phases are in radians")
        return phases


def one_heading(earlier: Sequence[str] | None, later: Sequence[str], record: Record) -> None:
    """Of two rows of words over a table, the later is its heading. The earlier is named."""
    if earlier and sum(map(bool, earlier)) > 1 and set(roles_of(earlier)) & set(VALUES):
        rows = quoted(" ".join(earlier).strip(), 40), quoted(" ".join(later).strip(), 40)
        if not set(roles_of(later)) & set(VALUES):
            raise Refusal(
                "The table has two rows of headings, {} and {}. Combine them into one row".format(
                    *rows
                )
            )
        record.warn("The heading {} was ignored, and only the heading {} was used.".format(*rows))
    record.skip("title", " ".join(earlier or ()))
