"""A spreadsheet in an .xlsx file."""

import re
from functools import cached_property
from typing import IO, Any
from zipfile import ZipFile

from ...errors import quoted
from ...messages import option
from ..core.documents import Pairs, Sheet, Stored
from ..core.limits import MAX_CELLS, check_count
from ..core.refusal import Code, Refusal
from ..core.report import Report
from ..tables.cells import LIKE_A_NUMBER

# The attributes of a formula's cell, the tag of the value that was stored with it, and that value.
_FORMULA = re.compile(
    rb"<(?:\w+:)?c( [^<>]*+)>\s*<(?:\w+:)?f\b[^>]*+>"
    rb"(?:[^<]*</[^>]*>)?\s*(?:(<(?:\w+:)?v\b[^<>]*+>)([^<]*))?"
)
_PLACE = re.compile(rb' r="(\w+)"')
_FILLED = re.compile(rb"<(\w+:)?(v|f|is)\b")
_NUMBER = re.compile(rb'<(?:\w+:)?c\b(?![^<>]* t="[^n])[^<>]*+>\s*<(?:\w+:)?v>')
# A longer sheet with a number in it is not decoded merely to learn that it has numbers.
_SHORT_SHEET_BYTES = 2**18
_MERGED = re.compile(rb'mergeCell ref="(\w+):')


class _Sheet(Stored):
    """`spanned` counts the cells of all the sheets that have been decoded."""

    def __init__(self, sheet: Any, is_stale: bool, spanned: list[int], report: Report) -> None:
        self._sheet, self._is_stale, self._spanned, self._report = sheet, is_stale, spanned, report
        self._dates: list[str] = []
        # A hidden sheet is read only if it is selected by its name.
        self._is_hidden = sheet.sheet_state != "visible"

    @cached_property
    def _source(self) -> bytes:
        """openpyxl shows a formula or its value, never both, and no merged cells in this mode."""
        return self._sheet._get_source().read()

    @cached_property
    def _rows(self) -> list[list[str]]:
        if not _FILLED.search(self._source):
            return []
        return _rows(self._sheet, self._source, self._is_stale, self._spanned, self._dates)

    def _has_numbers(self) -> bool:
        return any(LIKE_A_NUMBER.match(x) for row in self._rows for x in row if x != "#MERGED")

    def has_array(self) -> bool:
        if self._is_hidden:
            return False
        is_long = len(self._source) > _SHORT_SHEET_BYTES
        return (is_long and bool(_NUMBER.search(self._source))) or self._has_numbers()

    def is_many(self) -> bool:
        return self.has_array() or bool(self._dates)

    def value(self) -> Sheet:
        has_numbers = self._has_numbers()
        if self._dates:
            raise Refusal(
                Code.AMBIGUOUS,
                f"A cell contains the date {self._dates[0]}, which may be a fraction that the "
                "spreadsheet converted",
                "Enter a fraction as a formula, such as =1/2, and move any actual date to another "
                "sheet",
            )
        if any(_is_empty_text(*cell) for cell in _FORMULA.findall(self._source)):
            self._report.assume("a formula that returns empty text is an empty cell")
        if not has_numbers:
            problem = f"The sheet {quoted(self._sheet.title)} contains no numbers"
            raise Refusal(Code.SELECTION, problem, "Choose another sheet with " + option("select"))
        return Sheet(self._rows)


def sheets_of(file: IO[bytes], report: Report) -> Pairs:
    from openpyxl import load_workbook

    is_stale = re.search(rb'fullCalcOnLoad="(1|true)"', ZipFile(file).read("xl/workbook.xml"))
    sheets, spanned = load_workbook(file, read_only=True, data_only=True).worksheets, [0]
    return Pairs((x.title, _Sheet(x, bool(is_stale), spanned, report)) for x in sheets)


def _is_empty_text(attributes: bytes, tag: bytes, value: bytes) -> bool:
    return b' t="str"' in attributes and bool(tag) and not value.strip()


def _rows(
    sheet: Any, source: bytes, is_stale: bool, spanned: list[int], dates: list[str]
) -> list[list[str]]:
    """Merged numbers and formulas that were never calculated become marks, refused if used.

    Dates are left out, and are added to `dates` with their places.
    """
    from openpyxl.utils import coordinate_to_tuple, get_column_letter

    sheet.reset_dimensions()  # Some programs state them wrongly.
    cells: dict[tuple[int, int], str] = {}
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        spanned[0] += 1 + len(row)
        check_count(spanned[0], 4 * MAX_CELLS, "cells, including empty cells")
        for column, entry in enumerate(row, 1):
            if hasattr(entry, "year"):
                dates.append(f"{entry} (cell {get_column_letter(column)}{number})")
            elif entry not in (None, ""):
                cells[number, column] = str(entry).strip().replace("−", "-")
    for attributes, tag, value in _FORMULA.findall(source):
        is_placeholder = is_stale and value in (b"", b"0")
        is_missing = not value and not _is_empty_text(attributes, tag, value)
        if (is_placeholder or is_missing) and (found := _PLACE.search(attributes)):
            cells[coordinate_to_tuple(found[1].decode())] = "="
    height, width = (max((place[axis] for place in cells), default=0) for axis in (0, 1))
    # Only words may span cells. Anything else hides how many amplitudes there are.
    for row, column in (coordinate_to_tuple(place.decode()) for place in _MERGED.findall(source)):
        is_below = row == height + 1 and column <= width
        if is_below or LIKE_A_NUMBER.match(cells.get((row, column), "")):
            cells[row, column], height = "#MERGED", max(height, row)
    check_count(height * width, 4 * MAX_CELLS, "cells, including empty cells")
    return [[cells.get((r + 1, c + 1), "") for c in range(width)] for r in range(height)]
