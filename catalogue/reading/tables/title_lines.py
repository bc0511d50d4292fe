"""The lines of words above a table, in a text or in a sheet."""

import re
from collections.abc import Callable

from ...errors import quoted
from ..core.refusal import Code, Refusal
from ..core.report import Content, Report, Unused

_MOST_TITLES = 8
DECIMAL = re.compile(r"(?<![\w.])[0-9]*\.[0-9]+(?![\w.])")


def leave_line(line: str, report: Report) -> None:
    """Leave out a title. A decimal number in it may have been meant as data."""
    if DECIMAL.search(line):
        report.leave(Unused("title", line, Content.NUMBERS))
    else:
        report.skip("title", line)


def leave_title(
    earlier: str, later: str, is_heading: Callable[[str], bool], report: Report
) -> None:
    """Of two lines of words over a table, only the later can be its heading."""
    cells = _cells(earlier)
    if len(cells) > 1 and is_heading("\t".join(cells)):
        first, second = (quoted(" ".join(_cells(line)), 40) for line in (earlier, later))
        if not is_heading(later):
            raise Refusal(
                Code.AMBIGUOUS,
                f"The table has two rows of headings, {first} and {second}",
                "Combine them into one row",
            )
        report.warn(f"The heading {first} was ignored, and only the heading {second} was used.")
    leave_line(" ".join(cells), report)


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in re.split(r"[,;\t]|\s\s", line) if cell.strip()]


def heading_of_sheet(
    rows: list[list[str]],
    is_words: Callable[[list[str]], bool],
    is_heading: Callable[[str], bool],
    report: Report,
) -> tuple[list[str] | None, int]:
    """The heading, if there is one, and the number of the first row below any titles."""
    filled = [number for number, row in enumerate(rows) if any(row)]
    heading, first = None, filled[0]
    for number in filled[:-1][:_MOST_TITLES]:
        if not is_words(rows[number]):
            break
        leave_title("\t".join(heading or ()), "\t".join(rows[number]), is_heading, report)
        heading, first = rows[number], number + 1
    if heading and sum(map(bool, heading)) == 1 and sum(map(bool, rows[-1])) > 2:
        leave_line(" ".join(heading), report)
        return None, first
    return heading, first
