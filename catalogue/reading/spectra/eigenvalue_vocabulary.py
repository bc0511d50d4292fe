"""What distinguishes the text of eigenvalues from titles, and a table of them from a list."""

import re
from functools import partial

from ...errors import quoted
from ..core.documents import Pairs
from ..core.refusal import Code, Refusal
from ..core.report import Report
from ..tables.title_lines import leave_line
from ..text.delimited import FOOTER, cells_of, delimiter_of, split
from ..text.page import Body, Page, without_comments
from ..text.subject import Subject
from .eigenvalue_headings import BAR, VALUE, is_numbered, names_one_qubit, role_in_spectra
from .lists import OPENERS
from .measurements import bits_named_in, is_word, respelled
from .qubits import EXAMPLE

_MOST_CHARACTERS = 100_000
# What programs and LaTeX put around the numbers, and what stands for it. These apply in order.
_MARKUP = (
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
_NAME = re.compile(
    r"(?m)(?:^|(?<=[,;]))[ \t]*+((?:[^\W\d]|\\)(?:[\w.\\ ]|\{\w+\}|\[[0-9]+\]){0,60}+)[=:]"
)
# The first line of a list or a table, as opposed to a single value.
_CONTINUED = re.compile(r"[(\[{]|.*[,;] *$|[01]?\.[0-9]+[ ,\t]+[01]?\.[0-9]")
_DECIMAL_POINT = re.compile(r"(?<![0-9.])[01]?\.[0-9]|[0-9],[0-9]+,[0-9]")
# No list of eigenvalues can contain this, so its comma is a decimal one.
_DECIMAL_COMMA = re.compile(r"(?<![\w,/])0,(?![01]\b)[0-9]++(?![/eE.])")
_EIGENVALUE = re.compile(r"(?<![0-9.])[01]?\.[0-9]+(?![0-9.])|[0-9]/[0-9]")


class Eigenvalues(Subject):
    def check(self, text: str) -> None:
        if len(text) > _MOST_CHARACTERS:
            raise Refusal(
                Code.TOO_LARGE,
                f"The input has more than {_MOST_CHARACTERS:,} characters, which is too long for a "
                "list of eigenvalues",
                "Give one eigenvalue for each qubit",
            )
        if re.search(r'(?m)^ *"" *$', text):
            problem = "A cell is empty, so an eigenvalue is missing"
            raise Refusal(Code.INCOMPLETE, problem, "Fill in the cell")
        for place, _ in without_comments(text)[1]:
            if mark := _NO_COMMENT.match(text, place):
                problem = f"An eigenvalue must be a number, not {quoted(mark[0])}"
                raise Refusal(Code.SYNTAX, problem, EXAMPLE)

    def respelled(self, text: str, report: Report) -> str:
        report.claim_bits(bits_named_in(text))
        for pattern, replacement in _MARKUP:
            text = re.sub(pattern, replacement, text)
        if _DECIMAL_COMMA.search(text) and not _DECIMAL_POINT.search(text):
            report.assume("commas were read as decimal points")
            text = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)
        if not any(";" in line.rstrip(" ").removesuffix(";") for line in text.split("\n")):
            text = re.sub(r"(?m);(?= *$)", "", text)
        return respelled(text)

    def is_heading(self, line: str, wholly: bool = False) -> bool:
        cells = [cell for cell in cells_of(line) if cell]
        roles = set(map(role_in_spectra, cells))
        is_prose = None in roles and (wholly or (delimiter_of(line) == " " and BAR not in roles))
        return all(map(is_word, cells)) and not is_prose and bool(roles & {VALUE, BAR})

    def begins_data(self, line: str, after: str, report: Report) -> bool:
        return bool(_EIGENVALUE.search(line)) or not any(map(is_word, cells_of(line)[:2]))

    def blocks(self, page: Page) -> Pairs:
        """Parts such as `eigenvalues = [0.9, 0.8]` or `q1: 0.9`."""
        text = page.body.text[page.body.start :] if page.is_session else page.uncommented[0]
        text = "\n".join(line for line in text.split("\n") if not FOOTER.fullmatch(line.strip()))
        before, *rest = _NAME.split(text)
        if not rest or text.lstrip().startswith(OPENERS):
            return Pairs()
        if re.search(r"(?<![\w.])[0-9]*\.[0-9]|^[\s,;]*[0-9]", before):
            problem = f"The meaning of {quoted(before.strip())} before the first name is unclear"
            raise Refusal(Code.AMBIGUOUS, problem, EXAMPLE)
        page.leave_comments()
        leave_line(before, page.report)
        parts = Pairs()
        for name, body in zip(map(str.strip, rest[::2]), rest[1::2], strict=True):
            _check_continuation(name, body)
            if body.strip() or parts or names_one_qubit(name) or is_numbered(name):
                parts.append((name, partial(str, body)))
            else:
                page.report.skip("title", name)
        return parts

    def is_table(self, body: Body) -> bool:
        """A single line, or one list that is wrapped over several lines, is no table."""
        lines = [line for line in body.text[body.start :].split("\n") if line.strip(" \t,;")]
        if not lines or lines[0].lstrip().startswith(OPENERS):
            return False
        if body.above and (self.is_heading(body.above) or delimiter_of(body.above) != " "):
            return True
        if len(lines) == 1:
            return delimiter_of(lines[0]) == "|"
        return not (delimiter_of(lines[0]) == "," and _is_wrapped(split(lines, ",")))

    def no_data(self, line: str) -> Refusal:
        if line:
            return Refusal(
                Code.SYNTAX, f"An eigenvalue must be a number, not {quoted(line)}", EXAMPLE
            )
        return Refusal(Code.INCOMPLETE, "The input contains no eigenvalues", EXAMPLE)


def _check_continuation(name: str, body: str) -> None:
    first, _, more = body.strip(" ").partition("\n")
    if first and more.strip() and not (_CONTINUED.match(first) or role_in_spectra(name) == VALUE):
        raise Refusal(
            Code.AMBIGUOUS,
            f"It is unclear whether the lines below {quoted(name)} belong to that name",
            "Put the eigenvalues in brackets, as in eigenvalues = [0.9, 0.8, 0.75]",
        )


def _is_wrapped(rows: list[list[str]]) -> bool:
    """Whether these are one list over several lines, and not rows with a trailing comma."""
    *full, last = rows
    if not full or not all(row and row[-1] == "" for row in full) or not last[-1]:
        return False
    widths = {len(row) - 1 for row in full}
    are_pairs = widths == {2} and len(last) == 2
    return len(last) <= max(widths) and not are_pairs
