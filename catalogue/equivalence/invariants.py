"""SLOCC invariants, and whether they differ between two states by more than the errors allow."""

from collections.abc import Iterator
from itertools import combinations
from math import lcm
from typing import Any, Literal, NamedTuple

import numpy as np

from ..basics.vectors import Complexes, Reals, length
from ..descent.local import folded, unfolded
from ..points.beta import Beta
from ..points.notation import TEXT
from ..points.titles import title_and_label
from ..states.analysis import Analysis
from ..states.orbit import tangent_error

# A difference counts only if it is this many times its bound, which is often of first order.
_SAFETY = 30
# A value that vanishes for one state must be this much larger for the other. A smaller ratio
# could come from a map that is merely ill conditioned.
_RATIO = 1e6
# A generous bound on the round-off in an invariant of a unit state.
_ROUND_OFF = 1e-12
# This covers every cut of up to nine qubits, and limits the time for more.
_MOST_CUTS = 300
# Polynomials cost more, and are tried on the smallest cuts, which cover six qubits.
POLYNOMIAL_CUTS = 40
# The number of invariants that `traces` gives for each cut.
_POWERS = 4
# The degree of an entry of `_overlaps`, which multiplies the error of a unit state.
_OVERLAP_DEGREE = 6
# The first difference within this factor of the clearest is reported, so that round-off does not
# choose between equals.
_NEARLY_LARGEST = 0.99
_IN_NORMAL_FORM = "In the normal form (the state of maximal entropy that SLOCC approaches)"

Verdict = Literal["equivalent", "inequivalent", "undecided"]
NOTHING_FOUND = (
    "None of the invariants that were tested distinguishes the states, but the search found no "
    "local operators that take A to B."
)


class Outcome(NamedTuple):
    """A verdict `is_generic` if it was shown for all states within the errors of the two."""

    verdict: Verdict
    reason: str
    maps: Complexes | None = None
    is_generic: bool = False


def difference(a: Analysis, b: Analysis) -> str | None:
    """An invariant in which the states differ, in words."""
    for test in (_classes, _schmidt_ranks, _orbits, _polynomials, in_limits):
        if found := test(a, b):
            return found
    return None


def differ_generically(a: Analysis, b: Analysis) -> bool:
    """Whether a continuous invariant differs, so that no quantity needs to vanish exactly."""
    if any(a.lower.beta) or any(b.lower.beta):
        return False
    return bool(_polynomials(a, b) or in_limits(a, b))


def cuts_of(L: int) -> list[tuple[int, ...]]:
    """The smaller sides of the cuts, from the smallest on."""
    sides = (side for size in range(1, L // 2 + 1) for side in combinations(range(L), size))
    return [side for side in sides if 2 * len(side) < L or 0 in side][:_MOST_CUTS]


def _first_largest(values: Reals) -> int:
    return int(np.argmax(values >= _NEARLY_LARGEST * values.max()))


def _named(qubits: tuple[int, ...]) -> str:
    return f"qubit{'s' if len(qubits) > 1 else ''} {', '.join(str(qubit + 1) for qubit in qubits)}"


def _classes(a: Analysis, b: Analysis) -> str | None:
    if not (a.is_decided and b.is_decided) or a.lower.beta == b.lower.beta:
        return None
    # A state that is in its class only within a coarse tolerance may be meant to be in another.
    if any(length(x.lower.state[x.lower.below]) > 1 / _RATIO for x in (a, b)):
        return None
    return of_classes(a.lower.beta, b.lower.beta)


def of_classes(one: Beta, other: Beta) -> str:
    if sorted(one) != sorted(other):
        return (
            f"The classes differ: A is in {title_and_label(one)} "
            f"and B is in {title_and_label(other)}."
        )
    return (
        "The states are in the same class, but with different qubit orders: "
        f"β is {TEXT.vector(one)} for A and {TEXT.vector(other)} for B."
    )


def of_ranks(cut: tuple[int, ...], one: int, other: int) -> str:
    return f"The Schmidt rank between {_named(cut)} and the rest is {one} for A and {other} for B."


def of_orbits(one: int, other: int) -> str:
    return f"The dimension of the SLOCC orbit is {one} for A and {other} for B."


def of_ratio(
    power: int, cut: tuple[int, ...], base_power: int, base_cut: tuple[int, ...], values: str
) -> str:
    return (
        f"A scale-independent ratio formed from two polynomial SLOCC invariants (of degree "
        f"{2 * power} for {_named(cut)} against the rest, and of degree {2 * base_power} for "
        f"{_named(base_cut)} against the rest) is {values}."
    )


def _ranks(values: list[Any], errors: list[float]) -> tuple[int, int] | None:
    """The two ranks, if some singular value is clearly zero for one state and not for the other."""
    for small, large in ((0, 1), (1, 0)):
        clear = np.maximum(_RATIO * values[small].clip(_ROUND_OFF), _SAFETY * errors[large])
        if ((values[small] <= errors[small]) & (values[large] > clear)).any():
            return int((values[0] > errors[0]).sum()), int((values[1] > errors[1]).sum())
    return None


def _schmidt_ranks(a: Analysis, b: Analysis) -> str | None:
    for cut in cuts_of(a.L):
        values = [
            np.linalg.svd(unfolded(x.state.amplitudes, cut), compute_uv=False) for x in (a, b)
        ]
        if ranks := _ranks(values, [a.state.tolerance, b.state.tolerance]):
            return of_ranks(cut, *ranks)
    return None


def _orbits(a: Analysis, b: Analysis) -> str | None:
    errors = [tangent_error(x.L, x.state.tolerance) for x in (a, b)]
    if ranks := _ranks([a.tangent_values, b.tangent_values], errors):
        return of_orbits(ranks[0] - 1, ranks[1] - 1)
    return None


def _polynomials(a: Analysis, b: Analysis) -> str | None:
    """Under SLOCC a polynomial invariant of degree n gains the n-th power of one common factor."""
    if any(a.lower.beta) or any(b.lower.beta):
        return None  # All of them vanish.
    cuts = cuts_of(a.L)[:POLYNOMIAL_CUTS]
    values, errors = [], []
    for x in (a, b):
        step = x.roughly_balanced
        values.append(np.concatenate([traces(x.image(step), cut) for cut in cuts]))
        errors.append(step.magnified + _ROUND_OFF)
    powers = np.tile(np.arange(1, _POWERS + 1), len(cuts))
    sizes = np.abs(values)
    # A unit state's trace of degree 2k moves by at most 2k times its error.
    slack = _SAFETY * 2 * powers * np.array(errors)[:, None]
    clarity = (sizes / slack).min(axis=0) ** (1 / powers) * (sizes > slack).all(axis=0)
    base = _first_largest(clarity)
    if not (sizes[:, base] > slack[:, base]).all():
        return None
    common = np.array([lcm(power, powers[base]) for power in powers])

    def crossed(one: Complexes, other: Complexes) -> Complexes:
        return one ** (common // powers) * other[base] ** (common // powers[base])

    gaps = np.abs(crossed(values[0], values[1]) - crossed(values[1], values[0]))
    widest = sizes + slack
    error_bar = sum(
        crossed(widest[n], widest[1 - n]) - crossed(sizes[n], sizes[1 - n]) for n in (0, 1)
    )
    if not (gaps > error_bar).any():
        return None
    worst = _first_largest(np.where(gaps > error_bar, gaps / error_bar, 0))
    one, other = (
        x[worst] ** (common[worst] // powers[worst]) / x[base] ** (common[worst] // powers[base])
        for x in values
    )
    return of_ratio(
        powers[worst],
        cuts[worst // _POWERS],
        powers[base],
        cuts[base // _POWERS],
        _pair(one, other),
    )


def traces(state: Complexes, cut: tuple[int, ...]) -> Complexes:
    """Tr (M ε Mᵀ ε)^k for k up to 4, where M is the state across the cut and ε flips every spin."""
    matrix = unfolded(state, cut)
    rows, columns = ((-1.0) ** np.bitwise_count(np.arange(size)) for size in matrix.shape)
    product = matrix @ (rows[:, None] * matrix[::-1, ::-1] * columns).T
    square = product @ product
    return np.array(
        [product.trace(), square.trace(), (square * product.T).sum(), (square * square.T).sum()]
    )


def in_limits(a: Analysis, b: Analysis) -> str | None:
    """The critical state that SLOCC approaches is unique up to local unitaries (Kempf and Ness)."""
    if not (a.is_decided and b.is_decided and a.lower.beta == b.lower.beta):
        return None
    if not (a.limit.has_closed_orbit and b.limit.has_closed_orbit):
        return None
    cuts = cuts_of(a.L)
    error_bar = _SAFETY * _OVERLAP_DEGREE * (a.limit.error + b.limit.error)
    one, other = (_overlaps(x.limit.state, cuts) for x in (a, b))
    gaps = np.abs(one - other)
    if gaps[0].max() > error_bar:
        cut = _first_largest(gaps[0])
        purities = _pair(one[0, cut].real, other[0, cut].real)
        return f"{_IN_NORMAL_FORM}, the purity of {_named(cuts[cut - 1])} is {purities}."
    if gaps.max() > error_bar:
        first, second = np.unravel_index(_first_largest(gaps), gaps.shape)
        return (
            f"{_IN_NORMAL_FORM}, ⟨ψ|ρρ′|ψ⟩ is {_pair(one[first, second], other[first, second])}, "
            f"where ρ is the reduced density matrix of {_named(cuts[first - 1])} and ρ′ is that of "
            f"{_named(cuts[second - 1])}."
        )
    return None


def _overlaps(state: Complexes, cuts: list[tuple[int, ...]]) -> Complexes:
    """The Gram matrix of ψ and each ρ_S ψ. Unlike spectra, it distinguishes ψ from ψ*."""

    def images() -> Iterator[Complexes]:
        yield state
        for cut in cuts:
            matrix = unfolded(state, cut)
            yield folded(matrix @ matrix.conj().T @ matrix, cut)

    rows = np.array(list(images()))
    return rows.conj() @ rows.T


def _pair(one: complex, other: complex) -> str:
    """Two numbers, with enough digits to distinguish them."""
    scale = max(abs(one), abs(other))
    digits = min(15, 3 + int(np.log10(scale / abs(one - other)).clip(0)))

    def text(value: complex) -> str:
        real, imaginary = (x * (abs(x) > scale / 10**digits) + 0 for x in (value.real, value.imag))
        return f"{real:.{digits}g}" + (f"{imaginary:+.{digits}g}i" if imaginary else "")

    return f"{text(one)} for A and {text(other)} for B"
