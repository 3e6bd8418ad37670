"""f(z) = Σ log(1 + exp(−b_i z_i)), written apart from the reference's."""

import math
from typing import Any

import numpy as np
from scipy.special import expit

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Number, arithmetic_of

from .record import KnownLoss


class KnownLogistic(KnownLoss):
    name = "logistic"
    build = hpgsrn.Logistic
    responses = "signs"
    is_offered = True
    lipschitz = 0.25
    hessian_lipschitz = 1 / (6 * math.sqrt(3))
    infimum = 0
    term_size = 1

    def value(self, z: Array) -> Number:
        b = self.loss.b
        if z.dtype == object:
            return -arithmetic_of(z).apply("log", _sigmoid(b * z)).sum()
        return np.logaddexp(0, -b * z).sum()

    def gradient(self, z: Array) -> Any:
        b = self.loss.b
        return -b * _sigmoid(-b * z)

    def hessian(self, z: Array) -> Any:
        return _sigmoid(z) * _sigmoid(-z)

    @staticmethod
    def enclose(z: Array, b: Array) -> tuple[Array, Array]:
        return -b / (1 + np.exp(z * b)), 1 / (2 + 2 * np.cosh(z))


def _sigmoid(t: Array) -> Any:
    if t.dtype == object:
        return 1 / (1 + arithmetic_of(t).apply("exp", -t))
    return expit(t)
