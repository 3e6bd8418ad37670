"""Problem (1.1) as a statistician poses it: the mean loss + α Σ factor_j·|x_j|^q."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

import hpgsrn
from hpgsrn import LeastSquares, Logistic, ModelLoss, Status
from hpgsrn.porting import MAX_ITERATIONS, Array, Matrix

from ..numerics.losses import Z
from ..numerics.machine import solving
from ..numerics.objective import Objective, SparsePoint
from ..solver.moves.newton import Goal
from ..solver.run import End, minimise
from ..solver.working_set import urges

TOL = 1e-9
EXACT_FIT = 1e-24
"""A loss that is this share of the empty model's is taken for rounding error."""
_ROUGH = Goal(1e-6)
"""Enough to tell whether a column enters."""
_PROHIBITIVE_ALPHA = 1e200


class Fit(NamedTuple):
    coef: Array
    intercept: float
    factors: Array
    """The penalty factors, with the columns' scales in them."""
    iterations: int
    status: Status


class HeldOut(NamedTuple):
    """What a model found along some decreasing values of α."""

    losses: Array
    """For each α, the mean loss on the rows that were held out."""
    last_x: Array
    is_cut_short: bool
    """Whether a fit reached `max_iter`."""
    promise: float
    """See `Model._promise`."""


@dataclass(frozen=True, eq=False)
class Model:
    """The data and settings for one response. α is given to each method."""

    A: Matrix
    base: LeastSquares | Logistic
    q: float
    weights: Array
    intercept: bool
    standardize: bool = False
    factors: Array | float = 1.0
    tol: float = TOL
    max_iter: int = MAX_ITERATIONS

    @property
    def is_logistic(self) -> bool:
        return isinstance(self.base, Logistic)

    @property
    def can_be_fitted(self) -> bool:
        """Whether some row has weight and, for the logistic loss, each label has."""
        responses = self.base.b[self.weights > 0]
        if self.is_logistic:
            return len(np.unique(responses)) == 2
        return len(responses) > 0

    def on_rows(self, rows: Array) -> "Model":
        """The other rows get the weight 0, which saves a copy of A and predicts them on the way."""
        copies = np.bincount(rows, minlength=len(self.weights))
        return replace(self, weights=self.weights * copies)

    @solving()
    def fit(self, alpha: float, x0: Array) -> Fit:
        objective = self._objective()
        end = self._solve(objective, alpha, objective.start(x0))
        coef = end.point.on(objective.all)
        loss = ModelLoss(self.base, weights=self.weights, intercept=self.intercept)
        intercept = float(loss.intercept_at(self.A @ coef))
        return Fit(coef, intercept, objective.factors, end.iterations, end.status)

    @solving()
    def held_out(self, rows: Array, weights: Array, alphas: Array, x0: Array) -> HeldOut:
        """Fit each α from the last one's x, and score it on `rows`, which have these weights."""
        objective = self._objective()
        point, b = objective.start(x0), objective.samples.b[rows]
        losses, is_cut_short = [], False
        for alpha in alphas.tolist():
            end = self._solve(objective, alpha, point)
            point = end.point
            z = point.fit[Z, rows]
            terms = np.logaddexp(0, -b * z) if self.is_logistic else (z - b) ** 2 / 2
            losses.append(np.average(terms, weights=weights))
            is_cut_short |= end.status is Status.ITERATION_LIMIT
        last_x = point.on(objective.all)
        return HeldOut(np.array(losses), last_x, is_cut_short, self._promise(objective, point))

    @solving()
    def critical_alpha(self, at_least: float = 0) -> float:
        """The least α, from `at_least` up, at which no penalised column enters; to 1%."""
        objective = self._objective()
        is_penalised = objective.factors > 0

        def roughly_solved(alpha: float) -> SparsePoint:
            objective.set_lam(alpha)
            return minimise(objective, objective.zero, _ROUGH).point

        def enters(alpha: float) -> bool:
            return bool(is_penalised[roughly_solved(alpha).S].any())

        if at_least > 0 and not enters(at_least):
            return at_least
        empty = roughly_solved(_PROHIBITIVE_ALPHA)
        objective.set_lam(1)
        estimate = float(urges(objective, empty)[is_penalised].max(initial=0))
        has_loss_left = empty.loss > EXACT_FIT * objective.zero.loss
        if not (has_loss_left and 0 < estimate < math.inf):
            return at_least
        high = 1.001 * max(estimate, at_least)
        while enters(high):
            high *= 2
        # The estimate is exact for one column under least squares, and seldom this far off.
        low = max(high / 32, at_least)
        while high > 1.01 * low:
            middle = high * math.sqrt(low / high)
            if enters(middle):
                low = middle
            else:
                high = middle
        return high

    def _objective(self) -> Objective:
        """Scaling a column comes to the same as scaling its penalty, so A is left as it is."""
        loss = ModelLoss(self.base, weights=self._shares, intercept=self.intercept)
        objective = Objective(hpgsrn.Problem(self.A, loss, 1, self.q))
        if not objective.is_finite:
            raise hpgsrn.InputError("the squares of the data overflow; rescale it")
        objective.factors = objective.factors * self.factors
        if self.standardize:
            deviations, means = np.sqrt(objective.norms), self._column_means()
            scales = np.where(_varies(deviations, means), deviations, np.maximum(abs(means), 1))
            objective.factors *= scales**self.q
        return objective

    def _solve(self, objective: Objective, alpha: float, start: SparsePoint) -> End:
        objective.set_lam(alpha)
        return minimise(objective, start, Goal(self.tol), self.max_iter)

    def _promise(self, objective: Objective, point: SparsePoint) -> float:
        """What the best absent column would gain, over what the best of n columns of noise would.

        After a column that dominates, the loss stays level over a long range of α before the next
        one enters. This tells such a pause from the end. It is 0 if the loss is not level.
        """
        if not point.loss > EXACT_FIT * objective.zero.loss:
            return 0
        survey = objective.survey(point, objective.all)
        can_help = _varies(np.sqrt(objective.norms), self._column_means()) & (survey.bends > 0)
        gains = np.where(can_help, survey.gradient**2 / (2 * survey.bends), 0) / point.loss
        is_level = gains[point.S].sum() < 1e-3
        if not is_level:
            return 0
        gain_of_noise = 2 * math.log(1 + objective.n) / np.count_nonzero(self.weights)
        return float(np.delete(gains, point.S).max(initial=0) / gain_of_noise)

    @property
    def _shares(self) -> Array:
        return np.asarray(self.weights / self.weights.sum())

    def _column_means(self) -> Array:
        return np.asarray(self.A.T @ self._shares)


def _varies(deviations: Array, means: Array) -> Array:
    """Which columns vary by more than rounding, and by enough that their squares do not vanish."""
    return np.asarray(deviations > 1e-13 * abs(means) + 1e-139)
