"""The manual's checker of certificates accepts only what is true."""

import numpy as np
import pytest

import critdb
from tests.states.exact_samples import checker

W = "|001> + |010> + |100>"


def pairs(vector):
    return np.stack([vector, 0 * vector], axis=1)


def test_numpy_integers_do_not_overflow():
    """The certificate of |0…0⟩ + |1…1⟩ is false for the same state under a strong filter."""
    answer = critdb.classify("|000> + |111>").to_dict()
    for power in range(8, 63):
        state = np.array([2**power, 0, 0, 0, 0, 0, 0, 2**power])
        assert checker()(pairs(state), answer)
        state[7] = 2 ** (power - 8)
        assert not checker()(pairs(state), answer)
    w = critdb.classify(W).to_dict()
    for seed in range(40):
        state = np.random.default_rng(seed).integers(1, 2**20, 8) << 32
        assert not checker()(pairs(state), w)


@pytest.mark.parametrize("size", [4, 9, 16])
def test_the_number_of_amplitudes_must_fit(size):
    state = np.resize([0, 1, 1, 0, 1, 0, 0, 0], size)
    assert not checker()(pairs(state), critdb.classify(W).to_dict())


def test_the_label_must_be_that_of_beta():
    state = np.zeros(16, int)
    state[[1, 2, 4, 8]] = 1
    answer = critdb.classify("W4").to_dict()
    assert checker()(pairs(state), answer) and not checker()(pairs(0 * state), answer)
    same_norm = {"label": "L4.2.1-0-0-0"}
    assert not checker()(pairs(state), answer | {"point": same_norm})
    assert not checker()(pairs(state), answer | {"point": same_norm, "beta": ["1/2", 0, 0, 0]})
