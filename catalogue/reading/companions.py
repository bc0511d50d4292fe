"""A part beside the state that may complete it, as rho_imag does rho."""

from typing import Any

import numpy as np

from ..errors import quoted
from .headings import half_of, spelled
from .record import Record, Refusal
from .stored import decoded

_IMAGINARY = ("im", "img", "imag", "imaginary")
_PHASE = ("phase", "phases", "sign", "signs")
# These words mean a phase only together with the name of the state.
_ANGLE = ("arg", "angle", "angles")
_FILLERS = {"part", "parts", "of", "the", "in", "rad", "radians", "deg", "degrees", "pi"}


def _letters(name: str) -> str:
    return "".join(word for word in spelled(name).split() if word not in _FILLERS)


def _is_qualified(other: str, name: str, words: tuple[str, ...]) -> bool:
    stem = _letters(name)
    return any(_letters(other) in (stem + word, word + stem) for word in words)


def is_imaginary_part(other: str, name: str) -> bool:
    """Whether `other` is `name` with a word like imag before or after it."""
    return not half_of(name) and _is_qualified(other, name, _IMAGINARY)


def completed(name: str, parts: dict[str, Any], is_asked: bool, record: Record) -> list[str]:
    """The name, followed by that of its imaginary part if the file has one.

    Any other part that may change the state is refused, unless the state was asked for by name.
    """
    if any(half_of(other) == "real" and _letters(name) in _letters(other) for other in parts):
        return [name]
    imaginary = [other for other in parts if is_imaginary_part(other, name)]
    if len(imaginary) == 1 and not _is_complex(parts[name], parts[imaginary[0]]):
        return [name, *imaginary]
    for other in parts:
        is_related = other in imaginary or _is_qualified(other, name, _PHASE + _ANGLE)
        is_general = _letters(other) in _IMAGINARY + _PHASE
        if other == name or not (is_related or is_general or half_of(other) == "imaginary"):
            continue
        if not _may_change(parts[name], parts[other]):
            continue
        seen = f"{quoted(other, 30)} may contain the phases or imaginary parts of {quoted(name, 30)}"
        if not is_asked:
            raise Refusal(
                f"{seen}. Save the state as one complex array, or as two parts named re and im. "
                f"If the two are unrelated, give --select {quoted(name, 30)}"
            )
        if is_related or is_general:
            record.warn(f"{seen}, and was not used.")
    return [name]


def _numbers(part: Any) -> np.ndarray[Any, Any] | None:
    try:
        return np.array(decoded(part), complex).squeeze()
    except (ValueError, TypeError, OverflowError):
        return None


def _is_complex(state: Any, other: Any) -> bool:
    """Whether the state has imaginary parts of its own, as complex numbers or in pairs."""
    values, others = _numbers(state), _numbers(other)
    if values is None:
        return False
    return bool(values.imag.any()) or (others is not None and values.shape == (*others.shape, 2))


def _may_change(state: Any, other: Any) -> bool:
    values, others = _numbers(state), _numbers(other)
    if values is None or others is None:
        return values is None and others is None
    return values.size == others.size and not values.imag.any()
