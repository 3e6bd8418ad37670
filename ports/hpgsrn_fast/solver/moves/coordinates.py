"""Steps in one coordinate of the whole problem: entering a column, or dropping one."""

import math

import numpy as np

from hpgsrn.porting import Array

from ...numerics.columns import Columns, column
from ...numerics.losses import BENDS, SLOPES, TERMS, Samples, Z, logistic
from ...numerics.machine import inlined, kernel, subroutine
from ...numerics.objective import Derivatives, Objective, SparsePoint
from ...numerics.proximal import power, scalar_prox
from .sweeps import swept

_STRIDE = 1.02
"""The least ratio between the lengths tried along one column of a logistic problem."""


def coordinate_steps(objective: Objective, point: SparsePoint) -> SparsePoint:
    """Enter or drop, in turn, the columns that lower F alone. `point` itself if none does."""
    A, samples, lam, q = objective.A, objective.samples, objective.lams, objective.q
    survey = objective.survey(point, objective.all)
    x, steps, gains = np.zeros((3, objective.n))
    x[point.S], noise = point.u, objective.noise(point)
    if samples.is_logistic:
        price = _price_logistic
        price(A, samples, point.fit, survey, objective.peaks, x, lam, q, point.loss, steps, gains)
    else:
        _price_squares(survey, x, lam, q, gains)
    (J,) = (gains > noise).nonzero()
    if not len(J):
        return point
    if samples.is_logistic:
        J = J[(-gains[J]).argsort()]
        _take_logistic(A, samples, point.fit.copy(), survey, J, x, lam, q, steps)
        trial = objective.at(objective.all, x, point.fit)
    else:
        trial = swept(objective, point, survey.part(np.union1d(J, point.S)), [0] * 6)
    return objective.lower(point, trial)


@kernel
def _price_squares(survey: Derivatives, x: Array, lam: Array, q: float, gains: Array) -> None:
    for j in range(len(x)):
        slope, bend = survey.gradient[j], survey.bends[j]
        step = -x[j] if x[j] else scalar_prox(-slope / bend, lam[j] / bend, q)
        if step != 0:
            cost = lam[j] * power(abs(step), q)
            gains[j] = -step * (slope + bend * step / 2) + (cost if x[j] else -cost)


@kernel
def _price_logistic(
    A: Columns,
    samples: Samples,
    fit: Array,
    survey: Derivatives,
    peaks: Array,
    x: Array,
    lam: Array,
    q: float,
    loss: float,
    steps: Array,
    gains: Array,
) -> None:
    """Walk out along each column until the loss has fallen by more than λt^q, or cannot any more.

    The fall has two upper bounds, which are cheaper than itself. All three are concave, so each
    tangent rules out a stretch of lengths, which is skipped.
    """
    for j in range(len(x)):
        sign, mean = -math.copysign(1.0, x[j] if x[j] else survey.gradient[j]), survey.means[j]
        slope, bend, peak = -sign * survey.gradient[j], survey.bends[j], peaks[j] + abs(mean)
        t = abs(x[j]) if x[j] else max(power(lam[j] / slope, 1 / (1 - q)), 1e-9 / peak)
        level = 0
        while True:
            cost = lam[j] * power(t, q) * (-1 if x[j] else 1)
            if not cost < loss:
                break
            if level == 0:
                share = bend * t / (2 + peak * t)
                fall, rate = t * (slope - share), slope - share * (1 + 2 / (2 + peak * t))
            elif level == 1:
                fall, rate = _bound(A, j, mean, sign, t, fit)
            else:
                fall, rate = _fall(A, j, mean, sign, t, samples, fit, level > 2)
            if fall > cost and level < 2:
                level += 1
            elif fall > cost or x[j] or not rate > 0:
                steps[j], gains[j] = sign * t, fall - cost
                break
            else:
                price = lam[j] * (rate * t + cost - fall) / cost
                t = _STRIDE * max(t, power(price / rate, 1 / (1 - q)))


@kernel
def _take_logistic(
    A: Columns,
    samples: Samples,
    fit: Array,
    survey: Derivatives,
    J: Array,
    x: Array,
    lam: Array,
    q: float,
    steps: Array,
) -> None:
    """Take each step that still pays after those before it, stretched while that pays more."""
    for j in J:
        sign, t, mean = math.copysign(1.0, steps[j]), abs(steps[j]), survey.means[j]
        best, best_gain = 0.0, -math.inf
        for _ in range(1 if x[j] else 8):
            fall, rate = _fall(A, j, mean, sign, t, samples, fit, t < 0)
            cost = lam[j] * power(t, q)
            gain = fall + (cost if x[j] else -cost)
            if gain > best_gain:
                best, best_gain = t, gain
            if rate * t < q * cost:
                break
            t *= 1.6
        if best_gain > 0:
            _fall(A, j, mean, sign, best, samples, fit, t > 0)
            x[j] += sign * best


@inlined
def _centred(A: Columns, j: int, mean: float) -> tuple[Array, Array, bool, float]:
    """The intercept follows a full column only: another would then move every row."""
    values, rows, is_full, offset = column(A, j)
    return values, rows, is_full, offset + mean if is_full else offset


@subroutine
def _bound(
    A: Columns, j: int, mean: float, sign: float, t: float, fit: Array
) -> tuple[float, float]:
    """After a move δ, a term of curvature w is above 0, and wδ²/(2 + |δ|) above its tangent."""
    values, rows, is_full, offset = _centred(A, j, mean)
    fall = rate = 0.0
    for k in range(len(values)):
        i, a = k if is_full else rows[k], sign * (values[k] - offset)
        damping = 1 / (2 + abs(a) * t)
        slope, share, term = -fit[SLOPES, i] * a, fit[BENDS, i] * a * a * t * damping, fit[TERMS, i]
        is_capped = t * (slope - share) > term
        fall += term if is_capped else t * (slope - share)
        rate += 0.0 if is_capped else slope - share * (1 + 2 * damping)
    return fall, rate


@subroutine
def _fall(
    A: Columns, j: int, mean: float, sign: float, t: float, samples: Samples, fit: Array, keep: bool
) -> tuple[float, float]:
    """How far the loss falls, and its derivative in t."""
    values, rows, is_full, offset = _centred(A, j, mean)
    fall = rate = 0.0
    for k in range(len(values)):
        i, a = k if is_full else rows[k], sign * (values[k] - offset)
        z, weight = fit[Z, i] + t * a, samples.weights[i]
        term, slope, _ = logistic(samples.b[i], z)
        fall, rate = fall + (fit[TERMS, i] - weight * term), rate - weight * slope * a
        if keep:
            fit[Z, i], fit[TERMS, i] = z, weight * term
    return fall, rate
