"""Random eigenvalues in tables and files give the same values or a refusal, and never others."""

import json
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.io

from critdb import InputError
from critdb.measured.spectra import Spectra
from tests.helpers import sized
from tests.reading.checks import saved
from tests.reading.test_files_at_random import TITLES
from tests.reading.writers import printed, savetxt

SCALE = 1000
TRIALS = sized(60, 120)
# Each writer takes a frame, and whether to write its heading and its index.
WRITERS = {
    "CSV": lambda f, h, i: f.to_csv(header=h, index=i),
    "CSV with trailing commas": lambda f, h, i: f.to_csv(header=h, index=i, lineterminator=",\r"),
    "TSV": lambda f, h, i: f.to_csv(sep="\t", header=h, index=i),
    "decimal commas": lambda f, h, i: f.to_csv(sep=";", header=h, index=i).replace(".", ","),
    "pandas printout": lambda f, h, i: f.to_string(header=h, index=i),
    "savetxt": lambda f, h, i: savetxt(f, fmt="%s", header=" ".join(map(str, f)) * h),
    "NumPy printout": lambda f, h, i: printed(f.to_numpy(), repr if h else str),
    "frame": lambda f, h, i: f,
    "JSON": lambda f, h, i: f.to_json(orient=[["values", "split"], ["records", "columns"]][h][i]),
    "JSON columns": lambda f, h, i: json.dumps(f.to_dict("list")),
    "npz": lambda f, h, i: saved(np.savez, **{str(x): f[x].tolist() for x in f}),
    "mat": lambda f, h, i: saved(scipy.io.savemat, {f"{x}": f[x].tolist() for x in named(f)}),
    "xlsx": lambda f, h, i: saved(f.to_excel, header=h, index=i),
}
TITLED = ("CSV", "TSV", "pandas printout")


def named(frame):
    """MATLAB's names cannot be numbers."""
    frame.columns = [f"x{name}" if isinstance(name, int) else name for name in frame]
    return frame


def drawn(random):
    """A frame, with the larger eigenvalues and the error bars that it stands for."""
    L = random.integers(2, 7)
    counts = random.choice([0, SCALE // 2, SCALE, *random.integers(SCALE, size=12)], L)
    bars, values = random.integers(1, 60, L), counts / SCALE
    name = str(random.choice(["eigenvalue", "lambda", "value", "p"]))
    layouts = [
        {name: values},
        {0: values},
        {"first": values, "second": (SCALE - counts) / SCALE},
        {0: values, 1: (SCALE - counts) / SCALE},
        {name: values, str(random.choice(["error", "sigma", "std"])): bars / SCALE},
        {"uncertainty": bars / SCALE, name: values},
        {name: [f"{x:.3f}({bar})" for x, bar in zip(values, bars, strict=True)]},
        {name: [f"{x} ± {bar / SCALE}" for x, bar in zip(values, bars, strict=True)]},
    ]
    layout = random.integers(len(layouts))
    index = [range(L), range(1, L + 1), list("ABCDEF"[:L]), [f"q{n}" for n in range(L)]]
    frame = pd.DataFrame(layouts[layout], index[random.integers(len(index))])
    larger = tuple(Fraction(int(max(x, SCALE - x)), SCALE) for x in counts)
    errors = tuple(Fraction(int(bar) * int(layout > 3), SCALE) for bar in bars)
    return frame.rename_axis(random.choice([None, "qubit"])), larger, errors


@pytest.mark.parametrize("form", WRITERS)
def test_never_other_eigenvalues(form):
    right, trials = 0, TRIALS // 4 if form == "xlsx" else TRIALS
    for seed in range(trials):
        random = np.random.default_rng(seed)
        frame, larger, errors = drawn(random)
        source = WRITERS[form](frame, *(bool(x) for x in random.random(2) < 0.6))
        if form in TITLED and random.random() < 0.2:
            source = f"{random.choice(TITLES)}\n{source}"
        with suppress(InputError):
            found = Spectra.read(source, 0)
            assert (found.eigenvalues, found.errors) == (larger, errors), (seed, source)
            right += 1
    assert right > trials / 2
