"""Hypothesis as a plain function: draw cases, or find a small one that fails."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryDirectory
from typing import TypeVar

import hypothesis
from hypothesis import HealthCheck, Phase
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.strategies import SearchStrategy

from .claim import Case

Failure = TypeVar("Failure")
_SHRINK_ATTEMPTS = 300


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
    return found[-1][1] if found else None
