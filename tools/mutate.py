"""Makes one small mistake at a time in a copy of the arithmetic, and lists those that no test notices.

Cosmic Ray makes the mutants: `pip install -e ".[test,mutation]"`.
"""

import argparse
import difflib
import importlib.util
import io
import multiprocessing
import os
import random
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pytest
from cosmic_ray import plugins
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code

ROOT = Path(__file__).parents[1]
#: Each part of the package, and the tests on values that must guard it alone.
TESTS = {
    "mot_excel/mot/model/*.py": "tests/mot/model/test_*_rules.py",
    "mot_excel/mot/analyses/*.py": "tests/mot/analyses/test_*_rules.py",
    "mot_excel/mot/results/summary_page.py": "tests/mot/results/test_summary_rules.py",
    "mot_excel/mot/layout/units.py": "tests/mot/layout/test_unit_rules.py",
}
#: Nobody types << for +, or `is` for <. Such mutants nearly all crash, and would flatter the tests.
LIKELY = re.compile(
    r"core/(ReplaceBinaryOperator_(\w+_(Add|Sub)|(Add|Sub|Mul|Div|Mod|Pow)_(Mul|Div)|BitAnd_BitOr|BitOr_BitAnd)"
    r"|ReplaceComparisonOperator_(Is_IsNot|IsNot_Is|(Eq|NotEq|[LG]tE?)_(Eq|NotEq|[LG]tE?))"
    r"|ReplaceUnaryOperator_Delete_\w+|(?!Replace\w+Operator|Variable)\w+)"
)
#: A mutant that takes longer is in an endless loop, and counts as caught.
MOST_SECONDS = 30


class Mutant(NamedTuple):
    file: Path
    line: int
    operator: str
    occurrence: int
    tests: str

    def place(self, seed: int) -> float:
        """In a random order that an edit to another file leaves alone."""
        return random.Random(f"{seed} {self.file.name} {self.operator} {self.occurrence}").random()


def mutants() -> Iterator[Mutant]:
    operators = sorted(filter(LIKELY.fullmatch, plugins.operator_names()))
    for sources, tests in TESTS.items():
        for file in sorted(ROOT.glob(sources)):
            nodes = list(ast_nodes(get_ast(file.read_text("utf-8"))))
            for name in operators:
                operator = plugins.get_operator(name)()
                places = [(node, start) for node in nodes for start, _end in operator.mutation_positions(node)]
                for occurrence, (node, (line, _column)) in enumerate(places):
                    if not is_left_to_mypy(node):
                        yield Mutant(file.relative_to(ROOT), line, name, occurrence, tests)


def is_left_to_mypy(node: Any) -> bool:
    """Annotations, and whether a record is frozen."""
    while parent := node.parent:
        before = node.get_previous_sibling()
        if before == "->" or (before == ":" and parent.type in ("annassign", "tfpdef")):
            return True
        if parent.type == "argument" and parent.children[0].get_code().strip() == "frozen":
            return True
        node = parent
    return False


def run_tests(copy: Path, tests: str) -> None:
    os.chdir(copy)
    sys.path.insert(0, str(copy))
    sys.stdout = sys.stderr = io.StringIO()
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    options = ["-x", "--tb=no", "--noconftest", "-o", "addopts=--import-mode=importlib"]
    sys.exit(pytest.main([*options, *map(str, sorted(copy.glob(tests)))]))


def tests_pass(copy: Path, tests: str) -> bool:
    context = multiprocessing.get_context("forkserver")
    # The libraries are imported once, and our own code anew for each mutant.
    context.set_forkserver_preload(["numpy", "numpy.random", "pytest", "cosmic_ray.mutating"])
    process = context.Process(target=run_tests, args=(copy, tests))
    process.start()
    process.join(MOST_SECONDS)
    process.kill()
    return process.exitcode == 0


def write(file: Path, source: str) -> None:
    file.write_text(source, "utf-8")
    # Python would not notice a change of the same length within a second.
    Path(importlib.util.cache_from_source(str(file))).unlink(missing_ok=True)


def survives(mutant: Mutant, copy: Path) -> bool:
    file = copy / mutant.file
    source = file.read_text("utf-8")
    mutated = mutate_code(source, plugins.get_operator(mutant.operator)(), mutant.occurrence)
    write(file, mutated)
    passed = tests_pass(copy, mutant.tests)
    write(file, source)
    if passed:
        changes = difflib.unified_diff(source.splitlines(), mutated.splitlines(), n=0)
        added = [line[1:].strip() for line in changes if line.startswith("+") and not line.startswith("+++")]
        print(f"{mutant.file}:{mutant.line} {mutant.operator.removeprefix('core/')}:", *added, flush=True)
    return passed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help="parts of the names of the files to mutate")
    parser.add_argument("--sample", type=int, default=200, help="how many mutants to try")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--skip", type=int, default=0, help="how many of that seed's mutants were tried before")
    arguments = parser.parse_args()
    every = [each for each in mutants() if any(part in str(each.file) for part in arguments.only or [""])]
    every.sort(key=lambda each: each.place(arguments.seed))
    sample = sorted(every[arguments.skip :][: arguments.sample])
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in ("mot_excel", "tests/mot", "tests/support"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        for tests in {mutant.tests for mutant in sample}:
            if not tests_pass(copy, tests):
                sys.exit(f"{tests} must pass before anything is mutated.")
        survivors = sum(survives(mutant, copy) for mutant in sample)
    print(f"{len(sample) - survivors} of {len(sample)} caught, sampled from {len(every)}.")


if __name__ == "__main__":
    main()
