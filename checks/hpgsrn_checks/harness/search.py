"""Hypothesis as a plain function: draw cases, or find a small one that fails."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

import hypothesis
from hypothesis import HealthCheck, Phase
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.strategies import SearchStrategy

from .claim import Case

Failure = TypeVar("Failure")
_SHRINK_ATTEMPTS = 150


def explore(
    strategy: SearchStrategy[Case],
    examples: int,
    seed: int,
    visit: Callable[[Case], None],
    then: Phase = Phase.target,
) -> None:
    """Visit drawn cases. `visit` may steer the search with `hypothesis.target`."""

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=examples,
        phases=[Phase.generate, then],
        database=None,
        deadline=None,
        derandomize=False,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(strategy)
    def search(case: Case) -> None:
        visit(case)

    with _scratch_cache():
        search()


@contextmanager
def _scratch_cache() -> Iterator[None]:
    """Hypothesis would otherwise leave a folder in the user's working directory."""
    with TemporaryDirectory() as scratch:
        set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            set_hypothesis_home_dir(None)


class _Failed(Exception):
    """Tells Hypothesis that the case is one to shrink."""


def smallest_failure(
    strategy: SearchStrategy[Case],
    examples: int,
    seed: int,
    failure_of: Callable[[Case], Failure | None],
) -> Failure | None:
    """The failure of the simplest case found within a budget, or None if no case fails."""
    found: list[tuple[Case, Failure]] = []
    attempts = 0

    def visit(case: Case) -> None:
        nonlocal attempts
        attempts += bool(found)
        if attempts > _SHRINK_ATTEMPTS and case != found[-1][0]:
            return
        if (failure := failure_of(case)) is not None:
            found.append((case, failure))
            raise _Failed

    with suppress(_Failed, hypothesis.errors.Flaky):
        explore(strategy, examples, seed, visit, then=Phase.shrink)
    if not found:
        return None
    # Hypothesis is slow to change a shape, since that shifts every later draw.
    case, failure = found[-1]
    while True:
        tried = ((smaller, failure_of(smaller)) for smaller in _with_less_data(case))
        step = next(((c, f) for c, f in tried if f is not None), None)
        if step is None:
            return failure
        case, failure = step


def _with_less_data(case: Case) -> Iterator[Case]:
    """A run's case without one row of A, or without one column."""

    def without(entries: list[Any], i: int) -> list[Any]:
        return entries[:i] + entries[i + 1 :]

    A = case.get("A", [[0]])
    for i in range(len(A) if len(A) > 1 else 0):
        yield case | {"A": without(A, i), "b": without(case["b"], i)}
    for j in range(len(A[0]) if len(A[0]) > 1 else 0):
        yield case | {"A": [without(row, j) for row in A], "x0": without(case["x0"], j)}
