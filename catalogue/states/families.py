"""The nine families of four qubits (Verstraete et al., quant-ph/0109033).

A state is a semisimple part G_abcd plus a nilpotent part, whose class names the family
(Chterental and Djoković, quant-ph/0612184). The nilpotent part need not be computed. Which of
a², b², c², d² coincide fixes the nilpotent parts that can occur, and each of those gives the orbit
another dimension.

For an inexact state, a pattern of coincidences is excluded if one of its polynomial conditions
cannot vanish within the tolerance. A lower dimension is excluded by the singular values of the
tangent vectors. If every coincidence is excluded, all states within the tolerance are in G_abcd.
Any other state has several families arbitrarily near it. It is given the most special pattern and
dimension that remain, but only if the tolerance is too fine for them to fit by chance.
"""

import numpy as np

from ..basics.vectors import Complexes, length
from ..descent.local import apply
from .analysis import Analysis
from .orbit import dimension_from, tangent_values
from .upper_bound import UpperBound

_G = "G_abcd"
OF_NILPOTENT = {
    "Sep": "L_abc2",
    "TriSep": "L_a2b2",
    "W": "L_ab3",
    "Phi3": "L_a4",
    "W3x1": "L_a2_0_3+1",
    "Phi2": "L_0_5+3",
    "Phi1": "L_0_7+1",
    "BiSep": "L_0_3+1_0_3+1",
}
# For each way in which the four squares coincide, the family at each dimension of the orbit. Equal
# letters are equal squares, and 0 is a zero. The most special come first.
_A3 = {6: _G, 9: "L_abc2", 10: "L_a2b2", 11: "L_ab3", 12: "L_a4"}
_2A1 = {10: _G, 11: "L_abc2", 12: "L_a2b2"}
PATTERNS = {
    "aaaa": _A3,
    "a000": _A3,
    "aa00": {9: _G, 10: "L_abc2", 11: "L_a2b2", 12: "L_a2_0_3+1"},
    "aaab": {9: _G, 11: "L_abc2", 12: "L_ab3"},
    "aabb": _2A1,
    "ab00": _2A1,
    "aabc": {11: _G, 12: "L_abc2"},
    "abcd": {12: _G},
}
# The magic basis, times √2.
MAGIC = np.array([[1, 0, 0, 1], [0, 1j, 1j, 0], [0, -1, 1, 0], [1j, 0, 0, -1j]])
# A state fits a special pattern by chance with a probability of the order of the tolerance. This
# limit admits single precision and six decimals.
_COARSEST_TOLERANCE = 1e-5
# The least singular value that counts must exceed what this many errors could produce.
_ERROR_MARGIN = 10
# The coefficients e₁ to e₄ of the characteristic polynomial have these degrees in the amplitudes.
_DEGREES = np.array([2, 4, 6, 8])
# Their largest moduli for a unit state, which are those for four equal roots.
_LARGEST = np.array([1, 3 / 8, 1 / 16, 1 / 256])
# The relative error of the image and of its coefficients in double precision.
_ROUND_OFF = 1e-14
# No condition has a degree above 4 in any coefficient, so five points on a circle determine it.
_CIRCLE = np.exp(2j * np.pi * np.arange(5) / 5)
_TORUS = np.array(np.meshgrid(*[_CIRCLE] * 4, indexing="ij"))
# The degree of each term of a Taylor series in the four coefficients.
_ORDERS = np.indices(_TORUS.shape[1:]).sum(axis=0)
_UNCLEAR = "at this tolerance the state is too close to the boundary between two families"


def family_of(analysis: Analysis, name: str | None) -> tuple[str | None, str | None]:
    """The family, or else the reason why none is named. `name` is that of the state's class."""
    if name is None:
        return None, "the class is not decided"
    is_fine = analysis.state.tolerance <= _COARSEST_TOLERANCE
    if name != "GHZ":
        return (OF_NILPOTENT[name], None) if is_fine else (None, _UNCLEAR)
    step = analysis.roughly_balanced
    pattern = _most_special_pattern(analysis, step)
    if pattern == "abcd":
        return _G, None
    values = tangent_values(analysis.image(step))
    dimension = dimension_from(values, 4, step.magnified)
    family = PATTERNS[pattern].get(dimension)
    # Parameters that differ by x fit a pattern as well as x⁴, and leave a singular value of x. That
    # imitates a nilpotent part, so G_abcd needs only a clear gap above the values that vanish.
    is_clear = values[dimension] ** (2 if family == _G else 4) >= _ERROR_MARGIN * step.magnified
    return (family, None) if family and is_fine and is_clear else (None, _UNCLEAR)


def is_generic(analysis: Analysis) -> bool:
    """Whether the tolerance excludes every coincidence, for a state in the class of GHZ."""
    return _most_special_pattern(analysis, analysis.roughly_balanced) == "abcd"


def _conditions(e1: Complexes, e2: Complexes, e3: Complexes, e4: Complexes) -> dict[str, Complexes]:
    """For each special pattern, the polynomials in the coefficients that vanish on it."""
    # The classical invariants of a quartic. Both vanish at a triple root.
    i = 12 * e4 - 3 * e1 * e3 + e2**2
    j = 72 * e2 * e4 + 9 * e1 * e2 * e3 - 27 * e3**2 - 27 * e1**2 * e4 - 2 * e2**3
    return {
        "a000": np.array([e2, e3, e4]),
        "aaaa": np.array([i, j, 3 * e1**2 - 8 * e2]),
        "aa00": np.array([e3, e4, e1**2 - 4 * e2]),
        "aaab": np.array([i, j]),
        "aabb": np.array([e1**3 - 4 * e1 * e2 + 8 * e3, (4 * e2 - e1**2) ** 2 - 64 * e4]),
        "ab00": np.array([e3, e4]),
        "aabc": np.array([4 * i**3 - j**2]),
    }


def _most_special_pattern(analysis: Analysis, step: UpperBound) -> str:
    """The first pattern that the tolerance does not exclude.

    The Taylor series of each condition is the Fourier transform of its values on a torus, whose
    radii bound the errors of the coefficients.
    """
    coefficients, gradients = _coefficients(analysis.image(step))
    # The error lies in the given state, so the gradients are pulled back through the maps.
    scale = (analysis.state.tolerance + _ROUND_OFF) / length(apply(step.maps, analysis.lower.state))
    linear = scale * np.array([apply(step.maps.swapaxes(1, 2), row) for row in gradients])
    # By Banach's theorem on symmetric forms, the binomial series bounds the terms of higher order.
    error = step.magnified
    higher = _LARGEST * ((1 + error) ** _DEGREES - 1 - _DEGREES * error + _ROUND_OFF)
    radii = np.linalg.norm(linear, axis=1) + higher
    torus = (centre + r * z for centre, r, z in zip(coefficients, radii, _TORUS, strict=True))
    for pattern, values in _conditions(*torus).items():
        series = np.fft.fftn(values, axes=(1, 2, 3, 4), norm="forward")
        slopes = series[:, _ORDERS == 1][:, ::-1] / radii
        change = np.linalg.norm(slopes @ linear, axis=1) + np.abs(slopes) @ higher
        change += np.abs(series[:, _ORDERS > 1]).sum(axis=1)
        if (np.abs(series[:, 0, 0, 0, 0]) <= change).all():
            return pattern
    return "abcd"


def _coefficients(state: Complexes) -> tuple[Complexes, Complexes]:
    """The elementary symmetric polynomials of the eigenvalues of RRᵀ, and their gradients.

    Both come from the Faddeev–LeVerrier recursion. R is the state as a matrix in the magic basis.
    """
    matrix = MAGIC @ state.reshape(4, 4) @ MAGIC.T / 2
    coefficients, gradients, derivative = [], [], np.eye(4)
    for k in range(1, 5):
        product = matrix @ matrix.T @ derivative
        coefficients.append(product.trace() / k)
        gradients.append((MAGIC.T @ derivative @ matrix @ MAGIC).ravel())
        derivative = coefficients[-1] * np.eye(4) - product
    return np.array(coefficients), np.array(gradients)
