"""What the first stage must know about the contents of a text."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from ..core.documents import Pairs
from ..core.refusal import Refusal
from ..core.report import Report

if TYPE_CHECKING:
    from .page import Body, Page


class Subject(ABC):
    """The vocabulary of states, or that of eigenvalues.

    Comments, titles and separators are the same for both. They differ in which lines are data, and
    in which words can head a column.
    """

    def respelled(self, text: str, report: Report) -> str:
        """The text without its comments, with any notation for numbers made uniform."""
        return text

    @abstractmethod
    def is_heading(self, line: str, wholly: bool = False) -> bool:
        """Whether a line names columns. If it must do so `wholly`, a phrase does not count."""

    @abstractmethod
    def begins_data(self, line: str, after: str, report: Report) -> bool:
        """Whether a line that could be a title belongs to the data instead."""

    @abstractmethod
    def blocks(self, page: "Page") -> Pairs:
        """If the text consists of named parts: each name, and a function that gives its text."""

    @abstractmethod
    def is_table(self, body: "Body") -> bool:
        """Whether the body may be rows of cells."""

    def is_expression(self, body: "Body") -> bool:
        """Whether the body may be a formula or a list. It may be a table as well."""
        return not self.is_table(body)

    @abstractmethod
    def no_data(self, line: str) -> Refusal:
        """The refusal of a text that has only this line of words, or nothing at all."""

    def check(self, text: str) -> None:  # noqa: B027
        """Refuse a text that is recognisably something else."""

    def check_commas(self, text: str, start: int) -> None:  # noqa: B027
        """Refuse commas that may be either decimal commas or separators."""

    def diagnosis(self, text: str) -> Refusal | None:
        """A better reason for the refusal of a text, if there is one."""
        return None
