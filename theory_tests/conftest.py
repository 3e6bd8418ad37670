"""A failure fits on one screen: the inequality, its two sides, the case, and how to rerun it."""

import mpmath
import pytest

from hpgsrn import Step
from hpgsrn.method import safeguards
from theory_tests.seeding import rerun_command

MOST_TRIALS = 5000
"""The searches have τ̃ ≥ 1.1 and β ≤ 0.95, so this spans more than the 100 digits in use."""
EARLY_FILES = (
    *("test_curvature_bound", "test_example_1", "test_fixed_cases"),
    *("test_section_2_prox", "test_section_3_boundaries", "test_section_5"),
)


def pytest_collection_modifyitems(items):
    """These files are quick and see most faults, so `-x` should not wait for the long searches."""
    items.sort(key=lambda item: not item.path.name.startswith(EARLY_FILES))


@pytest.fixture(scope="module", autouse=True)
def line_searches_give_up_sooner():
    """A fault can make a line search endless, and the reference's own limit takes a minute."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(safeguards, "MAX_TRIALS", MOST_TRIALS)
        yield


def pytest_assertrepr_compare(op, left, right):
    """Twelve digits of each side, in place of a hundred."""
    is_precise = any(hasattr(side, "_mpf_") for side in (left, right))
    if not (is_precise and op in ("<", "<=", ">", ">=")):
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
