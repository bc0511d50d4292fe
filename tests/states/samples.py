"""Random states whose class is known, or must not change. The benchmarks use them too."""

import numpy as np


def gaussian(random, *shape):
    return random.normal(size=shape) + 1j * random.normal(size=shape)


def local_product(maps, state):
    """The maps' Kronecker product times the state."""
    tensor = np.reshape(state, (2,) * len(maps))
    for qubit, matrix in enumerate(maps):
        tensor = np.moveaxis(np.tensordot(matrix, tensor, (1, qubit)), 0, qubit)
    return tensor.ravel()


def disguised(random, state, condition=3):
    """The state under a random SLOCC map, with at most this condition number on each qubit."""
    L = len(state).bit_length() - 1
    left, right = np.linalg.qr(gaussian(random, 2, L, 2, 2))[0]
    left[:, :, 0] *= random.uniform(1, condition, (L, 1))
    image = local_product(left @ right, state)
    return image / np.linalg.norm(image)


def member_of(random, point):
    """A witness with higher kets, disguised and reordered, and its β in the new order."""
    L = point.L
    vertices = 2 * (np.arange(2**L)[:, None] >> np.arange(L - 1, -1, -1) & 1) - 1
    numerators = np.array(point.numerators)
    higher = vertices @ numerators * point.denominator > 2 * numerators @ numerators
    extra = gaussian(random, 2**L) * (higher & (random.random(2**L) < random.uniform(0.1, 1.5)))
    extra *= random.uniform(0.3, 2) / max(np.linalg.norm(extra), 1e-9)
    order = random.permutation(L)
    state = (point.witness.to_numpy() + extra).reshape((2,) * L).transpose(order).ravel()
    return disguised(random, state), tuple(point.beta[qubit] for qubit in order)


def sparse(random):
    """A state of 4 to 8 qubits with 2 to 3L random amplitudes."""
    L = random.integers(4, 9)
    state = np.zeros(2**L, complex)
    kets = random.choice(2**L, random.integers(2, 3 * L + 1), replace=False)
    state[kets] = gaussian(random, len(kets))
    return state / np.linalg.norm(state)
