"""Which form a text has, once its comments, prompts and titles are set aside."""

import re

from ...basics.vectors import Complexes
from ...errors import quoted
from ..amplitudes.columns import one_heading
from ..amplitudes.data import parse_json, read_data
from ..amplitudes.formulas import read_formula
from ..amplitudes.parts import choose, joined
from ..core.record import Record, Refusal
from ..formula.causes import KNOWN_TEXTS, MORE_FOLLOWS, NAME, refuse_known_text
from ..formula.tokens import ANY_KET, CONSTANTS, FUNCTIONS, KET, NOT_FINITE, REAL
from ..formula.values import Pairs
from ..tables.headings import half_of, spelled
from .delimited import is_heading, is_row_of, read_delimited
from .joins import check_joins
from .named_lines import begins_formula, has_named_states, is_lone_name
from .other_texts import out_of_scope
from .printouts import printout_at
from .screening import screen

# One character for one, so that a refusal can point at its place in the original.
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
_COMMENT = re.compile(
    r"""(?mx) (?<![^\s;\])>]) (?:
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
_LINE = re.compile(r'(?m)^(?!(?:[,;"]|[^\S\n])*+$).+')
_MOST_TITLES = 8
# How many characters of a refused text are searched for a better reason.
_DIAGNOSED = 3000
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


def read_text(original: str, record: Record) -> Complexes:
    try:
        screen(original)
        if "\r" in original:
            original = original.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        text = original
        for usual, others in LOOKALIKES.items():
            for other in others:
                text = text.replace(other, usual)
        return _read_or_diagnose(text, record)
    except Refusal as refusal:
        raise refusal.within(original) from None


def _read_or_diagnose(text: str, record: Record) -> Complexes:
    try:
        return _read(text, record)
    except Refusal as refusal:
        if refusal.problem in KNOWN_TEXTS or text.lstrip().startswith('{"'):
            raise
        raise out_of_scope(without_comments(text[:_DIAGNOSED])[0]) or refusal from None


def _read(text: str, record: Record) -> Complexes:
    refuse_known_text(text)
    if (data := parse_json(text)) is not None and isinstance(data, list):
        _refuse_decimal_commas(text, 0)
        return read_data(data, record, "a JSON")
    if len(blocks := _blocks(text)) > 1:
        return joined(choose(blocks, record), lambda span: _read_block(text, span, record), record)
    if blocks and (half := half_of(blocks[0][0])):
        record.warn(
            f"Only the {half} part was read, because the numbers are labelled "
            f"{quoted(blocks[0][0])}."
        )
    text, comments = without_comments(text)
    start, above = _after_titles(text, comments, record)
    if match := _QUOTED.fullmatch(text, start):
        text = text.replace(match[1], " ")
    for _, comment in comments:
        if comment != above:
            record.skip("comment", comment)
    printout = printout_at(text, start)
    may_be_table = not printout and not has_named_states(text, start)
    is_table = may_be_table and (_is_table(text, start) or is_heading(above or ""))
    if is_table and not (above and _is_formula_under_title(text, start)):
        _refuse_decimal_commas(text, start)
        if above is None and (name := NAME.match(text, start)):
            record.skip("name", name["name"])
            start = name.end()
        return read_delimited(text, start, above, record)
    record.skip("title", above or "")
    if printout:
        return printout(record)
    if not ANY_KET.search(text, start):
        _refuse_decimal_commas(text, start)
    if isinstance(data := parse_json(text[start:]), list):
        return read_data(data, record, "a JSON")
    check_joins(text, start, [place for place, _ in comments], bool(above), record)
    return read_formula(text, start, record)


def _blocks(text: str) -> Pairs:
    """The name and span of each variable that Octave saved, or of a real and an imaginary part."""
    marks = list(re.finditer(r"(?m)^# name: (.*)", text))
    if not marks and re.search(r"(?i)(?<![a-z0-9])(?:re|im)", text):
        heads = (mark for mark in _HEAD.finditer(text) if half_of(mark[1]))
        marks = [mark for mark in heads if not _OF_A_HALF.sub("", spelled(mark[1])).strip()]
    ends = [*(mark.start() for mark in marks[1:]), len(text)]
    blocks = Pairs((x[1].strip(), [x.end(), end]) for x, end in zip(marks, ends, strict=False))
    if marks and _ROW.search(text, 0, marks[0].start()):
        if len(marks) > 1:
            raise Refusal(MORE_FOLLOWS, marks[0].start())
        if half_of(marks[0][1]) == "imaginary":
            blocks.insert(0, ("real part", [0, marks[0].start()]))
    return blocks


def _read_block(text: str, span: list[int], record: Record) -> Complexes:
    """With spaces for the text before it, so that places stay true."""
    block = text[span[0] : span[1]].rstrip().removesuffix("\\\\")
    return _read(re.sub(".", " ", text[: span[0]]) + block, record)


def without_comments(text: str) -> tuple[str, list[tuple[int, str]]]:
    """The text with spaces for its comments, and the first of those with their places."""
    comments: list[tuple[int, str]] = []

    def blank(match: re.Match[str]) -> str:
        if match.re is _COMMENT and len(comments) < 200:
            comments.append((match.start(), match[0].strip("#%/(*) ")))
        return re.sub(".", " ", match[0]) if "\n" in match[0] else " " * len(match[0])

    if any(mark in text for mark in ("```", "\x1b", "sep=", ">>", "julia>")):
        text = _PACKAGING.sub(blank, text)
    if any(mark in text for mark in ("#", "%", "//", "(*")):
        text = _COMMENT.sub(blank, text)
    return text, comments


def _after_titles(
    text: str, comments: list[tuple[int, str]], record: Record
) -> tuple[int, str | None]:
    """Where the state starts, and the last line of words before it, which may be a heading."""
    start, above = 0, None
    line = _LINE.search(text)
    if line is None and any(comment for _, comment in comments):
        raise Refusal(
            "The input contains only comments. Remove the #, % or // that marks the state as a "
            "comment, and write the state as in |001> + |010> + |100>",
            comments[0][0],
        )
    if line is None:
        raise Refusal("The input is empty. Give a state, such as |001> + |010> + |100>")
    for _ in range(_MOST_TITLES):
        following = _LINE.search(text, line.end())
        prompt = _PROMPT.match(line[0])
        if prompt and not (
            following and (ANY_KET.search(following[0]) or "[" not in line[0][prompt.end() :])
        ):
            return line.start() + prompt.end(), above
        if printout_at(text, line.start()) or not (prompt or _is_title(line[0], text)):
            break
        if not prompt and begins_formula(line[0], text[line.end() :], record):
            break
        if following is None:
            if start == 0 and re.fullmatch(r"\s*[^\W\d][\w ()-]{0,20}\s*", line[0]):
                raise Refusal(
                    f"{quoted(line[0].strip())} is neither a known state nor a file that can be "
                    "read. Write the state out, as in |000> + |111>, or give a named state such "
                    "as GHZ3, or the label of a critical point, such as L3.6.1-1-1"
                )
            if is_heading(line[0], wholly=True):
                raise Refusal("The table has a heading but no rows. Add the amplitudes")
            break
        if prompt or (is_heading(above or "") and re.fullmatch(r"\s*\w+\s*", line[0])):
            record.skip("prompt" if prompt else "line", line[0])  # pandas names its index so.
        else:
            earlier, later = (re.split(r"[,;\t]|\s\s", x) for x in (above or "", line[0]))
            one_heading(earlier, later, record)
            above = line[0]
        if not prompt and re.search(r"(?<![\w.])[0-9]*\.[0-9]+(?![\w.])", line[0]):
            record.warn(
                f"The line {quoted(line[0].strip(), 40)} was treated as a title, so the numbers "
                "in it were not used."
            )
        # A spreadsheet writes the empty row under a title as "".
        is_padded = '"' in text[line.end() : following.start()] and not is_heading(line[0])
        start, line = following.start() if is_padded else line.end() + 1, following
    if output := _OUTPUT.match(text, start):
        return output.end(), above
    # numpy.savetxt writes its heading as a comment.
    before = [comment for place, comment in comments if place < line.start()]
    if before and not is_heading(above or "") and is_heading(before[-1], wholly=True):
        record.skip("title", above or "")
        above = before[-1]
    return start, above


def _is_title(line: str, text: str) -> bool:
    """Whether a line is words, with no ket, list or row of numbers in it."""
    if len(line) > 300 or is_row_of(line, text):
        return False
    if is_lone_name(line) or (is_heading(line) and not ANY_KET.search(line)):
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


def _is_formula_under_title(text: str, start: int) -> bool:
    """A word like "amplitudes" may stand over a list as well as over a column."""
    line = _LINE.search(text, start)
    return bool(line and not _is_table(text, start) and not re.match(r"[^([{|\\]*[,;\t]", line[0]))


def _is_table(text: str, start: int) -> bool:
    head = text[start : start + 3000]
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


def _refuse_decimal_commas(text: str, start: int) -> None:
    head = text[start : start + 20_000]
    if "[" not in head:
        # Commas are safe beside another delimiter, after a bit string, and in rows of several.
        is_wide = "\n" in head.strip() and re.search(r"(?m)^[^,\n]*+,.*,|^0[01]", head)
        are_spaced = re.search(r"[0-9],[0-9]+ +-?[0-9]+,[0-9]", head)
        if (is_wide and not are_spaced) or re.search(r"[;\t] ?\S", head):
            return
    if "." not in head and (comma := _DECIMAL_COMMA.search(head)):
        problem = (
            "This may be a decimal comma. Use a decimal point, or put a space after each comma "
            "that separates entries"
        )
        raise Refusal(problem, start + comma.start())
