"""Inexact states whose factors or family are known. The benchmarks use them too."""

import numpy as np

from tests.states import samples
from tests.states.samples import dicke, disguised, gaussian, reordered

KINDS = ("dense", "GHZ", "W", "graph")
DECIMALS = range(2, 9)


def unit(state):
    return state / np.linalg.norm(state)


def entangled(random, kind, L):
    """A unit state of one of the `KINDS`."""
    makers = {
        "dense": lambda: gaussian(random, 2**L),
        "GHZ": lambda: dicke(L, 0) + dicke(L, L),
        "W": lambda: dicke(L, 1),
        "graph": lambda: samples.graph_state(random, L),
    }
    return unit(makers[kind]())


def weak_product(random, L):
    """A product with a weak factor, and a tolerance of 1/50 to 2 times that factor's strength.

    The qubits are shuffled. Half of the states are in a random basis, and half have noise.
    """
    tolerance = 10 ** random.uniform(-8, -2)
    strength = tolerance * 0.5 * 100 ** random.random()
    size = random.integers(2, min(L - 1, 5) + 1)
    weak = dicke(size, 0) + strength * dicke(size, size)
    state = np.kron(unit(weak), entangled(random, random.choice(KINDS), L - size))
    state = reordered(state, random.permutation(L))
    if random.random() < 0.5:
        state = disguised(random, state, condition=1)
    if random.random() < 0.5:
        state = state + random.uniform(0, 0.99) * tolerance * unit(gaussian(random, 2**L))
    return state, tolerance


def integer_state(random):
    """Four qubits with integer amplitudes: a few kets, or a normal form under integer maps."""
    state = np.zeros(16)
    while not state.any():
        if random.random() < 0.6:
            kets = random.choice(16, random.integers(3, 11), replace=False)
            state[kets] = random.choice([-4, -3, -2, -1, 1, 2, 3, 4], len(kets))
            continue
        forms = samples.families(*2 * random.integers(-2, 3, 4)).values()
        real = [form.real for form in forms if not form.imag.any()]
        maps = random.integers(-2, 3, (4, 2, 2))
        maps[np.abs(np.linalg.det(maps)) < 0.5] = np.eye(2)
        state = samples.local_product(maps, real[random.integers(len(real))])
    return state.astype(int).tolist()


def rounded_text(amplitudes, decimals):
    """The unit state as kets with this many decimals."""
    terms = enumerate(unit(np.array(amplitudes)))
    return "".join(f"{value:+.{decimals}f}|{ket:04b}>" for ket, value in terms if value)
