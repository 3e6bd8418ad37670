"""Lanczos's method for one eigenvalue.

SciPy's `eigsh` will not do. ARPACK draws restart vectors that no argument seeds before SciPy 1.17,
so runs would not repeat, and it returns nothing when its budget runs out.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import eigh_tridiagonal

from .arithmetic import Array, Number
from .vectors import norm, private_generator

_GROWTH = 8
"""After k steps, k/8 more are taken before the next test: a test costs more than a step."""


def lowest_ritz_value(
    times: Callable[[Array], Array],
    lean: Array,
    tolerance: float,
    steps: int,
    probe: Array | None = None,
) -> tuple[float, float]:
    """An estimate from above of a symmetric operator's least eigenvalue, and its residual.

    Some eigenvalue lies within the residual of it. The search starts from `lean` times a fixed
    random vector, and ends at a relative residual of `tolerance` or after `steps` products.

    The Rayleigh quotient of the unit vector `probe` is another estimate from above. If it is the
    lower one, the start has missed the least eigenvalue, and a second search starts from `probe`.
    """
    start = lean * private_generator().standard_normal(len(lean))
    value, residual = _search(times, start / norm(start), tolerance, steps)
    if probe is not None and probe @ times(probe) < value - residual:
        return _search(times, probe, tolerance, steps)
    return value, residual


def _search(
    times: Callable[[Array], Array], v: Array, tolerance: float, steps: int
) -> tuple[float, float]:
    behind, next_test = np.zeros(len(v)), 1
    alphas, betas = [], []
    for k in range(1, steps + 1):
        w = times(v) - behind
        alphas.append(v @ w)
        w -= alphas[-1] * v
        betas.append(norm(w))
        if not np.isfinite(betas[-1]):
            return -np.inf, np.inf
        is_last = k == steps or betas[-1] == 0
        if is_last or k == next_test:
            value, residual = _ritz_value(alphas, betas)
            if residual <= tolerance * abs(value):
                break
            next_test += 1 + k // _GROWTH
        v, behind = w / betas[-1], betas[-1] * v
    return value, residual


def _ritz_value(alphas: list[Number], betas: list[Number]) -> tuple[float, float]:
    """The least eigenvalue of Lanczos's tridiagonal matrix, and its residual."""
    scale = max(abs(alphas[0]), betas[0]) or 1  # LAPACK squares the entries.
    (lowest,), vector = eigh_tridiagonal(
        np.divide(alphas, scale), np.divide(betas[:-1], scale), select="i", select_range=(0, 0)
    )
    return lowest * scale, betas[-1] * abs(vector[-1, 0])
