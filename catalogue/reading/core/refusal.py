"""How the reader refuses an input."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum

from ...errors import InputError, StateError


class Code(StrEnum):
    """The kinds of refusal. Programs see these as the `code` of the error."""

    AMBIGUOUS = "ambiguous"
    DAMAGED = "damaged"
    INCOMPLETE = "incomplete"
    INCONSISTENT = "inconsistent"
    LEFT_OVER = "left over"
    NO_FILE = "no file"
    NOT_A_STATE = "not a state"
    NOT_FINITE = "not finite"
    SELECTION = "selection"
    SYNTAX = "syntax"
    TOO_LARGE = "too large"
    UNSUPPORTED = "unsupported"


# The code, the problem and the remedy of a refusal that is raised in several places.
Fault = tuple[Code, str, str]
# An offset in the text, or words such as "cell B2".
Place = int | str


class Refusal(Exception):
    """The `problem` and its `remedy` are sentences without their last full stops."""

    excerpt = ""

    def __init__(self, code: Code, problem: str, remedy: str, place: Place | None = None) -> None:
        super().__init__(problem)
        self.code, self.problem, self.remedy, self.place = code, problem, remedy, place

    def at(self, place: Place) -> "Refusal":
        return Refusal(self.code, self.problem, self.remedy, place)

    def after(self, sentence: str) -> "Refusal":
        refusal = Refusal(self.code, f"{sentence} " + self.problem, self.remedy, self.place)
        refusal.excerpt = self.excerpt
        return refusal

    def within(self, text: str) -> "Refusal":
        """With an offset turned into a line and a column, and that line quoted."""
        if not isinstance(self.place, int):
            return self
        offset = min(self.place, len(text))
        start = text.rfind("\n", 0, offset) + 1
        left = max(start, offset - 40)
        shown = text[left : offset + 30].split("\n")[0]
        shown = "".join(character if character.isprintable() else " " for character in shown)
        refusal = self.at(f"line {text.count(chr(10), 0, offset) + 1}, column {offset - start + 1}")
        refusal.excerpt = f"\n  {shown}\n  {' ' * (offset - left)}^"
        return refusal

    def as_error(self, kind: type[InputError] = StateError) -> InputError:
        """The error that the user gets."""
        place = self.place if isinstance(self.place, str) else None
        message = self.problem + ". " + self.remedy + (f" ({place})" if place else "")
        error = kind(message + (f":{self.excerpt}" if self.excerpt else "."))
        error.code, error.place, error.remedy = self.code.value, place, self.remedy + "."
        return error


@contextmanager
def as_errors(kind: type[InputError] = StateError) -> Iterator[None]:
    """Around a whole reading, to turn its refusal into a public error."""
    try:
        yield
    except Refusal as refusal:
        raise refusal.as_error(kind) from None
    except RecursionError:
        problem, remedy = "The data are nested too deeply", "Give them as a flat list"
        raise Refusal(Code.TOO_LARGE, problem, remedy).as_error(kind) from None
