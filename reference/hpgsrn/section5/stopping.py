"""Section 5's stopping rule."""

from dataclasses import dataclass

from ..method.proximal import unchecked_prox
from ..method.safeguards import resolution
from ..method.step import Step
from ..model.functions import Functions
from ..numerics.arithmetic import Array, Number
from ..numerics.vectors import norm_inf
from ..outcomes import Breakdown, Status

STEP_FRACTION = 0.95
"""γ = L/0.95."""


@dataclass(frozen=True)
class Residual:
    """γ‖x − prox(x − ∇ψ(x)/γ)‖∞, and the size below which it is rounding noise."""

    value: Number
    resolution: Number

    def meets(self, tol: Number) -> bool:
        return bool(self.value + self.resolution <= tol)


def residual(functions: Functions, x: Array, gradient: Array, gamma: Number) -> Residual:
    x_bar = unchecked_prox(x - gradient / gamma, functions.lam / gamma, functions.q)
    value = gamma * norm_inf(x - x_bar)
    if not functions.arithmetic.is_finite(value):
        raise Breakdown(Status.NON_FINITE)
    return Residual(value, resolution(gamma, x))


def gamma_at(functions: Functions, x: Array, mu_bar: Number) -> Number:
    """L/0.95. Where L is unknown or zero, the larger of μ̄ and the same with the local curvature."""
    problem, number = functions.problem, functions.arithmetic.number
    if problem.loss.lipschitz and problem.norm_squared:
        return number(problem.loss.lipschitz * problem.norm_squared / STEP_FRACTION)
    W = abs(problem.loss.hessian(functions.times_A(x)))
    curvature = (W if W.ndim == 1 else W.sum(axis=1)).max()
    return number(max(curvature * problem.norm_squared / STEP_FRACTION, mu_bar))


def met_before(functions: Functions, step: Step, tol: Number) -> bool:
    """Whether the rule held at the point where a step began."""
    gamma = gamma_at(functions, step.x, step.mu_bar)
    return residual(functions, step.x, step.gradient, gamma).meets(tol)
