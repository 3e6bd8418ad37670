"""Add, drop and swap columns while the others are refitted, on Taylor's model of the loss.

A move is a pair (i, j) in which column i leaves the support and column j enters it. An add has
NO_COLUMN for i, and a drop has j = i.
"""

import numpy as np

from hpgsrn.porting import Array

from ...numerics.compiling import kernel, subroutine
from ...numerics.objective import Derivatives, Objective, SparsePoint
from ...numerics.proximal import power, scalar_prox
from .tableau import DEPENDENT, NO_COLUMN, Tableau, pivot, pivot_on_support, put, refit

_REDUNDANT = 1e-6
"""With so small a share of its curvature left, as in a one-hot group, a column is redundant.

Swapping it in moves the other entries too far for the penalty's tangent to price the move.
"""
EXACT_PRICES = 20_000
"""Such swaps are priced under the true penalty, for this many operations at most."""
_LEAST_GAIN = 1e-5
"""The fraction of F that one move must gain."""
_BATCH = 0.2
"""All moves are priced anew when none is left that promises this share of the best one's gain."""


def exchanged(objective: Objective, point: SparsePoint, survey: Derivatives) -> SparsePoint:
    """The point after all the moves that pay, among the survey's columns. A logistic F may rise."""
    G, size = objective.hessian(point, survey), len(survey.J)
    tableau = Tableau(
        G,
        T=np.empty((size, size)),
        diagonal=G.diagonal().copy(),
        inside=np.zeros(size, bool),
        x=point.on(survey.J),
        g=survey.gradient.copy(),
        lam=objective.lams[survey.J],
        q=objective.q,
    )
    least_gain = _LEAST_GAIN * objective.F(point)
    # Where the model is exact, a last thorough refit saves Newton's method its passes over A.
    is_exact = not objective.samples.is_logistic
    last_gain = 1e-15 * least_gain if is_exact else least_gain
    scratch, partners = np.empty((3, size)), np.empty(size, np.int64)
    moves = _exchange(tableau, least_gain, last_gain, EXACT_PRICES, scratch, partners)
    if moves or is_exact:
        return objective.at(survey.J, tableau.x, point.fit)
    return point


@kernel
def _exchange(
    t: Tableau, least_gain: float, last_gain: float, allowance: int, scratch: Array, partners: Array
) -> int:
    """Price all moves and make the best, in turn, until none pays. Returns the number made."""
    slopes, row, gains = scratch[0], scratch[1], scratch[2]
    pivot_on_support(t)
    moves = 0
    while moves < 10 * len(t.x):
        refit(t, least_gain, slopes, row)
        _price(t, allowance, gains, partners)
        batch = _make_best_moves(t, least_gain, gains, partners)
        if batch == 0:
            break
        moves += batch
    refit(t, last_gain, slopes, row)
    return moves


@subroutine
def _make_best_moves(t: Tableau, least_gain: float, gains: Array, partners: Array) -> int:
    """Each move outdates the other prices, so the next is priced again before it is made."""
    moves, enough = 0, least_gain
    while True:
        j = _argmax(gains)
        i, promised = partners[j], gains[j]
        if not promised > enough:
            return moves
        gains[j] = 0.0
        if i != NO_COLUMN and not t.inside[i]:
            continue
        gain, value = _exact_gain(t, i, j)
        if gain < promised / 2:
            gains[j] = gain  # Another move may now be better.
        elif gain > least_gain:
            if i != NO_COLUMN:
                put(t, i, 0.0)
                pivot(t, i)
            if j != i:
                pivot(t, j)
                put(t, j, value)
            moves += 1
            enough = max(enough, _BATCH * gain)


@subroutine
def _argmax(values: Array) -> int:
    """NumPy's would stop at a NaN."""
    best = 0
    for k in range(len(values)):
        if values[k] > values[best]:
            best = k
    return best


@subroutine
def _price(t: Tableau, allowance: int, gains: Array, partners: Array) -> None:
    """For each column j, the best move (partners[j], j) and its gain.

    The entries that are merely refitted pay the penalty's tangent.
    """
    _choose_partners(t, gains, partners)
    for j in range(len(gains)):
        is_redundant = t.diagonal[j] < _REDUNDANT * t.G[j, j]
        if t.inside[j]:
            gains[j], partners[j] = -_drop_cost(t, j), j
        elif is_redundant and allowance > 0:
            allowance -= _price_redundant(t, j, gains, partners)
        elif gains[j] > 0:
            gains[j], _ = _entry_gain(t, partners[j], j)
            if partners[j] != NO_COLUMN:
                gains[j] -= _drop_cost(t, partners[j])
        else:
            gains[j] = 0.0


@subroutine
def _choose_partners(t: Tableau, gains: Array, partners: Array) -> None:
    """The entry that each column had best replace, if any, were its own penalty nothing."""
    T, g, diagonal = t.T, t.g, t.diagonal
    for j in range(len(g)):
        gains[j] = g[j] * (g[j] / (2 * max(diagonal[j], DEPENDENT * t.G[j, j])))
        partners[j] = NO_COLUMN
    for i in range(len(g)):
        if not t.inside[i]:
            continue
        u, stiffness, cost = t.x[i], -1 / diagonal[i], _drop_cost(t, i)
        for j in range(len(g)):  # Without a branch, so that it is vectorised.
            slope = g[j] - T[i, j] * stiffness * u
            bend = abs(diagonal[j]) + T[i, j] * stiffness * T[i, j]
            gain = slope * (slope / (2 * bend)) - cost
            is_better = gain > gains[j]
            partners[j] = i if is_better else partners[j]
            gains[j] = gain if is_better else gains[j]


@subroutine
def _price_redundant(t: Tableau, j: int, gains: Array, partners: Array) -> int:
    """Try j in place of each column that it depends on. Returns the operations spent."""
    gains[j], operations = 0.0, 0
    for i in range(len(gains)):
        if t.inside[i] and t.T[i, j] * t.G[i, i] * t.T[i, j] > _REDUNDANT * t.G[j, j]:
            gain, _ = _exact_gain(t, i, j)
            operations += len(gains)
            if gain > gains[j]:
                gains[j], partners[j] = gain, i
    return operations


@subroutine
def _drop_cost(t: Tableau, i: int) -> float:
    u = t.x[i]
    return float(-u * (u / (2 * t.diagonal[i])) - (1 - t.q) * t.lam[i] * power(abs(u), t.q))


@subroutine
def _entry_gain(t: Tableau, i: int, j: int) -> tuple[float, float]:
    """The gain from entering j once i has left, and the best x_j."""
    slope, bend = t.g[j], t.diagonal[j]
    if i != NO_COLUMN:
        coupling = t.T[i, j] / t.diagonal[i]
        slope += coupling * t.x[i]
        bend -= coupling * t.T[i, j]
    if not bend > 10 * DEPENDENT * t.G[j, j]:
        return 0.0, 0.0
    value = scalar_prox(-slope / bend, bend, t.lam[j], t.q)
    return -value * (slope + bend * value / 2) - t.lam[j] * power(abs(value), t.q), value


@subroutine
def _exact_gain(t: Tableau, i: int, j: int) -> tuple[float, float]:
    """The gain of a move under the true penalty, and x_j after it."""
    T, x, g, lam, q = t.T, t.x, t.g, t.lam, t.q
    value = 0.0
    if j != i:
        _, value = _entry_gain(t, i, j)
        if value == 0:
            return 0.0, 0.0
    rise = value * (g[j] + t.diagonal[j] * value / 2) + lam[j] * power(abs(value), q)
    step = 0.0  # How far g_i moves to bring x_i to 0.
    if i != NO_COLUMN:
        step = (x[i] - value * T[i, j]) / t.diagonal[i]
        rise -= step * (step * t.diagonal[i]) / 2
    for k in range(len(x)):
        if t.inside[k]:
            move = -x[k] if k == i else -value * T[k, j] - step * T[k, i]
            rise += g[k] * move + lam[k] * (power(abs(x[k] + move), q) - power(abs(x[k]), q))
    return -rise, value
