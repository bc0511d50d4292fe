"""Which form a text of eigenvalues has: a list, a table, or several named parts."""

import re
from typing import Any

from ...errors import InputError, quoted
from ..amplitudes.data import parse_json
from ..core.record import Record
from ..formula.values import Pairs
from ..tables.cells import counted
from ..text.delimited import FOOTER, RULE, delimiter_of, split
from ..text.page import LOOKALIKES, without_comments
from .headings import BAR, LABEL, VALUE, is_numbered, names_one_qubit, role_in_spectra
from .lists import OPENERS, parse_list
from .measurements import is_word, respelled
from .qubits import EXAMPLE
from .tables import Grid

_MOST_CHARACTERS = 100_000
_MOST_TITLES = 8
# What programs and LaTeX put around the numbers, and what stands for it. These apply in order.
_MARKUP = (
    (r"(?m)^(?:>>>?|julia>|In ?\[[0-9]+\]:=?) (?=[^\n]*+\s*+\Z)|^Out ?\[[0-9]+\][:=]", ""),
    (r"(?m)^(?:>>>?|julia>|In ?\[[0-9]+\]:=?) .*", ""),
    (r",\s*+(?:dtype|device|grad_fn|requires_grad)=[\w.':<>]+", ""),
    (r"\b(?:np\.|numpy\.|torch\.)?(?:[Aa]rray|tensor|Matrix|float\d\d|complex\d+|int64)(?=\()", ""),
    (r"\bFloat[0-9]{2}(?=\[)", ""),
    (r"\b(?:Fraction|Rational)\(([0-9]+), ?([0-9]+)\)", r"\1/\2"),
    (r"\\begin\{(?:tabular|array)\}\{[^}]*+\}|\\(?:begin|end)\{\w+\*?\}", ""),
    (r"\\(?:left|right|hline|(?:top|mid|bottom)rule)(?![a-z])|\$|\\(?=[][{}()])", ""),
    (r"\\\\[ \t]*+\n?", "\n"),
    (r"\\[,;! ]|\\q?quad|~(?=\\pm)|(?<=\\pm)~", " "),
    (r"(?<![ ]) *+& *+", "\t"),
    (r"(?i)\b(qubit) ([0-9]+)\b(?![./])", r"\1\2"),
    (r"(?<=[])])(?:\.?'|\.T|\^T|\.)(?=;?\s*+\Z)", ""),
    (r"""\A\s*+(["'])([^"'\n]++)\1\s*+\Z""", r"\2"),
)
# A spreadsheet's error value, or a percent sign, that would be taken for the start of a comment.
_NO_COMMENT = re.compile(r"(?im)#(?:N/?[AV]\b|(?:DIV/0|[A-Z]+)[!?])|(?<=[0-9] )%(?=[ ,;]*+[0-9.])")
_JULIA_SIZE = re.compile(r"([0-9]{1,9})(?:-element|×[0-9]+) (?:Vector|Matrix|Array)\{.*\}:")
_NAME = re.compile(
    r"(?m)(?:^|(?<=[,;]))[ \t]*+((?:[^\W\d]|\\)(?:[\w.\\ ]|\{\w+\}|\[[0-9]+\]){0,60}+)[=:]"
)
# The first line of a list or a table, as opposed to a single value.
_CONTINUED = re.compile(r"[(\[{]|.*[,;] *$|[01]?\.[0-9]+[ ,\t]+[01]?\.[0-9]")
_DECIMAL_POINT = re.compile(r"(?<![0-9.])[01]?\.[0-9]|[0-9],[0-9]+,[0-9]")
# No list of eigenvalues can contain this, so its comma is a decimal one.
_DECIMAL_COMMA = re.compile(r"(?<![\w,/])0,(?![01]\b)[0-9]++(?![/eE.])")


def parse_text(text: str, record: Record) -> Any:
    """A cell, nested lists, `Pairs` or a `Grid`."""
    if len(text) > _MOST_CHARACTERS:
        raise InputError(
            f"The input has more than {_MOST_CHARACTERS:,} characters, which is too long for a "
            "list of eigenvalues. Give one eigenvalue for each qubit."
        )
    text = re.sub(r"\r+\n?", "\n", text)
    for usual, others in LOOKALIKES.items():
        text = re.sub(f"[{others}]", usual, text)
    if isinstance(data := parse_json(text), Pairs):
        return data
    text, comment = _uncommented(text, record)
    for pattern, replacement in _MARKUP:
        text = re.sub(pattern, replacement, text)
    if _DECIMAL_COMMA.search(text) and not _DECIMAL_POINT.search(text):
        record.assumed.append("commas were read as decimal points")
        text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
    text = respelled(text)
    if text.lstrip().startswith(OPENERS) or not _NAME.search(text):
        return _block(text, comment, record)
    return _named_parts(text, record)


def _uncommented(text: str, record: Record) -> tuple[str, str]:
    """The text without comments and footers, and a comment above it, which may be its heading."""
    text = re.sub(r"(?<=[0-9])#", " #", text)
    bare, comments = without_comments(text)
    for place, comment in comments:
        if mark := _NO_COMMENT.match(text, place):
            raise InputError(f"An eigenvalue must be a number, not {quoted(mark[0])}. {EXAMPLE}")
        record.skip("comment", comment)
    start = len(bare) - len(bare.lstrip())
    above = [comment for place, comment in comments if place < start]
    kept = []
    for line, original in zip(bare.split("\n"), text.split("\n"), strict=True):
        is_rule = RULE.fullmatch(line) and line.count("-") + line.count("=") > 2
        if FOOTER.fullmatch(line.strip()):
            record.skip("footer", line)
        elif not is_rule and (line.strip() or line == original):
            kept.append(line)
    return "\n".join(kept), above[-1] if above else ""


def _named_parts(text: str, record: Record) -> Pairs:
    before, *rest = _NAME.split(text)
    if any(not _is_words(line, " ") for line in before.split("\n") if line.strip()):
        raise InputError(
            f"{quoted(before.strip())} appears before the first named value, and its meaning is "
            f"unclear. {EXAMPLE}"
        )
    record.skip("title", before)
    parts = Pairs()
    for name, body in zip(rest[::2], rest[1::2], strict=True):
        first, _, more = body.strip(" ").partition("\n")
        is_continued = _CONTINUED.match(first) or role_in_spectra(name) == VALUE
        if first and more.strip() and not is_continued:
            raise InputError(
                f"It is unclear whether the lines below {quoted(name.strip())} belong to that "
                "name. Put the eigenvalues in brackets, as in eigenvalues = [0.9, 0.8, 0.75]."
            )
        if body.strip():
            parts.append((name.strip(), _block(body, "", record)))
        elif not parts and not names_one_qubit(name.strip()) and not is_numbered(name):
            record.skip("title", name)
        else:
            parts.append((name.strip(), ""))
    return parts


def _block(text: str, comment: str, record: Record) -> Any:
    lines = text.split("\n")
    filled = [n for n, line in enumerate(lines) if line.strip(" \t,;")]
    if not filled:
        return []
    lines = lines[filled[0] : filled[-1] + 1]
    if size := _JULIA_SIZE.fullmatch(lines[0].strip()):
        if int(size[1]) != len(lines := lines[1:]):
            raise InputError(
                f"The printout announces {size[1]} rows, but contains {len(lines)}. Paste the "
                "whole printout."
            )
        return _block("\n".join(lines), "", record)
    if not any(";" in line.rstrip(" ").removesuffix(";") for line in lines):
        lines = [line.rstrip(" ").removesuffix(";") for line in lines]
    delimiter = delimiter_of(lines[-1])
    titles: list[str] = []
    while len(lines) > 1 and len(titles) < _MOST_TITLES and _is_title(lines, delimiter):
        titles += filter(str.strip, [lines.pop(0)])
    is_list = lines[0].lstrip().startswith(OPENERS)
    rows = [] if is_list else _rows(lines, delimiter)
    heading = None if is_list else _heading(titles, comment, rows, delimiter)
    for title in titles:
        record.skip("title", title)
    if heading is not None:
        return Grid([heading, *rows])
    if is_list or (len(lines) == 1 and delimiter != "|"):
        return parse_list(re.sub(r"(?<=\S)\t\t(?=\S)", ",,", "\n".join(lines)))
    if delimiter_of(lines[0]) == "," and _is_wrapped(split(lines, ",")):
        return parse_list(" ".join(lines))
    return Grid(rows)


def _is_words(line: str, delimiter: str) -> bool:
    cells = [cell.strip(' "') for cell in re.split(rf"[,;\t|{re.escape(delimiter)}]", line)]
    return any(cells) and all(is_word(cell) for cell in cells if cell)


def _is_title(lines: list[str], delimiter: str) -> bool:
    """Whether the first line is blank, or words, or a phrase like "Run 12" that is no row."""
    line = lines[0].strip()
    if line.startswith(OPENERS) or re.search(r"(?<![0-9.])[01]?\.[0-9]+(?![0-9.])", line):
        return False
    if not line or _is_words(line, delimiter):
        return True
    is_phrase = delimiter_of(line) == " " and is_word(line.split()[0]) and "/" not in line
    return is_phrase and not is_word(lines[-1].strip() or "0")


def _rows(lines: list[str], delimiter: str) -> list[list[str]]:
    if any(line.strip() == '""' for line in lines):
        raise InputError("A cell is empty, so an eigenvalue is missing. Fill in the cell.")
    if delimiter == " " and delimiter_of(lines[0]) != " ":
        delimiter = delimiter_of(lines[0])
    rows = split(lines, delimiter)
    if max(map(len, rows)) > 1:  # A blank line can be an empty cell only in a single column.
        rows = [row for row, line in zip(rows, lines, strict=True) if line.strip(" ")]
    if delimiter == " " and len(rows) > 1:
        if rows[0] == counted(rows[0]) and len(rows[0]) + 1 == len(rows[1]):
            rows[0].insert(0, "")  # pandas prints no heading over its index.
        if len({len(row) for row in rows if row}) > 1:
            raise InputError(f"The rows differ in length. {EXAMPLE}")
    return rows


def _heading(
    titles: list[str], comment: str, rows: list[list[str]], delimiter: str
) -> list[str] | None:
    """Take the heading off the titles, if the last fits. numpy.savetxt writes it as a comment."""
    width, corner = max(map(len, rows)), ""
    if delimiter == " " and len(titles) > 1 and role_in_spectra(titles[-1]) == LABEL:
        corner = titles.pop().strip()  # pandas prints the name of its index on a line of its own.
    line = titles[-1] if titles else comment
    if not line or (rows[0][:1] == [""] and rows[0][1:] == counted(rows[0][1:]) != []):
        return None
    own = delimiter_of(line)
    splits = [split([line], own)[0], re.split(r"\s{2,}", line.strip())]
    fitting = [cells for cells in splits if len(cells) == width or own == delimiter != " "]
    if own == delimiter and (own == " " or len(splits[0]) < width):
        short = [[corner, *cells] for cells in splits if len(cells) + 1 == width]
        has_index = all(row and (is_word(row[0]) or row[0].isdecimal()) for row in rows)
        is_indented = own != " " or line.startswith(" ")
        fitting = short + fitting if has_index and is_indented and all(rows[0]) else fitting
    if not fitting or _is_prose(splits[0], rows, own):
        if width > 1 and len(splits[0]) > 1 and BAR in map(role_in_spectra, splits[0]) and titles:
            raise InputError(
                f"The heading {quoted(line.strip())} does not match the columns. Give each column "
                "one heading, and use the same separator as in the rows."
            )
        return None
    if not titles:
        roles = set(map(role_in_spectra, fitting[0]))
        return fitting[0] if roles <= {LABEL, VALUE, BAR} and VALUE in roles else None
    titles.pop()
    return fitting[0]


def _is_prose(cells: list[str], rows: list[list[str]], delimiter: str) -> bool:
    """Whether words about eigenvalues stand over a single row, and only seem to head its cells."""
    if len(rows) > 1 or len(cells) < 2 or any(names_one_qubit(x) or is_numbered(x) for x in cells):
        return False
    roles = set(map(role_in_spectra, cells))
    return {VALUE, None} <= roles and (delimiter == " " or len(cells) < len(rows[0]))


def _is_wrapped(rows: list[list[str]]) -> bool:
    """Whether these are one list over several lines, and not rows with a trailing comma."""
    *full, last = rows
    if not full or not all(row and row[-1] == "" for row in full) or not last[-1]:
        return False
    widths = {len(row) - 1 for row in full}
    are_pairs = widths == {2} and len(last) == 2
    return len(last) <= max(widths) and not are_pairs
