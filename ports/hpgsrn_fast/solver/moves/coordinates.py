"""Steps in one coordinate of the whole problem: entering a column, or dropping one."""

import math
from typing import NamedTuple

import numpy as np

from hpgsrn.porting import Array

from ...numerics.columns import Columns, column
from ...numerics.compiling import inlined, kernel, plus, subroutine
from ...numerics.losses import BENDS, SLOPES, TERMS, Samples, Z, logistic
from ...numerics.objective import Derivatives, Objective, SparsePoint
from ...numerics.proximal import power, scalar_prox
from .sweeps import swept

_STRIDE = 1.02
"""The least ratio between the lengths tried along one column of a logistic problem."""
_COLUMN_BOUND, _ROW_BOUND, _EXACT = range(3)
"""Three estimates of the logistic loss's fall, from the cheapest and highest to the true one."""


class _Ray(NamedTuple):
    """x_j moves by sign·t for a length t > 0, while the intercept moves by −mean·sign·t."""

    j: int
    sign: float
    mean: float


def coordinate_steps(objective: Objective, point: SparsePoint) -> SparsePoint:
    """Enter or drop, in turn, the columns that lower F alone. `point` itself if none does."""
    survey = objective.survey(point, objective.all)
    if objective.samples.is_logistic:
        return _logistic_steps(objective, point, survey)
    gains = np.zeros(objective.n)
    _price_squares(survey, point.on(objective.all), objective.lams, objective.q, gains)
    (J,) = (gains > objective.noise(point)).nonzero()
    if not len(J):
        return point
    trial = swept(objective, point, survey.part(np.union1d(J, point.S)), widths=[0] * 6)
    return objective.lower(point, trial)


@kernel
def _price_squares(survey: Derivatives, x: Array, lam: Array, q: float, gains: Array) -> None:
    for j in range(len(x)):
        slope, bend = survey.gradient[j], survey.bends[j]
        is_drop = x[j] != 0
        step = -x[j] if is_drop else scalar_prox(-slope / bend, bend, lam[j], q)
        if step != 0:
            fall = -step * (slope + bend * step / 2)
            gains[j] = fall - _cost(lam[j], abs(step), q, is_drop)


@inlined
def _cost(lam: float, t: float, q: float, is_drop: bool) -> float:
    """How far the penalty rises when an entry of size t appears or is dropped."""
    penalty = lam * power(t, q)
    return -penalty if is_drop else penalty


def _logistic_steps(objective: Objective, point: SparsePoint, survey: Derivatives) -> SparsePoint:
    A, samples, lam, q = objective.A, objective.samples, objective.lams, objective.q
    x, peaks = point.on(objective.all), objective.peaks
    loss, noise = point.loss, objective.noise(point)
    steps, gains = np.zeros((2, objective.n))
    _price_logistic(A, samples, point.fit, survey, peaks, x, lam, q, loss, noise, steps, gains)
    (J,) = (gains > noise).nonzero()
    if not len(J):
        return point
    best_first = J[(-gains[J]).argsort()]
    _take_logistic(A, samples, point.fit.copy(), survey, best_first, x, lam, q, steps)
    return objective.lower(point, objective.at(objective.all, x, point.fit))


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
    noise: float,
    steps: Array,
    gains: Array,
) -> None:
    """Walk out along each column until the loss has fallen by over λt^q + `noise`, or cannot.

    The fall has two upper bounds, which are cheaper than itself. All three are concave, so each
    tangent rules out a stretch of lengths, which is skipped. A drop has only one length to try.
    """
    for j in range(len(x)):
        is_drop = x[j] != 0
        uphill = x[j] if is_drop else survey.gradient[j]
        ray = _Ray(j, -math.copysign(1.0, uphill), survey.means[j])
        slope, peak = -ray.sign * survey.gradient[j], peaks[j] + abs(ray.mean)
        # Below this length, even the tangent at 0 falls by less than the penalty rises.
        t = abs(x[j]) if is_drop else max(power(lam[j] / slope, 1 / (1 - q)), 1e-9 / peak)
        estimate = _COLUMN_BOUND
        while True:
            cost = _cost(lam[j], t, q, is_drop)
            if not cost < loss:  # The loss cannot fall below 0.
                break
            if estimate == _COLUMN_BOUND:
                fall, rate = _column_bound(slope, survey.bends[j], peak, t)
            elif estimate == _ROW_BOUND:
                fall, rate = _row_bound(A, ray, t, fit)
            else:
                fall, rate = _fall(A, ray, t, samples, fit)
            pays = fall - cost > noise
            if pays and estimate != _EXACT:
                estimate += 1
            elif pays or is_drop or not rate > 0:
                steps[j], gains[j] = ray.sign * t, fall - cost
                break
            else:
                # A longer step s can pay only if rate·s^(1 − q) is above this.
                hurdle = lam[j] * (max(rate * t + cost - fall, 0.0) / cost)
                t = _STRIDE * max(t, power(hurdle / rate, 1 / (1 - q)))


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
        is_drop = x[j] != 0
        ray = _Ray(j, math.copysign(1.0, steps[j]), survey.means[j])
        t, best_t, best_gain = abs(steps[j]), 0.0, 0.0
        for _ in range(8):
            fall, rate = _fall(A, ray, t, samples, fit)
            cost = _cost(lam[j], t, q, is_drop)
            if fall - cost > best_gain:
                best_t, best_gain = t, fall - cost
            is_past_the_best = rate * t < q * cost
            if is_drop or is_past_the_best:
                break
            t *= 1.6
        if best_gain > 0:
            _move(A, ray, best_t, samples, fit)
            x[j] += ray.sign * best_t


@inlined
def _centred(A: Columns, ray: _Ray) -> tuple[Array, Array, bool, float]:
    """The intercept follows a full column only: another would then move every row."""
    values, rows, is_full, offset = column(A, ray.j)
    if is_full:
        offset += ray.mean
    return values, rows, is_full, offset


@inlined
def _column_bound(slope: float, bend: float, peak: float, t: float) -> tuple[float, float]:
    """A bound on the fall over entries that are at most `peak` in size, and its derivative in t.

    After a move δ, a logistic term of curvature w is at least wδ²/(2 + |δ|) above its tangent.
    """
    damping = 1 / (2 + peak * t)
    lost_slope = bend * t * damping
    return t * (slope - lost_slope), slope - lost_slope * (1 + 2 * damping)


@subroutine
def _row_bound(A: Columns, ray: _Ray, t: float, fit: Array) -> tuple[float, float]:
    """The same bound for each term by itself, which also cannot fall below 0."""
    values, rows, is_full, offset = _centred(A, ray)
    fall = rate = 0.0
    for k in range(len(values)):
        i = k if is_full else rows[k]
        a, term = ray.sign * (values[k] - offset), fit[TERMS, i]
        row_fall, row_rate = _column_bound(-fit[SLOPES, i] * a, fit[BENDS, i] * a * a, abs(a), t)
        is_capped = row_fall > term
        fall = plus(fall, term if is_capped else row_fall)
        rate = plus(rate, 0.0 if is_capped else row_rate)
    return fall, rate


@subroutine
def _fall(A: Columns, ray: _Ray, t: float, samples: Samples, fit: Array) -> tuple[float, float]:
    """How far the loss falls, and its derivative in t."""
    values, rows, is_full, offset = _centred(A, ray)
    fall = rate = 0.0
    for k in range(len(values)):
        i = k if is_full else rows[k]
        a, weight = ray.sign * (values[k] - offset), samples.weights[i]
        term, slope, _ = logistic(samples.b[i], fit[Z, i] + t * a)
        fall += fit[TERMS, i] - weight * term
        rate -= weight * slope * a
    return fall, rate


@subroutine
def _move(A: Columns, ray: _Ray, t: float, samples: Samples, fit: Array) -> None:
    """Update the two rows of `fit` that `_fall` reads."""
    values, rows, is_full, offset = _centred(A, ray)
    for k in range(len(values)):
        i = k if is_full else rows[k]
        fit[Z, i] += t * ray.sign * (values[k] - offset)
        term, _, _ = logistic(samples.b[i], fit[Z, i])
        fit[TERMS, i] = samples.weights[i] * term
