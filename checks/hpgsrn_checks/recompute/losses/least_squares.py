"""f(z) = ‖z − b‖²/2, written apart from the reference's."""

from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Number

from .record import KnownLoss


class KnownLeastSquares(KnownLoss):
    name = "least-squares"
    build = hpgsrn.LeastSquares
    is_quadratic = True
    is_offered = True
    lipschitz = 1
    hessian_lipschitz = 0
    infimum = 0

    def value(self, z: Array) -> Number:
        return ((self.loss.b - z) ** 2).sum() / 2

    def gradient(self, z: Array) -> Any:
        return z - self.loss.b

    def hessian(self, z: Array) -> Any:
        return np.ones(len(z))

    @staticmethod
    def enclose(z: Array, b: Array) -> tuple[Array, Array]:
        return z - b, z**0
