"""Verdicts on states that are known to be in or near a class. A benchmark asks for many more."""

import numpy as np

from tests.helpers import reduced_matrices
from tests.states.samples import near_class, with_round_off


def verdicts_on(catalogue, random, point):
    """Each way of being wrong about one random state, with whether critdb was."""
    rho, member, distance = near_class(random, point)
    weights, vectors = np.linalg.eigh(rho)
    leading = vectors[:, -1]
    given = leading if weights[-1] > 1 - 1e-12 and random.random() < 0.5 else rho
    answer = catalogue.nearest(with_round_off(random, given), distance, points=point.label)
    (near,) = answer.classes
    marginals = sum(w * reduced_matrices(v) for w, v in zip(weights, vectors.T, strict=True))
    spectra = with_round_off(random, np.linalg.eigvalsh(marginals))
    spectra = spectra if random.random() < 0.5 else spectra[:, random.integers(2)]
    excluded = catalogue.exclude(spectra, distance)
    true_fidelity = abs(np.vdot(member, leading)) ** 2
    return {
        "ruled out by nearest": near.ruled_out or near.is_proved,
        "ruled out by exclude": any(violation.point == point for violation in excluded),
        # The bound is for the state as it was given, which round-off has moved.
        "with a bound below a true fidelity": near.fidelity_bound
        < max(near.fidelity, true_fidelity - 2 * answer.tolerance),
    }
