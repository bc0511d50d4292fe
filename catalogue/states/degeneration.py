"""A short cut to the limit of a slow minimisation.

Let w be a vector with w·(v − b) ≥ 0 on all of the state's support. The diagonal maps exp(−t w·σ_z)
then take the state, as t grows, to its part with w·(v − b) = 0. That part is a limit of SLOCC
images, so it bounds |β| from above too. Minimising from it need not magnify the error.

This needs the support exactly. An amplitude that is merely tiny could grow without bound under
those maps, and dropping it can change the class. So only zeros that were given as zeros count.
"""

from dataclasses import replace

import numpy as np

from ..descent.local import cube
from ..points.beta import over_common_denominator
from .lower_bound import LowerBound

# With a coarser tolerance, a zero may be a rounded amplitude.
_MOST_TOLERANCE = 1e-9
# The linear program has a variable for each ket, and a larger one takes too long.
_MOST_KETS = 2000
# The program gives each ket a height of 0 or at least 1, within the solver's accuracy.
_ZERO_HEIGHT = 1e-9
_POSITIVE_HEIGHT = 0.5


def degenerated(lower: LowerBound, tolerance: float) -> LowerBound | None:
    """The same bound, for the least part of the state that diagonal maps can leave."""
    from scipy import sparse
    from scipy.optimize import linprog

    kets = np.flatnonzero(lower.face & (lower.state != 0))
    is_as_given = np.isin(lower.basis, (0, 1)).all() and not lower.state[lower.below].any()
    if tolerance > _MOST_TOLERANCE or not is_as_given or len(kets) > _MOST_KETS:
        return None
    L = len(lower.beta)
    denominator, numerators = over_common_denominator(lower.beta)
    offsets = cube(L)[0][:, kets].T / 2 - np.array(numerators) / denominator
    # Make w·(v − b) at least s_v, for as many s_v = 1 as can be.
    found = linprog(
        np.append(np.zeros(L), -np.ones(len(kets))),
        A_ub=sparse.hstack([-offsets, sparse.identity(len(kets))]),
        b_ub=np.zeros(len(kets)),
        bounds=[(None, None)] * L + [(0, 1)] * len(kets),
    )
    if not found.success:
        return None
    heights = offsets @ found.x[:L]
    is_kept = np.abs(heights) < _ZERO_HEIGHT
    if is_kept.all() or not is_kept.any() or (heights[~is_kept] < _POSITIVE_HEIGHT).any():
        return None
    state = np.zeros_like(lower.state)
    state[kets[is_kept]] = lower.state[kets[is_kept]]
    # The basis is exact, so nothing below the face is needed to pin it down.
    return replace(lower, state=state, below=np.zeros_like(lower.below))
