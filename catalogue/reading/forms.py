"""The table of the forms of input, and the choice among them.

Each form is recognised by a test, and opened as a document. The table also gives the names for
`--input-format`, the list in docs/input.md, and a test of each example.
"""

import os
import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from ..basics.arguments import read_choice
from ..messages import option
from .core.documents import Data, Document, Expression, Grid, Pairs, Parts, Stored
from .core.refusal import Code, Refusal
from .core.report import Report
from .files.binary import (
    check_file,
    is_mat,
    is_npy,
    is_npz,
    is_xlsx,
    open_mat,
    open_npy,
    open_npz,
    open_xlsx,
    read_path,
    refusing_damage,
    text_in,
)
from .formula.causes import NAME
from .formula.tokens import ANY_KET
from .tables.title_lines import leave_line
from .text.delimited import grid_of
from .text.page import Page, parse_json
from .text.printouts import open_printout, printout_at
from .text.screening import screen
from .text.subject import Subject

T = TypeVar("T")


class Form(NamedTuple):
    """`source` is what the form is found in: the bytes of a file, or a `Page` of text."""

    name: str
    description: str
    example: str
    source: type
    recognises: Callable[[Any], object]
    open: Callable[[Any, Report], Document]


class _Block(Stored):
    """A named part of a text, which is opened like any other text if it is needed."""

    def __init__(self, text: Callable[[], str], subject: Subject, report: Report) -> None:
        self._text, self._subject, self._report = text, subject, report

    def value(self) -> Document:
        page = Page(self._text(), self._subject)
        document = _candidates(page, "")[0].open(page, self._report)
        self._report.include(page.report)
        return document

    def is_many(self) -> bool:
        return True

    def has_array(self) -> bool:
        return True


def _is_json(page: Page) -> bool:
    if not page.has_body:
        return page.json is not None
    return not _is_printout(page) and parse_json(page.body.text[page.body.start :]) is not None


def _open_json(page: Page, report: Report) -> Data:
    text, start, above = (page.text, 0, None) if page.json is not None else page.body[:3]
    if (data := page.json or parse_json(text[start:])) is None:
        raise _not_in_form("json")
    page.subject.check_commas(text, start)
    leave_line(above or "", report)
    return Data(data, "a JSON")


def _open_blocks(page: Page, report: Report) -> Parts:
    if not page.blocks:
        raise _not_in_form("blocks")
    return Parts(Pairs((name, _Block(text, page.subject, report)) for name, text in page.blocks))


def _is_printout(page: Page) -> bool:
    return page.has_body and bool(printout_at(page.body.text, page.body.start))


def _open_printout(page: Page, report: Report) -> Document:
    if not (found := printout_at(page.body.text, page.body.start)):
        raise _not_in_form("printout")
    leave_line(page.body.above or "", report)
    return open_printout(*found, report)


def _is_table(page: Page) -> bool:
    return page.has_body and not _is_printout(page) and page.subject.is_table(page.body)


def _open_table(page: Page, report: Report) -> Grid:
    text, start, above, _ = page.body
    page.subject.check_commas(text, start)
    if above is None and (name := NAME.match(text, start)):
        report.skip("name", name["name"])
        start = name.end()
    return grid_of(text, start, above, page.subject.is_heading, report)


def _is_expression(page: Page) -> bool:
    is_other = not page.has_body or _is_printout(page) or _is_json(page)
    return not is_other and page.subject.is_expression(page.body)


def _open_expression(page: Page, report: Report) -> Expression:
    text, start, above, comments = page.body
    if not ANY_KET.search(text, start):
        page.subject.check_commas(text, start)
    leave_line(above or "", report)
    return Expression(text, start, comments, bool(above))


FORMS = (
    Form(
        "table",
        "rows of cells: CSV, TSV, columns of numbers, Markdown, or a printed pandas frame",
        "basis,amplitude\n00,0.6\n11,0.8",
        Page,
        _is_table,
        _open_table,
    ),
    Form(
        "expression",
        "a formula of kets or named states, or a list, in plain text, LaTeX, Python or Mathematica",
        "0.6|00> + 0.8|11>",
        Page,
        _is_expression,
        _open_expression,
    ),
    Form(
        "json",
        "a list, a dictionary by ket, records or columns, possibly under a key",
        '{"00": 0.6, "11": 0.8}',
        Page,
        _is_json,
        _open_json,
    ),
    Form(
        "printout",
        "an array with its header, as QuTiP, Cirq, Julia, Mathematica, MATLAB or Octave prints it",
        "4-element Vector{Float64}:\n0.6\n0.0\n0.0\n0.8",
        Page,
        _is_printout,
        _open_printout,
    ),
    Form(
        "blocks",
        "named parts of a text: real and imaginary parts, Octave's variables, or named eigenvalues",
        "re = [0.6, 0, 0, 0.8]\nim = [0, 0, 0, 0]",
        Page,
        lambda page: page.blocks,
        _open_blocks,
    ),
    Form("npy", "one NumPy array", "numpy.save", bytes, is_npy, open_npy),
    Form("npz", "named NumPy arrays", "numpy.savez", bytes, is_npz, open_npz),
    Form("mat", "MATLAB variables and structs, up to version 7", "save", bytes, is_mat, open_mat),
    Form("xlsx", "the sheets of a workbook", "Excel, LibreOffice", bytes, is_xlsx, open_xlsx),
)


def read_form(name: str | None) -> str:
    """Check the name of a form. Nothing stands for any form."""
    return "" if name is None else read_choice(name, (x.name for x in FORMS), "input format")


def refuse_form(name: str) -> None:
    """The forms are those of texts and files, so none can be imposed on a Python object."""
    if name:
        raise _not_in_form(name)


def read_source(
    source: str | bytes | bytearray | os.PathLike[str],
    form: str,
    subject: Subject,
    interpret: Callable[[Document, Report], T],
    agree: Callable[[T, T], bool],
) -> T:
    """What `interpret` makes of a text or a file, in the `form` of this name or else in any."""
    if not isinstance(source, str):
        source = read_path(source) if isinstance(source, os.PathLike) else bytes(source)
        check_file(source)
        if forms := _candidates(source, form):
            return _only_reading(source, forms, interpret, agree)
        source = text_in(source)
    text = re.sub(r"\r+\n?", "\n", source) if "\r" in source else source
    try:
        screen(text)
        page = Page(text, subject)
        subject.check(page.text)
        try:
            return _only_reading(page, _candidates(page, form), interpret, agree)
        except Refusal as refusal:
            raise subject.diagnosis(page.text) or refusal from None
    except Refusal as refusal:
        raise refusal.within(text) from None


def _candidates(source: bytes | Page, name: str) -> list[Form]:
    """The forms that recognise the source. A form of text can also be imposed by its name."""
    forms = [form for form in FORMS if isinstance(source, form.source)]
    if isinstance(source, Page) and name in (form.name for form in forms):
        return [form for form in forms if form.name == name]
    forms = [form for form in forms if form.recognises(source)]
    if name and any(form.name != name for form in forms):
        raise _not_in_form(name)
    return forms


def _only_reading(
    source: bytes | Page,
    forms: list[Form],
    interpret: Callable[[Document, Report], T],
    agree: Callable[[T, T], bool],
) -> T:
    """All candidates that can be read must agree. If none can, the first one says why."""
    readings, refusals = [], []
    for form in forms:
        try:
            readings.append((form.name, interpret(*_opened(form, source))))
        except Refusal as refusal:
            refusals.append(refusal)
    if not readings:
        raise refusals[0]
    (name, reading), *others = readings
    for other_name, other in others:
        if not agree(reading, other):
            raise Refusal(
                Code.AMBIGUOUS,
                f"The forms {name} and {other_name} both fit the input, with different results",
                "Choose one, as with " + option("input_format", name),
            )
    return reading


def _opened(form: Form, source: bytes | Page) -> tuple[Document, Report]:
    report = Report()
    if isinstance(source, bytes):
        with refusing_damage():
            return form.open(source, report), report
    document = form.open(source, report)
    report.include(source.report)
    return document, report


def _not_in_form(name: str) -> Refusal:
    problem = f"The input does not have the form {name}"
    return Refusal(Code.INCONSISTENT, problem, "Omit " + option("input_format"))
