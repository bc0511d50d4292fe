"""The rank test that gives both the order of the classes and their polytopes.

A set of kets is an integer with one bit for each, and so is a set of qubits, as in a ket. Ranks are
taken modulo a prime at one fixed state. A full rank there is a proof. A generic one is missed only
if that state is a root of a polynomial of degree at most L, which has a probability below 2^-58.
"""

from random import Random

from ..points.beta import Beta
from ..points.cube import upper_set
from ..points.parameters import PRIME

# Beyond this the order may need the images under qubit orders too, and there are far too many
# pairs of classes and hyperplanes to try.
MAX_ORDER_L = 6
# The polytope of one class needs only a few of these tests, so it goes one qubit further.
MAX_POLYTOPE_L = 7
# The polytope of one state is compared with that of its class, and is limited by its time alone.
MAX_ORBIT_POLYTOPE_L = 8

_GENERIC = Random(0).sample(range(1, PRIME), 2**MAX_ORBIT_POLYTOPE_L)


def upper_kets(beta: Beta) -> int:
    """The upper set of β, with one bit for each ket."""
    return sum(1 << ket for ket in upper_set(beta))


def reaches(support: int, missing: int, qubits: int) -> bool:
    """Whether the states (|1⟩⟨0| on one of the qubits) x, cut down to the missing kets, span them.

    Here x is a generic state on the support.
    """
    bits = [1 << place for place in range(qubits.bit_length()) if qubits >> place & 1]
    rows: list[tuple[int, list[int]]] = []
    while missing:
        ket = missing.bit_length() - 1
        missing ^= 1 << ket
        sources = (ket & ~bit for bit in bits)
        row = [_GENERIC[source] if support >> source & 1 else 0 for source in sources]
        for pivot, earlier in rows:
            if factor := row[pivot]:
                pairs = zip(row, earlier, strict=True)
                row = [(a * earlier[pivot] - b * factor) % PRIME for a, b in pairs]
        if not any(row):
            return False
        rows.append((next(column for column, entry in enumerate(row) if entry), row))
    return True
