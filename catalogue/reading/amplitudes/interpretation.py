"""The amplitudes in a document of any kind, at the scale and in the shape that it gives them."""

from typing import Any, NamedTuple

import numpy as np

from ...basics.vectors import Complexes
from ...errors import quoted
from ..core.context import Context
from ..core.documents import (
    Array,
    Data,
    Document,
    Expression,
    Factors,
    Grid,
    Pairs,
    Parts,
    Printout,
    Sheet,
)
from ..core.refusal import Code, Refusal
from ..core.report import Content, Report, Unused
from ..files.binary import refusing_damage
from ..files.matlab import SAVE_ALONE
from ..files.objects import open_object
from ..tables.cells import is_label
from ..tables.headings import role_of
from .amplitude_columns import Table
from .data import read_data
from .formulas import read_factors, read_formula
from .gaps import check_gaps
from .parts import choose, is_one_array, joined, names_rows
from .sheets import read_sheet


class Halves(NamedTuple):
    """Two documents by their names, which must be those of a real and an imaginary part."""

    parts: dict[str, Document]


def amplitudes_of(document: Document | Halves, context: Context) -> Complexes:
    match document:
        case Expression():
            return read_formula(document, context)
        case Grid():
            table = Table(document, context)
            values = table.read()
            if not table.is_keyed:
                check_gaps(document, context.report)
            return values
        case Sheet():
            return read_sheet(document, context)
        case Data(value, origin):
            return read_data(value, context, origin)
        case Printout():
            return _read_printout(document, context)
        case Factors():
            return read_factors(document, context)
        case Halves(parts):
            return joined(parts, lambda part: amplitudes_of(part, context), context.report)
        case Parts():
            return amplitudes_of(*narrowed(document, context))
        case Array(values):
            return values.astype(complex)


def _read_printout(printout: Printout, context: Context) -> Complexes:
    values = amplitudes_of(printout.body, context)
    if printout.size not in (None, values.size):
        problem = f"The printout announces {printout.size} entries, but contains {values.size}"
        raise Refusal(Code.INCOMPLETE, problem, "Paste the whole printout")
    factor = float(printout.factor or 1)
    if factor != 1 and (values.dtype != object or not factor):  # An exact state needs no scale.
        values = values * factor
    return values.conj() if printout.is_bra else values


def narrowed(document: Document, context: Context) -> tuple[Document | Halves, Context]:
    """The part of a file that contains the state. The choice does not depend on its digits."""
    found: Any = document
    with refusing_damage():
        while isinstance(found, Parts):
            parts, context = choose(found.pairs, context)
            found = _combined(parts, context.report)
    if isinstance(found, Array) and found.values.dtype.kind not in "biufcO":
        found = open_object(found.values, context.report)
    return found, context


def _combined(parts: dict[str, Any], report: Report) -> Document | Halves:
    if all(isinstance(part, Document) for part in parts.values()):
        return Halves(parts) if len(parts) > 1 else next(iter(parts.values()))
    if len(parts) > 1 and _is_unrelated(name := list(parts)[-1], parts):
        hint = "It does not have the same length as the state."
        report.leave(Unused("part", name, Content.NUMBERS, hint=hint))
        del parts[name]
    if len(parts) > 1 and any(isinstance(part, Pairs) for part in parts.values()):
        raise Refusal(
            Code.UNSUPPORTED,
            f"The variables {quoted(', '.join(parts))} seem to describe one state, but they are "
            "not all plain arrays",
            SAVE_ALONE,
        )
    if not is_one_array(parts):
        return open_object({name: np.squeeze(array) for name, array in parts.items()}, report)
    found = joined(parts, lambda array: array, report)
    return Parts(found) if isinstance(found, Pairs) else open_object(found, report)


def _is_unrelated(name: str, arrays: dict[str, Any]) -> bool:
    """Whether a variable like k or labels, as any workspace has, cannot label the state's rows."""
    state, keys = next(iter(arrays.values())), arrays[name]
    if not (names_rows(name) and isinstance(keys, np.ndarray) and isinstance(state, np.ndarray)):
        return False
    if ({state.size, *state.shape} & {keys.size, *keys.shape}) - {1}:
        return False
    is_words = keys.dtype.kind == "U" and not any(is_label(x) or x.isdecimal() for x in keys.flat)
    return is_words or role_of(name) == "index"
