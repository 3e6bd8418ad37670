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
    """Yield the passes of Algorithm 3.2 from x0, which is zero by default.

    `mu` is a constant, or a rule (previous step or None, x, ∇ψ(x)) -> μ_k whose value is clipped
    to [mu_min, mu_max]. The generator ends when (S2) holds with `epsilon`, when the working
    precision is exhausted or when a value is not finite; its return value says which.
    """
    require_nonnegative("epsilon", epsilon)
    functions = Functions(problem)
    p = converted(parameters or Parameters(), problem.arithmetic)
    epsilon = problem.arithmetic.number(epsilon)
    steps = algorithm_3_2(functions, problem.start(x0), p, within_range(mu, p), epsilon)
    return guarded(functions, steps, epsilon)
