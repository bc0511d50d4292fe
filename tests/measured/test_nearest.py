import csv
import io
import json
import re
from functools import cache

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

import critdb
from critdb.measured.fidelity import seconds_for
from tests.helpers import run, sample, sized, solved
from tests.measured.edges import verdicts_on
from tests.reading.checks import saved
from tests.reading.writers import savetxt
from tests.states.samples import dicke, disguised, gaussian, member_of, mixture_of, of_kets

GHZ, W = of_kets("000 111"), dicke(3, 1)


def fidelities(answer):
    return {near.name or near.label: near.fidelity for near in answer.classes}


@cache
def noisy_w4():
    vector = disguised(np.random.default_rng(0), dicke(4, 1), 1)
    return 0.9 * np.outer(vector, vector.conj()) + 0.1 * np.eye(16) / 16


@pytest.mark.parametrize("seed", range(sized(1, 3)))
@pytest.mark.parametrize(
    ("state", "known"),
    [
        (GHZ, {"Sep": 1 / 2, "BiSep": 1 / 2, "W": 3 / 4, "GHZ": 1}),
        (W, {"Sep": 4 / 9, "BiSep": 2 / 3, "W": 1}),
        (dicke(4, 1), {"Sep": 27 / 64, "BiSep": 3 / 4}),
        (dicke(8, 1), {"Sep": (7 / 8) ** 7, "W": 1, "Dicke3": 1}),
    ],
)
def test_known_fidelities(catalogue, state, known, seed):
    found = fidelities(catalogue.nearest(disguised(np.random.default_rng(seed), state, 1)))
    assert {name: found[name] for name in known} == pytest.approx(known, abs=1e-6)


@pytest.mark.parametrize("L", [4, 5])
def test_each_fidelity_has_its_state_and_never_falls_along_the_order(catalogue, L):
    state = disguised(np.random.default_rng(L), gaussian(np.random.default_rng(L), 2**L))
    found = {near.point: near for near in catalogue.nearest(state).classes}
    for point, near in found.items():
        assert abs(np.vdot(near.state, state)) ** 2 == pytest.approx(near.fidelity)
        reached = catalogue.classify(near.state, tolerance=1e-9)
        assert reached.entropy_bounds[1] <= point.entropy + 1e-12
        assert reached.point != point or reached.beta == near.beta
        assert all(
            found[lower].fidelity <= near.fidelity for lower in catalogue.borders(point).below
        )


@pytest.mark.slow
def test_a_states_own_class_has_fidelity_one_and_leads(catalogue):
    random = np.random.default_rng(0)
    for point in [*sample(solved(4), 5), *sample(solved(5)[::3], 1)]:
        state, beta = member_of(random, point)
        first = catalogue.nearest(state, 0).classes[0]
        assert (first.point, first.beta, first.ruled_out) == (point, beta, False)
        assert first.fidelity == pytest.approx(1, abs=1e-9)


@settings(max_examples=sized(12, 40))
@given(st.sampled_from([*solved(3), *solved(4), *solved(5)[::4]]), st.integers(0, 2**32))
@pytest.mark.slow
def test_a_mixture_of_a_class_never_has_it_ruled_out(catalogue, point, seed):
    answer = catalogue.nearest(
        mixture_of(np.random.default_rng(seed), point), 0, points=[point.label]
    )
    assert [near.ruled_out for near in answer.classes] == [False]


def test_a_noisy_w_state_is_genuinely_entangled_and_white_noise_is_not(catalogue):
    answer = catalogue.nearest(noisy_w4(), 0.05)
    assert answer.weight == pytest.approx(0.90625) and answer.is_genuinely_entangled
    assert answer.genuine_margin == pytest.approx(0.90625 - 0.75)
    assert (answer.classes[0].name, answer.classes[1].ruled_out) == ("W", True)
    assert catalogue.nearest(noisy_w4()).is_genuinely_entangled is None
    noise = catalogue.nearest(np.eye(8) / 8, 0)
    assert not noise.is_genuinely_entangled and not any(near.ruled_out for near in noise.classes)


def test_matrices_as_laboratories_save_them(catalogue):
    rho = noisy_w4()
    parts = {"rho_im": rho.imag, "rho_re": rho.real}
    for source, said in (
        (rho * 1.0001, "trace of 1.0001"),
        (rho + 1e-4j * np.triu(np.ones((16, 16)), 1), "made Hermitian"),
        (savetxt(rho.round(4)), "density matrix"),
        ((rho.real, rho.imag), "real and imaginary"),
        (f"{savetxt(rho.real)}\n{savetxt(rho.imag)}", "real and imaginary"),
        (json.dumps({key: part.tolist() for key, part in parts.items()}), "real and imaginary"),
        (json.dumps(np.dstack([rho.real, rho.imag]).tolist()), "real and imaginary"),
        (saved(np.savez, **parts), ".npz"),
        (saved(scipy.io.savemat, parts), ".mat"),
    ):
        answer = catalogue.nearest(source, class_="W")
        assert said in answer.read_as and answer.weight == pytest.approx(0.90625, abs=1e-3)
        assert abs(np.vdot(answer.classes[0].state, rho @ answer.classes[0].state)) > 0.9
    assert "down to -1.0e-04" in catalogue.nearest(np.diag([0.9, 0.1001, 0, -1e-4])).read_as


@pytest.mark.parametrize(
    ("state", "options", "cause"),
    [
        (np.eye(4), {}, "its trace is 4"),
        (np.diag([0.9, 0.4, 0, -0.3]), {}, "negative eigenvalues"),
        (np.triu(np.ones((4, 4))) / 4, {}, "not Hermitian"),
        (np.eye(3) / 3, {}, "not a power of two"),
        (np.ones(2**11), {}, "up to 10 qubits"),
        (np.ones(2**8), {"genuine": True}, "over 60 seconds"),
        (GHZ, {"L": 4}, "has 3 qubits"),
        (GHZ, {"error": 2}, "trace distance"),
        (GHZ, {"class_": "Phi3"}, "matches the filters"),
    ],
)
def test_refusals(catalogue, state, options, cause):
    with pytest.raises(critdb.CritdbError, match=cause):
        catalogue.nearest(state, **options)


def test_the_commands():
    np.save("rho.npy", noisy_w4())
    refused = run("classify", "rho.npy", status=2).stderr
    assert "Use `critdb nearest`" in refused and "eigenvector" not in refused
    assert "ruled out" not in run("nearest", "rho.npy").stdout
    found = json.loads(run("nearest", "rho.npy", "--error", "0.05", "--format", "json").stdout)
    rows = csv.DictReader(io.StringIO(run("nearest", "rho.npy", "--format", "csv").stdout))
    assert {row["label"]: float(row["margin"]) for row in rows} == pytest.approx(
        {near["label"]: found["weight"] - near["fidelity"] for near in found["classes"]}
    )
    assert "only the named classes" in run("nearest", "|0000000> + |1111111>").stdout
    run("plot", "order", "--state", "rho.npy", "-o", "near.pdf")


def test_the_figure_is_shaded_by_fidelity(catalogue):
    boxes = catalogue.plot("order", state=GHZ).axes[0].texts
    assert [re.sub(r"\\mathrm|[${}_]", "", box.get_text()) for box in boxes] == [
        "Sep: 0.500",
        "BiSep: 0.500",
        "W3: 0.750",
        "GHZ3: 1.000",
    ]
    shades = [box.get_bbox_patch().get_facecolor()[0] for box in boxes]
    assert shades[1] > shades[2] > shades[3]


@pytest.mark.parametrize("L", range(3, 8))
@pytest.mark.slow
def test_a_class_is_never_ruled_out_for_a_state_known_to_be_near_it(catalogue, L):
    random, points = np.random.default_rng(L), solved(L)
    for place in random.integers(len(points), size=sized(3, 30) if L < 7 else sized(1, 5)):
        assert not any(verdicts_on(catalogue, random, points[place]).values())


@pytest.mark.parametrize(
    ("kets", "label"),
    [
        ("9|01111> + 2|10011> + 4|10100> + 3|11000> + |00001>/100", "L5.26.4-2-2-1-1"),
        ("9|11110> + 2|11001> + 4|00101> + 3|00011> + |10000>/100", "L5.26.4-2-2-1-1"),
    ],
)
def test_a_narrow_peak_is_found(catalogue, kets, label):
    for options in ({}, {"points": label}):
        found = {near.label: near for near in catalogue.nearest(kets, 0.03, **options).classes}
        assert found[label].fidelity >= 110 / 110.0001 - 1e-9 and not found[label].ruled_out


def test_the_bound_is_the_formulas_and_decides_what_is_proved(catalogue):
    bounds = {near.name: near.fidelity_bound for near in catalogue.nearest(GHZ).classes}
    assert bounds == pytest.approx({"Sep": 1 / 2, "BiSep": 1 / 2, "W": 3 / 4, "GHZ": 1})
    # W has the fidelity 4/9 with Sep, and the bound 2/3.
    for error, expected in (
        (None, (None, None)),
        (1 / 3 - 1e-5, (True, True)),
        (1 / 3, (True, False)),
        (5 / 9 - 1e-5, (True, False)),
        (5 / 9, (False, False)),
    ):
        (near,) = catalogue.nearest(W, error, class_="Sep").classes
        assert (near.ruled_out, near.is_proved) == expected
    (near,) = catalogue.nearest(dicke(10, 1), 0.0999, class_="Sep").classes
    assert near.is_proved and near.fidelity_bound == pytest.approx(0.9)


def test_a_verdict_says_what_it_rests_on():
    def verdict(state, error):
        lines = run("nearest", state, "--error", error).stdout.splitlines()
        return re.split(" {2,}", next(line for line in lines if line.startswith("Sep")))[1]

    assert verdict("|001> + |010> + |100>", "0.3") == "ruled out (proved)"
    assert verdict("|001> + |010> + |100>", "0.4") == "ruled out (search)"
    assert verdict("10|000> + |111>", "0.02") == "not ruled out *"


@pytest.mark.parametrize("trace", [0.955, 0.99, 1.04])
def test_the_margins_hold_for_the_matrix_as_it_was_given(catalogue, trace):
    given, separable = trace * np.outer(GHZ, GHZ) / 2, np.diag(GHZ.real) / 2
    distance = np.abs(np.linalg.eigvalsh(given - separable)).sum() / 2
    answer = catalogue.nearest(given, class_="Sep")
    assert answer.classes[0].margin == pytest.approx(0.5 - abs(trace - 1), abs=1e-6)
    assert max(answer.classes[0].margin, answer.genuine_margin) <= distance
    assert "subtracted from every margin" in dict(answer.facts())["repair"]


def test_rounding_alone_rules_no_class_out(catalogue):
    product = disguised(np.random.default_rng(0), of_kets("0000"))
    answer = catalogue.nearest(str(product.round(2)), 0, class_="Sep")
    assert answer.classes[0].margin > 1e-5 and not answer.classes[0].ruled_out
    assert not answer.is_genuinely_entangled and "the rounding error of the input" in str(
        list(answer.facts())
    )


def test_the_edges_of_the_error_the_time_and_a_verdict():
    assert [critdb.nearest("|0>", error).error for error in (0, 1)] == [0, 1]
    for error in ("-1e-9", "1.000001"):
        with pytest.raises(critdb.InputError, match="from 0 to 1"):
            critdb.nearest("|0>", error)
    needed = sum(map(seconds_for, solved(2)))
    assert critdb.nearest("|00>", seconds=needed).scope == "2: every class of 2 qubits"
    with pytest.raises(critdb.InputError, match="would take over"):
        critdb.nearest("|00>", seconds=needed * 0.999)
    for spare, is_ruled_out in ((0.9e-6, False), (1.1e-6, True)):
        answer = critdb.nearest("|00> + |11>", 0.49 - spare, tolerance="0.01")
        assert answer.is_genuinely_entangled == is_ruled_out
        assert answer.classes[0].name == ("GHZ" if is_ruled_out else "Sep")
