"""One result of each public kind. Run by a release's Python, this file writes that one's pickles:

python tests/released/results.py tests/released/COMMIT.pickle
"""

import pickle
import sys
from pathlib import Path

import numpy as np

import critdb

W = "|001> + |010> + |100>"
NOISY_W = 0.9 * np.outer(*[np.array([0, 1, 1, 0, 1, 0, 0, 0])] * 2) / 3 + 0.1 * np.eye(8) / 8


def error_of(call, *arguments):
    try:
        call(*arguments)
    except critdb.CritdbError as error:
        return error


# Each takes a catalogue in the current folder that is built up to L = 4.
RESULTS = {
    "catalogue": lambda catalogue: catalogue,
    "point": lambda catalogue: catalogue.get("Phi2"),
    "computed point": lambda catalogue: catalogue.get("W", L=12),
    "witness": lambda catalogue: catalogue.get("Phi2").witness,
    "terms": lambda catalogue: catalogue.get("Phi2").witness.terms,
    "vertices": lambda catalogue: catalogue.get("Phi2").spanning_vertices,
    "solve": lambda _: critdb.solve(3),
    "query": lambda catalogue: catalogue.query(L=4).all(),
    "borders": lambda catalogue: catalogue.borders("Phi3"),
    "polytope": lambda catalogue: catalogue.polytope("Phi3"),
    "stats": lambda catalogue: catalogue.stats(),
    "verify": lambda catalogue: catalogue.verify(3, jobs=1),
    "count": lambda _: critdb.count(5, jobs=1),
    "sample": lambda _: critdb.count(5, sample=1000, jobs=1),
    "progress": lambda _: (steps := [], critdb.count(3, progress=steps.append))[0][0],
    "classify": lambda catalogue: catalogue.classify(W),
    "classify an array": lambda catalogue: catalogue.classify(np.array([0.6, 0, 0, 0.8])),
    "distill": lambda catalogue: catalogue.distill("2|000> + |111>"),
    "compare": lambda catalogue: catalogue.compare("|00> + |11>", "|01> + 2|10>"),
    "nearest": lambda catalogue: catalogue.nearest(NOISY_W, 0.01),
    "nearest's rows": lambda catalogue: list(catalogue.nearest(NOISY_W, 0.01).classes),
    "exclude": lambda _: critdb.exclude("0.6,0.6,0.6"),
    "exclude with a purity": lambda _: critdb.exclude("0.6,0.6,0.6", 0.01, "0.99"),
    "violations": lambda catalogue: list(catalogue.exclude("0.6,0.6,0.6")),
    "error": lambda catalogue: error_of(catalogue.get, "Phi9"),
    "state error": lambda catalogue: error_of(catalogue.classify, "|0> + |00>"),
}

if __name__ == "__main__":
    pickles = {}
    with critdb.Catalogue() as built:
        built.build(4)
        for kind, make in RESULTS.items():
            try:
                pickles[kind] = pickle.dumps(make(built))
            except Exception as error:  # This release lacks that result, or cannot pickle it.
                print(f"{kind}: {error!r}")
    Path(sys.argv[1]).write_bytes(pickle.dumps(pickles))
