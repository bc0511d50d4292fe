"""Graph states, which controlled-Z gates make of |+…+⟩. Qubits are counted from 1."""

import re
from itertools import pairwise

import numpy as np

from ...errors import quoted
from ..core.refusal import Code, Refusal
from .kets import check_qubits

Edges = list[tuple[int, int]]

# One vertex, or a path through several.
_PATH = re.compile(r"[0-9]{1,18}(?: *-{1,2} *[0-9]{1,18})*")
_EXAMPLE = "as in Graph(1-2, 2-3)"
_SMALLEST_RING = 3


def path(L: int) -> Edges:
    return list(pairwise(range(1, L + 1)))


def cycle(L: int) -> Edges:
    if L < _SMALLEST_RING:
        problem = f"A ring needs at least {_SMALLEST_RING} qubits"
        raise Refusal(Code.INCONSISTENT, problem, "For two qubits, write Cluster2")
    return [*path(L), (L, 1)]


def read_graph(text: str) -> tuple[int, Edges]:
    """The number of qubits, which is the largest vertex, and the edges."""
    paths = []
    for entry in map(str.strip, re.split("[,;]", text)):
        if not _PATH.fullmatch(entry):
            problem = f"{quoted(entry, 20)} is not an edge"
            raise Refusal(Code.SYNTAX, problem, f"Join two qubits with a dash, {_EXAMPLE}")
        paths.append(list(map(int, re.findall("[0-9]+", entry))))
    edges = [edge for vertices in paths for edge in pairwise(vertices)]
    check_qubits(L := max(map(max, paths)))
    if not edges:
        problem = "The graph has no edges"
        raise Refusal(Code.INCOMPLETE, problem, f"Join two qubits with a dash, {_EXAMPLE}")
    if not min(map(min, paths)):
        problem = "The graph has a vertex 0, but qubits are counted from 1"
        raise Refusal(Code.INCONSISTENT, problem, f"Add 1 to every vertex, {_EXAMPLE}")
    if len({frozenset(edge) for edge in edges if edge[0] != edge[1]}) < len(edges):
        problem = "An edge occurs twice, or joins a qubit to itself"
        raise Refusal(Code.AMBIGUOUS, problem, "List each pair of different qubits only once")
    return L, edges


def signs_of_graph(L: int, edges: Edges) -> dict[int, int]:
    """Each ket changes its sign once for every edge whose two qubits are both 1."""
    kets, parity = np.arange(2**L), np.zeros(2**L, int)
    for first, second in edges:
        parity ^= (kets >> L - first) & (kets >> L - second) & 1
    return dict(enumerate((1 - 2 * parity).tolist()))
