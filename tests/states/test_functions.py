"""Work on a state as plain functions, and what every answer shares."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import critdb
from tests.helpers import run

W = "|001> + |010> + 2|100>"
QUESTIONS = {
    "classify": ([W], [W]),
    "distill": ([W], [W]),
    "compare": ([W, "L3.6.1-1-1"], [W, "L3.6.1-1-1"]),
    "nearest": ([W, 0.1], [W, "--error", "0.1"]),
    "exclude": (["0.6,0.6,0.6", 0, 0.99], ["--eigenvalues", "0.6,0.6,0.6", "--purity", "0.99"]),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_function_the_method_and_the_command_agree(name):
    arguments, words = QUESTIONS[name]
    printed = json.loads(run(name, *words, "--format", "json").stdout)
    assert getattr(critdb, name)(*arguments).to_dict() == printed
    assert getattr(critdb.Catalogue(), name)(*arguments).to_dict() == printed


def test_the_functions_touch_no_database():
    Path("critdb.sqlite").write_text("not a catalogue" * 99)
    calls = "; ".join(f"critdb.{name}(*{asked[0]})" for name, asked in QUESTIONS.items())
    code = f"import critdb, sys; {calls}; assert 'sqlalchemy' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_only_a_catalogue_lists_the_classes_of_eight_qubits(catalogue):
    spectra = "1," * 7 + "1"
    assert critdb.exclude(spectra).to_dict()["classes"] is None
    assert catalogue.exclude(spectra).to_dict()["classes"] == 32221
    with pytest.raises(critdb.NotBuiltError, match="Catalogue"):
        critdb.nearest("|00000000>", max_entropy=0.2)


def test_a_catalogue_lends_its_gaps(catalogue):
    """Phi1 lies at |β|² = 1/28, and all that is known without a catalogue is a smaller gap."""
    state = "|0000> + |1111>"
    assert catalogue.classify(state, tolerance=0.088).status == "decided"
    assert critdb.classify(state, tolerance=0.088).status == "bounded"


def test_options_are_given_by_name():
    for function, given in ((critdb.classify, 1), (critdb.compare, 2), (critdb.nearest, 2)):
        with pytest.raises(TypeError, match="positional"):
            function(*["|0>"] * given, "big")
    assert critdb.compare(a="|0>", b="|1>").verdict == "equivalent"
