"""Section 5's residual, from a bound that needs no ‖A‖², which would cost dozens of products."""

import math
from typing import NamedTuple

import numpy as np

import hpgsrn
from hpgsrn.porting import STEP_FRACTION, Array

from ..numerics.compiling import kernel
from ..numerics.objective import Derivatives, Objective, SparsePoint
from ..numerics.proximal import floor, power, prox, threshold

_EPS = float(np.finfo(float).eps)


class _Sizes(NamedTuple):
    slope_on_support: float
    """The largest entry of ∇F_S."""
    slope_off_support: float
    """The largest entry of ∇ψ elsewhere."""
    least_entry: float
    largest_entry: float
    """Of the nonzeros of x."""
    largest_norm: float


def residual(
    problem: hpgsrn.Problem, objective: Objective, point: SparsePoint, tol: float | None
) -> tuple[float, bool]:
    """The bound if it suffices, or else the residual; and whether it meets `tol` with rounding."""
    survey = objective.survey(point, objective.all)
    x = point.on(objective.all)
    sizes = _Sizes(*_measure(survey, x, objective.norms, objective.lam, objective.q))
    bound = _bound(objective, sizes)
    if tol is None and bound < math.inf:
        return bound, True
    lipschitz = problem.loss.lipschitz or 1
    rounding = _EPS * sizes.largest_entry
    if tol is not None:
        highest_gamma = lipschitz * _frobenius_squared(problem, objective) / STEP_FRACTION
        if bound + highest_gamma * rounding <= tol:
            return bound, True
    gamma = lipschitz * problem.norm_squared / STEP_FRACTION
    if gamma == 0:
        gamma = 1
    value = (
        gamma * abs(x - prox(x - survey.gradient / gamma, objective.lam / gamma, objective.q)).max()
    )
    return float(value), tol is None or value + gamma * rounding <= tol


def _frobenius_squared(problem: hpgsrn.Problem, objective: Objective) -> float:
    if type(problem.loss) is hpgsrn.ModelLoss:  # Then the objective's norms are not A's own.
        return float(objective.A.values @ objective.A.values)
    return float(objective.norms.sum())


@kernel
def _measure(
    survey: Derivatives, x: Array, norms: Array, lam: float, q: float
) -> tuple[float, float, float, float, float]:
    """The fields of `_Sizes`, in one pass."""
    slope_on = slope_off = largest = norm = 0.0
    least = math.inf
    for j in range(len(x)):
        size, slope = abs(x[j]), survey.gradient[j]
        norm = max(norm, norms[j])
        if size == 0:
            slope_off = max(slope_off, abs(slope))
        else:
            slope_on = max(slope_on, abs(slope + q * lam * power(size, q) / x[j]))
            least, largest = min(least, size), max(largest, size)
    return slope_on, slope_off, least, largest, norm


def _bound(objective: Objective, sizes: _Sizes) -> float:
    """The bound, or infinity where this argument gives none.

    It holds for every γ ≥ low, and L/0.95 is one because L bounds the curvature along each column.
    Let p be the prox of x_j − ∇_jψ/γ.

    If x_j = 0, then p = 0 while |∇_jψ| ≤ γ·threshold(λ/γ), which grows with γ.

    If x_j > 0, then p = prox(h(x_j) − r_j/γ) for h(t) = t + (λ/γ)q·t^(q−1). Above the floor of the
    prox, h′ ≥ 1 − q/2 and the prox inverts h. So γ|p − x_j| ≤ e = |r_j|/(1 − q/2), provided that
    x_j − e/γ is above the floor, which stays true as γ grows. The case x_j < 0 is its mirror image.
    """
    lam, q = objective.lam, objective.q
    low = objective.samples.max_curvature * sizes.largest_norm / STEP_FRACTION
    e = sizes.slope_on_support / (1 - q / 2)
    zeros_stay = sizes.slope_off_support <= low * threshold(lam / low, q)
    others_stay = sizes.least_entry - e / low > floor(lam / low, q)
    return e if zeros_stay and others_stay else math.inf
