"""Random states in every form: harmless changes keep the vector, and others are never silent."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from critdb import StateError
from critdb.reading.state import read_state
from tests.reading.writers import TABLES, WRITERS
from tests.states.samples import gaussian

SEEDS = st.integers(0, 2**32)
every_form = pytest.mark.parametrize("form", WRITERS)

HARMLESS = [
    lambda text: f"# Statevector(qc), run 12\n{text}",
    lambda text: f"% saved by hand\n{text}\n% the end\n",
    lambda text: f"State of the second run\n{text}",
    lambda text: f"\n{text}\n",
    lambda text: f"```\n{text.rstrip()}\n```",
    lambda text: text.replace("\n", " \n"),
    lambda text: text.replace("-", "−").replace("−element", "-element"),
]
ENCODINGS = [
    str,
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("\n", "\r").encode(),
]


def random_state(random, L=None):
    size = 2 ** (L or random.integers(2, 6))
    state = gaussian(random, size)
    state[random.random(size) < random.choice([0, 0.6])] = 0
    state[random.choice(size, 2, replace=False)] = gaussian(random, 2)
    state = state.real + 0j if random.random() < 0.3 else state
    return state / np.linalg.norm(state)


def is_same(read, state):
    error = max(read.tolerance, 1e-14)
    return read.amplitudes.shape == state.shape and np.linalg.norm(read.amplitudes - state) <= error


@every_form
@settings(max_examples=25)
@given(SEEDS, st.lists(st.sampled_from(HARMLESS), max_size=3), st.sampled_from(ENCODINGS))
def test_harmless_decoration_keeps_the_vector(form, seed, decorations, encode):
    state = random_state(np.random.default_rng(seed))
    text = WRITERS[form](state)
    for decorate in decorations:
        text = decorate(text)
    assert is_same(read_state(encode(text)), state)


def spoilt(random, form, state):
    """The text with one stray number, line, column or second state."""
    text = WRITERS[form](state).rstrip("\n")
    lines = text.split("\n")
    number = random.choice(["3", "0", "0.25", "-1", "(7)", "2.5e-3", "12"])
    other = WRITERS[form](random_state(random, len(state).bit_length() - 1))
    for at in {0, len(lines), random.integers(len(lines))}:
        for stray in (number, "see the appendix", "0.1 0.2", "0.1,0.2,0.3"):
            yield "\n".join([*lines[:at], stray, *lines[at:]])
    for between in (" ", ", ", "\t"):
        yield text + between + number
    for between in ("\n", "\n\n", " ", ", ", "; "):
        yield text + between + other
    if form in TABLES:
        mark = next((mark for mark in "\t;," if mark in lines[-1]), " ")
        cells = [f"{value:.3f}" for value in random.random(len(lines))]
        for first in (cells[0], "x", "amplitude"):
            extra = list(zip(lines, [first, *cells[1:]], strict=True))
            yield "\n".join(line + mark + cell for line, cell in extra)
            yield "\n".join(cell + mark + line for line, cell in extra)


@every_form
@settings(max_examples=15)
@given(SEEDS)
def test_a_stray_part_never_gives_another_vector_in_silence(form, seed):
    random = np.random.default_rng(seed)
    state = random_state(random)
    for text in spoilt(random, form, state):
        try:
            read = read_state(text)
        except StateError:
            continue
        overlap = np.vdot(state, read.amplitudes) if len(read.amplitudes) == len(state) else 1
        assert read.warnings or is_same(read, state * np.sign(overlap.real)), text
