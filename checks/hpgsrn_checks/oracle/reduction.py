"""Choose the failure to show, and make its problem small by running the port again."""

import time
from collections.abc import Callable

import numpy as np

from ..cases.search import Case, shrunk
from .verdict import LARGEST_PRINTED, Verdict

_FAINT = 1e-3
SECONDS_TO_REDUCE = 20
"""No attempt is begun later. That decides how small the problem gets, and never the verdict."""
_FINEST_PARTS = 16
_ROWS, _COLUMNS = 0, 1


def clearest(failures: list[Verdict], rule: str | None) -> Verdict:
    """The failing run that can best stand for them all, if `rule` is the likeliest culprit."""
    telling = [failure for failure in failures if failure.rule == rule] or failures
    # Among equals, shrinking makes the latest the simplest.
    return min(reversed(telling), key=_obscurity)


def _obscurity(failure: Verdict) -> tuple[bool, bool, int]:
    """An explained failure teaches most, then one that is plain to see, and then a small one."""
    examples = [violation for violation in failure.examples if violation.rule == failure.rule]
    is_explained = any(violation.explanation for violation in examples)
    is_faint = examples[0].size < _FAINT
    return not is_explained, is_faint, np.size(_case_of(failure)["A"])


def reduced(failure: Verdict, verdict_on: Callable[[Case], Verdict]) -> Verdict:
    """The verdict on a problem with fewer columns, rows and steps that breaks the same rule."""
    deadline = time.monotonic() + SECONDS_TO_REDUCE

    def failure_of(case: Case) -> Verdict | None:
        verdict = verdict_on(case)
        return verdict if verdict.rule == failure.rule else None

    def failure_in_time(case: Case) -> Verdict | None:
        return failure_of(case) if time.monotonic() < deadline else None

    smallest = _without_blocks(failure, _COLUMNS, failure_in_time, only_idle=True)
    for axis in (_COLUMNS, _ROWS, _COLUMNS):
        smallest = _without_blocks(smallest, axis, failure_in_time)
    case = _case_of(smallest)
    if np.size(case["A"]) <= LARGEST_PRINTED:
        case["A"] = np.asarray(case["A"]).tolist()
        smallest = shrunk(case, smallest, failure_in_time)
    k = next(each.k for each in smallest.violations if each.rule == failure.rule)
    shorter = None if k is None else failure_of(_case_of(smallest) | {"steps": k + 1})
    return smallest if shorter is None else shorter


def _without_blocks(
    failure: Verdict,
    axis: int,
    failure_of: Callable[[Case], Verdict | None],
    only_idle: bool = False,
) -> Verdict:
    """Drop halves of the rows or columns, then quarters and so on, while the failure lasts.

    Idle columns are 0 up to the failure. Any block may hold a busy one, so they are tried apart.
    """
    parts, part = 2, 0
    while parts <= _FINEST_PARTS:
        case = _case_of(failure)
        A, paired = np.asarray(case["A"]), "x0" if axis == _COLUMNS else "b"
        spared = sorted(failure.busy_columns) if only_idle else []
        candidates = np.delete(np.arange(A.shape[axis]), spared)
        if len(candidates) < parts:
            break
        block = np.array_split(candidates, parts)[part]
        smaller = {"A": np.delete(A, block, axis), paired: np.delete(case[paired], block).tolist()}
        if (found := failure_of(case | smaller)) is not None:
            failure, parts, part = found, 2, 0
        elif part + 1 < parts:
            part += 1
        else:
            parts, part = 2 * parts, 0
    return failure


def _case_of(failure: Verdict) -> Case:
    assert failure.case is not None
    return failure.case
