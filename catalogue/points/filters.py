"""The filters of one search, read and checked. `filter_table.py` declares each filter."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..errors import InputError
from ..messages import option
from .beta import looks_like_label, read_label
from .filter_table import FILTERS, Filter, Form
from .naming import absence_of
from .point import Point

SORT_KEYS = ("L", "entropy", "dimension", "morse_index")


def with_entropy_bounds(given: Mapping[str, Any]) -> dict[str, Any]:
    """The same filters, with a range of entropies replaced by its bounds.

    >>> with_entropy_bounds({"entropy": "0.4.."})
    {'entropy': None, 'min_entropy': '0.4', 'max_entropy': None}
    """
    entropy = given.get("entropy")
    if not isinstance(entropy, str) or ".." not in entropy or entropy.strip() == "..":
        return dict(given)
    if given.get("min_entropy") is not None or given.get("max_entropy") is not None:
        raise InputError("Give either a range of entropies or its minimum and maximum, not both.")
    least, greatest = (bound.strip() or None for bound in entropy.split("..", 1))
    return {**given, "entropy": None, "min_entropy": least, "max_entropy": greatest}


class Filters:
    """A checked value for each filter that is in use. A point must pass all of them.

    `above` and `below` pass no point until a lookup has `settled` them.
    """

    def __init__(
        self,
        L: tuple[int, ...] | None = None,
        min_entropy: Fraction | None = None,
        max_entropy: Fraction | None = None,
        **others: Any,
    ) -> None:
        given = {"L": L, "min_entropy": min_entropy, "max_entropy": max_entropy, **others}
        self._values = {key: given[key] for key in FILTERS if given.get(key) not in (None, ())}

    @classmethod
    def read(cls, **given: Any) -> "Filters":
        """From the keywords that a caller gave. None means no filter."""
        if unknown := given.keys() - FILTERS.keys():
            raise TypeError(
                f"Unexpected keyword argument {min(unknown)!r}. "
                f"The filters are {', '.join(FILTERS)}."
            )
        given = with_entropy_bounds(given)
        values = {key: FILTERS[key].read(x) for key, x in given.items() if x is not None}
        bounds = [values[key] for key in ("min_entropy", "max_entropy") if key in values]
        if bounds != sorted(bounds):
            raise InputError(
                f"The minimum entropy, {given['min_entropy']}, exceeds the maximum, "
                f"{given['max_entropy']}. Swap them."
            )
        if bounds and "entropy" in values:
            raise InputError("Give either an exact entropy or bounds on it, not both.")
        return cls(**values)

    def __iter__(self) -> Iterator[tuple[Filter, Any]]:
        return ((FILTERS[key], value) for key, value in self._values.items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Filters) and self._values == other._values

    def __hash__(self) -> int:
        return hash(tuple(self._values.items()))

    def get(self, key: str) -> Any:
        """A filter's value, or None if it is not in use."""
        return self._values.get(key)

    def replaced(self, **values: Any) -> "Filters":
        return Filters(**self._values | values)

    @property
    def L(self) -> tuple[int, ...] | None:
        return self.get("L")

    @property
    def entropy_bounds(self) -> tuple[Fraction | None, Fraction | None]:
        exact = self.get("entropy")
        return self._values.get("min_entropy", exact), self._values.get("max_entropy", exact)

    @property
    def kinds(self) -> tuple[str, ...]:
        """The types, names and labels of the filter `class_`."""
        return self.get("class_") or ()

    @property
    def labels(self) -> list[str]:
        return list(filter(looks_like_label, self.kinds))

    def passes(self, point: Point) -> bool:
        return all(each.passes(point, value) for each, value in self)

    def absent_names(self, qubits: Sequence[int]) -> list[str]:
        """A sentence for each name or label that no class of these L has."""
        names = [sentence for kind in self.kinds if (sentence := absence_of(kind, qubits))]
        sizes = {label: len(read_label(label)) for label in self.labels}
        labels = [f"{label} has L = {L}." for label, L in sizes.items() if L not in qubits]
        return names + labels

    def given_L(self, default: tuple[int, ...]) -> "Filters":
        """These filters, with a default for L."""
        return self.replaced(L=self.L or default)

    def only_L(self, what: str) -> tuple[int, ...] | None:
        """The L filter, for something that would have to ignore the others."""
        if self != Filters(L=self.L):
            raise InputError(
                f"{what} accepts only the filter " + option("L") + ". Remove the others."
            )
        return self.L

    def as_keywords(self) -> dict[str, Any]:
        """The keywords that give these filters again."""
        return {each.key: each.write(value) for each, value in self}

    def as_options(self) -> list[str]:
        """The command-line options that give these filters again."""
        options = []
        for each, value in self:
            written = each.write(value)
            if each.form is Form.FLAG:
                options.append(each.option if written else each.negated_option)
                continue
            for text in [written] if isinstance(written, str) else written:
                options += [each.option, text]
        return options
