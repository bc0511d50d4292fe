"""The search for local maps that take one state to a multiple of another.

Both states are balanced first. If their orbits are closed, what is left is a local unitary, which
sweeps over the qubits find from a good start. Damped Gauss–Newton steps on gψ = φ then finish.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..basics.progress import Progress, Report
from ..basics.vectors import Complexes, Reals, length, qubits_of
from ..states.analysis import Analysis
from ..states.local import PAULI, apply, exponentials, identity, pauli_images, unfolded
from ..states.local_filters import attaining_filters
from ..states.lower_bound import LowerBound
from ..states.upper_bound import kempf_ness_steps, log_gains

_ROUNDS = 12
_STARTS = 12
_SWEEPS = 12
_STEPS = 60
# A map that stretches by more than this may only be approaching a state of another orbit.
_MOST_GAIN = 1e5


class Match(NamedTuple):
    """`residual` is the gap between the balanced states. The inputs' errors explain `allowed`."""

    maps: Complexes
    residual: float
    allowed: float


class _Balanced(NamedTuple):
    maps: Complexes
    state: Complexes
    error: float


def find_maps(a: Analysis, b: Analysis, report: Report) -> Match | None:
    random, best = np.random.default_rng(0), None
    exact = [attaining_filters(x) if x.is_decided else None for x in (a, b)]
    are_closed = all(filters is not None for filters in exact)
    for number in range(_ROUNDS):
        report(Progress(a.L, "searching for maps", number, _ROUNDS))
        one, other = (
            _balanced(x, filters if are_closed and number % 4 < 3 else None, (4, 2, 7)[number % 3])
            for x, filters in zip((a, b), exact, strict=True)
        )
        starts = _starts(one.state, other.state, random, is_first=number < 3)
        for unitaries in _swept(starts, one.state, other.state)[: 1 if are_closed else 3]:
            maps, residual = _solved(unitaries, one.state, other.state)
            gain = float(np.exp(2 * log_gains(maps).sum()))
            if gain < _MOST_GAIN and (best is None or residual < best.residual):
                total_maps: Any = np.linalg.solve(other.maps, maps @ one.maps)
                if np.isfinite(np.linalg.cond(total_maps)).all():  # Filters may underflow.
                    best = Match(total_maps, residual, 4 * (one.error + other.error) + 1e-15 * gain)
            if best and best.residual <= best.allowed:
                return best
    return best


def _balanced(analysis: Analysis, filters: Complexes | None, steps: int) -> _Balanced:
    """After the filters if there are any, and else after a few steps toward mixed marginals."""
    state, tolerance = analysis.state.amplitudes, analysis.state.tolerance
    if filters is None:
        path = kempf_ness_steps(LowerBound.trivial(state), tolerance, careful=True)
        filters = list(islice(path, steps + 1))[-1].maps
    image = apply(filters, state)
    gain = np.linalg.norm(filters, 2, axis=(1, 2)).prod() / length(image)
    return _Balanced(filters, image / length(image), tolerance * float(gain))


def _starts(
    one: Complexes, other: Complexes, random: np.random.Generator, is_first: bool
) -> Complexes:
    """Sets of local unitaries. The axes are start, qubit, row and column."""
    L = qubits_of(one)
    normal = random.normal(size=(_STARTS, L, 2, 2, 2)) @ [1, 1j]
    starts = np.linalg.qr(normal)[0]
    if is_first and L > 1:
        starts[0] = identity(L)
        starts[1:5] = list(_aligned(_correlations(one), _correlations(other)))
    return starts


def _correlations(state: Complexes) -> Reals:
    """⟨σ_a σ_b⟩ for each two qubits. The axes are qubit, qubit, a and b."""
    images = pauli_images(state)
    flat = images.reshape(-1, len(state))
    moments = np.real(flat.conj() @ flat.T).reshape(len(images), 3, -1, 3).swapaxes(1, 2)
    moments[np.arange(len(images)), np.arange(len(images))] = 0
    return moments


def _aligned(one: Reals, other: Reals) -> Iterator[Complexes]:
    """Turn the qubit whose correlations have the clearest axes, and let the others follow it."""
    (sizes, axes), (_, images) = (
        np.linalg.eigh(np.einsum("ijab,ijcb->iac", x, x)) for x in (one, other)
    )
    lead = int(np.argmax(np.diff(sizes).min(axis=1)))
    handedness = np.linalg.det(axes[lead] @ images[lead])
    for first, second in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        rotation = images[lead] * [first, second, first * second * handedness] @ axes[lead].T
        wanted = other[:, lead] @ rotation @ one[lead]
        wanted[lead] = rotation
        # The unitary U that brings Σ wanted_ab Tr σ_a U σ_b U† to its greatest is an eigenvector.
        quadratic_form = np.einsum("qab,aij,blk->qikjl", wanted, PAULI, PAULI)
        yield np.linalg.eigh(quadratic_form.reshape(-1, 4, 4))[1][:, :, -1].reshape(
            -1, 2, 2
        ) * np.sqrt(2)


def _swept(starts: Complexes, one: Complexes, other: Complexes) -> Complexes:
    """Give each qubit in turn the unitary that raises the overlap most. The best come first."""
    count, L = starts.shape[:2]
    images = np.array([apply(start, one) for start in starts])
    targets = [unfolded(other, [*range(q, L), *range(q)]).reshape(2, -1).conj().T for q in range(L)]
    for _ in range(_SWEEPS):
        for qubit, target in enumerate(targets):
            images = images.reshape(count, 2, -1)
            left, values, right = np.linalg.svd(images @ target)
            rotations = (left @ right).conj().swapaxes(1, 2)
            starts[:, qubit] = rotations @ starts[:, qubit]
            images = (rotations @ images).swapaxes(1, 2)  # The next qubit comes first.
        if values.sum(axis=1).max() > 1 - 1e-4:
            break
    return starts[np.argsort(-values.sum(axis=1))]


def _solved(maps: Complexes, one: Complexes, other: Complexes) -> tuple[Complexes, float]:
    """Levenberg–Marquardt steps on the part of gψ, normalised, that is orthogonal to φ."""

    def attempt(maps: Complexes) -> tuple[Complexes, Complexes]:
        image = apply(maps, one)
        image /= length(image)
        return image, other - np.vdot(image, other) * image

    (image, miss), damping, history = attempt(maps), 1.0, []
    for _ in range(_STEPS):
        size = length(miss)
        history.append(size)
        if size < 1e-15 or (len(history) > 8 and size > 0.9 * history[-8]) or damping > 1e6:
            break
        rows = pauli_images(image).reshape(-1, len(image))
        rows = (rows - np.outer(rows @ image.conj(), image)) * np.vdot(image, other)
        normal = rows.conj() @ rows.T + (damping * size**2 + 1e-13) * np.eye(len(rows))
        step: Any = np.linalg.solve(normal, rows.conj() @ miss).reshape(-1, 3)
        moved = exponentials(step.real) @ exponentials(step.imag, unitary=True) @ maps
        tried = attempt(moved)
        if length(tried[1]) < size:
            maps, (image, miss), damping = moved, tried, damping / 3
        elif size < 1e-13:
            break
        else:
            damping *= 5
    return maps, length(miss)
