"""Tables as text: CSV, TSV, columns of numbers, and frames as pandas or Markdown print them."""

import csv
import re
from bisect import bisect
from collections.abc import Callable, Sequence
from itertools import product

from ...points.beta import MAX_QUBITS
from ..core.documents import Gap, Grid
from ..core.limits import MAX_CELLS, check_count
from ..core.refusal import Code, Refusal
from ..core.report import Report
from ..formula.causes import MORE_FOLLOWS
from ..formula.tokens import REAL
from ..tables.cells import are_kets, counted, is_label
from ..tables.headings import spelled
from ..tables.title_lines import DECIMAL, leave_line

NO_ROWS = Code.INCOMPLETE, "The table has a heading but no rows", "Add the rows"
# This many lines show which mark separates the cells.
_SAMPLED_LINES = 20
_FORMS = {"\t": "a TSV table", ";": "a CSV table", "|": "a table", ",": "a CSV table"}
_ENCLOSED = re.compile(r'"[^"]*+"|\([^()]*+\)|\|[^|> ][^|>]*+>')
_BAR = re.compile(r"(?<!\S)\|(?!\S)")
# Between spaces, one cell may still contain an operator with a space on each side, or end in I.
_CELL = re.compile(
    r"""(?:[^\s("|]++|\([^()]*+\)|"[^"]*+"|\|[^|>]*+>|\S|(?<=\S) ++(?:[-+*/] ++(?=\S)|I\b))++"""
)
_TWO_PARTS = re.compile(rf"(?<=[0-9.]) ++(?=[+-]{REAL}[ij](?!\S))")
_IS_PLAIN = re.compile(r"[-+0-9.eE\s]*+").fullmatch
# Fortran marks the exponent of a number in double precision with D.
_FORTRAN_EXPONENT = re.compile(r"[Dd](?<=[0-9.].)(?=[+-]?[0-9]{1,3}(?![\w.(]))")
RULE = re.compile(r"[-=+|:─ \t]*+")
FOOTER = re.compile(r"\[[0-9]+ rows x [0-9]+ columns\]|(?:(?:Name|Length): .*, )?dtype: \w+")
NUMERIC = re.compile(r"[-+(. ]*[0-9]")
_WITH_COMMA = re.compile(
    r"[-+(]*[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?(?:[-+][0-9]+(?:,[0-9]+)?)?[ij]?\)?"
)


def delimiter_of(*lines: str) -> str:
    """The mark that all these lines share, since a note may contain others; or else the first's."""
    bare = [_ENCLOSED.sub("0", line[:2000]).strip(" ") for line in lines]
    if _BAR.search(bare[0]):
        return "|"
    marks = [mark for mark in "\t;," if mark in bare[0]]
    return next((mark for mark in marks if all(mark in line for line in bare)), [*marks, " "][0])


def split(lines: Sequence[str], delimiter: str) -> list[list[str]]:
    if delimiter == "|":
        return [[cell.strip() for cell in _BAR.split(line)] for line in lines]
    if delimiter == " ":
        whole = "\n".join(lines)
        if _IS_PLAIN(whole) and " + " not in whole and " - " not in whole:
            return [line.split() for line in lines]
        lines = [_TWO_PARTS.sub("", line) for line in lines] if len(lines) > 1 else lines
        return [[cell.rstrip(":").strip('"') for cell in _CELL.findall(line)] for line in lines]
    try:
        rows = [*csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)]
    except csv.Error as error:
        raise Refusal(
            Code.DAMAGED, f"The table is not valid CSV ({error})", "Save it again"
        ) from None
    if len(rows) != len(lines):
        raise Refusal(Code.SYNTAX, "A quotation mark is never closed", "Close it, or remove it")
    return [[cell.strip() for cell in row] for row in rows]


def cells_of(line: str) -> list[str]:
    """The cells of a line that may be a heading, or none if it cannot be split."""
    try:
        return split([line[:2000]], delimiter_of(line))[0]
    except Refusal:
        return []


def grid_of(
    text: str,
    start: int,
    above: str | None,
    is_heading: Callable[[str], bool],
    report: Report,
    printed_by: str = "",
) -> Grid:
    """The rows from `start` on. The line of words `above` them is their heading if it fits."""
    if "D" in text or "d" in text:
        text = _FORTRAN_EXPONENT.sub("E", text)
    lines, offsets, blanks = _lines(text, start, report)
    is_known = above is not None and is_heading(above)
    headings = [above] if above and is_known and delimiter_of(above) != " " else []
    delimiter = delimiter_of(*lines[:_SAMPLED_LINES], *headings)
    if delimiter == " " and headings:
        delimiter = delimiter_of(*headings)
    check_count(len(lines[0].split(delimiter.strip(" ") or None, MAX_CELLS)), MAX_CELLS, "cells")
    rows = split(lines, delimiter)
    if len(rows) > 1 and all(len(row) == len(rows[-1]) + 1 and not row[-1] for row in rows[:-1]):
        rows[-1].append("")  # The entries of a list, one on each line.
    heading = None if above is None else _heading(above, is_known, delimiter, rows, report)
    if heading is None and _is_numbered_heading(rows):
        heading = [""] * (len(rows[1]) - len(rows[0])) + rows.pop(0)
        del lines[0], offsets[0]
    if delimiter in ";\t" and (len(rows) > 1 or heading):
        rows = _with_decimal_points(rows, report)

    def place(row: int, column: int) -> int:
        at = 0
        for cell in rows[row][: column + 1]:
            at = max(at, lines[row].find(cell, at)) + len(cell)
        return offsets[row] + at - len(rows[row][: column + 1][-1])

    for row, line in enumerate(lines):
        if "=" in line and heading is None:
            raise Refusal(*MORE_FOLLOWS, offsets[row])
    if printed_by:
        description = f"a {printed_by} printout"
    elif heading is None and 1 in (len(rows), len(rows[0])):
        description = "a row of numbers" if len(rows) == 1 else "a column of numbers"
    else:
        description = _FORMS.get(delimiter, "a table")
    gaps = [_gap(text, at, bisect(offsets, at)) for at in blanks]
    return Grid(heading, rows, place, description, gaps, above is not None, bool(printed_by))


def _gap(text: str, place: int, row: int) -> Gap:
    if text.startswith("  ", place):  # A comment leaves nothing but spaces.
        return Gap(row, "comment", place)
    return Gap(row, "empty cells" if text.startswith(tuple(",;\t"), place) else "blank", place)


def _lines(text: str, start: int, report: Report) -> tuple[list[str], list[int], list[int]]:
    """The rows, where each starts, and where each blank line does."""
    lines: list[str] = []
    offsets, blanks = [], []
    for line in text[start:].removesuffix("\n").split("\n"):
        if len(lines) > 2**MAX_QUBITS + 1:
            raise Refusal(
                Code.TOO_LARGE,
                f"The table has too many rows: a state may have at most {MAX_QUBITS} qubits, or "
                f"{2**MAX_QUBITS:,} amplitudes",
                "Check that it is the intended table",
                start,
            )
        if not line.strip(" \t,;").strip():
            blanks.append(start)
        elif FOOTER.fullmatch(line.strip()):
            report.skip("footer", line)
        elif not (RULE.fullmatch(line) and line.count("-") + line.count("=") > 2):
            lines.append(line)
            offsets.append(start)
        start += len(line) + 1
    if not lines:
        raise Refusal(*NO_ROWS)
    return lines, offsets, blanks


def _heading(
    line: str, known: bool, delimiter: str, rows: list[list[str]], report: Report
) -> list[str] | None:
    """The cells of the line, if they fit. It is `known` if its words name columns."""
    width = len(rows[0])
    if delimiter != " " and delimiter_of(line) == delimiter:
        cells = split([line], delimiter)[0]
        if known or len(cells) == width:
            return cells
    elif known and delimiter == "," and width == 2 and len(line.split()) == 1:
        return [line.strip()]  # So that decimal commas are refused, and never split.
    elif width == 1 and "," not in line and not DECIMAL.search(line):
        return [line.strip()]
    elif known:
        splits = (split([line], delimiter_of(line))[0], re.split(r"\s{2,}|\t", line.strip()))
        # pandas prints no heading over its index.
        may_have_index = delimiter == " " and not DECIMAL.fullmatch(rows[-1][0].lstrip("+-"))
        for missing, cells in product((0, 1) if may_have_index else (0,), splits):
            if missing + len(cells) == width:
                return [""] * missing + cells
    if re.search(r"prob|count|magn|modul|phase|angle|\babs|\bim\w* (and )?re", spelled(line)):
        raise Refusal(
            Code.INCONSISTENT,
            "The headings do not match the columns",
            "Give each column one heading, and use the same separator as in the rows",
        )
    leave_line(line, report)
    return None


def _is_numbered_heading(rows: list[list[str]]) -> bool:
    """pandas heads unnamed columns 0, 1, …, and one row or a matrix may stand under its kets."""
    if len(rows) < 2:
        return False
    first = rows[0][1:] if rows[0][0] == "" else rows[0]
    if len(rows) == 2 and len(first) == len(rows[1]) > 1 and is_label(first[0]):
        return are_kets(first)
    is_counted = first == counted(first)
    are_labels = any(map(is_label, first)) and all(is_label(x) or x.isdecimal() for x in first)
    if len(first) == len(rows) - 1 > 2 and len(rows[1]) - len(first) in (0, 1):
        return is_counted or are_labels or sorted(first) == sorted(row[0] for row in rows[1:])
    return len(first) == len(rows[1]) - 1 and (is_counted or are_labels)


def _with_decimal_points(rows: list[list[str]], report: Report) -> list[list[str]]:
    """Between semicolons or tabs a comma is a decimal one, unless it may group thousands."""
    found = [cell for row in rows for cell in row if "," in cell and _WITH_COMMA.fullmatch(cell)]
    if not found:
        return rows
    if all(re.fullmatch(r"-?[1-9][0-9]{0,2},[0-9]{3}", cell) for cell in found):
        raise Refusal(
            Code.AMBIGUOUS,
            f"The comma in {found[0]} may be a decimal comma or a thousands separator",
            "Use a decimal point, and no thousands separator",
        )
    report.assume("commas were read as decimal points")
    known = set(found)
    return [[cell.replace(",", ".") if cell in known else cell for cell in row] for row in rows]
