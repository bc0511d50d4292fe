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


def sparse(random, L=None):
    """A state with 2 to 3L random amplitudes, by default of 4 to 8 qubits."""
    L = L or random.integers(4, 9)
    state = np.zeros(2**L, complex)
    kets = random.choice(2**L, random.integers(2, min(3 * L, 2**L) + 1), replace=False)
    state[kets] = gaussian(random, len(kets))
    return state / np.linalg.norm(state)


def of_kets(kets):
    state = np.zeros(2 ** len(kets.split()[0]), complex)
    for ket in kets.split():
        state[int(ket, 2)] += 1
    return state


def dicke(L, ones):
    return (np.bitwise_count(np.arange(2**L)) == ones) + 0j


def reordered(state, order):
    return state.reshape((2,) * len(order)).transpose(order).ravel()


def graph_state(random, L):
    digits = np.arange(2**L)[:, None] >> np.arange(L) & 1
    edges = np.triu(random.random((L, L)) < 0.5, 1)
    return (-1.0) ** ((digits @ edges) * digits).sum(axis=1) + 0j


def families(a, b, c, d):
    """The normal forms of Verstraete et al., quant-ph/0109033, with L_ab3 as later corrected."""
    k, i = of_kets, 1j / np.sqrt(2)
    return {
        "G_abcd": (a + d) / 2 * k("0000 1111") + (a - d) / 2 * k("0011 1100")
        + (b + c) / 2 * k("0101 1010") + (b - c) / 2 * k("0110 1001"),
        "L_abc2": (a + b) / 2 * k("0000 1111") + (a - b) / 2 * k("0011 1100")
        + c * k("0101 1010") + k("0110"),
        "L_a2b2": a * k("0000 1111") + b * k("0101 1010") + k("0110 0011"),
        "L_ab3": a * k("0000 1111") + (a + b) / 2 * k("0101 1010") + (a - b) / 2 * k("0110 1001")
        + i * (k("0001 0010") - k("0111 1011")),
        "L_a4": a * k("0000 0101 1010 1111") + 1j * k("0001") + k("0110") - 1j * k("1011"),
        "L_a2_0_3+1": a * k("0000 1111") + k("0011 0101 0110"),
        "L_0_5+3": k("0000 0101 1000 1110"),
        "L_0_7+1": k("0000 1011 1101 1110"),
        "L_0_3+1_0_3+1": k("0000 0111"),
    }  # fmt: skip


def disguised_families(random):
    """Each family's name with a state of it, for parameters that are random, equal or nearly so."""
    parameters = gaussian(random, 4)
    for place in range(4):
        if random.random() < 0.4:
            parameters[place] = random.choice([0, *parameters, *-parameters])
        if random.random() < 0.05:
            parameters[place] += 10 ** random.uniform(-7, -1)
    for name, state in families(*parameters).items():
        if state.any():
            yield name, disguised(random, reordered(state, random.permutation(4)))


def equivalent_pair(random, kind, points):
    """Two disguises of a dense, sparse, graph or witness state. `points` are by L."""
    L = random.integers(3, 9)
    state = {
        "dense": lambda: gaussian(random, 2**L),
        "sparse": lambda: sparse(random, L),
        "graph": lambda: graph_state(random, L),
        "witness": lambda: points[L][random.integers(len(points[L]))].witness.to_numpy(),
    }[kind]()
    return disguised(random, state), disguised(random, state)


def inequivalent_pair(random, kind, points):
    L = random.integers(4, 9)
    dense, parameters = gaussian(random, 2**L), gaussian(random, 4)
    if kind == "two classes":
        pair = [points[L][n].witness.to_numpy() for n in random.choice(len(points[L]), 2, False)]
    elif kind == "one class":
        pair = dense, random.choice([gaussian(random, 2**L), graph_state(random, L)])
    elif kind == "conjugates":
        pair = dense, dense.conj()
    elif kind == "1% apart":
        name = random.choice(["G_abcd", "L_abc2", "L_a2b2", "L_ab3", "dense"])
        pair = [families(*parameters * [x, 1, 1, 1]).get(name) for x in (1, 1.01)]
        pair = (dense, dense + 0.01 * gaussian(random, 2**L)) if name == "dense" else pair
    else:  # A state against a limit of its orbit.
        rest = gaussian(random, 2, 2 ** (L - 1))
        name = random.choice(["L_abc2", "L_a2b2", "L_a2_0_3+1", "scaled"])
        state = families(*parameters).get(name, rest.ravel())
        limit = (
            state - families(0, 0, 0, 0)[name] if name != "scaled" else (rest * [[1], [0]]).ravel()
        )
        pair = state, limit
    return [disguised(random, state) for state in pair]


EQUIVALENT = ("dense", "sparse", "graph", "witness")
INEQUIVALENT = ("two classes", "one class", "conjugates", "1% apart", "its limit")


def mixture_of(random, point):
    """A density matrix of a few states of one class, in any qubit orders. One or two dominate."""
    first = member_of(random, point)[0]
    states = [first, member_of(random, point)[0]]
    for _ in range(3):
        maps = np.eye(2) + random.uniform(0, 0.3) * gaussian(random, point.L, 2, 2)
        states.append(local_product(maps, first) / np.linalg.norm(local_product(maps, first)))
    weights = random.dirichlet([3, 0.1, 1, 1, 1])
    return sum(w * np.outer(state, state.conj()) for w, state in zip(weights, states, strict=True))


def upper_kets(point):
    """Y: for each ket, whether v·β ≥ |β|²."""
    vertices = 2 * (np.arange(2**point.L)[:, None] >> np.arange(point.L - 1, -1, -1) & 1) - 1
    numerators = np.array(point.numerators)
    return vertices @ numerators * point.denominator >= 2 * numerators @ numerators


def near_class(random, point):
    """A density matrix, a state of the class, and the trace distance between them.

    The state has few or many kets of Y, with amplitudes alike or far apart, in any qubit order and
    basis. It is then moved out of the class, mixed with white noise, both or neither.
    """
    L, upper = point.L, upper_kets(point)
    member = point.witness.to_numpy() * gaussian(random, 2**L)
    share = random.choice([0, 0, 0.2, 1])
    member += gaussian(random, 2**L) * (upper & (random.random(2**L) < share))
    member *= random.choice([1, 10, 100]) ** random.random(2**L)
    push = gaussian(random, 2**L)
    if random.random() < 0.5:
        push *= np.arange(2**L) == random.integers(2**L)
    order, condition = random.permutation(L), random.choice([0, 1, 3])
    member, push = reordered(member, order), reordered(push, order)
    member = disguised(random, member, condition) if condition else member / np.linalg.norm(member)
    size = 10 ** random.uniform(-5, -1) if random.random() < 0.75 else 0
    moved = member + size * push / np.linalg.norm(push)
    moved /= np.linalg.norm(moved)
    noise = random.choice([0, 0, 10 ** random.uniform(-4, -1)])
    rho = (1 - noise) * np.outer(moved, moved.conj()) + noise * np.eye(2**L) / 2**L
    distance = np.abs(np.linalg.eigvalsh(rho - np.outer(member, member.conj()))).sum() / 2
    return rho, member, distance


def with_round_off(random, values):
    """As they are, or after single precision or a printout of 8 digits."""
    single = values.astype(np.complex64 if np.iscomplexobj(values) else np.float32)
    return [values, values, single, values.round(8)][random.integers(4)]
