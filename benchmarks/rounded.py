"""Inexact states whose truth is known: weakly entangled products, and rounded states."""

import argparse
import json
import subprocess
import tempfile
from collections import Counter
from itertools import cycle, islice

import numpy as np

import critdb
from critdb.states.factors import split_of
from tests.states.rounded_samples import (
    DECIMALS,
    ground_state,
    integer_state,
    random_product,
    rounded_text,
    unit,
    weak_product,
    wrong_values_when_rounded,
)

from .measure import Targets

Random = np.random.Generator
catalogue = critdb.Catalogue("absent.sqlite")
# Finding the class of a larger noisy state takes seconds, so only its factors are computed.
MOST_CLASSIFIED = 8
FAMILIES_OF_INPUT = """
import critdb, json, sys
print(json.dumps([critdb.classify(text).family for text in json.load(sys.stdin)]))
"""


def products(random: Random, targets: Targets, count: int) -> None:
    genuine = unsettled = 0
    for L in islice(cycle(range(4, 17)), count):
        state, tolerance = weak_product(random, L)
        if L <= MOST_CLASSIFIED:
            answer = catalogue.classify(state, tolerance=tolerance)
            factors, is_genuine = answer.factors, answer.is_genuinely_entangled
        else:
            factors, is_finest = split_of(unit(state), tolerance)
            is_genuine = is_finest and len(factors) == 1
        genuine += is_genuine
        unsettled += len(factors) == 1 and not is_genuine
    print(f"products for which no cut was found in time: {unsettled}")
    targets.at_most(f"called genuinely entangled, of {count:,} products", genuine, 0, "")


def families(random: Random, targets: Targets, count: int, release: str | None) -> None:
    outcomes: dict[int, Counter[str]] = {decimals: Counter() for decimals in DECIMALS}
    finest = []
    for decimals in islice(cycle(DECIMALS), count):
        amplitudes = integer_state(random)
        truth, text = catalogue.classify(amplitudes).family, rounded_text(amplitudes, decimals)
        family = catalogue.classify(text).family
        outcomes[decimals][
            "unnamed" if not family else "right" if family == truth else "wrong"
        ] += 1
        if decimals == max(DECIMALS):
            finest.append((text, truth, family))
    for decimals, outcome in outcomes.items():
        print(f"{decimals} decimals: {dict(sorted(outcome.items()))}")
    wrong = sum(outcome["wrong"] for outcome in outcomes.values())
    targets.at_most(f"wrong families, of {count:,} rounded states", wrong, 0, "")
    if release:
        earlier = families_in(release, [text for text, _, _ in finest])
        pairs = zip(finest, earlier, strict=True)
        kept = [family == truth for (_, truth, family), old in pairs if old == truth]
        share = 100 * sum(kept) / len(kept)
        targets.at_least(f"still named, of the release's {len(kept)} at 8 decimals", share, 80, "%")


def established_values(random: Random, targets: Targets, count: int) -> None:
    for make, name in ((ground_state, "ground states"), (random_product, "products")):
        wrong, doubted = [], 0
        for L in islice(cycle(range(2, MOST_CLASSIFIED + 1)), count):
            state = make(random, L)
            doubted += bool(catalogue.classify(state).undetermined)
            wrong += map(bool, wrong_values_when_rounded(random, state))
        print(f"{name} with an undetermined value at full precision: {doubted} of {count:,}")
        what = f"with a wrong established value, of {len(wrong):,} rounded {name}"
        targets.at_most(what, sum(wrong), 0, "")


def families_in(python: str, texts: list[str]) -> list[str | None]:
    """The families that another installation of critdb names."""
    with tempfile.TemporaryDirectory() as folder:
        command = [python, "-c", FAMILIES_OF_INPUT]
        output = subprocess.check_output(command, input=json.dumps(texts), text=True, cwd=folder)
    return json.loads(output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", help="the Python of an earlier release, to compare with")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--share", type=float, default=1, help="run this share of the cases")
    options, targets = parser.parse_args(), Targets()
    products(np.random.default_rng(options.seed), targets, int(500 * options.share))
    count = int(1000 * options.share)
    families(np.random.default_rng(options.seed), targets, count, options.release)
    established_values(np.random.default_rng(options.seed), targets, count)
    targets.exit()


if __name__ == "__main__":
    main()
