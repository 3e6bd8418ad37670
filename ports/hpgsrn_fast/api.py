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
    """One step of Algorithm 3.2, as `iterate` yields it. It has some of `hpgsrn.Step`'s fields.

    Attributes
    ----------
    k : int
        The number of the step, from 0.
    x : ndarray
        The iterate at which the step begins. It is read-only.
    objective : float
        The objective F at `x`.
    mu : float
        μ_k, the inverse of the first step length that the proximal gradient step tries.
    kind : str
        "pg" for a proximal gradient step, "newton" for a Newton step, or "stop" if the proximal
        gradient step did not move.
    x_next : ndarray
        The iterate at which the step ends. It is read-only.

    Examples
    --------
    >>> import hpgsrn, hpgsrn_fast
    >>> problem = hpgsrn.Problem([[1]], hpgsrn.LeastSquares([5]), lam=4)
    >>> step = next(hpgsrn_fast.iterate(problem))
    >>> step.k, step.kind, step.objective, step.x, step.x_next.round(6)
    (0, 'pg', 12.5, array([0.]), array([4.]))
    """

    k: int
    x: Array
    objective: float
    mu: float
    kind: str
    x_next: Array


def iterate(
    problem: hpgsrn.Problem, x0: Any = None, parameters: hpgsrn.Parameters | None = None
) -> Iterator[Step]:
    """Run the paper's Algorithm 3.2 one step at a time, with none of the heuristics of `solve`.

    Where the paper leaves μ_k free, it is the curvature of the loss along the steepest descent.

    Parameters
    ----------
    problem : hpgsrn.Problem
        As for `solve`.
    x0 : array_like, optional
        The first iterate. The default is 0.
    parameters : hpgsrn.Parameters, optional
        The algorithm's constants. The default is ``hpgsrn.Parameters()``.

    Returns
    -------
    iterator of Step
        It has no tolerance, and ends only when rounding allows no further progress.

    Examples
    --------
    The minimiser of (t − 5)²/2 + 4√|t| is 4.

    >>> import hpgsrn, hpgsrn_fast
    >>> problem = hpgsrn.Problem([[1]], hpgsrn.LeastSquares([5]), lam=4)
    >>> steps = list(hpgsrn_fast.iterate(problem, x0=[6]))
    >>> steps[0].kind, steps[-1].x_next.round(6)
    ('newton', array([4.]))
    """
    x0 = problem.start(x0)
    with solving():
        states = algorithm_3_2(Objective(problem), x0, parameters or hpgsrn.Parameters())
    return (
        Step(k, frozen(now.x), now.F, now.mu, then.reached_by, frozen(then.x))
        for k, (now, then) in enumerate(pairwise(_guarded(states)))
    )


def _guarded(states: Iterator[State]) -> Iterator[State]:
    """Between steps, NumPy and BLAS are as the caller set them."""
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
    """Find a low local minimiser of F(x) = f(Ax) + λ Σ|x_i|^q.

    The search ends where adding or dropping one nonzero does not lower F, and the gradient on the
    nonzeros is small. It uses heuristics, so it may end elsewhere than `hpgsrn.solve` does.

    Parameters
    ----------
    problem : hpgsrn.Problem
        Its loss must be `LeastSquares`, `Logistic` or a `ModelLoss` of either, and it must not set
        `digits`. A may be dense or sparse, and its columns may be in any units.
    tol : float, optional
        A bound on the residual, the measure of stationarity that `hpgsrn.solve` stops by. It is
        absolute, so on data in large units rounding can put it out of reach. By default the
        residual must be under 1e-3, and each nonzero's ∂F/∂x_i under 1e-9·√(F·h_i), where h_i is
        the loss's second derivative in x_i; or else rounding must hide any further gain.
    x0 : array_like, optional
        A starting point. F at the result is no higher than at `x0`, nor than at 0.
    max_iterations : int, optional
        The most steps to take. A Newton step counts as one, and so does a round of changes to the
        set of nonzeros.
    callback : callable, optional
        Called with an `hpgsrn.Progress` after each step, and once more at the end. Its `residual`
        is infinite in all but that last call.

    Returns
    -------
    hpgsrn.Result
        Its `status` is "converged", "stalled" if the tolerance could not be met,
        "iteration-limit", or "non-finite" if the data overflow. Its `residual` is usually an upper
        bound on the true one, which saves computing ‖A‖².

    Raises
    ------
    hpgsrn.InputError
        If an argument is invalid, or the problem is not of the kind above.

    Warns
    -----
    hpgsrn.SolverWarning
        If the result is all zeros, or `tol` is loose for the scale of the data.

    Examples
    --------
    Of 100 columns, two make up the response.

    >>> import numpy as np
    >>> import hpgsrn, hpgsrn_fast
    >>> A = np.random.default_rng(0).standard_normal((40, 100))
    >>> b = 2 * A[:, 3] - 1.5 * A[:, 17]
    >>> result = hpgsrn_fast.solve(hpgsrn.Problem(A, hpgsrn.LeastSquares(b), lam=1))
    >>> print(result.status, np.flatnonzero(result.x), result.x[[3, 17]].round(1))
    converged [ 3 17] [ 2.  -1.5]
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
    """Solve a problem for each λ of a decreasing grid.

    Each solve starts from the last solution. The last λ is also solved from 0, and any λ is solved
    again if a neighbour's x gives it a 0.5% lower F. On a fine grid this is quicker than
    separate calls of `solve`, whose objectives may be higher or lower.

    Parameters
    ----------
    problem : hpgsrn.Problem
        As for `solve`. Its own `lam` is not used.
    lams : array_like
        The values of λ, positive and strictly decreasing.
    tol : float, optional
        As for `solve`.
    max_iterations : int, optional
        The most steps for each solve.

    Returns
    -------
    list of hpgsrn.Result
        One for each λ, in the order of `lams`.

    Raises
    ------
    hpgsrn.InputError
        If `lams` is not positive and decreasing, or where `solve` would.

    Examples
    --------
    >>> import numpy as np
    >>> import hpgsrn, hpgsrn_fast
    >>> problem = hpgsrn.Problem(np.eye(3), hpgsrn.LeastSquares([9, 3, 1]), lam=1)
    >>> results = hpgsrn_fast.path(problem, lams=[20, 5, 1, 0.1])
    >>> [np.flatnonzero(result.x).tolist() for result in results]
    [[], [0], [0, 1], [0, 1, 2]]
    """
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
