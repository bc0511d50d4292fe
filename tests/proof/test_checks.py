"""Each check of a row at its edge, and the words in which faults are reported."""

from fractions import Fraction

import numpy as np
import pytest

import critdb
from critdb.proof import completeness, critical_states, verdict, verification
from critdb.proof.claims import Terms, WrongError, read_numerators, read_terms
from critdb.proof.critical_states import check_average, check_coherences, shapes
from critdb.work.runners import Runner
from tests.approved import assert_approved
from tests.helpers import reduced_matrices, solved
from tests.proof.test_verify import faults, tamper


def passes(check, *arguments):
    try:
        check(*arguments)
    except WrongError:
        return False
    return True


@pytest.mark.parametrize(("L", "limit"), [(2, 2**20), (9, 2**20), (10, 2**21), (12, 2**23)])
def test_the_denominators_that_a_point_can_have(L, limit):
    text = "-".join("1" * L)
    outcomes = [
        passes(read_numerators, d, text, L) for d in (-2, 0, 1, 2, limit - 1, limit, limit + 1)
    ]
    assert outcomes == [False, False, False, True, True, False, False]


def test_the_one_spelling_of_numerators_and_terms():
    assert read_numerators(10, "5-2-2-0", 4) == [5, 2, 2, 0] and read_numerators(1, "0", 1) == [0]
    for text in ("6-2-2-0", "4-2-2-0", "5-2-2", "5-2-2-0-0", "5-02-2-0", "2-5-2-0", "5-2-0-2", 5):
        assert not passes(read_numerators, 10, text, 4)
    assert read_terms("1/6:00 -2/3:10 1:11", 2, "") == Terms([0, 2, 3], [1, -4, 6], 6)
    for text in (
        "1:11 1:00",
        "1:00 1:00",
        "1/1:00",
        "2/4:00",
        "0:00",
        "1:0",
        "1 00",
        "1:00 ",
        None,
    ):
        assert not passes(read_terms, text, 2, "")


def test_an_average_cannot_hide_a_carry():
    def is_average(scale):
        terms = Terms([0b01, 0b10], [scale // 2] * 2, scale)
        return passes(check_average, terms, 3, [0, 0], "")

    most = 2**96 // 6 // 2 * 2
    assert is_average(2) and is_average(most) and not is_average(most + 2)
    for values, scale in (([1, 1], 3), ([2, 2], 3), ([1, 2], 3), ([2, 1], 3)):
        assert not passes(check_average, Terms([1, 2], values, scale), 3, [0, 0], "")


def test_coherences_cancel_just_where_dense_matrices_say_so():
    random, outcomes = np.random.default_rng(0), []
    for _ in range(1500):
        L = random.integers(1, 4)
        kets = np.sort(random.choice(2**L, random.integers(1, min(2**L, 4) + 1), replace=False))
        values, state = random.choice([1, 1, -1, 2, -2, 4, 8, -8, 18], len(kets)), np.zeros(2**L)
        state[kets] = np.sign(values) * np.abs(values) ** 0.5
        outcomes.append(passes(check_coherences, Terms(kets.tolist(), values.tolist(), 1), L))
        assert outcomes[-1] == (np.abs(reduced_matrices(state)[:, 0, 1]).max() < 1e-12)
    cancel = critical_states._roots_cancel
    assert cancel([2, 8, -18, 3, -3, 1, 1, -4]) and cancel([8, -2, -2]) and cancel([])
    assert not any(map(cancel, ([2, 8, -17], [2, -3], [1], [-1], [2, -8], [4, -2, -2], [2, -2, 3])))
    with pytest.raises(WrongError, match="qubit 3 is"):
        check_coherences(Terms([4, 5], [1, 1], 2), 3)


@pytest.mark.parametrize("L", [1, 2, 4, 9, 10, 16])
def test_independence_and_adjacency_are_those_of_the_digits(L):
    random = np.random.default_rng(L)
    lists = [
        random.choice(2**n, random.integers(1, min(L + 1, 2**n) + 1), replace=False).tolist()
        for n in random.integers(1, L + 1, 120)
    ]
    lists += [random.choice(2**L, L + 1, replace=False).tolist() for _ in range(20)]
    digits = [np.array(kets)[:, None] >> np.arange(L) & 1 for kets in lists]
    independent = [np.linalg.matrix_rank(x - x[0]) == len(x) - 1 for x in digits]
    adjacent = [(np.abs(x[:, None] - x).sum(axis=2) == 1).any() for x in digits]
    assert shapes(lists, L) == (independent, adjacent)


def test_probes_are_points_and_follow_their_seed():
    steps = []
    found = list(completeness.probed_points(5, 1100, 3, Runner(), steps.append))
    assert set(found) <= {point.beta for point in solved(5)}
    assert [step[2:] for step in steps] == [(500, 1100), (1000, 1100), (1100, 1100)]
    assert completeness._probe(5, -3, 0, 9) == found[: len(completeness._probe(5, 3, 0, 9))]
    assert completeness._impossible(3) == (Fraction(1, 2), Fraction(1, 2), 0)


def test_the_differences_between_two_enumerations():
    stored, found = [(2, 1, 1), (7, 3, 0)], np.array([[9, 4, 1], [2, 1, 1], [1, 0, 0]])
    assert completeness.differences(stored, found, 2) == (["L2.1.0-0", "L2.9.4-1"], ["L2.7.3-0"])


FOUR = "UPDATE points SET {} WHERE qubits = 4 AND name = '{}'"
ADDED = "INSERT INTO points VALUES ({}, 40000000005, 4, 8, '1-1-1-1', 'dicke', NULL, 1, 9, 12, 1, "
ADDED += "'1:1111', NULL)"
TAMPERINGS = [
    *(f"DELETE FROM points WHERE id IN ({ids})" for ids in ("40000000000", "40000000008")),
    "DELETE FROM points WHERE id IN (40000000003, 40000000004, 40000000006)",
    "DELETE FROM entropies WHERE id = 40000000005",
    "DELETE FROM qubit_counts WHERE qubits IN (1, 4)",
    "INSERT INTO qubit_counts (qubits, complete) VALUES (0, 1), (9, 0), (10, 1)",
    "INSERT INTO entropies VALUES (40000000004, 4, 1, 9, 7, 1), (5, 4, 1, 8, 8, 1)",
    "UPDATE entropies SET numerator = 7, points = 3 WHERE id = 40000000005",
    "UPDATE entropies SET sort_key = 1 WHERE id = 40000000005",
    "UPDATE qubit_counts SET points = 8, strata = 99 WHERE qubits = 4",
    "UPDATE qubit_counts SET genuine_points = 9, least_norm_numerator = 2 WHERE qubits = 4",
    "UPDATE qubit_counts SET complete = 2, strata = 1 WHERE qubits = 4",
    "UPDATE qubit_counts SET points = 'x' WHERE qubits = 2",
    *map(ADDED.format, (9999999999, 40000000009, 49999999999, 60000000000, 2**63 - 2, 1 - 2**63)),
    *(FOUR.format(x, "Phi3") for x in ("dimension = 8", "morse_index = 99", "permutations = 1")),
    *(FOUR.format(x, "W") for x in (f"class = '{'é' * 70}'", f"beta_numerators = '{'1' * 120}'")),
    FOUR.format(
        "spanning_vertices = '1/6:0000 1/6:0011 1/6:0101 1/6:1010 1/6:1100 1/6:1111'", "GHZ"
    ),
    FOUR.format("spanning_vertices = '1/6:0000 1/6:0011 1/3:1001 1/6:1100 1/6:1110'", "GHZ"),
    "UPDATE points SET id = -id WHERE id IN (40000000003, 40000000004);"
    "UPDATE points SET id = 80000000007 + id WHERE id < 0",
]


@pytest.mark.parametrize("script", TAMPERINGS, ids=range(len(TAMPERINGS)))
def test_the_words_for_each_fault_whatever_the_pages(copy5, script, monkeypatch):
    tamper(copy5, script)
    found = faults(copy5, jobs=1)
    assert_approved("verify", script, found)
    monkeypatch.setattr(verification, "_PAGE", 2)
    assert sorted(faults(copy5, jobs=1).splitlines()) == sorted(found.splitlines()) != []


def test_a_true_catalogue_in_small_pages(copy5, monkeypatch):
    monkeypatch.setattr(verification, "_PAGE", 4)
    verdicts = critdb.Catalogue().verify(complete=True, jobs=1)
    found = [(x.ok, x.rows, x.threshold_points) for x in verdicts]
    assert found == [(True, 1, 1), (True, 2, 0), (True, 4, 2), (True, 9, 3), (True, 25, 7)]


def test_just_a_thousand_faults_are_listed():
    found = verdict.Verdict(3)
    assert (found.ok, found.rows) == (True, 0)
    for number in range(1002):
        found.add(str(number), "is wrong")
    assert (found.ok, found.fault_count, len(found.faults)) == (False, 1002, 1000)


@pytest.mark.parametrize("reason", ["", "No Numba."])
def test_what_takes_long_is_announced(reason, monkeypatch):
    said, facts = [], []
    monkeypatch.setattr(verification, "why_no_compiler", lambda: reason)
    monkeypatch.setattr(verification, "require_compiler", said.append)
    monkeypatch.setattr(verification, "prepare", lambda *given: said.append(given[:2]))
    for qubits in ([7], [7, 8], [9]):
        for is_exhaustive in (False, True):
            request = verification.Request(True, is_exhaustive, None, 0)
            verification._announce(qubits, request, said.append)
            facts.append([qubits, is_exhaustive, *said])
            said.clear()
    assert_approved("verify", f"announcements {reason}", facts)
