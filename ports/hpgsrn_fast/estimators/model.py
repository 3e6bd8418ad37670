"""Problem (1.1) as a statistician poses it: the mean loss + α Σ factor_j·|x_j|^q."""

import math
from dataclasses import dataclass

import numpy as np

import hpgsrn
from hpgsrn import LeastSquares, Logistic, ModelLoss
from hpgsrn.porting import MAX_ITERATIONS, Array, Matrix

from ..numerics.losses import Z
from ..numerics.machine import solving
from ..numerics.objective import Objective, SparsePoint
from ..solver.moves.newton import Goal
from ..solver.run import End, minimise
from ..solver.working_set import urges

_ROUGH = Goal(1e-6)
"""Enough to compare one α with another."""


@dataclass(frozen=True, eq=False)
class Model:
    A: Matrix
    base: LeastSquares | Logistic
    q: float
    weights: Array
    intercept: bool
    standardize: bool = False
    factors: Array | float = 1.0

    def objective(self, weights: Array) -> Objective:
        """Scaling a column comes to the same as scaling its penalty, so A is left as it is."""
        loss = ModelLoss(self.base, weights=weights / weights.sum(), intercept=self.intercept)
        objective = Objective(hpgsrn.Problem(self.A, loss, 1, self.q))
        if not objective.is_finite:
            raise hpgsrn.InputError("the squares of the data overflow; rescale it")
        objective.factors = objective.factors * self.factors
        if self.standardize:
            deviations, means = np.sqrt(objective.norms), abs(self.A.T @ loss.weights)
            varies = deviations > 1e-13 * means + 1e-139  # By more than rounding.
            objective.factors *= np.where(varies, deviations, np.maximum(means, 1)) ** self.q
        return objective

    @solving()
    def fit(self, alpha: float, x0: Array, tol: float, max_iter: int) -> tuple[End, Array]:
        """Also returns the factors, with the columns' scales in them."""
        objective = self.objective(self.weights)
        start = objective.start(x0)
        return _solve(objective, alpha, start, Goal(tol), max_iter), objective.factors

    def intercept_at(self, x: Array) -> float:
        loss = ModelLoss(self.base, weights=self.weights, intercept=self.intercept)
        return float(loss.intercept_at(self.A @ x))

    @solving()
    def critical_alpha(self) -> float:
        """The least α at which no penalised column enters, to 1%; or 0 if none ever does."""
        objective = self.objective(self.weights)
        is_penalised = objective.factors > 0
        base = _solve(objective, 1e200, objective.zero).point

        def enters(alpha: float) -> bool:
            return bool(is_penalised[_solve(objective, alpha, objective.zero).point.S].any())

        objective.set_lam(1)
        high = 1.001 * float(urges(objective, base)[is_penalised].max(initial=0))
        if not (0 < high < math.inf and base.loss > 1e-24 * objective.zero.loss):
            return 0
        while enters(high):
            high *= 2
        # Taylor's model is exact for least squares, and is seldom this far off otherwise.
        low = high / 32
        while high > 1.01 * low:
            middle = high * math.sqrt(low / high)
            low, high = (middle, high) if enters(middle) else (low, middle)
        return high

    @solving()
    def held_out(self, train: Array, test: Array, alphas: Array, x0: Array) -> tuple[Array, Array]:
        """The mean loss on `test` along a path that is fitted on `train`, and the last x.

        The other rows get the weight 0, which saves a copy of A and predicts them on the way.
        """
        weights = self.weights * np.bincount(train, minlength=len(self.weights))
        is_logistic, losses = type(self.base) is Logistic, np.full(len(alphas), np.nan)
        labels = self.base.b[weights > 0]
        if not (len(labels) and self.weights[test].any()) or (is_logistic and not np.ptp(labels)):
            return losses, x0
        objective = self.objective(weights)
        point, b = objective.start(x0), objective.samples.b[test]
        for k, alpha in enumerate(alphas.tolist()):
            point = _solve(objective, alpha, point).point
            z = point.fit[Z, test]
            terms = np.logaddexp(0, -b * z) if is_logistic else (z - b) ** 2 / 2
            losses[k] = np.average(terms, weights=self.weights[test])
        return losses, point.on(objective.all)


def _solve(
    objective: Objective,
    alpha: float,
    start: SparsePoint,
    goal: Goal = _ROUGH,
    most: int = MAX_ITERATIONS,
) -> End:
    objective.set_lam(alpha)
    return minimise(objective, start, goal, most)
