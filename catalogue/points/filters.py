"""The one reader of filters, for the terminal, the web and Python."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TypedDict

from ..basics.rationals import Number, read_rational
from ..errors import InputError, quoted
from .beta import label_of, looks_like_label, read_label, refuse_outside
from .designation import beta_from, read_designation, split_designations
from .naming import absence_of
from .point import Point

SORT_KEYS = ("L", "entropy", "dimension", "morse_index")

Qubits = int | str | Iterable[int | str]


class FilterArguments(TypedDict, total=False):
    """The filters as a caller gives them. None means no filter."""

    L: Qubits | None
    entropy: Number | None
    min_entropy: Number | None
    max_entropy: Number | None
    class_: str | Iterable[str] | None
    genuine: bool | None
    depth: Qubits | None
    dimension: Qubits | None
    above: Point | str | None
    below: Point | str | None


@dataclass(frozen=True)
class Filters:
    """Checked filters. A point must pass all of them, and have any one of the `kinds`.

    A kind is a type, a name or a label. Only a finder can say which labels are `above` and `below`
    a point, and its `settled` puts them in `among`.
    """

    L: tuple[int, ...] | None = None
    min_entropy: Fraction | None = None
    max_entropy: Fraction | None = None
    kinds: tuple[str, ...] = ()
    genuine: bool | None = None
    depths: tuple[int, ...] | None = None
    dimensions: tuple[int, ...] | None = None
    above: str | None = None
    below: str | None = None
    among: frozenset[str] | None = None

    @classmethod
    def read(
        cls,
        *,
        L: Qubits | None = None,
        entropy: Number | None = None,
        min_entropy: Number | None = None,
        max_entropy: Number | None = None,
        class_: str | Iterable[str] | None = None,
        genuine: bool | None = None,
        depth: Qubits | None = None,
        dimension: Qubits | None = None,
        above: Point | str | None = None,
        below: Point | str | None = None,
    ) -> "Filters":
        low = None if min_entropy is None else read_rational(min_entropy, "The minimum entropy")
        high = None if max_entropy is None else read_rational(max_entropy, "The maximum entropy")
        if low is not None and high is not None and low > high:
            raise InputError(
                f"The minimum entropy, {min_entropy}, is above the maximum, {max_entropy}. "
                "Swap them."
            )
        if entropy is not None:
            if low is not None or high is not None:
                raise InputError("Give either an exact entropy or bounds on it, not both.")
            low = high = read_rational(entropy, "The entropy")
        if genuine not in (None, True, False):
            raise InputError(f"genuine must be True, False or None, not {quoted(genuine)}.")
        words = [class_] if isinstance(class_, str) else class_ or ()
        kinds = [_read_kind(part) for word in words for part in split_designations([str(word)])]
        return cls(
            None if L is None else read_qubits(L),
            low,
            high,
            tuple(dict.fromkeys(kinds)),
            genuine,
            None if depth is None else read_qubits(depth, "The depth must be a number of qubits"),
            None if dimension is None else read_qubits(dimension, "The dimension must be a number"),
            above.label if isinstance(above, Point) else above,
            below.label if isinstance(below, Point) else below,
        )

    @property
    def labels(self) -> list[str]:
        return list(filter(looks_like_label, self.kinds))

    def passes(self, point: Point) -> bool:
        """For a point in memory. The database applies the same filters to its own."""
        return (
            point.L in (self.L or [point.L])
            and (self.min_entropy is None or self.min_entropy <= point.entropy)
            and (self.max_entropy is None or point.entropy <= self.max_entropy)
            and (not self.kinds or bool({point.class_, point.name, point.label} & set(self.kinds)))
            and self.genuine in (None, point.genuine)
            and (self.depths is None or point.depth in self.depths)
            and (self.dimensions is None or point.dimension in self.dimensions)
            and (self.among is None or point.label in self.among)
        )

    def absent_names(self, qubits: Sequence[int]) -> list[str]:
        """A sentence for each name or label that no class of these L has."""
        names = [sentence for kind in self.kinds if (sentence := absence_of(kind, qubits))]
        sizes = {label: len(read_label(label)) for label in self.labels}
        labels = [f"{label} has L = {L}." for label, L in sizes.items() if L not in qubits]
        return names + labels

    def given_L(self, default: tuple[int, ...]) -> "Filters":
        """These filters, with a default for L."""
        return replace(self, L=self.L or default)

    def only_L(self, what: str) -> tuple[int, ...] | None:
        """The L filter, for something that would have to ignore the others."""
        if self != Filters(L=self.L):
            raise InputError(f"{what} takes no filter but --L. Drop the others.")
        return self.L

    def as_options(self) -> list[str]:
        """The command-line options that give these filters."""
        options = ["--L", qubits_text(self.L)] if self.L else []
        if self.min_entropy is not None and self.min_entropy == self.max_entropy:
            options += ["--entropy", str(self.min_entropy)]
        else:
            for option, bound in (("min", self.min_entropy), ("max", self.max_entropy)):
                options += [] if bound is None else [f"--{option}-entropy", str(bound)]
        for kind in self.kinds:
            options += ["--class", kind]
        if self.genuine is not None:
            options.append("--genuine" if self.genuine else "--not-genuine")
        for option, numbers in (("--depth", self.depths), ("--dimension", self.dimensions)):
            options += [option, qubits_text(numbers)] if numbers else []
        for option, label in (("--above", self.above), ("--below", self.below)):
            options += [option, label] if label else []
        return options


def _read_kind(text: str) -> str:
    """A type or a name as it is properly spelt, or else the label of the point that is meant."""
    designation = read_designation(text)
    if isinstance(designation, str):
        return designation
    beta = beta_from(designation)
    refuse_outside(beta)
    return label_of(beta)


def read_qubits(value: Qubits, rule: str = "L must be a number of qubits") -> tuple[int, ...]:
    """Read `4`, `3..6`, `3-6`, `3,5` or a collection of these."""
    many = isinstance(value, Iterable) and not isinstance(value, str)
    text = ",".join(map(str, value)) if many and isinstance(value, Iterable) else str(value)
    qubits: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"([0-9]{1,4})(?: *(?:\.\.|[-–]) *([0-9]{1,4}))?", part.strip())
        if not match or not 1 <= int(match[1]) <= int(match[2] or match[1]):
            raise InputError(
                f"{rule} from 1, a rising range or a list, like 4, 3..6 or 3,5, not {quoted(text)}."
            )
        qubits.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return tuple(sorted(qubits))


def qubits_text(qubits: Iterable[int]) -> str:
    """The inverse of `read_qubits`."""
    values = sorted(qubits)
    if len(values) > 2 and values[-1] - values[0] == len(values) - 1:
        return f"{values[0]}..{values[-1]}"
    return ",".join(map(str, values))
