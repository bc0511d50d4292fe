import json
import re

import numpy as np
import pytest

import critdb
from critdb.basics.progress import silent
from critdb.equivalence.invariants import in_limits
from critdb.reading.state import read_state
from critdb.solver.bounds import least_gap
from critdb.states.analysis import Analysis
from critdb.states.answer import matrix_text
from tests.helpers import run, sized, solved
from tests.states import samples
from tests.states.samples import dicke, disguised, local_product, of_kets


@pytest.fixture
def points():
    return {L: solved(L) for L in range(3, 9)}


@pytest.mark.parametrize("kind", samples.EQUIVALENT)
def test_equivalent_pairs_come_with_maps_that_work(catalogue, points, kind):
    random = np.random.default_rng(0)
    for _ in range(sized(10, 20)):
        a, b = samples.equivalent_pair(random, kind, points)
        answer = catalogue.compare(a, b)
        assert answer.verdict == "equivalent"
        image = local_product(answer.maps, a)
        assert np.linalg.norm(image / np.vdot(b, image) - b) < 1e-6


@pytest.mark.parametrize("kind", samples.INEQUIVALENT)
def test_inequivalent_pairs(catalogue, points, kind):
    random = np.random.default_rng(0)
    for _ in range(sized(10, 20)):
        answer = catalogue.compare(*samples.inequivalent_pair(random, kind, points))
        assert (answer.verdict, answer.maps) == ("inequivalent", None)


@pytest.mark.parametrize("decimals", [2, 4, 7])
def test_rounding_never_makes_a_verdict_wrong(catalogue, points, decimals):
    random = np.random.default_rng(decimals)
    for kinds, make, wrong in (
        (samples.EQUIVALENT, samples.equivalent_pair, "inequivalent"),
        (samples.INEQUIVALENT, samples.inequivalent_pair, "equivalent"),
    ):
        for kind in kinds:
            a, b = make(random, kind, points)
            assert catalogue.compare(a.round(decimals), b).verdict != wrong


@pytest.mark.parametrize(
    ("a", "b", "verdict", "reason"),
    [
        ("|0>", "|+>", "equivalent", "local operators"),
        ("|000> + |111>", "|001> + |010> + |100>", "inequivalent", "classes differ"),
        ("|0>(|00> + |11>)", "(|00> + |11>)|0>", "inequivalent", "different qubit orders"),
        (of_kets("0000 1111"), dicke(4, 2), "inequivalent", "Schmidt rank"),
        (of_kets("0000 1111"), of_kets("0000 1111 0011 0101 0110"), "inequivalent", "rank"),
        ("|000> + 1e-13|111>", "|000> + |111>", "undecided", "below the tolerance"),
        (
            disguised(np.random.default_rng(0), dicke(3, 1)).round(3),
            "|000> + |111>",
            "undecided",
            "digits",
        ),
    ],
)
def test_reasons(catalogue, a, b, verdict, reason):
    answer = catalogue.compare(a, b)
    assert answer.verdict == verdict and reason in answer.reason


def test_the_command():
    found = json.loads(
        run("compare", "-|00> + |11>", "-", "--format", "json", input="|01> + |10>").stdout
    )
    assert found["verdict"] == "equivalent" and np.shape(found["maps"]) == (2, 2, 2, 2)
    for pair, cause in (
        (("|00>", "|000>"), "A has 2 qubits and state B has 3"),
        (("|" + "0" * 13 + ">",) * 2, "up to 12 qubits"),
        (("|00>", "|02>"), "State B"),
        (("|00>",), "two states"),
    ):
        assert cause in run("compare", *pair, status=2).stderr


def test_each_map_is_printed_for_its_own_qubit():
    answer = critdb.compare("|000> + |111>", "|010> + |101>")
    maps = {name: text for name, text in answer.facts() if name.startswith("operator")}
    assert list(maps) == [f"operator on qubit {qubit}" for qubit in (1, 2, 3)]
    assert maps["operator on qubit 2"] == matrix_text(answer.maps[1])


def test_the_normal_forms_reason_names_the_cut_that_differs():
    random = np.random.default_rng(0)
    states = [random.normal(size=16) for _ in range(2)]
    a, b = (Analysis.of(read_state(x), least_gap, silent) for x in states)
    names, *purities = re.search(
        r"of qubits (.*) is (\S+) for A and (\S+) for B", in_limits(a, b)
    ).groups()
    cut = [int(name) - 1 for name in re.findall(r"\d", names)]
    for state, purity in zip(states, purities, strict=True):
        rows = np.moveaxis(critdb.distill(state).state.reshape((2,) * 4), cut, (0, 1)).reshape(4, 4)
        assert (np.linalg.svd(rows)[1] ** 4).sum() == pytest.approx(float(purity), abs=1e-3)
