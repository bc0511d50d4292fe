"""Checks that refuse a long text in a few passes over its bytes, before a parser is slow on it."""

from ..core.limits import MAX_CELLS, MAX_CHARACTERS, MAX_STRETCH, MAX_TOKENS, check_count
from ..core.refusal import Code, Refusal

# A shorter text is quick to parse, and the parser can say more about its faults.
_LONG = 200_000


def _marking(characters: bytes) -> bytes:
    return bytes(b"xo"[code in characters] for code in range(256))


_DIGITS, _SEPARATORS = _marking(b"0123456789."), _marking(b" \t\r\n,;&|\\")


def screen(text: str) -> None:
    check_count(len(text), MAX_CHARACTERS, "characters")
    if len(text) < _LONG:
        return
    data = text.encode("ascii", "replace")
    marks = sum(map(text.count, ";|([{*/\\"))
    check_count(max(marks, *map(text.count, "\r\n")), MAX_TOKENS, "numbers, symbols or lines")
    if "|" not in text[:1000]:
        # An exponent or an imaginary part is a further run of digits in the same entry.
        entries = data.translate(_DIGITS).count(b"xo") - sum(map(text.count, "eEijI"))
        check_count(max(entries, text.count(",") // 2), MAX_CELLS, "entries")
    # Kets may be written in letters, so a bar counts as a number.
    numbered = data.replace(b"|", b"0").translate(_DIGITS)
    for marked, what in ((numbered, "number"), (data.translate(_SEPARATORS), "space or comma")):
        if (place := marked.find(b"x" * MAX_STRETCH)) >= 0:
            raise Refusal(
                Code.NOT_A_STATE,
                f"The input does not look like a state: {MAX_STRETCH:,} consecutive characters "
                f"contain no {what}",
                "Check that it is the intended text or file",
                place,
            )
    if "#" not in text and "%" not in text:  # A comment may leave a bracket open.
        for opener, closer in ("()", "[]", "{}"):
            if text.count(opener) > text.count(closer):
                raise Refusal(
                    Code.INCOMPLETE,
                    f"A bracket {opener} is never closed, so the text may be truncated",
                    "Give the whole text",
                    len(text),
                )
