"""Mutate the whole reference. `theory_tests` judges what the paper specifies, and `tests` the rest.

Run `python tests/mutation/mutate.py [FILE ...]` on Linux or macOS. It collects the tests once, and
forks for each mutant to run those that reach its line. It fails if a mutant survives that
mutants.toml does not account for. Kills are remembered in build/killed_mutants.txt, so that a
second run tries only the survivors; delete that file after changing a test.
"""

import ast
import importlib
import multiprocessing
import os
import resource
import signal
import sys
import time
import tomllib
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import pytest
from _pytest.runner import runtestprotocol
from mutants import Mutant, install, mutants

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "reference/hpgsrn"
KILLED = ROOT / "build/killed_mutants.txt"
SUITES = "theory_tests", "tests/reference", "tests/test_every_solver.py"
SLOWEST = 1.0
"""Seconds. A slower test is left out, which can only let more mutants survive."""

ACCOUNTS = tomllib.loads((ROOT / "tests/mutation/mutants.toml").read_text())


def named(key: str, patterns: list[str]) -> bool:
    return any(pattern in key for pattern in patterns)


def passes(item: pytest.Item) -> bool:
    return not any(report.failed for report in runtestprotocol(item, log=False))


def traced(items: list[pytest.Item]) -> list[tuple[float, set[tuple[str, int]]]]:
    """Each test's time, and the lines of the reference that it reaches."""
    found = []
    for item in items:
        lines: set[tuple[str, int]] = set()

        def trace(frame: Any, event: str, _: Any, lines: set[tuple[str, int]] = lines) -> Any:
            if frame.f_code.co_filename.startswith(str(PACKAGE)):
                lines.add((frame.f_code.co_filename, frame.f_lineno))
                return trace

        started = time.process_time()
        if not passes(item):
            raise SystemExit(f"{item.nodeid} fails without any mutant")
        if (seconds := time.process_time() - started) <= SLOWEST:
            sys.settrace(trace)
            passes(item)
            sys.settrace(None)
        found.append((seconds, lines))
    return found


class Judge:
    def __init__(self, files: list[Path]) -> None:
        self.files, self.fates = files, Counter[str]()

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        self.items = session.items
        receiver, sender = multiprocessing.Pipe()
        if os.fork() == 0:  # The tests fill caches, which would hide the mutants.
            sender.send(traced(self.items))
            os._exit(0)
        sender.close()
        self.reach = receiver.recv()
        os.wait()
        KILLED.parent.mkdir(exist_ok=True)
        KILLED.touch()
        killed = dict(line.split("\t")[::-1] for line in KILLED.read_text().splitlines())
        for path in self.files:
            name, tree = str(path.relative_to(PACKAGE)), ast.parse(path.read_text())
            self.kills = Counter[int]()
            for mutant in mutants(tree):
                key = f"{name} {mutant.scope}: {mutant.description}"
                is_papers = named(key, ACCOUNTS["paper"]) and not named(key, ACCOUNTS["ours"])
                fate = killed.get(key) or self.fate(path, tree, mutant, is_papers)
                if fate in ("killed", "killed by theory_tests"):
                    with KILLED.open("a") as file:
                        file.write(f"{fate}\t{key}\n" * (key not in killed))
                elif groups := [
                    n for n, g in ACCOUNTS["survive"].items() if named(key, g["mutants"])
                ]:
                    fate = f"survived: {groups[0]}"
                else:
                    print(f"{fate}: {key}", flush=True)
                self.fates[fate] += 1
        return True

    def fate(self, path: Path, tree: ast.Module, mutant: Mutant, is_papers: bool) -> str:
        wanted = {(str(path), line) for line in mutant.lines}
        reaching = [i for i, (_, lines) in enumerate(self.reach) if wanted & lines]
        # A line that runs on import is reached by no test, but matters to those that use its file.
        using = (i for i, (_, lines) in enumerate(self.reach) if str(path) in dict(lines))
        chosen = reaching or list(using)
        chosen.sort(key=lambda i: (self.reach[i][0] + 0.01) / (1 + 20 * self.kills[i]))
        theory = [i for i in chosen if self.items[i].nodeid.startswith("theory_tests")]
        if not is_papers:
            return "killed" if self.is_killed(path, tree, mutant, chosen) else "SURVIVED"
        if self.is_killed(path, tree, mutant, theory):
            return "killed by theory_tests"
        others = [i for i in chosen if i not in theory]
        return "KILLED ONLY BY TESTS" if self.is_killed(path, tree, mutant, others) else "SURVIVED"

    def is_killed(self, path: Path, tree: ast.Module, mutant: Mutant, tests: list[int]) -> bool:
        """By a failure, a crash, or a test that takes ten times as long as it did."""
        current: Any = multiprocessing.RawValue("i", -1)
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        if os.fork() == 0:
            try:
                resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))
                install(importlib.import_module(module), tree, mutant)
                for current.value in tests:
                    signal.setitimer(signal.ITIMER_PROF, 1 + 10 * self.reach[current.value][0])
                    if not passes(self.items[current.value]):
                        os._exit(1)
                os._exit(0)
            finally:
                os._exit(1)
        failed = os.wait()[1] != 0
        self.kills[current.value] += failed
        return failed


def main() -> int:
    os.chdir(ROOT)
    warnings.showwarning = lambda *_: None
    everything = sorted(path for path in PACKAGE.rglob("*.py") if not path.name.startswith("__"))
    judge = Judge([Path(name).resolve() for name in sys.argv[1:]] or everything)
    options = ["-qs", "--tb=no", "--assert=plain", "-m", "not searches", "-k", "not fast"]
    pytest.main(
        [*SUITES, *options, "-p", "no:cacheprovider", "-p", "no:faulthandler"], plugins=[judge]
    )
    print(f"{judge.fates.total()} mutants: {dict(judge.fates)}")
    return int(not judge.fates or any(fate.isupper() for fate in judge.fates))


if __name__ == "__main__":
    sys.exit(main())
