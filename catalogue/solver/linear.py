"""Small linear systems in Python's unbounded integers."""

from collections.abc import Sequence


def solve_integer(
    matrix: Sequence[Sequence[int]], right: Sequence[int]
) -> tuple[int, list[int]] | None:
    """A positive d and integers x with matrix · x = d · right, or None if it is singular.

    Bareiss's elimination on lists, which at this size is far quicker than SymPy's matrices.
    """
    rows = [[*row, value] for row, value in zip(matrix, right, strict=True)]
    upper, previous = [], 1
    while rows:
        place = next((place for place, row in enumerate(rows) if row[0]), None)
        if place is None:
            return None
        upper.append(rows.pop(place))
        pivot, *rest = upper[-1]
        rows = [
            [(pivot * a - row[0] * b) // previous for a, b in zip(row[1:], rest, strict=True)]
            for row in rows
        ]
        previous = pivot
    scale = abs(previous)
    solution: list[int] = []
    for pivot, *rest, value in reversed(upper):
        solution.insert(0, (scale * value - sum(map(int.__mul__, rest, solution))) // pivot)
    return scale, solution
