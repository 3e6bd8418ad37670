"""PGls: Algorithm 3.1 alone, with the Barzilai-Borwein rule and τ̃ = 2."""

from collections.abc import Iterator
from itertools import count

from ..method.algorithms import algorithm_3_1
from ..method.parameters import Parameters, converted
from ..method.step import Step
from ..method.step_size import barzilai_borwein, within_range
from ..model.functions import Functions
from ..model.problem import Problem
from ..numerics.arithmetic import Array, Number
from .driver import MAX_ITERATIONS, Callback, Result, drive


def solve(
    problem: Problem,
    tol: Number = 1e-3,
    *,
    parameters: Parameters | None = None,
    max_iterations: int = MAX_ITERATIONS,
    callback: Callback | None = None,
) -> Result:
    functions, x = Functions(problem), problem.start()
    p = converted(parameters or Parameters(tau=2), problem.arithmetic)
    return drive(functions, x, _steps(functions, x, p), tol, max_iterations, callback)


def _steps(functions: Functions, x: Array, p: Parameters) -> Iterator[Step]:
    choose_mu = within_range(barzilai_borwein, p)
    step = None
    for k in count():
        gradient = functions.grad_psi(x)
        mu = choose_mu(step, x, gradient)
        x_bar, mu_bar, l = algorithm_3_1(functions, x, mu, p)
        stays = (x == x_bar).all()
        step = Step(
            k, x, functions.F(x), gradient, mu, x_bar, mu_bar, l, "stop" if stays else "pg", x_bar
        )
        yield step
        x = x_bar
