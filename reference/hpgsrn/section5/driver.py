"""Run a method until Section 5's rule stops it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ..method.algorithms import algorithm_3_2
from ..method.parameters import Parameters, converted
from ..method.safeguards import guarded
from ..method.step import Step
from ..method.step_size import MuRule, barzilai_borwein, within_range
from ..model.functions import Functions
from ..model.problem import Problem
from ..numerics.arithmetic import Array, Number
from ..outcomes import Breakdown, Status
from ..validation import require_count, require_nonnegative
from .advice import gradient_is_wrong, warn_if_doubtful, warn_if_improvable
from .stopping import Residual, gamma_at, met_before, residual

MAX_ITERATIONS = 50_000


@dataclass(frozen=True, eq=False)
class _Standing:
    x: Array
    objective: Number
    residual: Number
    iterations: int
    newton_steps: int


@dataclass(frozen=True, eq=False)
class Progress(_Standing):
    """Where a run stands after a step. `solve` passes one to its callback.

    Attributes
    ----------
    x : ndarray of shape (n,)
        The current iterate.
    objective : float
        F(x).
    residual : float
        The value at x of the stopping rule that `solve` describes.
    iterations : int
        The number of steps taken.
    newton_steps : int
        How many of those were Newton steps.
    step : Step or None
        The step that led here. It is None for a solver that keeps no such record.
    """

    step: Step | None = None


@dataclass(frozen=True, eq=False)
class Result(_Standing):
    """Where a run ended, and why. `solve` returns one.

    Attributes
    ----------
    x : ndarray of shape (n,)
        The last iterate. Entries that the penalty removed are exactly 0.
    objective : float
        F(x).
    residual : float
        The value at x of the stopping rule that `solve` describes. It is NaN if not finite.
    iterations : int
        The number of steps taken.
    newton_steps : int
        How many of those were Newton steps.
    status : Status
        Why the run ended. It equals "converged" if the tolerance was met.
    """

    status: Status


Callback: TypeAlias = Callable[[Progress], object]


def solve(
    problem: Problem,
    tol: Number = 1e-3,
    *,
    x0: Any = None,
    parameters: Parameters | None = None,
    mu: MuRule | Number = barzilai_borwein,
    max_iterations: int = MAX_ITERATIONS,
    callback: Callback | None = None,
) -> Result:
    """Minimise F(x) = f(Ax) + λ Σ|x_i|^q by Wu, Pan and Yang's Algorithm 3.2.

    The method takes proximal-gradient steps until the signs of x settle, and Newton steps on the
    nonzero entries from then on. F is not convex, so the result is at best a local minimiser.

    Parameters
    ----------
    problem : Problem
        The matrix A, the loss f, λ and q.
    tol : float, default 1e-3
        The run has converged once the residual γ‖x − prox(x − ∇ψ(x)/γ)‖∞ is at most `tol`, with
        room for its own rounding. Here ψ(x) = f(Ax), and γ is a Lipschitz constant of ∇ψ over 0.95.
        The test is made after each step. It is absolute, so scale `tol` with the gradient.
    x0 : array_like of shape (n,), optional
        The starting point. The default is 0.
    parameters : Parameters, optional
        The algorithm's constants. The default is `Parameters()`.
    mu : float or callable, default `barzilai_borwein`
        The inverse step size with which each line search starts, as in `iterate`.
    max_iterations : int, default 50000
        The most steps to take.
    callback : callable, optional
        It is called with a `Progress` after each step.

    Returns
    -------
    Result
        The last iterate `x`, its `objective` and `residual`, and the `status` that ended the run.
        A run that does not converge raises no error, so look at `status`.

    Raises
    ------
    InputError
        If an argument is unusable. The message names the cause.

    Warns
    -----
    SolverWarning
        If the result is probably not what you wanted, such as all zeros or a saddle point.

    See Also
    --------
    iterate : The same algorithm, with every quantity of every step.
    hpgsrn_checks.certify : Prove that the result lies near a strict local minimiser.
    hpgsrn_fast.solve : A faster solver for the same problems.

    Examples
    --------
    Here b is 3 times the first column of A, plus a little noise.

    >>> import hpgsrn
    >>> A = [[1, 0, 1], [2, 1, 0], [0, 1, -1], [1, -2, 0]]
    >>> problem = hpgsrn.Problem(A, hpgsrn.LeastSquares([3.1, 5.9, 0.1, 3.0]), lam=1, q=0.5)
    >>> result = hpgsrn.solve(problem, tol=1e-5)
    >>> print(result.status, result.x.round(2))
    converged [2.93 0.   0.  ]
    """
    functions, x = Functions(problem), problem.start(x0)
    p = converted(parameters or Parameters(), problem.arithmetic)
    steps = algorithm_3_2(functions, x, p, within_range(mu, p), epsilon=0)
    return drive(functions, x, steps, tol, max_iterations, callback)


def drive(
    functions: Functions,
    x: Array,
    steps: Iterator[Step],
    tol: Number,
    max_iterations: int,
    callback: Callback | None,
    *,
    lagged: bool = False,
) -> Result:
    """Consume steps that start from x. A `lagged` method must meet the rule at x^k as well."""
    require_nonnegative("tol", tol)
    require_count("max_iterations", max_iterations)
    tol = functions.arithmetic.number(tol)
    steps = guarded(functions, steps)
    status = Status.ITERATION_LIMIT
    iterations = newton_steps = 0
    mu_bar, value = 1, np.nan
    try:
        value = _residual_at(functions, x, mu_bar).value
        while iterations < max_iterations:
            step = next(steps)
            x, mu_bar, value = step.x_next, step.mu_bar, np.nan
            iterations += 1
            newton_steps += step.kind == "newton"
            here = _residual_at(functions, x, mu_bar)
            value = here.value
            if callback:
                callback(Progress(x, functions.F(x), value, iterations, newton_steps, step))
            if here.meets(tol) and (not lagged or met_before(functions, step, tol)):
                status = Status.CONVERGED
                break
    except StopIteration as end:
        # (S2) alone does not meet Section 5's rule.
        status = Status.STALLED if end.value is Status.CONVERGED else end.value
    except Breakdown as breakdown:
        status = breakdown.status
    with np.errstate(all="ignore"):
        finite = status is not Status.NON_FINITE
        if finite and gradient_is_wrong(functions, x):
            status = Status.STALLED if status is Status.CONVERGED else status
        elif finite:
            with suppress(Breakdown):  # A run from elsewhere does not need f to be finite at 0.
                problem = functions.problem
                warn_if_doubtful(problem, x, tol, functions.grad_psi(problem.start()))
            if status is not Status.ITERATION_LIMIT and x.any():
                warn_if_improvable(functions, x)
        return Result(x.copy(), functions.F(x), value, iterations, newton_steps, status)


def _residual_at(functions: Functions, x: Array, mu_bar: Number) -> Residual:
    with np.errstate(all="ignore"):
        return residual(functions, x, functions.grad_psi(x), gamma_at(functions, x, mu_bar))
