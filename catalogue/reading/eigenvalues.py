"""The eigenvalues of each qubit from whatever a user has, as exact fractions."""

import os
from typing import Any

from ..errors import InputError
from .core.documents import Document
from .core.refusal import as_errors
from .core.report import Report
from .forms import read_form, read_source, refuse_form
from .spectra.eigenvalue_data import qubits_in
from .spectra.eigenvalue_vocabulary import Eigenvalues
from .spectra.plain_documents import contents_of, plain_data
from .spectra.qubits import Qubits
from .tables.leftovers import check_left_over


def read_eigenvalues(given: Any, input_format: str | None = None) -> tuple[Qubits, Report]:
    """A `str` is always the text itself. A file is a `pathlib.Path`, or its bytes."""
    form = read_form(input_format)
    with as_errors(InputError):
        if isinstance(given, str | bytes | os.PathLike):
            return read_source(given, form, Eigenvalues(), _interpreted, _agree)
        refuse_form(form)
        return _finished(plain_data(given), Report())


def _interpreted(document: Document, report: Report) -> tuple[Qubits, Report]:
    return _finished(contents_of(document, report), report)


def _finished(data: Any, report: Report) -> tuple[Qubits, Report]:
    qubits = qubits_in(data, report)
    check_left_over(report)
    if report.bits:
        qubits = [[entry._replace(bits=report.bits) for entry in qubit] for qubit in qubits]
    return qubits, report


def _agree(one: tuple[Qubits, Report], other: tuple[Qubits, Report]) -> bool:
    return one[0] == other[0]
