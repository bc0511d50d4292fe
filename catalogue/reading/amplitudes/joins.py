"""Whether a sum that a comment or a blank line interrupts is one state or two."""

import re
from bisect import bisect_left

from ..core.documents import Expression
from ..core.refusal import Code, Refusal
from ..core.report import Report
from ..formula.tokens import ANY_KET
from .named_lines import has_named_states

# From the end of a line to the first character of a later one, if that is a sign.
_BREAK = re.compile(r"\n\s*+(?P<sign>[+-])?")
_END_OF_TERM = re.compile(r"[>)}\]\w]")
_END_OF_VECTOR = re.compile(r"[)}]")
_FURTHER_TERM = re.compile(r"(?<!\|)[+-]")
_TWO_SUMS = (
    Code.AMBIGUOUS,
    "A comment separates two sums, which may be two states",
    "Give only one state or, if the sum continues, move this sign to the end of the line before "
    "the comment",
)
_INTERRUPTED = "A blank line or a comment interrupts the sum. The whole sum was read as one state."


def check_joins(expression: Expression, report: Report) -> None:
    text, start, comments, has_title = expression
    has_states = bool(ANY_KET.search(text, start)) or has_named_states(text, start)
    ending = _END_OF_TERM if has_states else _END_OF_VECTOR
    bounds = [start, *comments, len(text)]
    for gap in _BREAK.finditer(text, start):
        if not gap["sign"] or (not comments and gap[0].count("\n") == 1):
            continue
        sign, line_start = gap.start("sign"), text.rfind("\n", 0, gap.start()) + 1
        end = line_start + len(text[line_start : gap.start()].rstrip())
        if end <= start or not ending.match(text, end - 1):
            continue
        first, last = bisect_left(comments, end), bisect_left(comments, sign)
        if first < last:
            earlier, later = text[bounds[first] : end], text[sign : bounds[last + 1]]
            is_heading = comments[last - 1] > gap.start()
            are_both_headed = is_heading and (has_title or first > 0)
            # A state may begin with a minus, but a plus more often continues one.
            may_begin = gap["sign"] == "-" or earlier.lstrip().startswith("+")
            is_second = are_both_headed or (may_begin and (is_heading or not _is_one_ket(later)))
            if is_second and not (_is_one_ket(earlier) and _is_one_ket(later)):
                raise Refusal(*_TWO_SUMS, sign)
        if first < last or gap[0].count("\n") > 1:
            report.warn(_INTERRUPTED)


def _is_one_ket(text: str) -> bool:
    """Whether a text has one ket, or one product of kets."""
    first = ANY_KET.search(text)
    return bool(first and not _FURTHER_TERM.search(text, first.end()))
