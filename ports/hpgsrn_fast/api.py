"""The public functions: arguments in the reference's terms, and results in them too."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn import Status
from hpgsrn.porting import (
    MAX_ITERATIONS,
    Array,
    Callback,
    frozen,
    real_vector,
    require_count,
    require_nonnegative,
    warn_if_doubtful,
)

from .algorithm.algorithm_3_2 import State, algorithm_3_2
from .numerics.machine import solving
from .numerics.objective import Objective
from .solver.moves.newton import Goal
from .solver.residual import residual
from .solver.run import End, follow, minimise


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
    x0 = problem.start(x0)
    with solving():
        states = algorithm_3_2(Objective(problem), x0, parameters or hpgsrn.Parameters())
    return (
        Step(k, frozen(now.x), now.F, now.mu, then.reached_by, frozen(then.x))
        for k, (now, then) in enumerate(pairwise(_guarded(states)))
    )


def _guarded(states: Iterator[State]) -> Iterator[State]:
    """Between passes, NumPy and BLAS are as the caller set them."""
    while True:
        with solving():
            state = next(states, None)
        if state is None:
            return
        yield state


def solve(
    problem: hpgsrn.Problem,
    tol: float | None = None,
    *,
    x0: Any = None,
    max_iterations: int = MAX_ITERATIONS,
    callback: Callback | None = None,
) -> hpgsrn.Result:
    """Minimise F until no step in one coordinate lowers it, and Section 5's residual meets `tol`.

    Without `tol`, the residual must be under 1e-3 and small for the data's units, or else x must be
    a minimiser to working precision. The result's `residual` may be a proved upper bound, which
    saves computing ‖A‖². The result is no worse than `x0`.
    """
    goal = _goal(problem, tol, max_iterations)
    with solving():
        objective = Objective(problem)
        start = objective.zero if x0 is None else objective.start(problem.start(x0))
        end = minimise(objective, start, goal, max_iterations, callback)
        result = _result(problem, objective, end, tol)
    if result.status is not Status.NON_FINITE:
        if callback:
            callback(
                hpgsrn.Progress(
                    result.x.copy(),
                    result.objective,
                    result.residual,
                    result.iterations,
                    end.newton_steps,
                )
            )
        warn_if_doubtful(problem, result.x, tol or 0, objective.survey_at_0.gradient)
    return result


def path(
    problem: hpgsrn.Problem,
    lams: Any,
    tol: float | None = None,
    *,
    max_iterations: int = MAX_ITERATIONS,
) -> list[hpgsrn.Result]:
    """Solve for each λ of a decreasing grid, from a neighbour's x. `problem.lam` is unused."""
    grid = real_vector("lams", lams)
    goal = _goal(problem, tol, max_iterations)
    if not ((grid > 0).all() and (np.diff(grid) < 0).all()):
        raise hpgsrn.InputError("lams must be positive and decreasing")
    with solving():
        objective = Objective(problem)
        ends = follow(objective, grid.tolist(), goal, max_iterations)
        # A λ that is solved again keeps its place, and takes the later result.
        results = {k: _result(problem, objective, end, tol) for k, end in ends}
    return list(results.values())


def _goal(problem: hpgsrn.Problem, tol: float | None, max_iterations: int) -> Goal:
    """`tol` is absolute, so on data of small scale it alone would be met far from any minimiser."""
    require_count("max_iterations", max_iterations)
    if tol is None:
        relative, absolute = 1e-9, 1e-3
    else:
        require_nonnegative("tol", tol)
        relative, absolute = 1e-5, float(tol)
    # The bound on the residual is the slope over 1 − q/2, and half is left for rounding.
    return Goal(relative, absolute * (1 - float(problem.q) / 2) / 2)


def _result(
    problem: hpgsrn.Problem, objective: Objective, end: End, tol: float | None
) -> hpgsrn.Result:
    point, iterations, newton_steps, status = end
    value = np.nan
    if status is not Status.NON_FINITE:
        value, is_met = residual(problem, objective, point, tol)
        if tol is not None and status is not Status.ITERATION_LIMIT:
            status = Status.CONVERGED if is_met else Status.STALLED
    x = point.on(objective.all)
    return hpgsrn.Result(x, objective.F(point), value, iterations, newton_steps, status)
