"""Steps in one coordinate of the whole problem: entering a column, or dropping one."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from hpgsrn.method.proximal import threshold

from ..core.matrices import Array, column, squared_norms, stored_sums
from ..core.objective import Objective, Point, Squares

Fall: TypeAlias = Callable[[Array, Array], tuple[Array, Array]]
"""(columns, step lengths) -> how far the loss falls on each, and the derivative of that."""

_NOISE = 1e-12
"""A smaller relative fall in F is put down to rounding."""
_MOST_STEPS = 300
_STRETCHES = np.array([0, 1, 1.5, 2.25, 3.5])
_STRIDE = 1.02
"""The least ratio between the lengths tried along one column of a logistic problem."""


def coordinate_steps(objective: Objective, point: Point, gradient: Array, norms: Array) -> Point:
    """Enter or drop, in turn, the columns that lower F alone. `point` itself if none does."""
    lam, q, loss, S = objective.lam, objective.q, objective.loss, point.support
    enter = _entering_squares if isinstance(loss, Squares) else _entering_logit
    J, lengths, gains = enter(objective, point, gradient, norms)
    steps = np.append(-np.sign(gradient[J]) * lengths, -point.x[S])
    drop_gains = _along(objective, point.z, S, -point.x[S])[0] + lam * abs(point.x[S]) ** q
    J, gains = np.append(J, S), np.append(gains, drop_gains)

    x, z, noise = point.x.copy(), point.z.copy(), _NOISE * point.F
    for k in np.argsort(-gains)[: min((gains > noise).sum(), _MOST_STEPS)]:
        j, (rows, entries) = J[k], column(objective.A, J[k])
        tried = np.array([0, steps[k]]) if x[j] else steps[k] * _STRETCHES
        losses = replace(loss, b=loss.b[rows]).terms(z[rows] + np.outer(tried, entries)).sum(axis=1)
        step = tried[np.argmin(losses + lam * abs(x[j] + tried) ** q)]
        x[j] += step
        z[rows] += step * entries
    trial = objective.at(x, z)
    return trial if trial.F < point.F - noise else point


def _entering_squares(
    objective: Objective, point: Point, gradient: Array, norms: Array
) -> tuple[Array, Array, Array]:
    """The columns off the support on which a step lowers F, with such a length and its gain."""
    lam, q, slope = objective.lam, objective.q, abs(gradient)
    J = np.flatnonzero((point.x == 0) & (slope > norms * threshold(lam / norms, q)))
    t = slope[J] / norms[J] * (2 - 2 * q) / (2 - q)  # The best ratio of fall to penalty.
    return J, t, t * (slope[J] - norms[J] * t / 2) - lam * t**q


def _entering_logit(
    objective: Objective, point: Point, gradient: Array, norms: Array
) -> tuple[Array, Array, Array]:
    """The same, by search. A bound that costs O(1) a column spares most of them the true loss."""
    A, loss, slope = objective.A, objective.loss, abs(gradient)
    bend, peak = squared_norms(A, loss.derivatives(point.z)[1]), objective.peaks

    def bound(J: Array, t: Array) -> tuple[Array, Array]:
        # After a move δ, a term of curvature w exceeds its tangent by wδ²/(2 + |δ|) or more.
        damping = 2 + peak[J] * t
        share = bend[J] * t / damping
        return t * (slope[J] - share), slope[J] - share * (1 + 2 / damping)

    def exact(J: Array, t: Array) -> tuple[Array, Array]:
        sign = -np.sign(gradient[J])
        fall, rate = _along(objective, point.z, J, sign * t)
        return fall, sign * rate

    # fall/t^q rises up to the first of these, and the penalty exceeds any fall beyond the second.
    shortest = (1 - objective.q) * slope / (loss.max_curvature * norms)
    log_longest = np.log(stored_sums(A, loss.terms(point.z)) / objective.lam) / objective.q
    span = shortest, np.minimum(log_longest, 200)
    J, _, _ = _walk(objective, np.flatnonzero(point.x == 0), bound, slope, *span)
    return _walk(objective, J, exact, slope, *span)


def _walk(
    objective: Objective, J: Array, fall: Fall, slope: Array, shortest: Array, log_longest: Array
) -> tuple[Array, Array, Array]:
    """Walk out along each column until its fall passes λt^q, or cannot any more.

    The fall is concave, so each tangent rules out a stretch of lengths, which is skipped.
    """
    lam, q = objective.lam, objective.q
    lengths, gains = np.zeros((2, len(slope)))
    price, slope = np.full(len(J), lam), slope[J]
    while len(J):
        log_t = np.log(_STRIDE) + np.log(price / slope) / (1 - q)
        reachable = log_t < log_longest[J]
        J = J[reachable]
        t = np.maximum(np.exp(np.maximum(log_t[reachable], -200)), shortest[J])
        (value, slope), cost = fall(J, t), lam * t**q
        lengths[J], gains[J] = t, value - cost
        price = lam * (slope * t + (cost - value)) / cost  # λ, less the tangent's offset over t^q.
        go_on = (value <= cost) & (slope > 0)
        J, price, slope = J[go_on], price[go_on], slope[go_on]
    J = np.flatnonzero(gains > 0)
    return J, lengths[J], gains[J]


def _along(objective: Objective, z: Array, J: Array, t: Array) -> tuple[Array, Array]:
    """For each k, the fall of the loss from z to z + t_k·A[:, J_k], and its derivative in t_k."""
    A, loss = objective.A, objective.loss
    if isinstance(A, np.ndarray):
        block = A[:, J].T
        moved = z + block * t[:, None]
        fall = (loss.terms(z) - loss.terms(moved)).sum(axis=1)
        return fall, -np.vecdot(block, loss.derivatives(moved)[0])
    # For a few columns, SciPy's A[:, J] would cost more than all the rest.
    counts = A.indptr[J + 1] - A.indptr[J]
    owner = np.repeat(np.arange(len(J)), counts)
    stored = np.arange(len(owner)) + (A.indptr[J + 1] - counts.cumsum())[owner]
    rows, entries = A.indices[stored].astype(np.intp), A.data[stored]
    part, moved = replace(loss, b=loss.b[rows]), z[rows] + entries * t[owner]
    before = loss.terms(z)[rows] if len(rows) > len(z) else part.terms(z[rows])
    fall = np.bincount(owner, before - part.terms(moved), len(J))
    return fall, -1.0 * np.bincount(owner, entries * part.derivatives(moved)[0], len(J))
