"""The report as a pytest plugin: what each benchmark found is printed below the times."""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from typing import Any

import pytest
from threadpoolctl import threadpool_limits

from .answers import Cells, machine, text
from .gate import Gate
from .plan import IS_UNASKED, PLAN, PORT, REFERENCES, Plan


class Report:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.tables: dict[str, list[Cells]] = defaultdict(list)
        """The rows so far, under their titles."""
        self.refusal = ""
        """Why the report was given up, if it was."""
        self.is_unsaved = False

    def pytest_configure(self, config: pytest.Config) -> None:
        config.stash[PLAN] = self._plan

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        if session.config.getoption("benchmark_compare_fail"):
            session.config.pluginmanager.register(Gate(session.config))

    @pytest.fixture
    def plan(self) -> Iterator[Plan]:
        """With one BLAS thread, times repeat better and do not depend on the number of cores."""
        with threadpool_limits(1):
            yield self._plan

    @pytest.fixture
    def report(self, request: Any, benchmark: Any) -> Callable[[str, Cells], None]:
        """`report(title, cells)` adds a row to the table with that title, and to `extra_info`."""

        def add_row(title: str, cells: Cells) -> None:
            benchmark.extra_info.update(cells)
            request.node.user_properties.append(("row", (title, cells)))
            if cells.get("solver") == PORT and "failure" in cells:
                self._save_nothing(request.config)

        return add_row

    def _save_nothing(self, config: Any) -> None:
        """The latest saved run is the gate's baseline, so it must not lack the port's times."""
        benchmarks = config.pluginmanager.get_plugin("pytest-benchmark")
        self.is_unsaved |= bool(benchmarks.save or benchmarks.autosave)
        benchmarks.save = benchmarks.autosave = None

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items: list[Any]) -> None:
        """Whatever was selected, run the reference on its problem, so that a ratio has a base."""
        ours = [item for item in items if "plan" in getattr(item, "fixturenames", ())]
        bases = {_name_of_base(item) for item in ours} - {item.name for item in ours}
        for item in ours[0].parent.collect() if bases else []:
            if item.name in bases:
                item.stash[IS_UNASKED] = True
                items.append(item)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        properties: list[tuple[str, Any]] = report.user_properties if report.when == "call" else []
        for title, cells in (value for name, value in properties if name == "row"):
            self.tables[title].append(cells)

    def pytest_keyboard_interrupt(self, excinfo: pytest.ExceptionInfo[BaseException]) -> None:
        self.refusal = str(excinfo.value)

    @pytest.hookimpl(wrapper=True)
    def pytest_terminal_summary(self, terminalreporter: Any) -> Generator[None, None, None]:
        try:
            yield
        finally:
            for title, rows in self.tables.items():
                terminalreporter.write_line(f"\n{title}", bold=True)
                terminalreporter.write_line(text(title, rows))
            if self.tables:
                with threadpool_limits(1):
                    terminalreporter.write_line(f"\n{machine()}")
            if self.is_unsaved:
                terminalreporter.write_line("This run is not saved, since the port failed.")


def _name_of_base(item: Any) -> str:
    test = item.originalname
    return f"{test}[{item.callspec.params['name']}-{REFERENCES[test]}]"
