"""A part beside the state that may complete it, as rho_imag does rho."""

from typing import Any

import numpy as np

from ..core.documents import Pairs, decoded
from ..tables.headings import half_of, spelled

_REAL = ("re", "real")
_IMAGINARY = ("im", "img", "imag", "imaginary")
_PHASE = ("phase", "phases", "sign", "signs")
# These words mean a phase only together with the name of the state.
_ANGLE = ("arg", "angle", "angles")
_FILLERS = {"part", "parts", "of", "the", "in", "rad", "radians", "deg", "degrees", "pi"}


def _letters(name: str) -> str:
    return "".join(word for word in spelled(name).split() if word not in _FILLERS)


def _is_qualified(other: str, name: str, words: tuple[str, ...]) -> bool:
    stem, letters = _letters(name), _letters(other)
    return any(letters in (stem + word, word + stem) for word in words)


def may_accompany(other: str) -> bool:
    """Whether a name has any of the words that are looked for here."""
    return any(word in other.lower() for word in _REAL + _IMAGINARY + _PHASE + _ANGLE)


def is_imaginary_part(other: str, name: str) -> bool:
    """Whether `other` is `name` with a word like imag before or after it."""
    return not half_of(name) and _is_qualified(other, name, _IMAGINARY)


def completed(name: str, parts: dict[str, Any], is_asked: bool) -> tuple[list[str], list[str]]:
    """The name with that of its imaginary part, if any, and the other parts that may change it."""
    if any(_is_qualified(other, name, _REAL) for other in parts):
        return [name], []  # Its real and imaginary parts were saved as well.
    imaginary = [other for other in parts if is_imaginary_part(other, name)]
    is_halved = len(imaginary) == 1 and not _is_complex(parts[name], parts[imaginary[0]])
    names = [name, *imaginary] if is_halved else [name]
    doubtful = []
    for other in (other for other in parts if other not in names):
        is_related = _letters(other) in _IMAGINARY + _PHASE
        is_related |= _is_qualified(other, name, _IMAGINARY + _PHASE + _ANGLE)
        is_doubtful = is_related or (not is_asked and half_of(other) == "imaginary")
        if is_doubtful and _may_change(parts[name], parts[other]):
            doubtful.append(other)
    return names, doubtful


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
    if values is None:  # A list of formulas or a sheet may be real, and a struct is not yet read.
        return not isinstance(decoded(state), Pairs)
    return not values.imag.any() and (others is None or values.size == others.size)
