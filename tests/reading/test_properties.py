"""Random states in every form: harmless changes keep the vector, and others are never silent."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from critdb import StateError
from critdb.reading.state import read_state, read_values
from tests.helpers import sized
from tests.reading.checks import saved
from tests.reading.test_parts import workbook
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
@settings(max_examples=sized(8, 25))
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
@settings(max_examples=sized(2, 15))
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


def outcome(source):
    """The amplitudes before they are normalised, and all that the answer says of the input."""
    try:
        state, values = read_state(source), read_values(source, None, None, None).values
    except StateError:
        return None
    return state._replace(amplitudes=values)


def is_noticed(before, after):
    """Whether a change was refused, changed the state, or is in a part that is named as unused."""
    return (
        after is None
        or not np.array_equal(before.amplitudes, after.amplitudes)
        or (before.read_as, before.warnings) != (after.read_as, after.warnings)
    )


def halves(state):
    return f"re = {state.real.tolist()}\nim = {state.imag.tolist()}"


def as_sheet(text):
    return workbook(state=[line.split(",") for line in text.split("\n")])


# For each, a text that shows the numbers, and the input that is made of that text.
SOURCES = {name: (write, str) for name, write in WRITERS.items()} | {
    "blocks": (halves, str),
    "xlsx": (WRITERS["CSV"], as_sheet),
    "npy": (WRITERS["Python list"], lambda text: saved(np.save, numbers_in(text))),
    "npz": (WRITERS["Python list"], lambda text: saved(np.savez, psi=numbers_in(text))),
    "mat": (WRITERS["Python list"], lambda x: saved(scipy.io.savemat, {"psi": numbers_in(x)})),
}
# These digits are in names that carry no data: a type and a prompt.
NO_DATA = r"ComplexF64|Out\[2\]"


def numbers_in(text):
    return np.array(list(map(complex, text.strip("[]").split(", "))))


@pytest.mark.parametrize("form", SOURCES)
@settings(max_examples=sized(2, 8))
@given(SEEDS)
def test_no_digit_is_ignored_unsaid(form, seed):
    random, (write, make) = np.random.default_rng(seed), SOURCES[form]
    text = write(gaussian(random, 2 ** random.integers(2, 4)).round(3))
    before = outcome(make(text))
    masked = re.sub(NO_DATA, lambda match: " " * len(match[0]), text)
    # Digits far beyond double precision change no number.
    digits = [x.start() for x in re.finditer(r"(?<![0-9]{12})[0-9]", masked)]
    for place in random.permutation(digits)[: sized(8, 25)]:
        digit = (int(text[place]) + random.integers(1, 10)) % 10
        changed = f"{text[:place]}{digit}{text[place + 1 :]}"
        if re.findall(r"0\.0+e\S+", changed) == re.findall(r"0\.0+e\S+", text):
            is_named = "the part 'run'" in before.read_as.left_out and place < 10
            assert is_named or is_noticed(before, outcome(make(changed))), changed


CONTAINERS = {
    "json": json.dumps,
    "nested json": lambda parts: json.dumps({"result": parts}),
    "dictionary": dict,
    "npz": lambda parts: saved(np.savez, **parts),
    "mat": lambda parts: saved(scipy.io.savemat, parts),
    "struct": lambda parts: saved(scipy.io.savemat, {"run": parts}),
    "records": lambda parts: json.dumps(pd.DataFrame(parts).to_dict("records")),
    "frame": pd.DataFrame,
    "csv": lambda parts: pd.DataFrame(parts).to_csv(index=False),
    "xlsx": lambda parts: workbook(one=[list(parts), *zip(*parts.values(), strict=True)]),
}
NAMES = st.sampled_from(["terms", "target_state", "Sz", "x", "support", "time", "w", "config"])


@pytest.mark.parametrize("container", CONTAINERS)
@settings(max_examples=sized(6, 20))
@given(SEEDS, NAMES, st.sampled_from(["01", "HV", "ab", "↑↓"]), st.booleans())
def test_a_stray_column_or_key_is_used_named_or_refused(container, seed, name, letters, are_kets):
    random, make = np.random.default_rng(seed), CONTAINERS[container]
    amplitudes, indices = random.normal(size=4).tolist(), random.permutation(16)[:4]
    kets = [f"{index:04b}".translate(str.maketrans("01", letters)) for index in indices]
    stray = kets if are_kets else random.normal(size=4).tolist()
    read = outcome(make({name: stray, "amplitudes": amplitudes}))
    if read and are_kets:  # Kets are never merely named.
        assert np.array_equal(np.flatnonzero(read.amplitudes), sorted(indices))
    elif not are_kets and name != "target_state":  # That name makes the numbers a second state.
        assert np.allclose(read.amplitudes, amplitudes)
        assert repr(name) in read.read_as.left_out and repr(name) in read.warnings[0]


@every_form
@settings(max_examples=sized(2, 5))
@given(SEEDS, st.sampled_from(["0.25", "see the appendix", "Sz 0.5 1.5", "0001 0010", "|01>"]))
def test_a_stray_line_is_used_named_or_refused(form, seed, stray):
    lines = WRITERS[form](random_state(np.random.default_rng(seed), 2)).rstrip("\n").split("\n")
    before = outcome("\n".join(lines))
    for place in range(len(lines) + 1):
        text = "\n".join([*lines[:place], stray, *lines[place:]])
        assert is_noticed(before, outcome(text)), text
