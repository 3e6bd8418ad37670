"""Add, drop and swap columns in a batch, refitting the others. A heuristic; F never rises.

Moves are priced on a quadratic model: Taylor's for the loss and, for each |x_i|^q on the support,
the even parabola that touches it from above. For least squares a move gains at least its price.
"""

from typing import NamedTuple

import numpy as np

from ..core.matrices import Array, columns, gram, squared_norms
from ..core.objective import Objective, Point

_RIDGE = 1e-12
"""Relative to the diagonal. It keeps duplicate columns from making the model singular."""
_SPARE_MOVES = 20


class _Moves(NamedTuple):
    """Move k sets x[column[k]] = value[k], and drops the support's entry out[k], if any."""

    out: Array
    column: Array
    value: Array
    gain: Array


def exchange(objective: Objective, point: Point) -> Point:
    try:
        model = _Model(objective, point)
    except np.linalg.LinAlgError:
        return point
    moves, S = model.best_moves(), point.support
    refits, clashes = model.side_effects(moves)
    batch = _compatible(moves, clashes, len(S))
    while True:
        x, out = np.zeros(len(point.x)), moves.out[batch]
        x[moves.column[batch]] = moves.value[batch]
        x[S] = model.u + refits[:, batch].sum(axis=1)
        x[S[out[out < len(S)]]] = 0
        if (trial := objective.at(x)).F < point.F:
            return trial
        if not batch:
            return point
        batch = batch[: len(batch) // 2]


class _Model:
    """The quadratic model, taken at its own minimiser u over the support."""

    def __init__(self, objective: Objective, point: Point) -> None:
        A, S = objective.A, point.support
        slopes, self.weights = objective.loss.derivatives(point.z)
        gradient, pull = objective.At @ slopes, objective.pull(point.x[S])
        self.objective, self.S = objective, S
        self.penalties = objective.lam * abs(point.x[S]) ** objective.q
        self.diagonal = squared_norms(A, self.weights)
        self.cross = gram(columns(A, S), self.weights, A)
        self.H = self.cross[:, S] + np.diag(pull / point.x[S] + _RIDGE * self.diagonal[S])
        self.inverse = np.linalg.inv(self.H)
        refit = -self.inverse @ (gradient[S] + pull)
        self.u, self.gradient = point.x[S] + refit, gradient + refit @ self.cross
        self.fit = self.inverse @ self.cross
        """Column j as a combination of the support's."""
        self.stiffness = 1 / self.inverse.diagonal()
        """The curvature in one entry of the support while the others follow."""

    def best_moves(self) -> _Moves:
        """The best move that brings in each column. For one on the support, that is dropping it."""
        lam, q, S, fit = self.objective.lam, self.objective.q, self.S, self.fit
        # Row i of these tables drops entry i of the support, and the last row drops nothing.
        drop = np.append(self.stiffness * self.u**2 / 2 - (1 - q / 2) * self.penalties, 0)
        schur = np.maximum(self.diagonal - (fit * self.cross).sum(axis=0), _RIDGE * self.diagonal)
        slope = np.vstack([self.gradient - fit * (self.stiffness * self.u)[:, None], self.gradient])
        bend = np.vstack([schur + fit * fit * self.stiffness[:, None], schur])

        hopeful = slope * slope > 2 * bend * np.maximum(drop, 0)[:, None]
        hopeful[:, S] = False
        g, c = abs(slope[hopeful]), bend[hopeful]
        t = g / c
        t = np.maximum(t - lam * q * t ** (q - 1) / c, t / 2)  # One step toward the prox.
        size, change = np.zeros(slope.shape), np.full(slope.shape, np.inf)
        size[hopeful], change[hopeful] = t, t * (c * t / 2 - g) + lam * t**q
        change[np.arange(len(S)), S] = 0
        change += drop[:, None]

        gain = -change.min(axis=0)
        J = np.sort(np.argsort(-gain)[: min(_SPARE_MOVES + len(S), (gain > 0).sum())])
        out = change[:, J].argmin(axis=0)
        return _Moves(out, J, -np.copysign(size[out, J], slope[out, J]), gain[J])

    def side_effects(self, moves: _Moves) -> tuple[Array, Array]:
        """What each move adds on the support, and what each pair costs beyond its two prices."""
        J, t = moves.column, moves.value
        refits = -self.fit[:, J] * t
        swaps = np.flatnonzero(moves.out < len(self.S))
        out = moves.out[swaps]
        left_over = self.u[out] + refits[out, swaps]
        refits[:, swaps] -= self.inverse[:, out] * (self.stiffness[out] * left_over)
        added, mixed = columns(self.objective.A, J), refits.T @ self.cross[:, J] * t
        among_added = gram(added, self.weights, added) * np.outer(t, t)
        return refits, refits.T @ self.H @ refits + mixed + mixed.T + among_added


def _compatible(moves: _Moves, clashes: Array, size: int) -> list[int]:
    """Best first, the moves that keep half their gain beside those already taken."""
    batch, clash, dropped = [], np.zeros(len(moves.gain)), np.zeros(size + 1, dtype=bool)
    for k in np.argsort(-moves.gain):
        if clash[k] < moves.gain[k] / 2 and not dropped[moves.out[k]]:
            batch.append(k)
            clash += clashes[k]
            dropped[moves.out[k]] = moves.out[k] < size
    return batch
