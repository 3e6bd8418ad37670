"""What is to be timed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import pytest

import hpgsrn
from hpgsrn.porting import MAX_ITERATIONS
from hpgsrn_checks.oracle.program import Program
from hpgsrn_checks.recompute.point import KnownProblem

TOL = 1e-3
"""That of the paper's Section 5."""
PORT = "port"
"""What the rows of the user's program are called."""
REFERENCES = {"test_solve": "hpgsrn", "test_steps": "hpgsrn.iterate"}
"""For each benchmark, the solver that the others' times are divided by."""

History = list[tuple[float, float]]
"""Pairs of seconds and residual."""
Histories = dict[str, dict[str, History]]
"""By problem, and then by solver."""


@dataclass(frozen=True)
class Plan:
    problems: Callable[[], Mapping[str, hpgsrn.Problem]]
    program: Program | None = None
    tol: float = TOL
    max_iterations: int = MAX_ITERATIONS
    histories: Histories | None = None
    """If it is given, the benchmarks fill it in."""

    @cached_property
    def models(self) -> dict[str, KnownProblem]:
        """The problems as the checks see them, by name."""
        return {name: KnownProblem(problem) for name, problem in self.problems().items()}


PLAN = pytest.StashKey[Plan]()
IS_UNASKED = pytest.StashKey[bool]()
"""It marks a row of the reference that is run only to be divided by."""
