"""Section 5's residual by our own formulas, to hold any solver's answer against."""

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from .minimiser import stationary_points, tie_point
from .point import KnownProblem


def section_5_residual(problem: hpgsrn.Problem, x: Array) -> float:
    """γ‖x − prox(x − ∇ψ(x)/γ)‖∞ with γ = L/0.95."""
    model = KnownProblem(problem)
    if not model.L:
        return float(abs(model.at(x).r).max(initial=0))
    gamma = model.L / 0.95
    y, weight = x - model.at(x).gradient / gamma, model.lam / gamma
    x_bar, active = np.zeros(len(x)), abs(y) > tie_point(weight, model.q)
    x_bar[active] = stationary_points(y[active], weight, model.q)
    return float(gamma * abs(x - x_bar).max())
