"""Hold the derivatives of a user's loss against central differences."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ..numerics.arithmetic import Array, arithmetic_of
from ..numerics.vectors import private_generator
from .losses import Loss

_AGREEMENT = 1e-3
"""A wrong sign, factor or term is off by more than this share."""
_STEPS = tuple(4.0**-k for k in range(2, 20))
"""As shares of each |z_i|. The last is 2^14 times the rounding of z."""
_MARGIN = 100
"""Differences count against a derivative if they miss it by this many times their own error."""


def wrong_derivative(loss: Loss, z: Array) -> str | None:
    """Names "gradient" or "hessian" if differences at z contradict it, along one direction."""
    arithmetic, gradient, W = arithmetic_of(z), loss.gradient(z), loss.hessian(z)
    # The direction follows the gradient's signs, so that the terms of the slope do not cancel.
    v = np.where(gradient < 0, -1, 1) * np.where(z != 0, abs(z), abs(z).max() or 1)
    v = arithmetic.array(v * private_generator().uniform(0.5, 1, len(z)))
    if _contradicted(gradient @ v, loss.value, z, v):
        return "gradient"
    bend = W * v if W.ndim == 1 else arithmetic.product(W, v)
    return "hessian" if _contradicted(bend, loss.gradient, z, v) else None


def _contradicted(claim: Array, function: Callable[[Array], Array], z: Array, v: Array) -> bool:
    """Whether no step bears out the derivative along v, and three in a row agree on another."""
    estimates = []
    with suppress(ArithmeticError, ValueError):  # A step may leave the function's domain.
        for h in _STEPS:
            ahead, behind = function(z + h * v), function(z - h * v)
            estimate = (ahead - behind) / (2 * h)
            miss = _size(estimate - claim)
            if miss < _AGREEMENT * _size(claim):
                return False
            # An estimate must be sure enough to be told from the claim, and from 0.
            bound = min(miss, _size(estimate))
            if _MARGIN * 2.0**-52 * _size(ahead) / h < bound:
                estimates.append((estimate, bound))
    steady = [_MARGIN * _size(a - b) < bound for (a, _), (b, bound) in pairwise(estimates)]
    return any(map(all, pairwise(steady)))


def _size(values: Array) -> float:
    return float(np.max(np.abs(values)))
