"""The two losses, sample by sample, with weights and with the intercept minimised out."""

import math
from typing import NamedTuple

import numpy as np

import hpgsrn
from hpgsrn.porting import Array

from .columns import Columns, add
from .compiling import inlined, kernel, plus, subroutine
from .proximal import power

Z, TERMS, SLOPES, BENDS = range(4)
"""The rows of a fit: Ax plus the intercept, and each sample's loss with its two derivatives."""


def unwrapped(problem: hpgsrn.Problem) -> tuple[hpgsrn.LeastSquares | hpgsrn.Logistic, Array, bool]:
    """The base of the loss, the samples' weights, and whether there is an intercept."""
    loss = problem.loss
    if problem.digits is None:
        if type(loss) is hpgsrn.ModelLoss:
            return loss.base, loss.weights.copy(), loss.intercept
        if type(loss) is hpgsrn.LeastSquares or type(loss) is hpgsrn.Logistic:
            return loss, np.ones(len(loss.b)), False
    raise hpgsrn.InputError(
        "the fast port takes LeastSquares, Logistic or ModelLoss, without digits; use hpgsrn.solve"
    )


class Samples(NamedTuple):
    b: Array
    weights: Array
    is_logistic: bool
    has_intercept: bool

    @classmethod
    def of(cls, problem: hpgsrn.Problem) -> "Samples":
        loss, weights, has_intercept = unwrapped(problem)
        b = loss.b.copy()
        is_logistic = type(loss) is hpgsrn.Logistic
        if has_intercept and not is_logistic:
            b -= b[weights.argmax()]  # The intercept absorbs it, and b's digits are kept.
        return cls(b, weights, is_logistic, has_intercept)

    @property
    def max_curvature(self) -> float:
        return 0.25 if self.is_logistic else 1.0


@inlined
def log1p(t: float) -> float:
    """For 0 ≤ t ≤ 1, as 2·atanh(s), which is far quicker than C's. s³⁴ is under an ulp."""
    s, series = t / (2 + t), 0.0
    for k in range(33, 0, -2):
        series = series * (s * s) + 1 / k
    return 2 * s * series


@inlined
def logistic(b: float, z: float) -> tuple[float, float, float]:
    """One sample's loss, log(1 + exp(−bz)), and its two derivatives in z."""
    return _logistic_from(math.exp(-abs(z)), b, z)


@inlined
def _logistic_from(decay: float, b: float, z: float) -> tuple[float, float, float]:
    likelier = 1 / (1 + decay)  # The probability of the likelier label.
    miss = decay * likelier if b * z > 0 else likelier
    return log1p(decay) + max(-b * z, 0.0), -b * miss, decay * likelier * likelier


@subroutine
def _fill(samples: Samples, shift: float, fit: Array) -> tuple[float, float, float]:
    """Shift z, and compute the other rows and their sums."""
    if samples.is_logistic:  # With exp out of the way, the main loop is vectorised.
        for i in range(len(samples.b)):
            fit[TERMS, i] = math.exp(-abs(fit[Z, i] + shift))
    value = slope = bend = 0.0
    for i in range(len(samples.b)):
        b, w, z = samples.b[i], samples.weights[i], fit[Z, i] + shift
        if samples.is_logistic:
            f, g, h = _logistic_from(fit[TERMS, i], b, z)
        else:
            f, g, h = (z - b) * (z - b) / 2, z - b, 1.0
        fit[Z, i] = z
        fit[TERMS, i] = w * f
        fit[SLOPES, i] = w * g
        fit[BENDS, i] = w * h
        value = plus(value, w * f)
        slope = plus(slope, w * g)
        bend = plus(bend, w * h)
    return value, slope, bend


@subroutine
def _fill_with_intercept(samples: Samples, near: Array, fit: Array) -> float:
    """Add the best intercept to z, compute the other rows, and return the loss."""
    # The first guess brings z closest to that of `near`. For least squares it is the answer.
    gap, total = 0.0, 1e-300
    for i in range(len(samples.b)):
        gap = plus(gap, near[BENDS, i] * (near[Z, i] - fit[Z, i]))
        total = plus(total, near[BENDS, i])
    value, slope, bend = _fill(samples, gap / total, fit)
    if samples.is_logistic:
        # Newton's method, kept within a reach that doubles and a bracket on the shift that remains.
        low, high, reach = -math.inf, math.inf, 2.0
        for _ in range(100):
            is_unsettled = abs(slope) > 1e-8 * bend and high - low > 1e-8
            if not is_unsettled:
                break
            if slope > 0:
                high = 0.0
            else:
                low = 0.0
            step = max(-reach, min(-slope / bend, reach))
            if not low < step < high:
                step = (low + high) / 2
            low -= step
            high -= step
            reach *= 2
            value, slope, bend = _fill(samples, step, fit)
    if bend > 0:  # The last step is so short that only the slopes notice it.
        for i in range(len(samples.b)):
            fit[SLOPES, i] -= slope * (fit[BENDS, i] / bend)
    return value


@kernel
def evaluate(
    A: Columns,
    samples: Samples,
    factors: Array,
    norms: Array,
    q: float,
    S: Array,
    u: Array,
    near: Array,
    fit: Array,
) -> tuple[float, float, float]:
    """The three sums of a `SparsePoint`. `fit` comes as zeros; `near` suggests the intercept."""
    size = magnitude = 0.0
    for k in range(len(S)):
        add(A, S[k], u[k], fit[Z])
        size += factors[S[k]] * power(abs(u[k]), q)
        magnitude += math.sqrt(norms[S[k]]) * abs(u[k])
    if samples.has_intercept:
        loss = _fill_with_intercept(samples, near, fit)
    else:
        loss, _, _ = _fill(samples, 0.0, fit)
    return loss, size, magnitude
