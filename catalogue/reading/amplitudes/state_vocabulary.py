"""What distinguishes the text of a state from titles, and a table of amplitudes from a formula."""

import re
from collections.abc import Callable

from ...errors import quoted
from ..core.documents import Pairs
from ..core.refusal import Code, Refusal
from ..core.report import Report
from ..formula.causes import MORE_FOLLOWS, NAME
from ..formula.tokens import ANY_KET, KET, REAL
from ..tables.cells import is_label
from ..tables.headings import VALUES, half_of, roles_of, spelled
from ..text.delimited import NUMERIC, cells_of, delimiter_of
from ..text.page import FILLED_LINE, Body, Page, without_comments
from ..text.subject import Subject
from .named_lines import begins_formula, has_named_states
from .other_texts import out_of_scope, refuse_known_text

# This many characters at the start of a text show what it is.
_HEAD_LENGTH = 3000
# A few words that head what follows them, and a line that contains numbers and no words.
_HEAD = re.compile(
    r"(?m)(?:^|(?<=[^\\][,;])(?=[^\n=]{1,40}=))((?:\\[,;]|[^\n=:,;|0-9\[]){2,40}+)(?:[=:]|$)"
)
_OF_A_HALF = re.compile(
    r"\b(?:re|real|im|img|imag|imaginary|parts?|of|the|rho|psi|ρ|ψ|state|density|matrix|vector"
    r"|amplitudes?|mathrm|operatorname|text|rm|q?quad|left|right|hat|print)\b"
)
_ROW = re.compile(r"(?m)^[^\S\n]*(?:\w+ ?= ?)?[-+\[({]*+ *-?\.?[0-9]")
_KET_ROW = re.compile(
    rf"""(?mx)^[ \t"|]*?(?:{KET})"?[ \t]*+(?:[,;:]|\|\s|(?<=\s))[ \t"]*+\(?[-+]?\.?[0-9]"""
    rf"""[^|>\n]*+(?:\|\s[^>\n]*+)?$ | ^[^|\n]{{1,80}}[,;\t][ "]*+(?:{KET})"?[ \t]*$"""
    r"""| ^[^|\n]{0,80}+\|.>(?:\ ?⊗?\ ?\|.>){1,15}+"?[,;\t][^|>\n]++$"""
)
_LIST = re.compile(r"(?<![A-Za-z])\[|F64\[|(?<![A-Za-z^}])\{|\([^()]*[,;]")
_PAIRS = re.compile(rf"(?:\s*+\([+-]?{REAL}, ?[+-]?{REAL}\)){{4}}")
_DECIMAL_COMMA = re.compile(
    r"(?m)(?<![0-9,])0,[0-9]{2}|(?<![0-9])[0-9]{1,9},[0-9]{3}|^-?0,[2-9] *$|[0-9],[0-9]+, [0-9]"
)


class States(Subject):
    def is_heading(self, line: str, wholly: bool = False) -> bool:
        """It says which column contains the amplitudes, or what the column contains instead."""
        cells = cells_of(line)
        is_data = any(NUMERIC.match(cell) or is_label(cell) or "=" in cell for cell in cells)
        roles = roles_of(cells[:100])
        is_prose = wholly and None in roles and delimiter_of(line) == " "
        return not is_data and not is_prose and any(role in VALUES for role in roles)

    def begins_data(self, line: str, after: str, report: Report) -> bool:
        return begins_formula(line, after, report)

    def blocks(self, page: Page) -> Pairs:
        """The variables that Octave saved, or a real and an imaginary part."""
        spans = _spans(page.text)
        if len(spans) == 1 and (half := half_of(spans[0][0])):
            page.report.warn(
                f"Only the {half} part was read, because the numbers are labelled "
                f"{quoted(spans[0][0])}."
            )
        return Pairs((name, _block(page.text, *span)) for name, span in spans if len(spans) > 1)

    def is_table(self, body: Body) -> bool:
        text, start, above, _ = body
        if has_named_states(text, start):
            return False
        if _has_rows(text, start):
            return True
        # A word like "amplitudes" may stand over a list as well as over a column.
        line = FILLED_LINE.search(text, start)
        is_row = line is None or re.match(r"[^([{|\\]*[,;\t]", line[0])
        return bool(is_row) and self.is_heading(above or "")

    def is_expression(self, body: Body) -> bool:
        """Rows of kets and numbers can look like the terms of a sum."""
        has_kets = ANY_KET.search(body.text, body.start, body.start + _HEAD_LENGTH)
        return bool(has_kets) or not self.is_table(body)

    def no_data(self, line: str) -> Refusal:
        if not line:
            remedy = "Give a state, such as |001> + |010> + |100>"
            return Refusal(Code.INCOMPLETE, "The input is empty", remedy)
        return Refusal(
            Code.SYNTAX,
            f"{quoted(line)} is neither a known state nor a file that can be read",
            "Write the state out, as in |000> + |111>, or give a named state such as GHZ3, or the "
            "label of a critical point, such as L3.6.1-1-1",
        )

    def check(self, text: str) -> None:
        refuse_known_text(text)

    def check_commas(self, text: str, start: int) -> None:
        head = text[start : start + 20_000]
        if "[" not in head:
            # Commas are safe beside another delimiter, after a bit string, and in rows of several.
            is_wide = "\n" in head.strip() and re.search(r"(?m)^[^,\n]*+,.*,|^0[01]", head)
            are_spaced = re.search(r"[0-9],[0-9]+ +-?[0-9]+,[0-9]", head)
            if (is_wide and not are_spaced) or re.search(r"[;\t] ?\S", head):
                return
        if "." not in head and (comma := _DECIMAL_COMMA.search(head)):
            raise Refusal(
                Code.AMBIGUOUS,
                "This may be a decimal comma",
                "Use a decimal point, or put a space after each comma that separates entries",
                start + comma.start(),
            )

    def diagnosis(self, text: str) -> Refusal | None:
        if text.lstrip().startswith('{"'):
            return None
        return out_of_scope(without_comments(text[:_HEAD_LENGTH])[0])


def _spans(text: str) -> Pairs:
    """The name and span of each variable that Octave saved, or of a real and an imaginary part."""
    marks = list(re.finditer(r"(?m)^# name: (.*)", text))
    if not marks and re.search(r"(?i)(?<![a-z0-9])(?:re|im)", text):
        heads = (mark for mark in _HEAD.finditer(text) if half_of(mark[1]))
        marks = [mark for mark in heads if not _OF_A_HALF.sub("", spelled(mark[1])).strip()]
    ends = [*(mark.start() for mark in marks[1:]), len(text)]
    blocks = Pairs((x[1].strip(), [x.end(), end]) for x, end in zip(marks, ends, strict=False))
    if marks and _ROW.search(text, 0, marks[0].start()):
        if len(marks) > 1:
            raise Refusal(*MORE_FOLLOWS, marks[0].start())
        if half_of(marks[0][1]) == "imaginary":
            blocks.insert(0, ("real part", [0, marks[0].start()]))
    return blocks


def _block(text: str, start: int, end: int) -> Callable[[], str]:
    """With spaces for the text before it, so that places stay true."""
    return lambda: re.sub(".", " ", text[:start]) + text[start:end].rstrip().removesuffix("\\\\")


def _has_rows(text: str, start: int) -> bool:
    head = text[start : start + _HEAD_LENGTH]
    if ANY_KET.search(head):
        rows = list(_KET_ROW.finditer(head))
        return bool(rows) and not ANY_KET.search(head, 0, rows[0].start()) and "=" not in head
    if name := NAME.match(head):
        head = head[name.end() :]
    if "\\begin" in head:
        return False
    for _ in range(4):  # Parentheses with no comma in them are part of a number.
        head = re.sub(r'\([^(),;]*\)|"[^"\n]*"', "0", head)
    return bool(_PAIRS.match(head)) or not _LIST.search(head)
