"""Two nonconvex losses, for the drawn problems.

Along any line each term is log(c + t²) with c ≥ 1, whose second derivative is at most 2 and whose
third is at most 3/2 + √2 in size.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, arithmetic_of

from .record import KnownLoss


class _LogOfSquares(hpgsrn.SmoothLoss):
    """Σ log(1 + s), over the entries s of `squares`."""

    def __init__(self, b: Any) -> None:
        self.b = np.asarray(b, dtype=np.float64)
        super().__init__(
            lambda z: arithmetic_of(z).apply("log1p", self.squares(z)).sum(),
            lambda z: 2 * (z - self.b) / (1 + self.squares(z)),
            self.second_derivative,
            lipschitz=2,
        )

    def squares(self, z: Array) -> Any:
        raise NotImplementedError

    def second_derivative(self, z: Array) -> Any:
        raise NotImplementedError


class Cauchy(_LogOfSquares):
    """Σ log(1 + (z_i − b_i)²)."""

    def squares(self, z: Array) -> Any:
        return (z - self.b) ** 2

    def second_derivative(self, z: Array) -> Any:
        s = self.squares(z)
        return 2 / (1 + s) - 4 * s / (1 + s) ** 2


class Radial(_LogOfSquares):
    """log(1 + ‖z − b‖²), whose Hessian is not diagonal."""

    def squares(self, z: Array) -> Any:
        return ((z - self.b) ** 2).sum(keepdims=True)

    def second_derivative(self, z: Array) -> Any:
        s, outer = self.squares(z), np.outer(z - self.b, z - self.b)
        return 2 * np.eye(len(z)) / (1 + s) - 4 * outer / (1 + s) ** 2


class KnownCauchy(KnownLoss):
    name = "cauchy"
    build: Callable[..., hpgsrn.Loss] = Cauchy
    lipschitz = 2
    hessian_lipschitz = 1.5 + math.sqrt(2)
    infimum = 0


class KnownRadial(KnownCauchy):
    name = "radial"
    build = Radial
