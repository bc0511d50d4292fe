"""Blanking out what programs and people put around a state.

Characters are replaced one for one, so that an error can point at its place in the original.
"""

import re

from ..errors import StateError
from .vocabulary import is_known

_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–‐‑﹣－", "-")
    | dict.fromkeys("⟩〉〉›＞", ">")
    | dict.fromkeys("∣│❘｜", "|")
    | dict.fromkeys("\ufeff\u200b\u2060\x1a$", " ")
    | {"ⅈ": "i", "𝑖": "i", "ⅇ": "e", "∗": "*", "⁄": "/", "⨂": "⊗"}
)
_ELISION = re.compile(r"\.\.\.|[…⋯⋮]|\\[lcvd]?dots|<<\d+>>")
_COMMENT = re.compile(r"(?m)(?:#|%|//).*|\(\*[^*]*+\*\)")
_DIMENSIONS = re.compile(r"\bdims ?= ?[\[(]+([\d, ]{1,200})")
_COLUMNS = re.compile(r"(?m)^ *+Columns? \d+(?: (?:through|to) \d+)?:? *$")
_WRAPPERS = re.compile(
    r"""(?mx)
      Quantum\ object:[^\n$\\]* | Qobj\ data\ =
    | ,\s{0,80}dims=\([\d,\ ]*\) | ,\s{0,80}(?:dtype|requires_grad)\ ?=\ ?[\w.]+
    | ,\s{0,80}shape=\([\d,\ ]*\)
    | \\begin\{array\}\{[^}]{0,80}\} | \\(?:begin|end)\{\w+\*?\} | \\[][()](?![A-Z])
    | ^\ *+[\d.]++e[+-]\d+\ \*\ *$                  # MATLAB's common factor
    | ^\ *+\d++\ ?[x×]\ ?\d+\ [a-z\ ]*$             # and its "16x1 complex double"
    | (?<=\])\.?'(?=;?\s*+\Z)                    # and its transpose
    | (?<=>)\.(?=\s*+\Z)                         # the end of a sentence
    | ^sep=.$ | ^```\w* | \x1b\[[\d;]*m            # from a spreadsheet, a chat or a terminal
    """
)
_ASSIGNMENT = re.compile(r"\s*+(?:[\w\\|> {}^\[\]]{1,60}:?=|Out\[\d+\]:)")
_OTHER_COLUMNS = re.compile(
    r"(?i)\b(phase|angle|arg|abs|magnitude|modulus|probabilit\w+|counts?)\b"
)
_SWAPPED_COLUMNS = re.compile(r"(?i)\bim(ag\w*)?\W+re(al)?\b")


def _blank(match: re.Match[str]) -> str:
    return re.sub(r"[^\n]", " ", match[0])


def undecorated(text: str) -> str:
    """The state alone. What would make it wrong to read is refused."""
    text = _COMMENT.sub(_blank, text.replace("\r\n", " \n").replace("\r", "\n"))
    text = text.replace("$$", "\n\n").translate(_LOOKALIKES)
    if _ELISION.search(text):
        raise StateError(
            "The state is elided: its producer left amplitudes out (…). Print all of them, or "
            "save them with numpy.save."
        )
    if dimensions := _DIMENSIONS.search(text):
        check_dimensions([int(size[:9]) for size in re.findall(r"\d+", dimensions[1])])
    text = _without_titles(_WRAPPERS.sub(_blank, text))
    if assignment := _ASSIGNMENT.match(text):
        text = _blank(assignment) + text[assignment.end() :]
    return _rejoined(text)


def check_dimensions(sizes: list[int]) -> None:
    """One undivided space may be read as qubits, but not parties of other sizes."""
    if len(sizes) > 1 and set(sizes) != {2}:
        raise StateError(
            f"The subsystems have dimensions {sizes[:20]}. Only qubits are classified."
        )


def _without_titles(text: str) -> str:
    lines = text.split("\n")
    filled = [number for number, line in enumerate(lines) if line.strip()]
    for number in filled[:-1][:5]:
        line = lines[number].strip()
        if not _is_title(line):
            break
        if _OTHER_COLUMNS.search(line) or _SWAPPED_COLUMNS.search(line):
            raise StateError(
                "The heading does not describe amplitudes. Give one column of them, or their "
                "real and then their imaginary parts."
            )
        lines[number] = " " * len(lines[number])
    return "\n".join(lines)


def _is_title(line: str) -> bool:
    if len(line) > 300 or re.search(r"[|>\\\[{]|[-+*/=]\s*$", line) or _COLUMNS.match(line):
        return False
    words = sum(not is_known(word) for word in re.findall(r"[^\W\d]{2,}", line))
    return words >= (2 if re.search(r"=|^\W*\d", line) else 1)


def _rejoined(text: str) -> str:
    """MATLAB prints a long row in pieces, under headings."""
    joined, pieces = _COLUMNS.subn(_blank, text)
    if not pieces:
        return text
    if sum(bool(line.strip()) for line in joined.split("\n")) != pieces:
        raise StateError("A matrix printed in pieces cannot be read. Save it as a .mat file.")
    return joined.replace("\n", " ")
