"""Proving the entanglement polytope of every class of seven qubits."""

import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median
from time import perf_counter

import critdb
from critdb.points.beta import Beta
from critdb.points.inequalities import Polytope
from critdb.polytopes.of_class import polytope_of

from .measure import Targets


def timed(beta: Beta) -> tuple[Polytope, float]:
    start = perf_counter()
    return polytope_of(beta), perf_counter() - start


def main() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    betas, start = [point.beta for point in critdb.solve(7)], perf_counter()
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        polytopes, times = zip(*pool.map(timed, betas), strict=True)
    sizes = [len(polytope.vertices) for polytope in polytopes]
    print(f"{len(set(polytopes)):,} distinct polytopes, with {sum(sizes):,} vertices in all")
    print(f"The largest has {max(sizes)} vertices.")
    print(f"One takes a median of {median(times):.2f} s, and at most {max(times):.1f} s.")
    targets = Targets()
    targets.at_most("all polytopes of seven qubits", (perf_counter() - start) / 60, 30, "min")
    targets.exit()


if __name__ == "__main__":
    main()
