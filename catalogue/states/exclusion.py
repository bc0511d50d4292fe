"""What measured spectra rule out. Every pure state of the class β has β·λ ≥ |β|²."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, islice
from operator import mul
from typing import Any, NamedTuple

from ..beta import HALF, entropy_of, over_common_denominator
from ..display import SHOWN, html_table
from ..errors import CritdbError, InputError
from ..point import Point
from ..rationals import Number, last_place, read_rational, split_list


class Spectra(NamedTuple):
    """Each qubit's larger eigenvalue, and the error bar on every one.

    They are taken as exact. `last_place` is a unit of their last decimal, if they have one.
    """

    eigenvalues: tuple[Fraction, ...]
    error: Fraction
    last_place: Fraction

    @classmethod
    def read(cls, eigenvalues: str | Iterable[Number], error: Number) -> "Spectra":
        entries = split_list(eigenvalues) if isinstance(eigenvalues, str) else list(eigenvalues)
        values = [read_rational(entry, "Each eigenvalue") for entry in entries]
        bar = read_rational(error, "The error")
        if not 0 <= bar <= 1:
            raise InputError(f"The error must be from 0 to 1, not {error}.")
        if not values or not all(-bar <= value <= 1 + bar for value in values):
            raise InputError("Give one eigenvalue for each qubit, from 0 to 1, like 0.9,0.8,0.75.")
        spectra = cls(tuple(max(value, 1 - value) for value in values), bar, last_place(entries))
        spectra._check_polygon()
        return spectra

    def _check_polygon(self) -> None:
        least, *others = sorted(self.eigenvalues)
        most = sum(min(HALF, 1 - value + self.error) for value in others)
        if 1 - least - self.error > most:
            raise CritdbError(
                f"No pure state has these spectra: qubit {self.eigenvalues.index(least) + 1}'s "
                f"smaller eigenvalue is at least {float(1 - least - self.error):g}, which is "
                f"above the sum of the others', at most {float(most):g}. The state is mixed, or "
                "the error is larger than --error. The values were taken as exact."
            )

    @property
    def if_rounded(self) -> "Spectra":
        """With an error bar that covers the last digit, whether it was rounded or cut off."""
        return self._replace(error=max(self.error, self.last_place))

    @property
    def assumption(self) -> str:
        if self.error:
            return f"Each eigenvalue was taken to be right within {float(self.error):g}."
        return "The eigenvalues were taken as exact; --error gives them an error bar."

    @property
    def largest_lambda(self) -> list[Fraction]:
        """The falling λ within the error bar that makes every β·λ largest."""
        return sorted((min(HALF, e - HALF + self.error) for e in self.eigenvalues), reverse=True)

    @property
    def highest_entropy_at_risk(self) -> Fraction:
        """No class above this is ruled out, so the many points there need not be read.

        A falling β is a positive sum of vectors (1, …, 1, 0, …, 0), so β·λ is at least |β| times
        λ's shortest projection on them.
        """
        sums = enumerate(accumulate(self.largest_lambda), 1)
        return entropy_of(min(total**2 / count for count, total in sums), len(self.eigenvalues))


class Violation(NamedTuple):
    """A class that is ruled out: β·λ is at most `value`, which is below |β|²."""

    point: Point
    value: Fraction

    @property
    def inequality(self) -> str:
        """What every state of the class obeys, in whole coefficients."""
        numerators = enumerate(self.point.numerators, 1)
        left = " + ".join(f"{n if n > 1 else ''}λ{place}" for place, n in numerators if n)
        return f"{left} ≥ {self.point.norm_squared * self.point.denominator}"

    @property
    def left_side(self) -> Fraction:
        """The most that the left side of `inequality` can be."""
        return self.value * self.point.denominator

    def row(self) -> dict[str, str]:
        """The violation as a table shows it."""
        return {
            "label": self.point.label,
            "name or type": self.point.name or self.point.class_,
            "needs": self.inequality,
            "has at most": f"{float(self.left_side):.6g}",
        }

    def to_dict(self) -> dict[str, Any]:
        whole = self.point.to_dict()
        keys = ("label", "name", "class", "genuine", "beta", "norm_squared")
        extra = {"beta_dot_lambda": str(self.value), "inequality": self.inequality}
        return {key: whole[key] for key in keys} | extra


@dataclass(frozen=True)
class Exclusion:
    """Iterate over it for the violations, by rising entropy. There can be millions."""

    spectra: Spectra
    classes: int
    not_genuine: int
    _at_risk: Callable[[], Iterator[Point]] = field(repr=False)
    # Left by the last whole pass, so that the warnings need no second one.
    _by_last_digit: list[list[str]] = field(default_factory=list, repr=False, compare=False)

    def __iter__(self) -> Iterator[Violation]:
        scale, levels = over_common_denominator(self.spectra.largest_lambda)
        wide_scale, wide_levels = over_common_denominator(self.spectra.if_rounded.largest_lambda)
        doubtful = []
        for point in self._at_risk():
            numerators, denominator = point.numerators, point.denominator
            product = sum(map(mul, numerators, levels))
            squares = sum(map(mul, numerators, numerators))
            if product * denominator < scale * squares:
                if sum(map(mul, numerators, wide_levels)) * denominator >= wide_scale * squares:
                    doubtful.append(point.name or point.label)
                yield Violation(point, Fraction(product, scale * denominator))
        self._by_last_digit[:] = [doubtful]

    def _repr_html_(self) -> str:
        rows = [violation.row() for violation in islice(self, SHOWN + 1)]
        count = f"The first {SHOWN} of the" if len(rows) > SHOWN else "The"
        note = f"{count} classes that are ruled out for a pure state. {self.spectra.assumption}"
        return html_table(rows[:SHOWN], note if rows else "No class is ruled out.")

    @property
    def warnings(self) -> list[str]:
        if not self._by_last_digit:
            deque(self, maxlen=0)
        (names,) = self._by_last_digit
        listed = ", ".join(names[:3]) + (f" and {len(names) - 3:,} more" if names[3:] else "")
        mend = f"give --error {float(self.spectra.last_place):g} if they are rounded, or fractions"
        return [f"The last digit of the eigenvalues decides for {listed}: {mend}."] if names else []
