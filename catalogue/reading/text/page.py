"""A text, with its comments, prompts and titles set aside.

Nothing here changes the length of a text, so that a refusal can point at its place in the original.
"""

import json
import re
from functools import cached_property
from typing import Any, NamedTuple

from ..core.documents import Pairs
from ..core.refusal import Code, Refusal
from ..core.report import Report
from ..formula.names import is_lone_name
from ..formula.tokens import ANY_KET, CONSTANTS, FUNCTIONS, NOT_FINITE
from ..tables.title_lines import leave_line, leave_title
from .delimited import NO_ROWS, NUMERIC
from .printouts import printout_at
from .subject import Subject

LOOKALIKES = {
    "-": "−–‐‑﹣－",
    ">": "❭⟩〉〉›＞",
    "|": "∣│❘｜",
    " ": "\ufeff\u200b\u2060\x1a\xa0\u2009\u202f",
    "i": "ⅈ𝑖",
    "e": "ⅇ",
    "*": "∗",
    "/": "⁄",
    "⊗": "⨂",
}
# A cell in quotation marks, beside a separator. Its contents are never a comment or a new row.
_QUOTED_CELL = (
    r"""(?<=[,;\t])"(?:[^"]|""){0,2000}+"(?=[,;\t]|$)|^"(?:[^"]|""){0,2000}+"(?=[,;\t])"""
)
_COMMENT = re.compile(
    rf"(?mx) (?P<cell>{_QUOTED_CELL}) |"
    r"""(?:(?<![^\s;\])>])|(?<=[0-9])(?=\#)) (?:
        \#(?![A-Z][A-Z/0]{1,8}[!?]?[ \t]*(?:[,;\t]|$))      # but not #DIV/0! as a cell
          (?!(?:N/A|[A-Z/0]{3,8}[!?])\ +[-+(.]*[0-9]).*     # nor among numbers
      | %(?!(?<=[0-9]\ %)[ \t]*(?:[,;|]|$)).*               # nor 50 %
      | (?:^|(?<=^\ )|(?<=^\ \ ))//(?!\w+Form).* | //\ *[A-Za-z][^|\n=]*+$
    ) | \(\*[^*]*+\*\)"""
)
# From a chat, a terminal or a spreadsheet.
_PACKAGING = re.compile(r"(?m)^```\w*|\x1b\[[0-9;]*m|\A\"?sep=.\"?$|^(?:>>>?|julia>) *$")
_QUOTED = re.compile(r"""\s*(["'`])[^"'`]*+(\1)\s*""")
_PROMPT = re.compile(r"[ \t]*(?:>>>?|julia>|octave:[0-9]+>|In ?\[[0-9]+\]:=?)(?: |$)")
_OUTPUT = re.compile(r"\s*+Out ?\[[0-9]+\](?::|=)")
FILLED_LINE = re.compile(r'(?m)^(?!(?:[,;"]|[^\S\n])*+$).+')
_MOST_TITLES = 8
_MOST_COMMENTS = 200
_LONGEST_TITLE = 300
_WIDE_HEADING = re.compile(r"(?:(?:[^\W\d_][\w ]{2,80}+)?[,;\t]){2,20000}+[\w ]{0,80}+")
_FEW_WORDS = re.compile(r"\s*[^\W\d][\w ()-]{0,20}\s*")


class Body(NamedTuple):
    """The data, which are `text` from `start` on. Comments are spaces, at the places `comments`.

    `above` is the last line of words before the data, which may be their heading.
    """

    text: str
    start: int
    above: str | None
    comments: list[int]


class Page:
    """Each view of the text is computed when a form first asks for it, and noted in `report`."""

    def __init__(self, text: str, subject: Subject) -> None:
        for usual, others in LOOKALIKES.items():
            for other in others:
                text = text.replace(other, usual)
        self.text, self.subject, self.report = text, subject, Report()

    @cached_property
    def json(self) -> list[Any] | None:
        """The list or the dictionary, if the whole text is JSON."""
        return parse_json(self.text)

    @cached_property
    def blocks(self) -> Pairs:
        return Pairs() if self.json is not None else self.subject.blocks(self)

    @property
    def has_body(self) -> bool:
        return self.json is None and not self.blocks

    @property
    def is_session(self) -> bool:
        """Whether the text begins with the prompt of an interpreter."""
        text = self.uncommented[0].lstrip()
        return bool(_PROMPT.match(text) or _OUTPUT.match(text))

    @cached_property
    def uncommented(self) -> tuple[str, list[tuple[int, str]]]:
        text, comments = without_comments(self.text)
        return self.subject.respelled(text, self.report), comments

    @cached_property
    def body(self) -> Body:
        text, comments = self.uncommented
        start, above = self._after_titles()
        if match := _QUOTED.fullmatch(text, start):
            text = text.replace(match[1], " ")
        self.leave_comments(above)
        return Body(text, start, above, [place for place, _ in comments])

    def leave_comments(self, heading: str | None = None) -> None:
        for _, comment in self.uncommented[1]:
            if comment != heading:
                self.report.skip("comment", comment)

    def _after_titles(self) -> tuple[int, str | None]:
        """Where the data start, and the last line of words before them."""
        text, comments = self.uncommented
        is_heading, start, above = self.subject.is_heading, 0, None
        line = self._first_line()
        for _ in range(_MOST_TITLES):
            following = FILLED_LINE.search(text, line.end())
            prompt = _PROMPT.match(line[0])
            if prompt and not _is_command(line[0][prompt.end() :], following):
                return line.start() + prompt.end(), above
            if not prompt and not self._is_title(line):
                break
            if following is None:
                if start == 0 and _FEW_WORDS.fullmatch(line[0]):
                    raise self.subject.no_data(line[0].strip())
                if is_heading(line[0], wholly=True):
                    raise Refusal(*NO_ROWS)
                break
            if prompt or (is_heading(above or "") and re.fullmatch(r"\s*\w+\s*", line[0])):
                # pandas prints the name of its index on a line of its own.
                self.report.skip("prompt" if prompt else "line", line[0])
            else:
                leave_title(above or "", line[0], is_heading, self.report)
                above = line[0]
            # A spreadsheet writes the empty row under a title as "".
            is_padded = '"' in text[line.end() : following.start()] and not is_heading(line[0])
            start, line = following.start() if is_padded else line.end() + 1, following
        if output := _OUTPUT.match(text, start):
            return output.end(), above
        # numpy.savetxt writes its heading as a comment.
        before = [comment for place, comment in comments if place < line.start()]
        if before and not is_heading(above or "") and is_heading(before[-1], wholly=True):
            leave_line(above or "", self.report)
            above = before[-1]
        return start, above

    def _first_line(self) -> re.Match[str]:
        text, comments = self.uncommented
        if line := FILLED_LINE.search(text):
            return line
        empty = self.subject.no_data("")
        if any(comment for _, comment in comments):
            raise Refusal(
                Code.INCOMPLETE,
                "The input contains only comments",
                f"Remove the #, % or // that marks the data as a comment. {empty.remedy}",
                comments[0][0],
            )
        raise empty

    def _is_title(self, line: re.Match[str]) -> bool:
        text = line.string
        if printout_at(text, line.start()):
            return False
        if len(line[0]) > _LONGEST_TITLE:  # Only the heading of a wide table can be so long.
            return line.end() < len(text.rstrip()) and bool(_WIDE_HEADING.fullmatch(line[0]))
        is_heading = self.subject.is_heading(line[0]) and not ANY_KET.search(line[0])
        if _is_like_last_row(line[0], text) or not (is_heading or _is_words(line[0])):
            return False
        return not self.subject.begins_data(line[0], text[line.end() :], self.report)


def parse_json(text: str) -> list[Any] | None:
    """A list or `Pairs`, with each number as its own text; or None if the text is neither."""
    try:
        data = json.loads(
            text, object_pairs_hook=Pairs, parse_float=str, parse_int=str, parse_constant=str
        )
    except (ValueError, RecursionError):
        return None
    return data if isinstance(data, list) else None


def without_comments(text: str) -> tuple[str, list[tuple[int, str]]]:
    """The text with spaces for its comments, and the first of those with their places."""
    comments: list[tuple[int, str]] = []

    def blank(match: re.Match[str]) -> str:
        if match.lastgroup == "cell":
            return match[0].replace("\n", " ")
        if match.re is _COMMENT and len(comments) < _MOST_COMMENTS:
            comments.append((match.start(), match[0].strip("#%/(*) ")))
        return re.sub(".", " ", match[0]) if "\n" in match[0] else " " * len(match[0])

    if any(mark in text for mark in ("```", "\x1b", "sep=", ">>", "julia>")):
        text = _PACKAGING.sub(blank, text)
    if any(mark in text for mark in ("#", "%", "//", "(*", '"')):
        text = _COMMENT.sub(blank, text)
    return text, comments


def _is_command(typed: str, following: re.Match[str] | None) -> bool:
    """Whether what was typed at a prompt only produced the data, which follow it."""
    return bool(following and (ANY_KET.search(following[0]) or "[" not in typed))


def _is_like_last_row(line: str, text: str) -> bool:
    """Whether a line has numbers in just the cells in which the text's last line has."""
    pair = [line, text[-2000:].rstrip().rpartition("\n")[2]]
    cells = (re.split(r"[,;\t]|\s+", x.replace(", ", ",").strip()) for x in pair)
    own, last = ([bool(NUMERIC.match(cell)) for cell in row] for row in cells)
    return own == last and any(own) and pair[0].strip() != pair[1].strip()


def _is_words(line: str) -> bool:
    """Whether a line is words, with no ket, list or row of numbers in it."""
    if is_lone_name(line):
        return True
    if re.search(
        r"[|>\\{]|(?<![A-Za-z] )\[|[-+*/=(]\s*$|^\W*[0-9]\S*?(\.[0-9]|[\s,;]+[-+(]*\.?[0-9])", line
    ):
        return False
    known = {*CONSTANTS, *FUNCTIONS, *NOT_FINITE}
    words = [word for word in re.findall(r"[^\W\d_]+", line) if word.lower() not in known]
    words = [word for word in words if not re.fullmatch("[HVgeudLR]+|np|math", word)]
    if line.lstrip().startswith("#") or re.search(r"\[.*[0-9].*\]", line):
        return False
    if not re.search("[0-9=]", line):
        return bool(words)
    return sum(len(word) > 1 for word in words) >= (2 if re.search(r"=|^\W*\d", line) else 1)
