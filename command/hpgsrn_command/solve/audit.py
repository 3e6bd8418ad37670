"""Believe a solver only for its x, and work out F and the residual from that."""

from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.model.functions import Functions
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.section5.stopping import STEP_FRACTION, gamma_at, residual
from hpgsrn.validation import real_array
from hpgsrn_checks.recompute.point import KnownProblem, Point
from hpgsrn_checks.recompute.residual import meets, residual_at

from ..options.problem import DEFAULT_TOL

NOT_CONVERGED = "not-converged"
INVALID = "invalid"
_SHOWN = 1e-7
"""A relative error in F below this changes no digit that is printed."""


@np.errstate(all="ignore")
def audited(
    problem: hpgsrn.Problem, claim: Any, status: str, tol: float | None, cautions: list[str]
) -> tuple[hpgsrn.Progress, str]:
    """What is true of the solver's answer. Where it said otherwise, `cautions` gains a line."""
    try:
        x = _usable_x(problem, claim)
    except hpgsrn.InputError as error:
        cautions.append(f"the solver's answer is unusable: {error}")
        return hpgsrn.Progress(problem.start(), np.nan, np.nan, 0, 0), INVALID

    point = KnownProblem(problem).at(x)
    F, said = point.F, float(claim.objective)
    value = residual_at(point) if np.isfinite(F.value) else np.nan
    if np.isfinite(F.value) and not np.isclose(said, F.value, _SHOWN, 2 * F.radius):
        cautions.append(f"the solver gave the objective as {said}, but it is {F.value}")
    goal = DEFAULT_TOL if tol is None else tol
    if status == hpgsrn.Status.CONVERGED and not (value <= goal and meets(point, goal)):
        value, status = _second_look(point, value, tol)
    counts = int(claim.iterations), int(claim.newton_steps)
    return hpgsrn.Progress(x, F.value, value, *counts), status


def _usable_x(problem: hpgsrn.Problem, claim: Any) -> Array:
    if not hasattr(claim, "x"):
        raise hpgsrn.InputError(f"it must be an hpgsrn.Result, not {type(claim).__name__}")
    x, shape = real_array("x", claim.x), problem.A.shape[1:]
    if x.shape != shape:
        raise hpgsrn.InputError(f"x has the shape {x.shape}, not {shape}")
    return x


def _second_look(point: Point, value: float, tol: float | None) -> tuple[float, str]:
    """The residual and the status, allowing for rounding and for the solver's own estimate of L."""
    if not np.isfinite(value):
        return value, hpgsrn.Status.NON_FINITE
    at_zero = point.model.at(0 * point.x).F
    if point.F.value > at_zero.value + at_zero.radius:  # An x that ran away may round to anything.
        return value, NOT_CONVERGED
    functions, x = Functions(point.model.problem), point.x
    gamma = gamma_at(functions, x, 1)
    # The residual jumps as an entry crosses the prox's threshold, which moves with γ.
    factors = (STEP_FRACTION, 1, 1 / STEP_FRACTION)
    least = min(residual(functions, x, point.gradient, gamma * c).value for c in factors)
    # Both sides round the prox's argument, and the prox stretches an error by 1/(1 − q/2) at most.
    rounding = 2 * gamma * point.forward(gamma)[1].max() / (1 - functions.q / 2)
    if tol is None:
        # The fast solver also ends where F hides the (γ − L)(residual/γ)²/2 that a step would gain.
        tol = max(DEFAULT_TOL, np.sqrt(2 * gamma * point.F.radius / (1 - STEP_FRACTION)))
    if least <= tol + rounding:
        return least, hpgsrn.Status.CONVERGED
    return value, NOT_CONVERGED
