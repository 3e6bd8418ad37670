"""The prox, without the reference's checks or its exact treatment of ties."""

import math
from typing import Any

import numpy as np

from hpgsrn.porting import Array

from .compiling import inlined, kernel, subroutine


def floor(weight: Any, q: float) -> Any:
    """The least size of a nonzero prox."""
    return (2 * (1 - q) * weight) ** (1 / (2 - q))


def threshold(weight: Any, q: float) -> Any:
    """The least |y| beyond which the prox is nonzero."""
    return (2 - q) / (2 - 2 * q) * floor(weight, q)


@subroutine
def power(t: float, exponent: float) -> float:
    """For t ≥ 0. The exponents that q = 1/2 brings are ten times cheaper."""
    if exponent == 0.5:
        return math.sqrt(t)
    if exponent == 2:
        return t * t
    return math.pow(t, exponent)


@subroutine
def scalar_prox(y: float, bend: float, lam: float, q: float) -> float:
    """The t that minimises bend·(t − y)²/2 + λ|t|^q. λ/bend could overflow, and is not formed."""
    size = abs(y)
    # At the threshold the prox has this size, and the loss that it saves pays its penalty.
    least = size * (2 - 2 * q) / (2 - q)
    is_past_threshold = (bend * least) * (least / power(least, q)) > 2 * (1 - q) * lam
    if not is_past_threshold:
        return 0.0
    t = size
    for _ in range(50):
        step = excess(t, size, bend, lam, q)
        t -= step
        if step <= 1e-9 * t:  # Newton's method squares this into rounding.
            break
    return math.copysign(t, y)


@inlined
def excess(t: float, y: float, bend: float, lam: float, q: float) -> float:
    """Newton's estimate of how far t is above `scalar_prox` at y > 0, for t above its floor."""
    pull = lam * q * power(t, q) / (bend * t)
    return (t + pull - y) / (1 - (1 - q) * pull / t)


@kernel
def _prox_in_place(y: Array, weight: float, q: float) -> None:
    for j in range(len(y)):
        y[j] = scalar_prox(y[j], 1.0, weight, q)


def prox(y: Array, weight: float, q: float) -> Array:
    x = np.array(y, np.float64)
    _prox_in_place(x, float(weight), float(q))
    return x
