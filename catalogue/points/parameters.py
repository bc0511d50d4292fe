"""The dimension of a generic SLOCC orbit in a class.

The tangent space to the orbit of a state is spanned by the state and by its images under the
operators |1⟩⟨0|, |0⟩⟨1| and |1⟩⟨1| on each qubit. Their rank is taken modulo a prime, at one fixed
state on the upper set of β. It falls below the generic rank only if that state is a root of a
polynomial of degree at most 3L + 1, which has a probability below 2^-55.
"""

from random import Random

from .beta import Beta
from .cube import upper_set

PRIME = 2**61 - 1


def generic_orbit_dimension(beta: Beta) -> int:
    """The complex dimension, in projective space."""
    from flint import nmod_mat

    L, random = len(beta), Random(0)
    state = [0] * 2**L
    for ket in upper_set(beta):
        state[ket] = random.randrange(1, PRIME)
    kets, rows = range(2**L), [state]
    for bit in (1 << place for place in range(L)):
        rows += [
            [state[ket ^ bit] if ket & bit else 0 for ket in kets],
            [0 if ket & bit else state[ket ^ bit] for ket in kets],
            [state[ket] if ket & bit else 0 for ket in kets],
        ]
    return int(nmod_mat(rows, PRIME).rank()) - 1
