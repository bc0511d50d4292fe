"""Whether a line with a name like GHZ in it is a formula, a title, or a row of a table."""

import re
from collections.abc import Container

from ..core.report import Report
from ..formula.causes import NAME
from ..formula.names import BARE_NAME, is_lone_name, is_symbol
from ..formula.tokens import ANY_KET, CONSTANTS, FUNCTIONS

# Only the start of a long text is searched, since a formula shows a name or a ket early.
_HEAD = 3000
# What stands for a name while the rest of a line is examined.
_MARK = "§"
_WORD = re.compile(r"(?<![\\\w])[0-9.]*+([^\W\d_¼-¾]+)")
_SIGN_FIRST = re.compile(r"[\s&]*[+-]")
_PRODUCT_FIRST = re.compile(r"[\s&]*(?:⊗|\\otimes)")
_PRODUCT_LAST = re.compile(r"⊗\s*$")
_OPEN_END = re.compile(r"(?:[-+*/(⊗$]|\\\S+)\s*$")
_CONTINUATION = re.compile(r"[\s&]*(?:[-+*/⊗$\\=]|where\b|with\b|\w+ ?=)")
_ARITHMETIC = re.compile(r"[-+*/⊗0-9]")
_PARENTHESES = re.compile(r"\([^()]*\)")
_TWO_CELLS = re.compile(rf"(?<!\\)[,;]|\||[\w){_MARK}](?:\t| +\(?[-+]?\.?[0-9])")


def mentions_name(text: str, symbols: Container[str] = ()) -> bool:
    """Whether a state's name stands in the text, other than as one of these symbols."""
    found = BARE_NAME.finditer(text[:_HEAD])
    return not all(is_symbol(name, symbols) for name in found)


def is_named_formula(line: str) -> bool:
    """Whether a line has a state's name, and no word that a formula could not have."""
    if len(line) > _HEAD or re.search("[=:]", line) or not mentions_name(line):
        return False
    rest = BARE_NAME.sub(" ", ANY_KET.sub(" ", line))
    return all(word.lower() in {*CONSTANTS, *FUNCTIONS} for word in _WORD.findall(rest))


def begins_formula(line: str, after: str, report: Report) -> bool:
    """Whether a line that could be a title is instead the start of a formula of named states."""
    following, _, others = after[:_HEAD].strip().partition("\n")
    if not following:
        return is_named_formula(line)
    if not mentions_name(line):
        return False
    if _PRODUCT_LAST.search(line) or _PRODUCT_FIRST.match(following):
        return True
    if not _SIGN_FIRST.match(following):
        # Two states in a row are refused as such, but a state may have two lines of title.
        return not others and is_named_formula(line) and is_named_formula(following)
    if is_named_formula(following):
        return True
    if not (is_named_formula(line) and ANY_KET.search(following)):
        return False
    if _ARITHMETIC.search(BARE_NAME.sub(" ", line)):
        return True
    report.warn(
        f"The line {line.strip()} was read as a title. If it is a term of the state, move it to "
        "the start of the next line."
    )
    return False


def has_named_states(text: str, start: int) -> bool:
    """Whether the text from `start` on is a formula of named states, and so is not a table."""
    head = text[start : start + _HEAD]
    if name := NAME.match(head):
        head = head[name.end() :]
    if not mentions_name(head):
        return False
    first, _, others = head.strip().partition("\n")
    if not others or is_lone_name(first):
        return True
    cells = _PARENTHESES.sub("0", BARE_NAME.sub(_MARK, ANY_KET.sub(_MARK, first)))
    if _TWO_CELLS.search(cells.rstrip(" ,")):
        return False
    return bool(_OPEN_END.search(cells) or (mentions_name(first) and _CONTINUATION.match(others)))
