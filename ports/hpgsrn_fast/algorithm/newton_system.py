"""The linear system of (S4): G d = −r, for G = H + (b₁ζ + b₂‖r‖^σ)I."""

import numpy as np

from hpgsrn import Parameters
from hpgsrn.porting import Array, lowest_ritz_value

from ..numerics.krylov import conjugate_gradients
from ..numerics.objective import Derivatives, Objective, SparsePoint

LARGEST_DIRECT = 2000
"""Larger supports go to Lanczos and CG."""


def newton_direction(
    objective: Objective,
    point: SparsePoint,
    on_support: Derivatives,
    r: Array,
    concavity: Array,
    p: Parameters,
) -> Array:
    """d, or 0 if rounding leaves G singular. H is the loss's Hessian less Diag(`concavity`)."""

    def times_H(v: Array) -> Array:
        return np.asarray(objective.hessian_times(point, on_support, v) - concavity * v)

    size = len(r)
    if not np.isfinite(concavity.sum() + on_support.bends.sum()):
        return np.zeros(size)
    damping = p.b2 * np.linalg.norm(r) ** p.sigma
    if size > LARGEST_DIRECT:
        lowest, error = lowest_ritz_value(times_H, np.ones(size), tolerance=1e-7, steps=1000)
        zeta = max(error - lowest, 0)
        xi = p.b1 * zeta + damping
        return conjugate_gradients(
            lambda v: times_H(v) + xi * v, -r, diagonal=1.0, accuracy=1e-7, most=10 * size
        ).d
    G = objective.hessian(point, on_support) - np.diag(concavity)
    try:
        G[np.diag_indices(size)] += p.b1 * _zeta(G) + damping
        return np.linalg.solve(G, -r)
    except np.linalg.LinAlgError:
        return np.zeros(size)


def _zeta(H: Array) -> float:
    """A Cholesky factor, which usually exists, is far cheaper than an eigenvalue."""
    try:
        np.linalg.cholesky(H)
    except np.linalg.LinAlgError:
        return float(max(-np.linalg.eigvalsh(H)[0], 0))
    return 0
