"""Inexact states whose factors or family are known. The benchmarks use them too."""

from functools import reduce

import numpy as np

import critdb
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


def ground_state(random, L):
    """That of a chain or ring with random couplings: Ising, XY, XXZ, or Ising in a tilted field."""
    x, y, z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])

    def term(matrix, *qubits):
        return reduce(np.kron, [matrix if qubit in qubits else np.eye(2) for qubit in range(L)])

    while True:
        g, h = 10 ** random.uniform(-0.7, 0.7, 2)
        couplings, fields = [
            ((0, 0, -1), (-g, 0)),
            ((-1, 0, 0), (0, -g)),
            ((-1, -h, 0), (0, -g)),
            ((1, 1, g), (0, 0)),
            ((0, 0, -1), (-g, -h / 3)),
        ][random.integers(5)]
        bonds = [(qubit, (qubit + 1) % L) for qubit in range(L - random.integers(2))]
        hamiltonian = sum(
            J * term(pauli, *bond)
            for J, pauli in zip(couplings, (x, y, z), strict=True)
            for bond in bonds
        ) + sum(
            B * term(pauli, qubit)
            for B, pauli in zip(fields, (x, z), strict=True)
            for qubit in range(L)
        )
        energies, states = np.linalg.eigh(hamiltonian.real)
        if energies[1] - energies[0] > 0.02:
            return states[:, 0]


def random_product(random, L):
    """A product of two or more real or complex factors, with its qubits shuffled."""
    cuts = np.sort(random.choice(np.arange(1, L), random.integers(1, L), replace=False))
    factors = [gaussian(random, 2**size) for size in np.diff([0, *cuts, L])]
    if random.random() < 0.7:
        factors = [factor.real for factor in factors]
    return unit(reordered(reduce(np.kron, factors), random.permutation(L)))


def wrong_values_when_rounded(random, state):
    """Round the state to 2 to 6 decimals or significant digits, as a printed list and as an array.

    Each of these gives the keys that are wrong although they are not undetermined. An array with
    fewer than two fractions, such as [1, 0, 0, 0], shows no sign of rounding, and is left out.
    """
    pattern = f".{random.integers(2, 7)}{random.choice(['f', 'g'])}"
    texts = [format(value, pattern) for value in state]
    array, true = np.array(list(map(complex, texts))), _established(state)
    for rounded in [f"[{', '.join(texts)}]", array][: 1 + (np.count_nonzero(abs(array) % 1) > 1)]:
        yield {key for key, value in _established(rounded).items() if true.get(key, value) != value}


def _established(state):
    found = critdb.classify(state)
    keys = {"point", "beta", "genuine", "factors", "is_genuinely_entangled", "is_critical"}
    keys |= {"orbit_dimension", "family"}
    values = {key: getattr(found, key) for key in keys - found.undetermined}
    if found.point and "attained" not in (filtered := critdb.distill(state)).undetermined:
        values["attained"] = filtered.attained
    return values
