"""Add, drop and swap columns while the others are refitted, on Taylor's model of the loss.

T is the Hessian G after the sweep operator of stepwise regression has acted on the support S. Only
its rows in S are kept: there it is −G_SS⁻¹, and T[S, j] is column j as a combination of the
support's. `diagonal` has −G_SS⁻¹ too, and off S the curvature that remains once the others follow.
"""

from typing import NamedTuple

import numpy as np

from hpgsrn.porting import Array

from ...numerics.machine import kernel, subroutine
from ...numerics.objective import Derivatives, Objective, SparsePoint
from ...numerics.proximal import power, scalar_prox

_DEPENDENT = 1e-11
"""A column is a combination of others if less than this share of its curvature remains."""
_REDUNDANT = 1e-6
"""With this little left, as in a one-hot group, a swap moves the others too far for the tangent."""
EXACT_PRICES = 20_000
"""So such swaps are priced under the true penalty, for this many operations at most."""
_LEAST_GAIN = 1e-5
"""The fraction of F that one move must gain."""
_BATCH = 0.2
"""All moves are priced anew when none is left that promises this share of the best one's gain."""


class _Tableau(NamedTuple):
    G: Array
    T: Array
    diagonal: Array
    inside: Array
    x: Array
    g: Array
    """The model's gradient at x."""
    lam: Array
    q: float


def exchanged(objective: Objective, point: SparsePoint, survey: Derivatives) -> SparsePoint:
    """The point after all the moves that pay, among the survey's columns. A logistic F may rise."""
    G, x, lam = objective.hessian(point, survey), point.on(survey.J), objective.lams[survey.J]
    size, least = len(x), _LEAST_GAIN * objective.F(point)
    T, inside, g = np.empty((size, size)), np.zeros(size, bool), survey.gradient.copy()
    tableau = _Tableau(G, T, G.diagonal().copy(), inside, x, g, lam, objective.q)
    # Where the model is exact, a last thorough refit saves Newton's method its passes over A.
    finest = least if objective.samples.is_logistic else 1e-15 * least
    scratch = np.empty((3, size)), np.empty(size, np.int64)
    if _exchange(tableau, least, finest, EXACT_PRICES, *scratch) or finest < least:
        return objective.at(survey.J, x, point.fit)
    return point


@kernel
def _exchange(
    t: _Tableau, least: float, finest: float, allowance: int, scratch: Array, partners: Array
) -> int:
    """Returns the number of moves."""
    for j in range(len(t.x)):
        if t.x[j] and t.diagonal[j] > _DEPENDENT * t.G[j, j]:
            _toggle(t, j)
        elif t.x[j]:
            _load_row(t, j)
            _follow(t, t.T[j], -t.x[j])
            t.x[j] = 0.0
    moves, before, gains = 0, -1, scratch[2]
    while before < moves < 10 * len(gains):
        _refit(t, least, scratch[0], scratch[1])
        _price(t, allowance, gains, partners)
        before, enough = moves, least
        while True:
            j = int(np.int64(0))  # Numba would compile the callees once more for a literal.
            for k in range(len(gains)):
                j = k if gains[k] > gains[j] else j
            if not gains[j] > enough:
                break
            i, promised, gains[j] = partners[j], gains[j], 0.0
            if i >= 0 and not t.inside[i]:
                continue
            gain, value = _try(t, i, j)
            if gain < promised / 2:
                gains[j] = gain
            elif gain > least:
                if i >= 0:
                    _put(t, i, 0.0)
                    _toggle(t, i)
                if j != i:
                    _toggle(t, j)
                    _put(t, j, value)
                moves, enough = moves + 1, max(enough, _BATCH * gain)
    _refit(t, finest, scratch[0], scratch[1])
    return moves


@subroutine
def _load_row(t: _Tableau, j: int) -> None:
    """T[j], for a column off the support."""
    G, T, inside = t.G, t.T, t.inside
    for l in range(len(G)):
        T[j, l] = G[j, l]
    for k in range(len(G)):
        if inside[k]:
            _subtract(T[j], G[j, k], T[k])
    for k in range(len(G)):
        if inside[k]:
            T[j, k] = T[k, j]


@subroutine
def _subtract(target: Array, factor: float, row: Array) -> None:
    for l in range(len(row)):
        target[l] -= factor * row[l]


@subroutine
def _toggle(t: _Tableau, j: int) -> None:
    """Sweep column j into the support, or out of it."""
    T, inside, diagonal = t.T, t.inside, t.diagonal
    if not inside[j]:
        _load_row(t, j)
    inverse, sign = 1 / diagonal[j], -1.0 if inside[j] else 1.0
    inside[j] = False
    for k in range(len(T)):
        if inside[k]:
            _subtract(T[k], T[j, k] * inverse, T[j])
            T[k, j] = sign * T[j, k] * inverse
    for k in range(len(T)):
        diagonal[k] -= T[j, k] * T[j, k] * inverse
        T[j, k] *= sign * inverse
    T[j, j] = diagonal[j] = -inverse
    inside[j] = sign > 0


@subroutine
def _follow(t: _Tableau, row: Array, step: float) -> None:
    """What changes when g_k on the support, or x_k off it, moves by `step`, for row = T[k]."""
    x, g, inside = t.x, t.g, t.inside
    for l in range(len(row)):
        x[l] -= step * row[l] if inside[l] else 0.0
        g[l] += 0.0 if inside[l] else step * row[l]


@subroutine
def _put(t: _Tableau, k: int, value: float) -> None:
    """Set x_k on the support. The other entries follow, so that their slopes stay."""
    step = (t.x[k] - value) / t.diagonal[k]
    _follow(t, t.T[k], step)
    t.x[k] = value
    t.g[k] += step


@subroutine
def _refit(t: _Tableau, least: float, slopes: Array, row: Array) -> None:
    """Minimise under the penalty's tangent, again and again. An entry that reaches 0 is dropped."""
    x, g, inside = t.x, t.g, t.inside
    patience = 30
    while patience:
        for k in range(len(x)):
            row[k] = slopes[k] = 0.0
        for k in range(len(x)):
            if inside[k] and x[k] != 0:
                slopes[k] = g[k] + t.lam[k] * t.q * power(abs(x[k]), t.q) / x[k]
                _subtract(row, slopes[k], t.T[k])
        step, first, gain = 1.0, int(np.int64(-1)), 0.0
        for k in range(len(x)):
            gain += slopes[k] * row[k] / 2
            if inside[k] and (x[k] == 0 or step * row[k] / x[k] >= 1):
                step, first = x[k] / row[k] if x[k] != 0 else 0.0, k
        _follow(t, row, step)
        _subtract(g, step, slopes)
        if first >= 0:
            x[first] = 0.0
            _toggle(t, first)
        else:
            patience = patience - 1 if gain > least else 0


@subroutine
def _price(t: _Tableau, allowance: int, gains: Array, partners: Array) -> None:
    """For each column off the support, the entry that it had best replace, if any, and the gain.

    For a column on the support, the gain from dropping it. The others pay the penalty's tangent.
    """
    T, x, g, diagonal, inside = t.T, t.x, t.g, t.diagonal, t.inside
    for j in range(len(x)):
        gains[j], partners[j] = g[j] * g[j] / (2 * max(diagonal[j], _DEPENDENT * t.G[j, j])), -1
    for i in range(len(x)):
        if inside[i]:
            u, stiffness, cost = x[i], -1 / diagonal[i], _drop_cost(t, i)
            for j in range(len(x)):
                slope = g[j] - T[i, j] * stiffness * u
                bend = abs(diagonal[j]) + T[i, j] * T[i, j] * stiffness
                fall = slope * slope / (2 * bend) - cost
                partners[j] = i if fall > gains[j] else partners[j]
                gains[j] = fall if fall > gains[j] else gains[j]
    for j in range(len(x)):
        if inside[j]:
            gains[j], partners[j] = -_drop_cost(t, j), j
        elif diagonal[j] < _REDUNDANT * t.G[j, j] and allowance > 0:
            gains[j] = 0.0
            for i in range(len(x)):
                if inside[i] and T[i, j] * T[i, j] * t.G[i, i] > _REDUNDANT * t.G[j, j]:
                    gain, allowance = _try(t, i, j)[0], allowance - len(x)
                    if gain > gains[j]:
                        gains[j], partners[j] = gain, i
        elif gains[j] > 0:
            gains[j], _ = _enter(t, partners[j], j)
            gains[j] -= _drop_cost(t, partners[j]) if partners[j] >= 0 else 0.0
        else:
            gains[j] = 0.0


@subroutine
def _drop_cost(t: _Tableau, i: int) -> float:
    u = t.x[i]
    return float(-u * u / (2 * t.diagonal[i]) - (1 - t.q) * t.lam[i] * power(abs(u), t.q))


@subroutine
def _enter(t: _Tableau, i: int, j: int) -> tuple[float, float]:
    """The gain from entering j once i, unless it is −1, is dropped, and the best x_j."""
    slope, bend = t.g[j], t.diagonal[j]
    if i >= 0:
        slope += t.T[i, j] * t.x[i] / t.diagonal[i]
        bend -= t.T[i, j] * t.T[i, j] / t.diagonal[i]
    if not bend > 10 * _DEPENDENT * t.G[j, j]:
        return 0.0, 0.0
    value = scalar_prox(-slope / bend, t.lam[j] / bend, t.q)
    return -value * (slope + bend * value / 2) - t.lam[j] * power(abs(value), t.q), value


@subroutine
def _try(t: _Tableau, i: int, j: int) -> tuple[float, float]:
    """The gain of that move under the true penalty, and x_j after it. If j = i, i only drops."""
    T, x, g, lam, q = t.T, t.x, t.g, t.lam, t.q
    value = 0.0 if j == i else _enter(t, i, j)[1]
    if j != i and value == 0:
        return 0.0, 0.0
    rise = value * (g[j] + t.diagonal[j] * value / 2) + lam[j] * power(abs(value), q)
    step = (x[i] - value * T[i, j]) / t.diagonal[i] if i >= 0 else 0.0
    rise -= step * step * t.diagonal[i] / 2
    for k in range(len(x)):
        if t.inside[k]:
            move = -x[k] if k == i else -value * T[k, j] - step * T[k, i]
            rise += g[k] * move + lam[k] * (power(abs(x[k] + move), q) - power(abs(x[k]), q))
    return -rise, value
