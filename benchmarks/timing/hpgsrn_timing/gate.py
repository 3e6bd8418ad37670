"""`--benchmark-compare-fail`, made to fail when it compares nothing."""

from collections.abc import Generator
from contextlib import suppress
from typing import Any, cast

import pytest
from pytest_benchmark.session import PerformanceRegression
from pytest_benchmark.utils import DifferenceRegressionCheck

from .plan import IS_UNASKED, PLAN, PORT

_MUST_AGREE = ("setting", "clock")


class Gate:
    """A pytest plugin. It watches the program if there is one, or else the rows asked for."""

    def __init__(self, config: pytest.Config) -> None:
        self.benchmarks = cast(Any, config.pluginmanager.get_plugin("pytest-benchmark"))
        self.has_program = config.stash[PLAN].program is not None
        self.remarks: list[str] = []
        self.failure = ""
        if self.benchmarks.disabled:
            why = "nothing is timed under pytest-xdist or --benchmark-disable"
            raise pytest.UsageError(f"--benchmark-compare-fail has nothing to compare: {why}")
        if not self.benchmarks.compared_mapping:
            why = "give --benchmark-compare too, after a run with --benchmark-save"
            if self.benchmarks.compare:
                why = f"--benchmark-save has left none in {self.benchmarks.storage}"
            if isinstance(self.benchmarks.compare, str):
                why += f" that starts with {self.benchmarks.compare}; give a number, as in 0001"
            raise pytest.UsageError(f"--benchmark-compare-fail has no saved run: {why}")
        for check in self.benchmarks.compare_fail:
            if isinstance(check, DifferenceRegressionCheck):
                self.remarks.append(f"The margin has no %, so it is {check.threshold:g} seconds")

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self, session: pytest.Session) -> Generator[None, object, object]:
        """Hide the other saved times, so that noise in our solvers cannot fail a port."""
        try:
            return (yield)
        finally:
            unasked = {item.name for item in session.items if IS_UNASKED in item.stash}
            timed = [b for b in self.benchmarks.benchmarks if b and b.name not in unasked]
            watched = [b for b in timed if not self.has_program or _is_the_program(b)]
            saved_runs = self.benchmarks.compared_mapping
            for path, saved in saved_runs.items():
                comparable = (b.fullname for b in watched if self._is_comparable(b, saved))
                saved_runs[path] = {name: saved[name] for name in comparable}

    def _is_comparable(self, benchmark: Any, saved: dict[str, Any]) -> bool:
        if benchmark.fullname not in saved:
            self.remarks.append(f"Not compared: {benchmark.name} has no saved time")
            return False
        then, now = saved[benchmark.fullname].get("extra_info", {}), benchmark.extra_info
        for key in _MUST_AGREE:
            if key in then and then[key] != now.get(key):
                change = f'the {key} "{now.get(key)}", and was saved with "{then[key]}"'
                self.remarks.append(f"Not compared: {benchmark.name} has {change}")
                return False
        return True

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        compared = set().union(*self.benchmarks.compared_mapping.values())
        self.remarks.append(f"Times compared with the saved run: {len(compared)}")
        if self.benchmarks.performance_regressions:
            self.failure = "slower than the saved run, as listed above"
        elif not compared:
            self.failure = "no time was compared with the saved run"
        if self.failure and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_terminal_summary(self, terminalreporter: Any) -> Generator[None, None, None]:
        with suppress(PerformanceRegression):  # The slowdowns are listed. A traceback adds nothing.
            yield
        for remark in self.remarks:
            terminalreporter.write_line(remark)
        if self.failure:
            terminalreporter.write_line(f"FAILED: {self.failure}", red=True)


def _is_the_program(benchmark: Any) -> bool:
    return bool(benchmark.extra_info.get("solver") == PORT)
