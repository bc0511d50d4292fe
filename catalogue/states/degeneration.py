"""A short cut to the limit of a slow descent.

Let w be a vector with w·(v − b) ≥ 0 on all of the state's support. The diagonal maps exp(−t w·σ_z)
then take the state, as t grows, to its part with w·(v − b) = 0. That part is a limit of SLOCC
images, so it bounds |β| from above too. A descent from it need not magnify the input's error.
"""

from dataclasses import replace

import numpy as np

from ..beta import over_common_denominator
from .local import cube
from .lower import Lower

# With a coarser tolerance, the amplitudes that it hides could matter as much as the others.
_MOST_TOLERANCE = 1e-9


def degenerated(lower: Lower, tolerance: float) -> Lower | None:
    """The same bound, for the least part of the state that diagonal maps can leave."""
    from scipy import sparse
    from scipy.optimize import linprog

    kets = np.flatnonzero(lower.face & (np.abs(lower.state) > tolerance))
    if tolerance > _MOST_TOLERANCE or not len(kets):
        return None
    L, (denominator, numerators) = len(lower.beta), over_common_denominator(lower.beta)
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
    is_kept = np.abs(heights) < 1e-9
    if is_kept.all() or not is_kept.any() or (heights[~is_kept] < 0.5).any():
        return None
    state = np.zeros_like(lower.state)
    state[kets[is_kept]] = lower.state[kets[is_kept]]
    return replace(lower, state=state)
