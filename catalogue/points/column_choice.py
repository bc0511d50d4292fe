"""The columns that a user chooses, for any table, export or frame."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from operator import attrgetter
from types import MappingProxyType

from ..basics.arguments import listed, read_choice
from ..basics.rationals import decimal_text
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


def fraction_parts(field: Field) -> list[Field]:
    """The numerator, denominator and decimal value of a fraction. Other fields have no parts."""
    if field.kind is not Fraction:
        return []
    key, heading, value = field.key, field.heading, field.value
    symbol = field.symbol or heading
    return [
        Field(
            f"{key}_numerator",
            f"{heading} numerator",
            int,
            lambda point: value(point).numerator,
            symbol=f"{symbol} numerator",
        ),
        Field(
            f"{key}_denominator",
            f"{heading} denominator",
            int,
            lambda point: value(point).denominator,
            symbol=f"{symbol} denominator",
        ),
        Field(
            f"{key}_decimal",
            f"{heading} ≈",
            float,
            lambda point: float(value(point)),
            symbol=f"{symbol} (rounded)",
            brief=lambda point: decimal_text(value(point), 6),
        ),
    ]


PARTS = {part.key: part for field in FIELDS.values() for part in fraction_parts(field)}
_DENOMINATOR = Field(
    "denominator",
    "β denominator",
    int,
    attrgetter("denominator"),
    symbol=r"$\beta$ denominator",
)
# β as one decimal in each column. `beta_i` stands for as many as there are qubits.
_ENTRIES = {field.key: field for field in map(_entry, range(1, MAX_QUBITS + 1))}
_EACH_ENTRY = _entry(1)._replace(key="beta_i")
# A key wins over a heading: `class` is the key of the type, and the heading of the title.
_KEYS = {field.heading.lower(): key for key, field in FIELDS.items() if field.heading not in FIELDS}
_KEYS |= {part.heading.lower(): key for key, part in PARTS.items()}
_KEYS |= dict.fromkeys(("≈", "decimal"), "entropy_decimal")
_KEYS |= {"state": "witness", "e": "entropy", "dim": "dimension", "dim.": "dimension"}
# The names that only a frame needs, since its plain columns are floats.
_KEYS |= {f"exact_{key}": key for key, field in FIELDS.items() if field.kind is Fraction}
_KEYS["class_"] = "class"


def words_of(given: Words) -> list[str]:
    return ",".join(listed(given, "names")).split(",")


def choose(columns: Words, others: Mapping[str, Field] = MappingProxyType({})) -> list[Field]:
    """Each by its key or its heading. `others` have a special meaning in the caller's output."""
    known = {**FIELDS, **PARTS, "denominator": _DENOMINATOR, "beta_i": _EACH_ENTRY, **others}

    def field(word: str) -> Field:
        key = word if word in others else _KEYS.get(word, word)
        return _ENTRIES.get(key) or known[read_choice(key, known, "column")]

    chosen = (field(" ".join(word.lower().split())) for word in words_of(columns))
    return list({each.key: each for each in chosen}.values())


def spread(chosen: Sequence[Field], L: int) -> tuple[Field, ...]:
    """With `beta_i` spelt out for this many qubits."""
    entries = list(_ENTRIES.values())[:L]
    each = (field for one in chosen for field in (entries if one is _EACH_ENTRY else [one]))
    return tuple(dict.fromkeys(each))
