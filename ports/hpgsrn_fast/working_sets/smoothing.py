"""Find a basin by following a smoothed penalty from nearly ℓ1 toward ℓq. A heuristic."""

import numpy as np

from ..core.matrices import Array
from ..core.objective import Objective, Point


def relax(objective: Objective, start: Point, norms: Array, widths: Array) -> Array:
    """One accelerated gradient step for each width, on the penalty Σ(|x_j| + width·unit_j)^q.

    Under a wide penalty columns compete before any is locked in. F itself may rise.
    """
    A, At, mu = objective.A, objective.At, objective.loss.max_curvature
    unit = (objective.lam / (mu * norms)) ** (1 / (2 - objective.q))  # Where a lone column pays.
    power = max(objective.q, 0.5)  # A flatter penalty would hold no column back.
    strength = power * mu * unit
    x, z = ahead, z_ahead = start.x, start.z
    for k, width in enumerate(widths):
        slopes, weights = objective.loss.derivatives(z_ahead)
        descent = At @ slopes / norms
        shrink = strength * (abs(x) / unit + width) ** (power - 1)
        mu *= 0.8
        for _ in range(60):
            y = mu * ahead - descent
            x_new = (y - np.minimum(np.maximum(y, -shrink), shrink)) / mu
            z_new = A @ x_new
            modelled = mu * (norms @ (x_new - ahead) ** 2)
            if weights @ (z_new - z_ahead) ** 2 <= modelled + 1e-20 * start.F:
                break
            mu *= 2
        momentum = k / (k + 3)
        ahead, z_ahead = x_new + momentum * (x_new - x), z_new + momentum * (z_new - z)
        x, z = x_new, z_new
    return x
