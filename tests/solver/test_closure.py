import pytest

from critdb.solver.closure import classes_below, direct_pairs
from tests.helpers import solved


@pytest.mark.parametrize(
    ("L", "pairs", "direct"), [(3, 6, 3), (4, 35, 9), (5, 262, 38), (6, 5129, 273)]
)
def test_the_order_has_the_known_counts_and_is_transitive(L, pairs, direct):
    points = solved(L)
    below = classes_below(tuple(point.beta for point in points))
    assert sum(map(len, below)) == pairs
    assert len(direct_pairs(below)) == direct
    for upper, lowers in zip(points, below, strict=True):
        for lower in lowers:
            assert below[lower] <= lowers
            assert (
                points[lower].entropy < upper.entropy and points[lower].dimension < upper.dimension
            )


def test_four_qubits(either):
    def below(name):
        return {point.name for point in either.borders(either.get(name, L=4)).below}

    chain = ["GHZ", "Phi1", "Phi2", "Phi3", "W", "W3x1", "TriSep", "Sep"]
    expected = [{"Phi1"}, {"Phi2"}, {"Phi3"}, {"W", "BiSep"}, {"W3x1"}, {"TriSep"}, {"Sep"}, set()]
    assert list(map(below, chain)) == expected
    assert {point.name for point in either.borders("W3x1").above} == {"W", "BiSep"}
