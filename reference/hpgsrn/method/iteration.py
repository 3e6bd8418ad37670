"""Algorithm 3.2 as a generator, with its arguments checked and its safeguards on."""

from collections.abc import Generator
from typing import Any

from ..model.functions import Functions
from ..model.problem import Problem
from ..numerics.arithmetic import Number
from ..outcomes import Status
from ..validation import require_nonnegative
from .algorithms import algorithm_3_2
from .parameters import Parameters, converted
from .safeguards import guarded
from .step import Step
from .step_size import MuRule, barzilai_borwein, within_range


def iterate(
    problem: Problem,
    x0: Any = None,
    parameters: Parameters | None = None,
    *,
    mu: MuRule | Number = barzilai_borwein,
    epsilon: Number = 0,
) -> Generator[Step, None, Status]:
    """Run Algorithm 3.2, and yield a record of each step.

    Parameters
    ----------
    problem : Problem
        The matrix A, the loss f, λ and q.
    x0 : array_like of shape (n,), optional
        The starting point. The default is 0.
    parameters : Parameters, optional
        The algorithm's constants. The default is `Parameters()`.
    mu : float or callable, default `barzilai_borwein`
        μ_k, the inverse step size with which the line search of step k starts. Give a number
        in [mu_min, mu_max], or a function `(previous, x, gradient)` whose value is clipped to that
        range. It gets the previous `Step` (None at first), x^k, and the gradient of f(Ax) there.
    epsilon : float, default 0
        The ε of (S2), which ends the run once μ̄‖x − x̄‖∞ ≤ ε.

    Yields
    ------
    Step
        One for each step.

    Returns
    -------
    Status
        The generator's return value: "converged" if (S2) held, "stalled" if the working precision
        ran out first, or "non-finite".

    Examples
    --------
    Minimise (t − 3)²/2 + √|t|. The first step leaves 0, and the next keeps its sign.

    >>> from itertools import islice
    >>> import hpgsrn
    >>> problem = hpgsrn.Problem([[1]], hpgsrn.LeastSquares([3]), lam=1)
    >>> for step in islice(hpgsrn.iterate(problem, mu=2), 2):
    ...     print(step.k, step.kind, step.x_next.round(1))
    0 pg [1.3]
    1 newton [2.8]
    """
    require_nonnegative("epsilon", epsilon)
    functions = Functions(problem)
    p = converted(parameters or Parameters(), problem.arithmetic)
    epsilon = problem.arithmetic.number(epsilon)
    steps = algorithm_3_2(functions, problem.start(x0), p, within_range(mu, p), epsilon)
    return guarded(functions, steps, epsilon)
