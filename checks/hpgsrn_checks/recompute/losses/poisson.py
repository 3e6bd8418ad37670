"""A loss whose gradient is only locally Lipschitz, for the drawn problems."""

import math
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Number, arithmetic_of

from .record import KnownLoss


class Poisson(hpgsrn.SmoothLoss):
    """Σ exp(z_i) − b_i z_i + b_i². As bz ≤ exp(z)/2 + b², each term is at least exp(z_i)/2."""

    def __init__(self, b: Any) -> None:
        self.b = b = np.asarray(b, dtype=np.float64)

        def exp(z: Array) -> Array:
            return arithmetic_of(z).apply("exp", z)

        super().__init__(lambda z: (exp(z) + b * (b - z)).sum(), lambda z: exp(z) - b, exp)


class KnownPoisson(KnownLoss):
    name = "poisson"
    build = Poisson
    responses = "counts"
    infimum = 0

    def __init__(self, loss: Poisson) -> None:
        super().__init__(loss)
        self.term_size = 1 + loss.b.max() ** 2

    def constants(self, z: Array, radius: Number) -> tuple[Number, Number]:
        # The cap avoids overflow. It lowers the constant, which only makes a claim harder to meet.
        bound = math.exp(min(z.max() + radius, 200)) * (1 + 1e-12)
        return bound, bound

    def on_level_set(self, level: Number) -> tuple[Array, Number]:
        return np.array([math.log(2 * level)]), 2 * level + np.linalg.norm(self.loss.b)
