"""Section 5's residual, from a bound that needs no ‖A‖², which would cost dozens of passes."""

import math

import numpy as np

import hpgsrn
from hpgsrn.porting import STEP_FRACTION

from ..numerics.objective import Objective, SparsePoint
from ..numerics.proximal import floor, prox, threshold
from .moves.newton import Face

_EPS = float(np.finfo(float).eps)


def residual(
    problem: hpgsrn.Problem, objective: Objective, point: SparsePoint, tol: float | None
) -> tuple[float, bool]:
    """The bound if it suffices, or else the residual; and whether it meets `tol` with rounding."""
    bound = _bound(objective, point)
    if tol is None and bound < math.inf:
        return bound, True
    lipschitz = problem.loss.lipschitz or 1
    rounding = _EPS * abs(point.u).max(initial=0)
    if tol is not None:
        highest_gamma = lipschitz * _frobenius_squared(problem, objective) / STEP_FRACTION
        if bound + highest_gamma * rounding <= tol:
            return bound, True
    gamma = lipschitz * problem.norm_squared / STEP_FRACTION
    if gamma == 0:
        gamma = 1
    x, gradient = point.on(objective.all), objective.survey(point, objective.all).gradient
    value = gamma * abs(x - prox(x - gradient / gamma, objective.lam / gamma, objective.q)).max()
    return float(value), tol is None or value + gamma * rounding <= tol


def _frobenius_squared(problem: hpgsrn.Problem, objective: Objective) -> float:
    if type(problem.loss) is hpgsrn.ModelLoss:  # Then the objective's norms are not A's own.
        return float(objective.A.values @ objective.A.values)
    return float(objective.norms.sum())


def _bound(objective: Objective, point: SparsePoint) -> float:
    """The bound, or infinity where this argument gives none.

    It holds for every γ ≥ low, and L/0.95 is one because L bounds the curvature along each column.
    Let p be the prox of x_j − ∇_jψ/γ.

    If x_j = 0, then p = 0 while |∇_jψ| ≤ γ·threshold(λ/γ), which grows with γ.

    If x_j > 0, then p = prox(h(x_j) − r_j/γ) for h(t) = t + (λ/γ)q·t^(q−1). Above the floor of the
    prox, h′ ≥ 1 − q/2 and the prox inverts h. So γ|p − x_j| ≤ e = |r_j|/(1 − q/2), provided that
    x_j − e/γ is above the floor, which stays true as γ grows. The case x_j < 0 is its mirror image.
    """
    lam, q = objective.lam, objective.q
    low = objective.samples.max_curvature * float(objective.norms.max()) / STEP_FRACTION
    slopes_off_support = abs(objective.survey(point, objective.all).gradient)
    slopes_off_support[point.S] = 0
    e = Face.at(objective, point).absolute / (1 - q / 2)
    zeros_stay = slopes_off_support.max() <= low * threshold(lam / low, q)
    others_stay = abs(point.u).min(initial=math.inf) - e / low > floor(lam / low, q)
    return e if zeros_stay and others_stay else math.inf
