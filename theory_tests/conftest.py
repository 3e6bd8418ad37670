"""A failure fits on one screen: the inequality, its two sides, the case, and how to rerun it."""

import mpmath
import pytest

from hpgsrn import Step
from theory_tests.seeding import rerun_command


def pytest_assertrepr_compare(op, left, right):
    """Twelve digits of each side, in place of a hundred."""
    if not any(hasattr(side, "_mpf_") for side in (left, right)) or op not in (
        "<",
        "<=",
        ">",
        ">=",
    ):
        return None
    left, right, gap = (mpmath.nstr(mpmath.mpf(x), 12) for x in (left, right, left - right))
    return [f"{left} {op} {right}", f"left − right = {gap}"]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if call.when != "call" or not report.failed or call.excinfo is None:
        return report
    if item.config.getoption("tbstyle") == "auto":
        report.longrepr = pytest.Item.repr_failure(item, call.excinfo, style="short")
    step = call.excinfo.traceback[-1].locals.get("step")
    where = f"This is at step k = {step.k}. " if isinstance(step, Step) else ""
    if hasattr(report.longrepr, "addsection"):
        report.longrepr.addsection(f"{where}To run it again", rerun_command(item))
    return report
