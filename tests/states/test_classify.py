import json
import re
from fractions import Fraction

import numpy as np
import pytest

import critdb
from tests.helpers import reduced_matrices, run, sample, sized, solved
from tests.states import samples
from tests.states.samples import disguised, gaussian, local_product, member_of, of_kets, sparse


def dicke(L, zeros):
    return samples.dicke(L, L - zeros)


def cluster(L):
    return np.array([(-1.0) ** (ket & ket >> 1).bit_count() for ket in range(2**L)])


def check_evidence(answer):
    """Both bounds, from the JSON alone and by other code."""
    evidence = json.loads(json.dumps(answer.to_dict()))["evidence"]
    state, basis, maps = (
        np.array(evidence[key]) @ [1, 1j] for key in ("state", "local_basis", "local_map")
    )
    b = np.array([Fraction(entry) for entry in evidence["lower_beta"]])
    vertices = np.array(
        [[int(d) - Fraction(1, 2) for d in f"{k:0{len(b)}b}"] for k in range(len(state))]
    )
    heights = vertices @ b - b @ b
    assert np.allclose(basis @ basis.conj().swapaxes(1, 2), np.eye(2))
    turned = local_product(basis, state)
    assert np.linalg.norm(turned[heights < 0]) <= answer.tolerance
    image = local_product(maps, np.where(heights == 0, turned, 0))
    upper = ((np.linalg.eigvalsh(reduced_matrices(image))[:, 1] - 0.5) ** 2).sum()
    assert upper == pytest.approx(evidence["upper_norm_squared"], abs=1e-7)
    return b @ b, upper


@pytest.mark.parametrize(
    ("state", "label"),
    [
        (of_kets("0"), "L1.2.1"),
        (of_kets("00 11"), "L2.1.0-0"),
        (of_kets("000 111"), "L3.1.0-0-0"),
        (of_kets("001 010 100"), "L3.6.1-1-1"),
        (dicke(8, 1), "L8.8.3-3-3-3-3-3-3-3"),
        (dicke(5, 2), "L5.10.1-1-1-1-1"),
        (dicke(4, 2), "L4.1.0-0-0-0"),
        (cluster(4), "L4.1.0-0-0-0"),
        (cluster(7), "L7.1.0-0-0-0-0-0-0"),
        (np.ones(64), "L6.2.1-1-1-1-1-1"),
        (np.kron(dicke(3, 1), dicke(3, 1)), "L6.6.1-1-1-1-1-1"),
        (np.kron(of_kets("00 11"), dicke(3, 2)), "L5.6.1-1-1-0-0"),
        (of_kets("0000 1111 0110 0011 0101"), "L4.1.0-0-0-0"),
        (of_kets("0000 1111 0001"), "L4.1.0-0-0-0"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_well_known_states(either, state, label):
    for given in (state, disguised(np.random.default_rng(0), state)):
        answer = either.classify(given)
        assert (answer.status, answer.point.label) == ("decided", label)
        assert answer.entropy_bounds == (float(answer.point.entropy),) * 2


@pytest.mark.parametrize("L", range(2, 9))
def test_witnesses_plain_and_disguised(catalogue, L):
    random = np.random.default_rng(L)
    norms = {point.norm_squared for point in solved(L)}
    for point in random.permutation(solved(L))[: sized(6, 25)]:
        plain = catalogue.classify(point.witness)
        assert plain.point == point == catalogue.classify(str(point.witness)).point
        assert plain.is_critical and plain.entropy == pytest.approx(float(point.entropy))
        state, beta = member_of(random, point)
        answer = catalogue.classify(state)
        assert (answer.point, answer.beta, answer.genuine) == (point, beta, point.genuine)
        lower, upper = check_evidence(answer)
        assert lower == point.norm_squared and not any(lower < n <= upper for n in norms)


@pytest.mark.slow
def test_slocc_keeps_the_class_of_sparse_states(catalogue):
    random = np.random.default_rng(1)
    for _ in range(sized(50, 100)):
        state = sparse(random)
        plain, moved = catalogue.classify(state), catalogue.classify(disguised(random, state))
        assert plain.beta == moved.beta is not None


@pytest.mark.parametrize(
    "save", [lambda s: str(s), lambda s: s.round(8), lambda s: s.astype(np.complex64)]
)
@pytest.mark.parametrize("L", [3, 5, 7])
def test_a_disguised_w_stays_w_when_rounded(catalogue, save, L):
    for seed in range(5):
        state = disguised(np.random.default_rng(seed), dicke(L, 1))
        assert catalogue.classify(save(state)).point.name == "W"


@pytest.mark.parametrize("decimals", [2, 3, 4])
def test_coarse_input_is_bounded_and_not_wrong(catalogue, decimals):
    random = np.random.default_rng(decimals)
    statuses = set()
    for point in [*solved(4), *solved(6)[:: sized(15, 6)]]:
        answer = catalogue.classify(member_of(random, point)[0].round(decimals))
        statuses.add(answer.status)
        assert answer.point in (None, point)
        assert (answer.point is None) == ("tolerance" in (answer.reason or ""))
    assert statuses == {"decided", "bounded"}


def test_a_small_amplitude_counts_unless_the_tolerance_says_otherwise(catalogue):
    assert catalogue.classify("|000> + 0.001|111>").point.name == "GHZ"
    assert catalogue.classify("|000> + 0.001|111>", tolerance=0.01).point.name == "Sep"


def test_the_state_as_given(catalogue):
    state = gaussian(np.random.default_rng(0), 32)
    matrices = reduced_matrices(state)
    answer = catalogue.classify(state)
    purity = np.einsum("qij,qji", matrices, matrices).real
    assert answer.eigenvalues == pytest.approx(np.linalg.eigvalsh(matrices)[:, 1])
    assert answer.entropy == pytest.approx(1 - purity / 5)
    assert answer.variance == pytest.approx(4 * 5 - 2 * purity)
    assert not answer.is_critical
    assert catalogue.classify(disguised(np.random.default_rng(0), dicke(5, 1), 1)).is_critical


@pytest.mark.parametrize("L", [9, 12, 16])
@pytest.mark.slow
def test_named_states_of_an_L_that_is_not_built(catalogue, L):
    named = {"W": dicke(L, 1), "Dicke3": dicke(L, 3), "GHZ": dicke(L, 0) + dicke(L, L)}
    for name, state in sample(named.items(), 1 if L == 16 else 3):
        for given in (state, disguised(np.random.default_rng(0), state)):
            assert catalogue.classify(given).point.name == name


@pytest.mark.parametrize("L", range(1, 9))
def test_no_catalogue_gives_the_same_class(tmp_path, L):
    random, absent = np.random.default_rng(L), critdb.Catalogue()
    for point in random.permutation(solved(L))[: sized(6, 25)]:
        state, beta = member_of(random, point)
        assert absent.classify(point).point == point
        assert absent.classify(state).beta == beta
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_sparse_states_of_ten_qubits_keep_their_class(catalogue):
    random = np.random.default_rng(0)
    for state in (sparse(random, 10) for _ in range(sized(6, 25))):
        plain, moved = catalogue.classify(state), catalogue.classify(disguised(random, state))
        assert plain.beta is not None and moved.beta in (plain.beta, None)


def test_tiny_amplitudes_are_never_dropped_to_close_the_bounds():
    """Polishing can hide a class's defining zeros among amplitudes that are only small."""
    from critdb.states.degeneration import degenerated
    from critdb.states.lower_bound import LowerBound

    state = of_kets("0000 1111 0110") / 3**0.5
    assert np.count_nonzero(degenerated(LowerBound.trivial(state), 1e-12).state) == 2
    assert degenerated(LowerBound.trivial(state + 1e-14), 1e-12) is None


@pytest.mark.slow
def test_the_command_takes_text_a_file_or_standard_input(copy5):
    text = "-sqrt(3/10)(|1011> + |0111>) + i sqrt(2/5)|1100>"
    np.save("psi.npy", 0.3**0.5 * of_kets("1011 0111") + 0.4**0.5 * of_kets("1100"))
    for source in (text, "psi.npy", "-"):
        piped = {"input": text} if source == "-" else {}
        result = run("classify", source, "--qubit-order", "little", "--format", "json", **piped)
        answer = json.loads(result.stdout)
        assert (answer["point"]["name"], answer["is_critical"]) == ("Phi3", True)
        assert answer["beta"] == ["1/10", "1/10", "1/5", "1/5"]
        assert answer["eigenvalues"] == pytest.approx([0.6, 0.6, 0.7, 0.7])
    assert "decided" in run("classify", "|000000>").stdout
    assert "Cannot read" in run("classify", "absent.npy", status=2).stderr
    assert "tolerance" in run("classify", "|0>", "--tolerance", "-1", status=2).stderr


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("Phi1", "sqrt(3/14)(|0011> + |0101> + |1001>) + sqrt(5/14)|1110>"),
        ("Phi2", "(|1011> + |1110>)/(2 sqrt(3)) - (|0101> + |0011>)/2 + |0110>/sqrt(3)"),
        ("Phi3", "sqrt(3/10)(|1101> + |1110>) + sqrt(2/5)|0011>"),
    ],
)
def test_the_papers_printed_states_have_their_spectra_except_phi2(catalogue, name, printed):
    spectra = [float(high) for _, high in catalogue.get(name).spectra]
    found = sorted(catalogue.classify(printed).eigenvalues, reverse=True)
    assert (found == pytest.approx(spectra)) == (name != "Phi2")


@pytest.mark.parametrize("decimals", [3, 4, 6])
def test_a_state_rounded_and_then_normalised_is_told_of_its_class(catalogue, decimals):
    random = np.random.default_rng(decimals)
    for point in [*solved(3)[:-1], *solved(4)[:-1], *solved(5)[:-1:3]]:
        state = disguised(random, point.witness.to_numpy(), 1).round(decimals)
        answer = catalogue.classify(state / np.linalg.norm(state))
        (warning,) = answer.warnings
        assert answer.point != point and point.label in warning
        distance = float(
            re.search(rf"{point.label}\)? lies within a distance of ([-\de.]+\d)", warning)[1]
        )
        assert 0.01 < distance * 10**decimals < 10


def test_no_class_is_said_to_be_near_exact_or_distant_input(catalogue):
    for state in ("1000|000> + |111>", "0.6|000> + 0.8|111>", "L4.14.2-1-1-1"):
        assert catalogue.classify(state).warnings == []


def test_the_command_says_what_it_read_and_warns_on_standard_error(copy5):
    result = run("classify", "[0.5, 0, 0, 0.5]")
    assert result.stdout.startswith("class ") and "\nread as " in result.stdout
    assert "0.707|00> + 0.707|11>" in result.stdout
    assert result.stderr.startswith("Warning: The values sum to 1")
    result = run("classify", "[0.5, 0, 0, 0.5]", "--format", "json")
    assert result.stderr == f"Warning: {json.loads(result.stdout)['warnings'][0]}\n"
