"""Reading: 16 qubits in each form of text, junk at the size limit, and how both costs grow."""

import time
import tracemalloc
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import scipy.io

from critdb import StateError
from critdb.reading.core.limits import MAX_CHARACTERS
from critdb.reading.state import read_state
from tests.reading.writers import WRITERS
from tests.states.samples import gaussian

from .measure import Targets

# Written out for 16 qubits, these are past the limits on characters, tokens or expansion.
BY_HAND = ("subscripts",)
JUNK = [
    *("1 ", "1,", "1\n", "0.123456789012345678\n", "0.12345678901234567890,", "(", "[", "{", "|"),
    *("|0>+", "|0>", "word ", "x", " ", "\n", "#\n", "# a comment of some length\n", "\\frac", "-"),
    *("1.0000000000000*", "sqrt(2)+", "a,b,c\n", '"', "(*", "|++++++++++++++++>+", "9", "é", "1+"),
]
# The other variables of a MATLAB workspace: how many, and the entries of each. They take 200 MB.
OTHERS, ENTRIES = 10, 2_500_000


def cost(text: str) -> float:
    start = time.perf_counter()
    with suppress(StateError):
        read_state(text)
    return time.perf_counter() - start


def peak_memory(text: str) -> int:
    tracemalloc.start()
    cost(text)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def workspaces(targets: Targets) -> None:
    """A state beside 200 MB is read if the file is within the limit, and is refused otherwise."""
    others = {f"log{n}": np.zeros(ENTRIES) for n in range(OTHERS)}
    for form, outcome in (("compressed", "3 qubits"), ("uncompressed", "limit of 32 MB")):
        with TemporaryDirectory() as folder:
            path = Path(folder, "workspace.mat")
            variables = others | {"psi": np.arange(8.0)}
            scipy.io.savemat(path, variables, do_compression=form == "compressed")
            tracemalloc.start()
            start = time.perf_counter()
            try:
                answer = str(read_state(path, select="psi").read_as)
            except StateError as error:
                answer = str(error)
            seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        assert outcome in answer
        targets.at_most(f"a state beside 200 MB, {form}, time", seconds, 5, "s")
        targets.at_most(f"a state beside 200 MB, {form}, memory", peak / 1e6, 1000, "MB")


def main() -> None:
    targets, state = Targets(), gaussian(np.random.default_rng(0), 2**16)
    state /= np.linalg.norm(state)
    for form, write in WRITERS.items():
        if form in BY_HAND:
            continue
        for digits, values in (("in full", state), ("8 decimals", state.round(8))):
            text, start = write(values), time.perf_counter()
            assert read_state(text).read_as.L == 16
            targets.at_most(f"16 qubits, {form}, {digits}", time.perf_counter() - start, 2, "s")
    for piece in JUNK:
        text = piece * (MAX_CHARACTERS // len(piece) - 1)
        slowest = max(cost(around.format(text[5:])) for around in ("{}?", "[{}?]", "|0>{}?"))
        targets.at_most(f"junk at the limit, {piece!r}", slowest, 1, "s")
    # The sizes are powers of two, so eight times the input is scaled to ten.
    for form in ("kets", "CSV", "JSON pairs", "NumPy str"):
        small, large = (WRITERS[form](state[: 2**L]) for L in (13, 16))
        for what, measure in (("time", cost), ("memory", peak_memory)):
            ratio = min(measure(large) for _ in range(2)) / min(measure(small) for _ in range(2))
            targets.at_most(f"ten times the input, {form}, {what}", ratio * 10 / 8, 13, "times")
    workspaces(targets)
    targets.exit()


if __name__ == "__main__":
    main()
