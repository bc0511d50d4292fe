"""Which of a file's named parts contain the state: its arrays, keys, struct fields or sheets."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ...errors import quoted
from ...messages import option
from ..core.context import Context
from ..core.documents import Pairs, Stored, decoded
from ..core.refusal import Code, Refusal
from ..core.report import Content, Report, Trait, Unused
from ..tables.cells import is_label, is_whole
from ..tables.headings import VALUES, half_of, real_and_imaginary, role_of, roles_of, spelled
from ..tables.leftovers import symbols_of
from .companions import completed, is_imaginary_part, may_accompany

_STATE = re.compile(
    r"(\w+ )*(states?|statevector|vector|amplitudes?|amps|coefficients|coeffs|psi|phi|ket|data"
    r"|result|wavefunction|values|rho|matrix)"
)
_CLAIM = re.compile(r"shape|dims|(?:n|num|number of) ?qubits|qubits")
# Only this many names are compared in pairs, which keeps a refusal quick.
_MOST_COMPARED = 20
_SEVERAL = (
    "The input contains two arrays or more, which may be two states, so the choice is ambiguous"
)


def choose(pairs: Pairs, context: Context) -> tuple[dict[str, Any], Context]:
    """The state's one part, its real and then its imaginary part, or its columns.

    Any kets or indices that go with them come last, and all other parts are left over. The context
    that is returned has what remains of the name that was selected.
    """
    parts, report = {str(name): value for name, value in pairs}, context.report
    if len(parts) < len(pairs):
        remedy = "Give each array or variable a different name"
        raise Refusal(Code.AMBIGUOUS, "A name occurs twice in the input", remedy)
    held = [name for name in parts if not _is_claim(name, parts[name], report)]
    is_asked = bool(context.options.select)
    held = [x for x in held if (not is_asked or names_rows(x)) and _is_many(parts[x])]
    labels = [name for name in held if names_rows(name)][:1]
    rest = [name for name in held if name not in labels] or held
    if is_asked:
        names, deeper = _selected(parts, context.options.select)
        context = context.selecting(deeper)
        if not deeper:
            report.declare(Trait.SELECTED)
    else:
        names = _by_name(rest, parts)
    halves: list[str] = []
    if len(names) == 1 and not context.options.select:
        near = {x: v for x, v in parts.items() if x in names or (may_accompany(x) and _is_many(v))}
        names, halves = completed(names[0], near, is_asked)
    if len(names) == 1 < len(parts):
        report.assume(f"the state was taken from {quoted(names[0], 30)}")
    if len(names) == 1 and (half := half_of(names[0])):
        report.warn(f"Only the {half} part was read, from {quoted(names[0])}.")
    for name in (name for name in parts if name not in names + labels):
        unused = Unused("part", name, cells=_labels_in(parts[name]))
        if name in halves and is_asked:
            hint = f"They may be the phases or imaginary parts of {quoted(names[0], 80)}."
            unused = unused._replace(content=Content.NUMBERS, hint=hint)
        elif name in halves:
            selection = "give " + option("select", quoted(names[0], 80))
            unused = unused._replace(content=Content.OTHER_HALF, to_ignore=selection)
        elif name in rest and not is_asked:  # Selecting a part says that the others are not meant.
            unused = unused._replace(content=Content.NUMBERS)
        report.leave(unused)
    return {name: decoded(parts[name]) for name in names + labels}, context


def _labels_in(part: Any) -> list[str]:
    """The entries of the first list within a part that could give a ket for each amplitude."""
    if isinstance(part, Stored):
        part = part.labels()
    if isinstance(part, Pairs):
        return next(filter(None, (_labels_in(inner) for _, inner in part)), [])
    if isinstance(part, np.ndarray) and part.dtype.kind == "U":
        part = part.ravel().tolist()
    if type(part) is not list or len(part) < 2:
        return []
    cells = [" ".join(map(str, x)) if type(x) is list else str(x) for x in part]
    # Pairs such as [1, 0] are more likely to be complex numbers.
    are_pairs = all(type(x) is list and len(x) == 2 for x in part)
    return cells if not are_pairs and len(symbols_of(cells)) > 1 else []


def names_rows(name: str) -> bool:
    return role_of(name) in ("ket", "index") and not names_state(name)


def names_state(name: str) -> bool:
    return bool(_STATE.fullmatch(spelled(name)))


def _by_name(held: list[str], parts: dict[str, Any]) -> list[str]:
    columns = {x: role for x, role in zip(held, roles_of(held), strict=True) if role in VALUES[:-1]}
    halves = real_and_imaginary(held)
    first = held[:_MOST_COMPARED]
    whole = [x for x in first if any(is_imaginary_part(y, x) for y in first)]
    if halves and any(is_imaginary_part(halves[1], x) and x not in halves[0] for x in whole):
        halves = None  # The real part is that of another array.
    if len(set(columns.values())) == len(columns) > (2 if halves else 1) and (halves or not whole):
        return list(columns)
    if halves:
        return list(halves)
    names = [x for x in held if x not in first or not any(is_imaginary_part(x, y) for y in whole)]
    names = [name for name in names if names_state(name)] or names
    names = [name for name in names if _has_array(parts[name])] or names
    if len(names) != 1:
        raise _unknown(
            parts, _SEVERAL if names else "No part of the input contains a list of amplitudes"
        )
    return names


def _selected(parts: dict[str, Any], wanted: str) -> tuple[list[str], str]:
    """The parts, and what is left of a name like result.psi. rho also means rho_re and rho_im."""
    for spell in (str, str.lower):
        if found := [x for x in parts if spell(f"{wanted}.").startswith(spell(f"{x}."))]:
            name = max(found, key=len)
            if sum(len(other) == len(name) for other in found) > 1:
                raise _unknown(parts, f"Several names differ from {quoted(wanted)} only in case")
            return [name], wanted[len(name) + 1 :]
    alike = [name for name in parts if f" {spelled(wanted)} " in f" {spelled(name)} "]
    if halves := real_and_imaginary(alike):
        return list(halves), ""
    deeper = [name for name, value in parts.items() if _has(value, wanted.lower())]
    if len(deeper) > 1:
        raise Refusal(
            Code.SELECTION,
            f"Each of {quoted(', '.join(deeper), 300)} contains a part named {quoted(wanted)}",
            "Choose one of them, as with " + option("select", quoted(f"{deeper[0]}.{wanted}")),
        )
    if not deeper:
        raise _unknown(parts, f"No single part of the input is named {quoted(wanted)}")
    return deeper, wanted


def _unknown(parts: dict[str, Any], seen: str) -> Refusal:
    listed = quoted(", ".join(parts), 300)
    return Refusal(
        Code.SELECTION,
        seen,
        f"The available names are {listed}; choose the state with " + option("select"),
    )


def is_list_of_records(value: Any) -> bool:
    return type(value) is list and bool(value) and all(isinstance(x, Pairs) for x in value)


def _has(value: Any, name: str) -> bool:
    """Whether the name, or the first step of one like data.psi, occurs at any depth."""
    step = name.partition(".")[0]
    if isinstance(value, Stored):
        return value.contains(step)
    if is_list_of_records(value):
        value = Pairs(enumerate(value))
    pairs = value if isinstance(value, Pairs) else []
    return any(str(key).lower() in (name, step) or _has(inner, name) for key, inner in pairs)


def _has_array(value: Any) -> bool:
    return not isinstance(value, Stored) or value.has_array()


def _is_many(value: Any) -> bool:
    if isinstance(value, Stored):
        return value.is_many()
    if isinstance(value, Pairs):
        return any(_is_many(x) or is_label(str(key)) or is_whole(str(key)) for key, x in value)
    return isinstance(value, list) or (isinstance(value, np.ndarray) and value.size > 1)


def _is_claim(name: str, value: Any, report: Report) -> bool:
    """Note what a file says of its state, which is checked once that has been read."""
    words, sizes = spelled(name), []
    if words == "indptr":
        raise Refusal(
            Code.UNSUPPORTED,
            "This file contains a SciPy sparse matrix, which cannot be read",
            "Convert the matrix with toarray(), and save the result as a .npy file",
        )
    if re.search("order|endian", words):
        report.warn(
            f"The input contains {quoted(name, 30)}, which may specify the qubit order but was "
            "not applied. Set the order with " + option("qubit_order") + " if necessary."
        )
    if _CLAIM.fullmatch(words):
        with suppress(ValueError, TypeError, IndexError, OverflowError):
            sizes = [int(size.real) for size in np.array(decoded(value), complex, ndmin=2)[0]]
    if words == "shape":
        report.claim_shape(tuple(sizes))
    elif words == "dims":
        report.claim_subsystems(sizes)
    elif len(sizes) == 1 and not isinstance(value, list):
        report.claim(f"{name} is {sizes[0]}", 2 ** min(sizes[0], 99))
    return bool(_CLAIM.fullmatch(words))


def is_one_array(parts: dict[str, Any]) -> bool:
    names = list(parts)
    if len(names) == 2 and is_imaginary_part(names[1], names[0]):
        return True
    return len(names) == 1 or real_and_imaginary(names) == tuple(names)


def joined(parts: dict[str, Any], read: Callable[[Any], Any], report: Report) -> Any:
    """What `read` makes of the one part, or of the real and the imaginary part together."""
    if not is_one_array(parts):
        raise Refusal(
            Code.INCONSISTENT,
            f"The parts {quoted(', '.join(parts))} cannot be combined into one state",
            "Put them in one table",
        )
    if len(parts) == 1:
        return read(*parts.values())
    real, imaginary = (np.squeeze(read(part)) for part in parts.values())
    if real.shape != imaginary.shape or np.iscomplex([real, imaginary]).any():
        raise Refusal(
            Code.INCONSISTENT,
            "The real and imaginary parts must be real arrays of the same shape. Their shapes are "
            f"{real.shape} and {imaginary.shape}",
            "Check that both parts are complete",
        )
    report.assume("the two arrays are the real and imaginary parts")
    return real + 1j * imaginary
