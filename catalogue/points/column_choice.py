"""The columns that a user chooses, for any table, export or frame."""

from collections.abc import Iterable, Mapping, Sequence

from ..basics.arguments import listed, read_choice
from .beta import MAX_QUBITS
from .fields import FIELDS, Field

Words = str | Iterable[str]


def _entry(qubit: int) -> Field:
    return Field(
        f"beta_{qubit}",
        f"β{qubit}",
        float,
        lambda point: float(point.beta[qubit - 1]) if qubit <= point.L else None,
        symbol=rf"$\beta_{{{qubit}}}$",
    )


# β as one decimal in each column. `beta_i` stands for as many as there are qubits.
_ENTRIES = {field.key: field for field in map(_entry, range(1, MAX_QUBITS + 1))}
_EACH_ENTRY = _entry(1)._replace(key="beta_i")
# A key wins over a heading: `class` is the key of the type, and the heading of the title.
_KEYS = {field.heading.lower(): key for key, field in FIELDS.items() if field.heading not in FIELDS}
_KEYS["state"] = "witness"


def words_of(given: Words) -> list[str]:
    return ",".join(listed(given, "names")).split(",")


def choose(columns: Words, others: Mapping[str, Field]) -> list[Field]:
    """Each by its key or its heading. `others` are those that just this output has."""
    known = {**FIELDS, "beta_i": _EACH_ENTRY, **others}
    words = (" ".join(word.lower().split()) for word in words_of(columns))
    keys = (x if x in _ENTRIES else read_choice(_KEYS.get(x, x), known, "column") for x in words)
    return [(known | _ENTRIES)[key] for key in dict.fromkeys(keys)]


def spread(chosen: Sequence[Field], L: int) -> tuple[Field, ...]:
    """With `beta_i` spelt out for this many qubits."""
    entries = list(_ENTRIES.values())[:L]
    each = (field for one in chosen for field in (entries if one is _EACH_ENTRY else [one]))
    return tuple(dict.fromkeys(each))
