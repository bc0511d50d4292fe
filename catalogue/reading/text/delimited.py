"""Tables as text: CSV, TSV, columns of numbers, and frames as pandas or Markdown print them."""

import csv
import re
from bisect import bisect
from collections.abc import Sequence
from itertools import product

from ...basics.vectors import Complexes
from ...points.beta import MAX_QUBITS
from ..amplitudes.columns import Table
from ..core.limits import MAX_CELLS
from ..core.record import Record, Refusal, check_count
from ..formula.causes import MORE_FOLLOWS
from ..formula.tokens import REAL
from ..tables.cells import are_kets, counted, is_label
from ..tables.headings import VALUES, roles_of, spelled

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
_NUMERIC = re.compile(r"[-+(. ]*[0-9]")
_WITH_COMMA = re.compile(
    r"[-+(]*[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?(?:[-+][0-9]+(?:,[0-9]+)?)?[ij]?\)?"
)


def delimiter_of(line: str) -> str:
    bare = _ENCLOSED.sub("0", line[:2000]).strip(" ")
    if _BAR.search(bare):
        return "|"
    return next((mark for mark in "\t;," if mark in bare), " ")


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
        raise Refusal(f"The table is not valid CSV ({error}). Save it again") from None
    if len(rows) != len(lines):
        raise Refusal("A quoted cell continues beyond the end of a line. Keep each row on one line")
    return [[cell.strip() for cell in row] for row in rows]


def is_heading(line: str, wholly: bool = False) -> bool:
    """Whether a line says which column contains the amplitudes, or what it contains instead."""
    try:
        cells = split([line[:2000]], delimiter_of(line))[0]
    except Refusal:
        return False
    is_data = any(_NUMERIC.match(cell) or is_label(cell) or "=" in cell for cell in cells)
    roles = roles_of(cells[:100])
    is_prose = wholly and None in roles and delimiter_of(line) == " "
    return not is_data and not is_prose and any(role in VALUES for role in roles)


def is_row_of(line: str, text: str) -> bool:
    """Whether a line has numbers in just the cells in which the text's last line has."""
    pair = [line, text[-2000:].rstrip().rpartition("\n")[2]]
    cells = (re.split(r"[,;\t]|\s+", x.replace(", ", ",").strip()) for x in pair)
    own, last = ([bool(_NUMERIC.match(cell)) for cell in row] for row in cells)
    return own == last and any(own) and pair[0].strip() != pair[1].strip()


def read_delimited(
    text: str, start: int, above: str | None, record: Record, form: str | None = None
) -> Complexes:
    """The rows from `start` on. The line of words `above` them is their heading if it fits."""
    if "D" in text or "d" in text:
        text = _FORTRAN_EXPONENT.sub("E", text)
    lines, offsets, blanks = _lines(text, start, record)
    delimiter = delimiter_of(lines[0])
    if above is not None and delimiter_of(above) != " ":
        delimiter = delimiter if delimiter != " " or not is_heading(above) else delimiter_of(above)
    check_count(len(lines[0].split(delimiter.strip(" ") or None, MAX_CELLS)), MAX_CELLS, "cells")
    rows = split(lines, delimiter)
    if len(rows) > 1 and all(len(row) == len(rows[-1]) + 1 and not row[-1] for row in rows[:-1]):
        rows[-1].append("")  # The entries of a list, one on each line.
    heading = None if above is None else _heading(above, delimiter, rows, record)
    if heading is None and _is_numbered_heading(rows):
        heading = [""] * (len(rows[1]) - len(rows[0])) + rows.pop(0)
        del lines[0], offsets[0]
    if delimiter in ";\t" and (len(rows) > 1 or heading):
        rows = _with_decimal_points(rows, record)
    is_two_squares = len(rows) == 2 * len(rows[0]) > 4  # A matrix's two parts, perhaps.

    def place(row: int, column: int) -> int:
        at = 0
        for cell in rows[row][: column + 1]:
            at = max(at, lines[row].find(cell, at)) + len(cell)
        return offsets[row] + at - len(rows[row][: column + 1][-1])

    for row, line in enumerate(lines):
        if "=" in line and heading is None:
            raise Refusal(MORE_FOLLOWS, offsets[row])
    shape = "a row of numbers" if len(rows) == 1 else "a column of numbers"
    is_line = heading is None and 1 in (len(rows), len(rows[0]))
    is_printed, form = bool(form), form or (shape if is_line else _FORMS.get(delimiter, "a table"))
    table = Table(heading, rows, place, record)
    values = table.read(form)
    if not table.is_keyed and not is_two_squares and (len(rows[0]) == 1 or not is_printed):
        if len(rows[0]) <= 2:
            _refuse_headed_groups(text, blanks, offsets, above is not None)
        _check_blanks(text, blanks, offsets, len(rows[0]) == 1 and not is_printed, record)
    return values


def _lines(text: str, start: int, record: Record) -> tuple[list[str], list[int], list[int]]:
    """The rows, where each starts, and where each blank line does."""
    lines: list[str] = []
    offsets, blanks = [], []
    for line in text[start:].removesuffix("\n").split("\n"):
        if len(lines) > 2**MAX_QUBITS + 1:
            raise Refusal(
                f"The table has too many rows: a state may have at most {MAX_QUBITS} qubits, or "
                f"{2**MAX_QUBITS:,} amplitudes",
                start,
            )
        if not line.strip(" \t,;").strip():
            blanks.append(start)
        elif FOOTER.fullmatch(line.strip()):
            record.skip("footer", line)
        elif not (RULE.fullmatch(line) and line.count("-") + line.count("=") > 2):
            lines.append(line)
            offsets.append(start)
        start += len(line) + 1
    if not lines:
        raise Refusal("The table has a heading but no rows. Add the amplitudes")
    return lines, offsets, blanks


def _heading(line: str, delimiter: str, rows: list[list[str]], record: Record) -> list[str] | None:
    width = len(rows[0])
    known = is_heading(line)
    if delimiter != " " and delimiter_of(line) == delimiter:
        cells = split([line], delimiter)[0]
        if known or len(cells) == width:
            return cells
    elif known and delimiter == "," and width == 2 and len(line.split()) == 1:
        return [line.strip()]  # So that decimal commas are refused, and never split.
    elif width == 1 and "," not in line:
        return [line.strip()]
    elif known:
        splits = (split([line], delimiter_of(line))[0], re.split(r"\s{2,}|\t", line.strip()))
        # pandas prints no heading over its index.
        for missing, cells in product((0, 1) if delimiter == " " else (0,), splits):
            if missing + len(cells) == width:
                return [""] * missing + cells
    if re.search(r"prob|count|magn|modul|phase|angle|\babs|\bim\w* (and )?re", spelled(line)):
        raise Refusal(
            "The headings do not match the columns. Give each column one heading, and use the "
            "same separator as in the rows"
        )
    record.skip("title", line)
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


def _with_decimal_points(rows: list[list[str]], record: Record) -> list[list[str]]:
    """Between semicolons or tabs a comma is a decimal one, unless it may group thousands."""
    found = [cell for row in rows for cell in row if "," in cell and _WITH_COMMA.fullmatch(cell)]
    if not found:
        return rows
    if all(re.fullmatch(r"-?[1-9][0-9]{0,2},[0-9]{3}", cell) for cell in found):
        raise Refusal(
            f"The comma in {found[0]} may be a decimal comma or a thousands separator. Use a "
            "decimal point, and no thousands separator"
        )
    record.assumed.append("commas were read as decimal points")
    known = set(found)
    return [[cell.replace(",", ".") if cell in known else cell for cell in row] for row in rows]


def _refuse_headed_groups(
    text: str, blanks: list[int], offsets: list[int], has_title: bool
) -> None:
    """Equal groups of rows, each under a comment of its own, may be a state each."""
    firsts = {bisect(offsets, at) for at in blanks if text.startswith("  ", at)} - {len(offsets)}
    firsts |= {0} if has_title else set()
    size = len(offsets) // max(len(firsts), 1)
    if len(firsts) > 1 and size > 1 and sorted(firsts) == list(range(0, len(offsets), size)):
        raise Refusal(
            "Comments divide the rows into equal groups, which may be separate states. Give only "
            "one state, or remove the comments between the rows",
            offsets[size],
        )


def _check_blanks(
    text: str, blanks: list[int], offsets: list[int], is_column: bool, record: Record
) -> None:
    """Where no ket or index says which row is which, one with nothing in it may count too."""
    # A comment leaves nothing but spaces, and is no empty cell.
    if any(offsets[0] < at < offsets[-1] for at in blanks if text.startswith("  ", at)):
        record.warn("A comment interrupts the rows. All the rows were read as one state.")
    blanks = [at for at in blanks if not text.startswith("  ", at)]
    inside = [blank for blank in blanks if offsets[0] < blank < offsets[-1]]
    merged = sorted([*offsets, *inside])
    steps = {merged.index(offset) for offset in offsets[1:2]}
    is_double_spaced = any(merged[::step] == offsets for step in steps) and len(offsets) > 2
    if inside and not is_double_spaced:
        raise Refusal(
            "A blank line among the rows may stand for empty cells, or may separate two states. "
            "Write 0 for a zero amplitude, and give only one state",
            inside[0],
        )
    doubtful = blanks if is_column else [at for at in blanks if text.startswith(tuple(",;\t"), at)]
    if set(doubtful) & set(inside) or len(doubtful) >= len(offsets):
        record.warn(
            "Blank lines were ignored. If they stand for zero amplitudes, write 0 on each of them."
        )
