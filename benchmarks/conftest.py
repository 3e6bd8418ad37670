"""Print what each benchmark found below pytest-benchmark's tables, which show only times."""

from collections import defaultdict

import pytest
from pytest_benchmark.session import PerformanceRegression
from threadpoolctl import threadpool_limits

from . import answers
from .reporting import machine, plain_table


@pytest.fixture(autouse=True)
def one_blas_thread():
    """Times then repeat better, and do not depend on the number of cores."""
    with threadpool_limits(1):
        yield


@pytest.fixture
def report(request, benchmark):
    """`report(title, cells)` adds a row to the table with that title, and to `extra_info`."""

    def add_row(title: str, cells: dict) -> None:
        benchmark.extra_info.update(cells)
        request.node.user_properties.append(("row", (title, cells)))

    return add_row


@pytest.hookimpl(wrapper=True)
def pytest_terminal_summary(terminalreporter, config):
    has_regressed = False
    try:
        yield
    except PerformanceRegression:  # The plugin has listed the slowdowns. A traceback adds nothing.
        has_regressed = True
    if tables := _tables(terminalreporter):
        for title, rows in tables.items():
            terminalreporter.write_line(f"\n{title}", bold=True)
            layout = answers.text if title == answers.TITLE else plain_table
            terminalreporter.write_line(layout(rows))
        with threadpool_limits(1):
            terminalreporter.write_line(f"\n{machine()}")
    if has_regressed:
        terminalreporter.write_line("FAILED: slower than the saved run, as listed above", red=True)
        config.pluginmanager.get_plugin("session").exitstatus = pytest.ExitCode.TESTS_FAILED


def _tables(terminalreporter) -> dict[str, list[dict]]:
    """The rows of the benchmarks that ran, under their titles."""
    tables = defaultdict(list)
    for outcome in ("passed", "failed", "skipped"):
        for test in terminalreporter.getreports(outcome):
            for name, value in getattr(test, "user_properties", []):
                if name == "row":
                    title, cells = value
                    tables[title].append(cells)
    return tables
