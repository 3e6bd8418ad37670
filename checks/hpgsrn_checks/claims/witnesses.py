"""The hand-made problems whose rates are known, and their runs in high precision.

All have λ = 1 and q = 1/2. Most losses subtract √z to cancel the penalty, which leaves F a
polynomial near the limit.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
import sympy

import hpgsrn
from hpgsrn.method.algorithms import algorithm_3_1
from hpgsrn.model.functions import Functions
from hpgsrn.numerics.arithmetic import Number

from ..cases.corners import WITNESS_PARAMETERS

t, z1, z2 = sympy.symbols("t z1 z2", real=True)

EXAMPLE_1_PIECES = (
    (49 * t**2 - 134 * t + 85) / 8,
    (t - 2) ** 4 - sympy.sqrt(t),
    sympy.Rational(1537, 64) * t**2 - sympy.Rational(5132, 32) * t + sympy.Rational(1085, 4),
)


def smooth_root(z: Any) -> Any:
    """√z from 1 on, continued below by its second-order Taylor polynomial."""
    return sympy.Piecewise((sympy.sqrt(z), z >= 1), (1 + (z - 1) / 2 - (z - 1) ** 2 / 8, True))


def problem_for(f: Any, digits: int, A: Any = None) -> hpgsrn.Problem:
    z = sorted(f.free_symbols, key=str)
    loss = hpgsrn.SmoothLoss.from_sympy(f, z)
    return hpgsrn.Problem(np.eye(len(z)) if A is None else A, loss, 1, 0.5, digits=digits)


def run(
    problem: hpgsrn.Problem, x0: Sequence[str], mu: float, steps: int, **changes: Any
) -> list[hpgsrn.Step]:
    parameters = hpgsrn.Parameters(**WITNESS_PARAMETERS | changes)
    start = [Fraction(entry) for entry in x0]
    return list(islice(hpgsrn.iterate(problem, start, parameters, mu=mu), steps))


def errors(steps: Sequence[hpgsrn.Step], limit: Number) -> list[Number]:
    """The distances of the first coordinate from its limit."""
    return [abs(step.x[0] - limit) for step in steps]


def example_1(steps: int) -> list[hpgsrn.Step]:
    left, middle, right = EXAMPLE_1_PIECES
    f = sympy.Piecewise((left, t < 1), (middle, t < 4), (right, True))
    return run(problem_for(f, 120), ["2.1"], 40, steps, sigma=Fraction(1, 3))


def isolated(sigma: Fraction) -> list[hpgsrn.Step]:
    """f = (z − 3/2)²/2 has x* = 1 and H* = 3/4. The run is cut while e is above 1e-150."""
    problem = hpgsrn.Problem([[1]], hpgsrn.LeastSquares([1.5]), 1, 0.5, digits=600)
    steps = run(problem, ["1.1"], 2, 40, sigma=sigma)
    return [step for step in steps if abs(step.x[0] - 1) > 1e-150]


def ellipse() -> list[hpgsrn.Step]:
    """F = (z₁² + 2z₂² − 12)²/4 has a curve of minimisers."""
    f = (z1**2 + 2 * z2**2 - 12) ** 2 / 4 - smooth_root(z1) - smooth_root(z2)
    return run(problem_for(f, 600), ["2", "1.9"], 100, 12)


def flat(p: int) -> hpgsrn.Problem:
    """F = (t − 2)^p has the KL exponent 1 − 1/p."""
    return problem_for((t - 2) ** p - smooth_root(t), 50)


def proximal_gradient_errors(p: int, steps: int) -> list[Number]:
    """Algorithm 3.1 alone on `flat(p)`, from 2.5 with μ = 40."""
    problem, parameters = flat(p), hpgsrn.Parameters(**WITNESS_PARAMETERS)
    functions, x, found = Functions(problem), problem.start([2.5]), []
    for _ in range(steps):
        found.append(x[0] - 2)
        x, _, _ = algorithm_3_1(functions, x, 40, parameters)
    return found
