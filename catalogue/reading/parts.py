"""Which of a file's named parts hold the state: its arrays, keys, struct fields or sheets."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from ..errors import quoted
from .cells import is_label, is_whole
from .headings import VALUES, half_of, real_and_imaginary, role_of, roles_of, spelled
from .record import Record, Refusal
from .values import Pairs

_STATE = re.compile(
    r"(\w+ )*(states?|statevector|vector|amplitudes?|amps|coefficients|coeffs|psi|phi|ket|data"
    r"|result|wavefunction|values|rho|matrix)"
)
_CLAIM = re.compile(r"shape|dims|(?:n|num|number of) ?qubits|qubits")
_SEVERAL = "With two arrays or more, as for two states, the choice is ambiguous"


def choose(pairs: Pairs, record: Record) -> dict[str, Any]:
    """The state's one part, its real and then its imaginary part, or its columns.

    Any kets or indices that go with them come last. All other parts are checked or named.
    """
    parts = {str(name): value for name, value in pairs}
    if len(parts) < len(pairs):
        raise Refusal("A name occurs twice. Save each part under a name of its own")
    held = [name for name in parts if not _is_claim(name, parts[name], record)]
    held = [name for name in held if _is_many(parts[name])]
    labels = [name for name in held if names_rows(name)][:1]
    rest = [name for name in held if name not in labels] or held
    is_asked = bool(record.select)
    names = _selected(parts, record) if is_asked else _by_name(rest, parts)
    if len(names) == 1 < len(parts):
        record.assumed.append(f"the state is under {quoted(names[0], 30)}")
    if len(names) == 1 and (half := half_of(names[0])):
        record.warn(f"Only the {half} part was read, from {quoted(names[0])}.")
    if not is_asked and (others := ", ".join(name for name in rest if name not in names)):
        record.warn(f"Only {quoted(', '.join(names))} was read, and not {quoted(others)}.")
    for name in parts:
        if name not in names + labels:
            record.skip("part", name)
    return {name: parts[name] for name in names + labels}


def names_rows(name: str) -> bool:
    return role_of(name) in ("ket", "index") and not _STATE.fullmatch(spelled(name))


def _by_name(held: list[str], parts: dict[str, Any]) -> list[str]:
    columns = {x: role for x, role in zip(held, roles_of(held), strict=True) if role in VALUES[:-1]}
    halves = real_and_imaginary(held)
    if len(set(columns.values())) == len(columns) > (2 if halves else 1):
        return list(columns)
    names = [name for name in held if _STATE.fullmatch(spelled(name))] or held
    if not halves and len(names) != 1:
        raise _unknown(parts, _SEVERAL if names else "No part holds a list of amplitudes")
    return list(halves or names)


def _selected(parts: dict[str, Any], record: Record) -> list[str]:
    """A name like result.psi is used up level by level. rho stands for rho_re and rho_im too."""
    wanted = record.select.lower()
    for name in parts:
        if f"{wanted}.".startswith(f"{name.lower()}."):
            record.select = wanted[len(name) + 1 :]
            return [name]
    alike = [name for name in parts if f" {spelled(wanted)} " in f" {spelled(name)} "]
    if halves := real_and_imaginary(alike):
        record.select = ""
        return list(halves)
    if len(deeper := [name for name, value in parts.items() if _has(value, wanted)]) != 1:
        raise _unknown(parts, f"No one part is named {quoted(record.select)}")
    return deeper


def _unknown(parts: dict[str, Any], seen: str) -> Refusal:
    listed = quoted(", ".join(parts), 300)
    return Refusal(f"{seen}. The names are {listed}; pick the state with --select NAME")


def _has(value: Any, name: str) -> bool:
    pairs = value if isinstance(value, Pairs) else []
    return any(str(key).lower() == name or _has(inner, name) for key, inner in pairs)


def _is_many(value: Any) -> bool:
    if isinstance(value, Pairs):
        return any(_is_many(x) or is_label(str(key)) or is_whole(str(key)) for key, x in value)
    return isinstance(value, list) or (isinstance(value, np.ndarray) and value.size > 1)


def _is_claim(name: str, value: Any, record: Record) -> bool:
    """Note what a file says of its state, which is checked once that has been read."""
    words, sizes = spelled(name), []
    if words == "indptr":
        raise Refusal("This is SciPy's file of a sparse matrix. Save its toarray() as .npy")
    if re.search("order|endian", words):
        record.warn(f"The part {quoted(name, 30)} was not applied. Give the qubit order yourself.")
    if _CLAIM.fullmatch(words):
        with suppress(ValueError, TypeError, IndexError, OverflowError):
            sizes = [int(size.real) for size in np.array(value, complex, ndmin=2)[0]]
    if words == "shape":
        record.shape = tuple(sizes)
    elif words == "dims":
        record.claim_subsystems(sizes)
    elif len(sizes) == 1 and not isinstance(value, list):
        record.claims[f"{name} is {sizes[0]}"] = 2 ** min(sizes[0], 99)
    return bool(_CLAIM.fullmatch(words))


def is_one_array(parts: dict[str, Any]) -> bool:
    return len(parts) == 1 or real_and_imaginary(list(parts)) == tuple(parts)


def joined(parts: dict[str, Any], read: Callable[[Any], Any], record: Record) -> Any:
    """What `read` makes of the one part, or of the real and the imaginary part together."""
    if not is_one_array(parts):
        raise Refusal(f"{quoted(', '.join(parts))} are not joined. Put them in one table")
    if len(parts) == 1:
        return read(*parts.values())
    real, imaginary = (np.squeeze(read(part)) for part in parts.values())
    if real.shape != imaginary.shape or np.iscomplex([real, imaginary]).any():
        raise Refusal(
            f"The real part has the shape {real.shape} and the imaginary one {imaginary.shape}. "
            "Give both the same shape, with real numbers"
        )
    record.assumed.append("the two arrays are real and imaginary parts")
    return real + 1j * imaginary
