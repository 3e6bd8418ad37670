"""Section 5's residual by our own formulas, to hold any solver's answer against."""

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from .minimiser import exact_prox
from .point import KnownProblem, Point

_ESTIMATE_OF_L = 1.002
"""A solver estimates L, and the reference may round it up by a thousandth."""


def section_5_residual(problem: hpgsrn.Problem, x: Array) -> float:
    """γ‖x − prox(x − ∇ψ(x)/γ)‖∞ with γ = L/0.95."""
    return residual_at(KnownProblem(problem).at(x))


def residual_at(point: Point) -> float:
    """The same, for a caller with many points of one problem, whose L is then found once."""
    if not point.model.L:
        return float(abs(point.r).max(initial=0))
    return _residual(point, point.model.L / 0.95)


def meets(point: Point, tol: float) -> bool:
    """Whether the residual is at most `tol`, as far as a faithful solver could tell.

    Its sums and its estimate of L may differ from ours. Rounding never excuses over twice `tol`.
    """
    if not point.model.L:
        return residual_at(point) <= tol
    gamma = point.model.L / 0.95
    residual = min(_residual(point, gamma), _residual(point, gamma * _ESTIMATE_OF_L))
    # The prox at most doubles an error in its argument.
    rounding = 2 * gamma * point.forward(gamma)[1].max()
    # A huge x swallows the gradient, and would seem to have no residual at all.
    resolution = gamma * point.model.eps * abs(point.x).max()
    return bool(residual + resolution <= tol + min(rounding, tol))


def _residual(point: Point, gamma: float) -> float:
    x, q = point.x, point.model.q
    y, weight = x - point.gradient / gamma, point.model.lam / gamma
    if not np.isfinite(y).all():
        return np.nan
    return float(gamma * abs(x - exact_prox(y, weight, q)).max())
