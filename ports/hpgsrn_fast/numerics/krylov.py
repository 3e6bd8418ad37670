"""Linear algebra for a symmetric matrix that is known only by its products."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal

from hpgsrn.porting import Array

_LANCZOS_STEPS = 1000
_SEED = list(b"hpgsrn: the fast port")
"""No user picks it. Data drawn from the same stream could have the start as an eigenvector."""


class Solution(NamedTuple):
    d: Array
    is_accurate: bool
    downward: Array | None = None
    """A direction of negative curvature, if one ended the search."""


def conjugate_gradients(
    times: Callable[[Array], Array], rhs: Array, diagonal: Array | float, accuracy: float, most: int
) -> Solution:
    """Preconditioned by `diagonal`. SciPy's would run on through negative curvature."""
    d, residual = np.zeros(len(rhs)), rhs
    p = residual / diagonal
    size = first_size = residual @ p
    for _ in range(most):
        if size <= accuracy**2 * first_size:
            return Solution(d, is_accurate=True)
        image = times(p)
        curvature = p @ image
        if not curvature > 0:
            return Solution(d, is_accurate=False, downward=p)
        length = size / curvature
        d = d + length * p
        residual = residual - length * image
        scaled = residual / diagonal
        last_size, size = size, residual @ scaled
        p = scaled + size / last_size * p
    return Solution(d, is_accurate=False)


def least_eigenvalue(times: Callable[[Array], Array], size: int) -> float:
    """Lanczos's estimate, lowered by its residual. ARPACK's would not repeat bit for bit."""
    v = np.random.default_rng(_SEED).standard_normal(size)
    v /= np.linalg.norm(v)
    before, beta = np.zeros(size), 0.0
    alphas: list[float] = []
    betas: list[float] = []
    for _ in range(_LANCZOS_STEPS):
        image = times(v) - beta * before
        alphas.append(float(v @ image))
        image -= alphas[-1] * v
        beta = float(np.linalg.norm(image))
        (value,), vector = eigh_tridiagonal(alphas, betas, select="i", select_range=(0, 0))
        residual = beta * abs(vector[-1, 0])
        if residual <= 1e-7 * abs(value):
            break
        betas.append(beta)
        before, v = v, image / beta
    return float(value - residual)
