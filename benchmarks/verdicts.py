"""Whether `nearest` and `exclude` ever rule a class out for a state that is known to be near it."""

import argparse
from collections import Counter

import numpy as np

import critdb
from tests.measured.edges import verdicts_on

from .measure import Targets


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=0)
    options, targets = parser.parse_args(), Targets()
    catalogue, each = critdb.Catalogue("absent.sqlite"), options.cases // 5
    for L in range(3, 8):
        points, wrong = critdb.solve(L), Counter[str]()
        for case in range(each):
            random = np.random.default_rng([options.seed, L, case])
            point = points[random.integers(len(points))]
            found = verdicts_on(catalogue, random, point)
            wrong.update({what: int(is_wrong) for what, is_wrong in found.items()})
            if any(found.values()):
                print(f"case {case}, {point.label}: {found}", flush=True)
        for what, count in wrong.items():
            targets.at_most(f"of {each} states of {L} qubits, {what}", count, 0, "")
    targets.exit()


if __name__ == "__main__":
    main()
