"""Algorithms 3.1 and 3.2 in float64, tuned wherever the paper leaves a choice."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hpgsrn import Parameters
from hpgsrn.porting import Array

from ..numerics.objective import Derivatives, Objective, SparsePoint
from ..numerics.proximal import prox
from .newton_system import newton_direction

_FORGIVEN = 1 + 2e-15
"""Both line searches give F the benefit of its rounding, or they would fail near a minimiser."""
_PATIENCE = 5
_TRIALS = 100_000


class State(NamedTuple):
    """One iterate, with its μ_k and the kind of step that led to it."""

    x: Array
    F: float
    mu: float
    reached_by: str


def algorithm_3_2(objective: Objective, x0: Array, p: Parameters) -> Iterator[State]:
    """Yield x⁰, x¹, ... until (S2) holds exactly, or neither F nor the slope falls any more."""
    lam, q = objective.lam, objective.q
    point: SparsePoint | None = objective.at(objective.all, x0)
    kind, stagnation = "", _Stagnation()
    while point is not None and not stagnation.is_reached:
        x, u, F = point.on(objective.all), point.u, objective.F(point)
        if not np.isfinite(F):
            return
        survey = objective.survey(point, objective.all)
        on_support = survey.part(point.S)
        penalty_slopes = lam * q * abs(u) ** q / u
        r = on_support.gradient + penalty_slopes

        # (S1)
        if len(u):
            mu = _choose_mu(objective, point, on_support, r, p)
        else:
            mu = _choose_mu(objective, point, survey, survey.gradient, p)
        yield State(x, F, mu, kind)
        if kind == "stop":
            return
        stagnation.record(F, slope=abs(r).max(initial=0))
        bar, x_bar, mu_bar = _algorithm_3_1(objective, point, x, survey.gradient, mu, p)
        # (S2)
        if bar is None or (x_bar == x).all():
            point, kind = bar, "stop"
            continue
        # (S3)
        same_signs = (np.sign(x_bar) == np.sign(x)).all()
        if same_signs and _omega(objective, u, mu_bar) >= _omega(objective, bar.u, mu_bar) / 2:
            # (S4)
            concavity = (1 - q) * penalty_slopes / u
            d = newton_direction(objective, point, on_support, r, concavity, p)
            # (S5), (S6)
            point, kind = _armijo(objective, point, r, d, p), "newton"
        else:
            point, kind = bar, "pg"


def _choose_mu(
    objective: Objective, point: SparsePoint, survey: Derivatives, v: Array, p: Parameters
) -> float:
    """The curvature of the loss along v, the steepest descent, kept within its limits."""
    curvature = v @ objective.hessian_times(point, survey, v) / (v @ v)
    if curvature > p.mu_min:
        return float(min(curvature, p.mu_max))
    return float(p.mu_min)  # Also where v = 0, which makes the curvature NaN.


def _algorithm_3_1(
    objective: Objective, point: SparsePoint, x: Array, gradient: Array, mu: float, p: Parameters
) -> tuple[SparsePoint | None, Array, float]:
    """x̄, as a point and as a vector, and μ̄. The point is None if the line search fails."""
    for _ in range(_TRIALS):
        x_bar = prox(x - gradient / mu, objective.lam / mu, objective.q)
        trial = objective.at(objective.all, x_bar, point.fit)
        move = x_bar - x
        if objective.F(trial) <= objective.F(point) * _FORGIVEN - p.alpha / 2 * (move @ move):
            return trial, x_bar, mu
        mu *= p.tau
        if mu == np.inf:
            break
    return None, x, mu


def _omega(objective: Objective, u: Array, mu_bar: float) -> float:
    lam, q = objective.lam, objective.q
    return float(mu_bar + lam * q * (q - 1) * abs(u).min() ** (q - 2))


def _armijo(
    objective: Objective, point: SparsePoint, r: Array, d: Array, p: Parameters
) -> SparsePoint | None:
    """The point at the smallest m that satisfies (3.4), or None if rounding leaves no such m."""
    rate = r @ d
    if not rate < 0:
        return None
    for m in range(_TRIALS):
        alpha = p.beta**m
        u = point.u + alpha * d
        if (u == point.u).all():
            break
        trial = objective.at(point.S, u, point.fit)
        if objective.F(trial) <= objective.F(point) * _FORGIVEN + p.rho * alpha * rate:
            return trial
    return None


class _Stagnation:
    """Counts the steps in a row that lower neither F nor the slope on the support."""

    def __init__(self) -> None:
        self._least_F = self._least_slope = np.inf
        self._idle_passes = 0

    def record(self, F: float, slope: float) -> None:
        if slope < self._least_slope or F < self._least_F * (1 - 1e-14):
            self._idle_passes = 0
        else:
            self._idle_passes += 1
        self._least_F = min(self._least_F, F)
        self._least_slope = min(self._least_slope, slope)

    @property
    def is_reached(self) -> bool:
        return self._idle_passes >= _PATIENCE
