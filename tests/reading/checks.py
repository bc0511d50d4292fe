import io

import numpy as np

from critdb.reading.state import read_state

# (2|001> - i|010> + 2|110>) / 3, which no reordering of the qubits keeps.
STATE = np.array([0, 2, -1j, 0, 0, 0, 2, 0]) / 3


def assert_reads(source, expected=STATE, **options):
    state = read_state(source, **options)
    expected = expected / np.linalg.norm(expected)
    assert state.amplitudes.shape == expected.shape
    phase = np.vdot(expected, state.amplitudes)
    assert np.linalg.norm(state.amplitudes - phase * expected) <= state.tolerance
    return state


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()
