"""The fidelities with every class: their time, and whether more starts would change them."""

import argparse
import time

import numpy as np

import critdb
from critdb.basics.progress import silent
from critdb.measured.fidelity import nearest_states
from tests.states.samples import gaussian

from .measure import Targets

# For each L: the target in seconds, and how many random states to try.
CASES = {4: (0.3, 20), 5: (2, 8), 6: (30, 1)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--max-L", type=int, default=6)
    options, targets = parser.parse_args(), Targets()
    random, catalogue = np.random.default_rng(0), critdb.Catalogue("absent.sqlite")
    for L in range(4, options.max_L + 1):
        target, count = CASES[L]
        points, times, gains = critdb.solve(L), [], []
        for state in gaussian(random, count, 2**L):
            state /= np.linalg.norm(state)
            start = time.perf_counter()
            found = {near.point: near.fidelity for near in catalogue.nearest(state).classes}
            times.append(time.perf_counter() - start)
            thorough = nearest_states(state, points, silent, effort=10)
            gains += [near.fidelity - found[p] for p, near in zip(points, thorough, strict=True)]
        targets.at_most(f"all classes of {L} qubits, median", float(np.median(times)), target, "s")
        steady = 100 * float(np.mean(np.array(gains) <= 1e-4))
        targets.at_least(f"of {len(gains)}, unchanged by ten times the starts", steady, 99, "%")
    targets.exit()


if __name__ == "__main__":
    main()
