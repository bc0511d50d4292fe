"""The pruning of children against exact arithmetic, and the compiled kernel against NumPy."""

from fractions import Fraction

import numpy as np
import pytest
from flint import fmpq, fmpq_mat

import critdb
from critdb.enumeration.chunks import _joined
from critdb.solver import compiled, growth, hull, pruning, rays
from critdb.solver.feet import UNBOUNDED, NormBound, betas_of
from critdb.solver.integers import signs
from tests.helpers import sized, solved, spy_on


def in_order(arrays):
    return {rows.shape[1]: rows[np.lexsort(rows.T)].tobytes() for rows in _joined(arrays)}


def sampled_flats(L, count):
    """For each rank, arrays of about `count` flats in all, from a random part of the walk."""
    random, flats = np.random.default_rng(L), [growth.root(L)]
    for rank in range(1, L):
        yield rank, flats
        children = _joined(x for rows in flats for x in growth.grow(rows, L, rank).children)
        distinct = list(map(growth.distinct_flats, children))
        share = count / max(1, sum(map(len, distinct)))
        flats = [some for rows in distinct if len(some := rows[random.random(len(rows)) < share])]


def foot_and_projector(kets, L):
    """In exact fractions, by the normal equations of a basis."""
    basis = []
    for vertex in signs(np.array(kets), L).T.tolist():
        basis += [vertex] if fmpq_mat([*basis, vertex]).rank() > len(basis) else []
    rows = fmpq_mat(basis)
    inverse = (rows * rows.transpose()).inv()
    normal = np.array((rows.transpose() * inverse).tolist()).sum(axis=1)
    onto_span = np.array((rows.transpose() * inverse * rows).tolist())
    return normal / (normal @ normal), np.eye(L, dtype=object) - onto_span


def test_round_off_only_keeps_a_vertex_at_ten_qubits():
    """The inequality as the manual first states it. The parent's own vertices lie on its edge."""
    L, ties = 10, 0
    vertices = signs(np.arange(2**L), L).T.astype(object)
    for rank, flats in sampled_flats(L, 12):
        for rows in flats[:2] if rank > 1 else []:
            kets = rows[0, 1:]
            p, projector = foot_and_projector(kets >> 1, L)
            p0, _ = foot_and_projector(kets[kets & 1 == 0] >> 1, L)
            nu, delta2 = p @ p, p0 @ p0 - p @ p
            s, z = ((vertices @ projector) * vertices).sum(axis=1), nu - vertices @ p
            exact = s + z * z * (1 / nu - 1 / delta2) + 2 * z * (vertices @ (p0 - p) / delta2 - 1)
            form = pruning.quadratic_form(*growth._unpacked(rows[:1], L, rank)[1:])
            passing = pruning.passing_kets(*form)[:, 0]
            assert passing[exact >= 0].all()
            assert not passing[exact * delta2 < fmpq(-1, 10**7)].any()
            ties += (exact == 0).sum()
    assert ties > 100


def test_pruning_removes_most_candidates_and_no_point(monkeypatch):
    def candidates():
        with monkeypatch.context() as patch:
            calls = spy_on(patch, growth, "children_of")
            assert critdb.solve(7) == expected
        return sum(len(children.parents) for (*_, rank), children in calls if rank == 6)

    expected = solved(7)
    pruned = candidates()
    monkeypatch.setattr(rays, "passing_kets", lambda *_: True)
    assert pruned < candidates() / 4


def test_repeats_of_a_flat_leave_the_one_with_the_nearest_facet():
    rows = np.array([[5, 2, 7], [9, 3, 6], [7, 2, 7], [1, 2, 9]], np.int16)
    assert sorted(growth.distinct_flats(rows).tolist()) == [[1, 2, 9], [9, 3, 6]]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("L", "max_entropy"), [(4, None), (7, None), (9, None), (10, None), (10, "0.44")]
)
def test_the_compiled_kernel_gives_the_same_rows(L, max_entropy, monkeypatch):
    monkeypatch.setattr(compiled, "_FEET_IN_OUTPUT", 2**L + 50)  # The kernel must often pause.
    bound = NormBound.at(Fraction(max_entropy), L) if max_entropy else UNBOUNDED
    verdicts = set()
    for rank, flats in sampled_flats(L, sized(150, 3_000)):
        for rows in flats:
            plain, fast = (module.grow(rows, L, rank, bound) for module in (growth, compiled))
            assert list(map(in_order, plain)) == list(map(in_order, fast))
            feet = np.concatenate(plain.feet)
            assert all(map(np.array_equal, hull.sift(feet), compiled.sift(feet)))
            verdicts |= set(compiled.sift(feet).ranks > 0)
    assert verdicts == {True, False} or L < 10


def test_a_foots_equation_gives_its_beta_in_lowest_terms():
    rows = np.array([[1, 1, 1, 1], [3, 1, 1, 1], [2, 1, 1, 0], [0, 0, 0, 0]], np.int16)
    assert betas_of(rows).tolist() == [[6, 1, 1, 1], [2, 1, 1, 1], [2, 1, 1, 0], [1, 0, 0, 0]]
