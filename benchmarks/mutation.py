"""The share of Cosmic Ray's mutants that the tests catch. It needs the extra `mutation`.

Everything happens in a copy of the checkout. One run of the whole suite notes which tests reach
which lines. Each mutant then meets those, the cheapest first, for a limited time. So a slow test
might catch a survivor, and the share errs low. A mutant counts as caught only if the tests that it
met then pass without it.
"""

import argparse
import ast
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import coverage
import parso
import pytest
from cosmic_ray.ast import ast_nodes
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

ROOT = Path(__file__).parent.parent
FOLDERS = {"catalogue": "critdb", "cli": "critdb/cli", "migrations": "critdb/migrations"}
HUNG_SECONDS = 45  # One test that takes so long has met an endless loop, and so caught it.
# Loaded once, before any mutant's process is forked.
LIBRARIES = "alembic.command fastapi httpx hypothesis.strategies matplotlib.figure numpy openpyxl "
LIBRARIES += "cirq qiskit qutip pandas scipy.io scipy.optimize sqlalchemy sympy typer"


class Mutant(NamedTuple):
    file: str
    line: int
    operator: str
    occurrence: int


def mutants_in(package: Path) -> list[Mutant]:
    """Annotations are left alone, since any change to one fails at once or does nothing."""
    operators = {name: get_operator(name) for name in sorted(operator_names())}
    operators = {name: kind() for name, kind in operators.items() if not kind.arguments()}
    found = []
    for path in sorted(package.rglob("*.py")):
        code = path.read_text()
        notes = (
            getattr(n, "annotation", None) or getattr(n, "returns", None)
            for n in ast.walk(ast.parse(code))
        )
        spans = [((n.lineno, n.col_offset), (n.end_lineno, n.end_col_offset)) for n in notes if n]
        nodes = list(ast_nodes(parso.parse(code)))
        for name, operator in operators.items():
            places = [start for node in nodes for start, _ in operator.mutation_positions(node)]
            found += [
                Mutant(str(path.relative_to(package)), start[0], name, occurrence)
                for occurrence, start in enumerate(places)
                if not any(first <= start < last for first, last in spans)
            ]
    return found


def copy_checkout(work: Path) -> None:
    shutil.rmtree(work / "checkout", ignore_errors=True)
    shutil.rmtree(work / "package", ignore_errors=True)
    ignored = shutil.ignore_patterns(".*", "build", "__pycache__", "*.egg-info")
    shutil.copytree(ROOT, work / "checkout", ignore=ignored)
    for folder, place in FOLDERS.items():
        shutil.copytree(work / "checkout" / folder, work / "package" / place)


def note_reach(work: Path, tests: list[str]) -> None:
    """Run tests with coverage, in the programs that they start too. This module is the plugin."""
    settings = "[run]\nparallel = true\nsigterm = true\ncontext = ${PYTEST_CURRENT_TEST}\n"
    settings += f"data_file = {work}/reach/data\ninclude = {work}/package/*\n"
    (work / "coverage.ini").write_text(settings)
    (work / "reach").mkdir(exist_ok=True)
    variables = {"COVERAGE_PROCESS_START": f"{work}/coverage.ini", "PYTHONPATH": f"{work}/package"}
    options = ["-q", "--tb=short", "-n2", "--dist=loadfile", "-p", __spec__.name, *tests]
    command = [sys.executable, "-m", "pytest", *options]
    subprocess.run(command, cwd=work / "checkout", env=os.environ | variables, check=False)
    subprocess.run(
        [sys.executable, "-m", "coverage", "combine", "-qa", f"--rcfile={work}/coverage.ini"],
        check=True,
    )


def pytest_runtest_setup(item: pytest.Item) -> None:
    coverage.Coverage.current().switch_context(item.nodeid)


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    if report.when == "call" and "PYTEST_XDIST_WORKER" not in os.environ:
        with Path("../times.jsonl").open("a") as file:
            print(
                json.dumps([report.nodeid, report.duration if report.passed else None]), file=file
            )


@cache
def times_in(work: Path) -> dict[str, float]:
    """Of the tests that pass."""
    times = dict(map(json.loads, (work / "times.jsonl").read_text().splitlines()))
    return {test: seconds for test, seconds in times.items() if seconds is not None}


def tests_for(mutant: Mutant, work: Path) -> list[str]:
    data, times = coverage.CoverageData(work / "reach/data"), times_in(work)
    data.read()
    path = work / "package/critdb" / mutant.file
    # Lines outside any function are run by every program that imports the file.
    bodies = [
        x.body for x in ast.walk(ast.parse(path.read_text())) if isinstance(x, ast.FunctionDef)
    ]
    inside = {line for body in bodies for line in range(body[0].lineno, body[-1].end_lineno + 1)}
    reach = {n: each for n, each in data.contexts_by_lineno(str(path)).items() if n in inside}

    def tests_of(contexts: list[str]) -> set[str]:
        found = {
            context.rpartition(" (")[0] if context[-1:] == ")" else context for context in contexts
        }
        # A program that a fixture starts serves the whole file.
        files = {context.partition("::")[0] for context in contexts if context.endswith("(setup)")}
        return {test for test in times if test in found or test.partition("::")[0] in files}

    line = next((n for n in range(mutant.line, mutant.line - 4, -1) if reach.get(n)), None)
    near, far = (
        tests_of(reach.get(line, [])),
        tests_of([c for each in reach.values() for c in each]),
    )
    # A constant, or a line whose result is cached, is seen in few of the tests that depend on it.
    folder = Path(mutant.file).parent.name
    far |= {test for test in times if Path(test.partition("::")[0]).parent.name == folder}
    cases: Counter[str] = Counter()
    costs = {}
    for test in sorted(far, key=lambda test: (test not in near, hash_of(test))):
        cases[function := test.partition("[")[0]] += 1
        is_beside = Path(test.partition("::")[0]).parent.name == folder
        costs[test] = (times[test] + 0.02) * cases[function] ** 0.5
        costs[test] += 0.5 if "tests/web/" in test or "postgres" in test else 0  # For a server.
        costs[test] *= (1 if is_beside else 4) * (1 if test in near else 10)
    return sorted(far, key=costs.__getitem__)


def hash_of(test: str) -> float:
    return random.Random(test).random()


class Trial:
    """A plugin that runs just these tests in this order, and starts none after the deadline."""

    def __init__(self, tests: list[str], deadline: float, log: Path) -> None:
        # A file's tests stay together, or its fixtures would be made again and again.
        files = [test.partition("::")[0] for test in tests]
        self.places = {test: (files.index(files[n]), n) for n, test in enumerate(tests)}
        self.deadline, self.log = deadline, log

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_protocol(self, item: pytest.Item) -> None:
        if time.monotonic() > self.deadline:
            pytest.exit("survived", returncode=0)
        with self.log.open("a") as file:
            print(item.nodeid, file=file)
        signal.alarm(HUNG_SECONDS)

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        kept = [item for item in items if item.nodeid in self.places]
        items[:] = sorted(kept, key=lambda item: self.places[item.nodeid])


def is_caught(mutant: Mutant, work: Path, seconds: float) -> bool:
    package, times = work / f"package-{os.getpid()}", times_in(work)
    if not package.exists():
        shutil.copytree(work / "package", package)
    path, tests, total = package / "critdb" / mutant.file, [], 0.0
    for test in tests_for(mutant, work):
        if total + times[test] < seconds or not tests:
            tests.append(test)
            total += times[test]
    code = path.read_text()
    rewrite(path, mutate_code(code, get_operator(mutant.operator)(), mutant.occurrence))
    has_failed = fails(work, package, tests, 1.5 * seconds)
    rewrite(path, code)
    if has_failed:
        started = (package / "started").read_text().splitlines()
        if fails(work, package, [test for test in tests if test in started], HUNG_SECONDS):
            print(f"Fails with no mutant too: {started[-1]}", flush=True)
            return False
    return has_failed


def fails(work: Path, package: Path, tests: list[str], seconds: float) -> bool:
    (package / "started").write_text("")
    if not (child := os.fork()):
        os.setsid()
        signal.alarm(HUNG_SECONDS)
        os._exit(run_trial(work, package, tests, time.monotonic() + seconds))
    status = os.waitpid(child, 0)[1]
    with suppress(ProcessLookupError):
        os.killpg(child, signal.SIGKILL)
    return status != 0


def rewrite(path: Path, code: str) -> None:
    path.write_text(code)
    for compiled in path.parent.glob(f"__pycache__/{path.stem}.*"):
        compiled.unlink()


def run_trial(work: Path, package: Path, tests: list[str], deadline: float) -> int:
    os.chdir(work / "checkout")
    os.environ |= {"PYTHONPATH": str(package), "CRITDB_TEST_CATALOGUES": str(work / "catalogues")}
    sys.path[:1] = [str(package), str(work / "checkout")]
    for descriptor in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
    resource.setrlimit(resource.RLIMIT_DATA, (8 << 30, 8 << 30))
    # Collecting every file takes longer than most mutants live, so the likeliest tests go first.
    for stage in filter(None, (tests[:5], tests[5:30], tests[30:])):
        files = sorted({test.partition("::")[0] for test in stage})
        options = ["-q", "-x", "--tb=no", "--assert=plain", *files]
        trial = Trial(stage, deadline, package / "started")
        if time.monotonic() < deadline and pytest.main(options, plugins=[trial]):
            return 1
    return 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--work", type=Path, required=True, help="a folder to keep the copy in")
    parser.add_argument("--mutants", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=12, help="of tests for each mutant")
    parser.add_argument("--note", nargs="*", help="note only these tests, beside those known")
    options = parser.parse_args()
    work = options.work.resolve()
    if options.note != []:
        copy_checkout(work)
        os.environ["CRITDB_TEST_CATALOGUES"] = str(work / "catalogues")
        note_reach(work, options.note or [])
    every = mutants_in(work / "package/critdb")
    sample = random.Random(options.seed).sample(every, options.mutants)
    for library in LIBRARIES.split():
        import_module(library)
    caught = 0
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        trials = [pool.submit(is_caught, mutant, work, options.seconds) for mutant in sample]
        for mutant, trial in zip(sample, trials, strict=True):
            caught += trial.result()
            if not trial.result():
                code = (work / "package/critdb" / mutant.file).read_text()
                changed = mutate_code(code, get_operator(mutant.operator)(), mutant.occurrence)
                shown = changed.splitlines()[mutant.line - 1].strip()
                print(f"{mutant.file}:{mutant.line}, {mutant.operator[5:]}: {shown}", flush=True)
    what = f"caught, of {len(sample)} mutants among {len(every):,}"
    print(f"{what}: {caught / max(1, len(sample)):.0%}")


if __name__ == "__main__":
    main()
