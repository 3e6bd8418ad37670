"""The prox, without the reference's checks or its exact treatment of ties."""

from typing import Any

import numpy as np

from hpgsrn.method.proximal import threshold

from .matrices import Array


def floor(weight: Any, q: float) -> Any:
    """The least size of a nonzero prox."""
    return (2 * (1 - q) * weight) ** (1 / (2 - q))


def prox(y: Array, weight: float, q: float) -> Array:
    x = np.zeros(len(y))
    alive = abs(y) > threshold(weight, q)
    t = size = abs(y[alive])
    if q == 0.5:
        t = 4 / 3 * size * np.cos(np.arccos(-(27**0.5) / 4 * weight / size**1.5) / 3) ** 2
    else:
        for _ in range(50):
            pull = weight * q * t ** (q - 1)
            step = (t + pull - size) / (1 - (1 - q) * pull / t)
            t = t - step
            if (step <= 1e-9 * t).all():  # Newton's method squares this into rounding.
                break
    x[alive] = np.copysign(t, y[alive])
    return x
