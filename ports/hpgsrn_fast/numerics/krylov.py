"""Linear algebra for a symmetric matrix that is known only by its products."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal

from hpgsrn.porting import Array

_LANCZOS_STEPS = 1000


class Solution(NamedTuple):
    d: Array
    is_accurate: bool
    downward: Array | None = None
    """A direction of negative curvature, if one ended the search."""


def conjugate_gradients(
    times: Callable[[Array], Array], rhs: Array, diagonal: Array | float, accuracy: float, most: int
) -> Solution:
    """Preconditioned by `diagonal`. SciPy's would run on through negative curvature."""
    d, rest = np.zeros(len(rhs)), rhs
    p = rest / diagonal
    size = start = rest @ p
    for _ in range(most):
        if size <= accuracy**2 * start:
            return Solution(d, True)
        image = times(p)
        if not (curvature := p @ image) > 0:
            return Solution(d, False, p)
        d, rest = d + size / curvature * p, rest - size / curvature * image
        scaled, before = rest / diagonal, size
        size = rest @ scaled
        p = scaled + size / before * p
    return Solution(d, False)


def least_eigenvalue(times: Callable[[Array], Array], size: int) -> float:
    """Lanczos's estimate, lowered by its residual. ARPACK's would not repeat bit for bit."""
    v, before, beta = np.random.default_rng(0).standard_normal(size), np.zeros(size), 0.0
    v /= np.linalg.norm(v)
    alphas, betas = [], list[float]()
    for _ in range(_LANCZOS_STEPS):
        image = times(v) - beta * before
        alphas.append(v @ image)
        image -= alphas[-1] * v
        beta = float(np.linalg.norm(image))
        (value,), vector = eigh_tridiagonal(alphas, betas, select="i", select_range=(0, 0))
        if (residual := beta * abs(vector[-1, 0])) <= 1e-7 * abs(value):
            break
        betas.append(beta)
        before, v = v, image / beta
    return float(value - residual)
