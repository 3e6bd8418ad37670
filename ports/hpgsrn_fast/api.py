"""The public functions: arguments in the reference's terms, and results in them too."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import frozen
from hpgsrn.section5.advice import warn_if_doubtful
from hpgsrn.section5.driver import MAX_ITERATIONS, Callback
from hpgsrn.validation import real_vector, require_count, require_nonnegative

from .core.algorithm import State, passes
from .core.matrices import Array
from .core.objective import Objective
from .working_sets.run import Run


@dataclass(frozen=True, eq=False)
class Step:
    """The fields of `hpgsrn.Step` that cost nothing to keep."""

    k: int
    x: Array
    objective: float
    mu: float
    kind: str
    x_next: Array


def iterate(
    problem: hpgsrn.Problem, x0: Any = None, parameters: hpgsrn.Parameters | None = None
) -> Iterator[Step]:
    """Yield the passes of Algorithm 3.2 on the whole problem, until rounding allows no more."""
    objective = Objective.of(problem)
    states = _quiet_passes(objective, problem.start(x0), parameters or hpgsrn.Parameters())
    return (
        Step(k, frozen(now.point.x), now.point.F, now.mu, then.reached_by, frozen(then.point.x))
        for k, (now, then) in enumerate(pairwise(states))
    )


def _quiet_passes(objective: Objective, x0: Array, p: hpgsrn.Parameters) -> Iterator[State]:
    """A trial may overflow and be rejected. NumPy is hushed for that, but not for the caller."""
    hushed = np.errstate(all="ignore")
    states = passes(objective, hushed(objective.at)(x0), p)
    while (state := hushed(next)(states, None)) is not None:
        yield state


def solve(
    problem: hpgsrn.Problem,
    tol: float = 1e-3,
    *,
    x0: Any = None,
    max_iterations: int = MAX_ITERATIONS,
    callback: Callback | None = None,
) -> hpgsrn.Result:
    """Minimise F until Section 5's residual on the whole problem is within `tol`.

    The result's `residual` is a proved upper bound on that, which saves computing ‖A‖². Its
    `iterations` are the passes of Algorithm 3.2 over working sets. It is no worse than `x0`.
    """
    run = _new_run(problem, tol, max_iterations, callback)
    result = run.minimise(problem.lam, problem.start(x0))
    if result.status is not hpgsrn.Status.NON_FINITE:
        warn_if_doubtful(problem, result.x, tol, run.gradient_at_0)
    return result


def path(
    problem: hpgsrn.Problem, lams: Any, tol: float = 1e-3, *, max_iterations: int = MAX_ITERATIONS
) -> list[hpgsrn.Result]:
    """Solve for each λ of a decreasing grid, from the last solution. `problem.lam` is unused."""
    grid = real_vector("lams", lams)
    if not ((grid > 0).all() and (np.diff(grid) < 0).all()):
        raise hpgsrn.InputError("lams must be positive and decreasing")
    run, results = _new_run(problem, tol, max_iterations, None), list[hpgsrn.Result]()
    for lam in grid:
        results.append(run.minimise(lam, results[-1].x if results else problem.start()))
    return results


def _new_run(
    problem: hpgsrn.Problem, tol: float, max_iterations: int, callback: Callback | None
) -> Run:
    require_nonnegative("tol", tol)
    require_count("max_iterations", max_iterations)
    return Run(problem, float(tol), max_iterations, callback)
