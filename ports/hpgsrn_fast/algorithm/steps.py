"""Algorithm 3.2, tuned wherever the paper leaves a choice."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hpgsrn import Parameters
from hpgsrn.porting import Array

from ..numerics.krylov import conjugate_gradients, least_eigenvalue
from ..numerics.objective import Derivatives, Objective, SparsePoint
from ..numerics.proximal import prox

LARGEST_DIRECT = 2000
"""Larger supports go to Lanczos and CG."""
_FORGIVEN = 1 + 2e-15
"""Both line searches give F the benefit of its rounding, or they would fail near a minimiser."""
_PATIENCE = 5
_TRIALS = 100_000


class State(NamedTuple):
    x: Array
    F: float
    mu: float
    reached_by: str


def passes(objective: Objective, x0: Array, p: Parameters) -> Iterator[State]:
    """Yield x⁰, x¹, ... until (S2) holds exactly, or neither F nor the slope falls any more."""
    point: SparsePoint | None = objective.at(objective.all, x0)
    least_F, least_slope, idle, kind = np.inf, np.inf, 0, ""
    while point is not None and idle < _PATIENCE and np.isfinite(F := objective.F(point)):
        x, u, survey = point.on(objective.all), point.u, objective.survey(point, objective.all)
        face, pull = survey.part(point.S), objective.lam * objective.q * abs(u) ** objective.q / u
        r = face.gradient + pull

        # (S1): μ_k is the curvature of the loss along the steepest descent.
        along, v = (face, r) if len(u) else (survey, survey.gradient)
        curvature = v @ objective.hessian_times(point, along, v) / (v @ v)
        mu = float(min(curvature, p.mu_max) if curvature > p.mu_min else p.mu_min)
        yield State(x, F, mu, kind)
        if kind == "stop":
            return
        slope = abs(r).max(initial=0)
        idle = 0 if slope < least_slope or F < least_F * (1 - 1e-14) else idle + 1
        least_F, least_slope = min(least_F, F), min(least_slope, slope)

        bar, x_bar, mu_bar = _algorithm_3_1(objective, point, x, survey.gradient, mu, p)
        if bar is None or (x_bar == x).all():  # (S2)
            point, kind = bar, "stop"
        elif (np.sign(x_bar) == np.sign(x)).all() and _switches(
            objective, u, bar.u, mu_bar
        ):  # (S3)
            d = _direction(objective, point, face, r, (1 - objective.q) * pull / u, p)  # (S4)
            point, kind = _armijo(objective, point, r, d, p), "newton"  # (S5), (S6)
        else:
            point, kind = bar, "pg"


def _algorithm_3_1(
    objective: Objective, point: SparsePoint, x: Array, gradient: Array, mu: float, p: Parameters
) -> tuple[SparsePoint | None, Array, float]:
    for _ in range(_TRIALS):
        x_bar = prox(x - gradient / mu, objective.lam / mu, objective.q)
        trial, move = objective.at(objective.all, x_bar, point.fit), x_bar - x
        if objective.F(trial) <= objective.F(point) * _FORGIVEN - p.alpha / 2 * (move @ move):
            return trial, x_bar, mu
        if (mu := mu * p.tau) == np.inf:
            break
    return None, x, mu


def _switches(objective: Objective, u: Array, u_bar: Array, mu_bar: float) -> bool:
    lam, q = objective.lam, objective.q
    omega, omega_bar = (mu_bar + lam * q * (q - 1) * abs(v).min() ** (q - 2) for v in (u, u_bar))
    return bool(omega >= omega_bar / 2)


def _direction(
    objective: Objective,
    point: SparsePoint,
    face: Derivatives,
    r: Array,
    concavity: Array,
    p: Parameters,
) -> Array:
    """d, or 0 if rounding leaves G singular."""

    def times_H(v: Array) -> Array:
        return np.asarray(objective.hessian_times(point, face, v) - concavity * v)

    size, damping = len(r), p.b2 * np.linalg.norm(r) ** p.sigma
    if not np.isfinite(concavity.sum() + face.bends.sum()):
        return np.zeros(size)
    if size > LARGEST_DIRECT:
        xi = p.b1 * max(-least_eigenvalue(times_H, size), 0) + damping
        return conjugate_gradients(lambda v: times_H(v) + xi * v, -r, 1.0, 1e-7, 10 * size).d
    G = objective.hessian(point, face) - np.diag(concavity)
    try:
        G.flat[:: size + 1] += p.b1 * _zeta(G) + damping
        return np.linalg.solve(G, -r)
    except np.linalg.LinAlgError:
        return np.zeros(size)


def _zeta(H: Array) -> float:
    """A Cholesky factor, which usually exists, is far cheaper than an eigenvalue."""
    try:
        np.linalg.cholesky(H)
    except np.linalg.LinAlgError:
        return float(max(-np.linalg.eigvalsh(H)[0], 0))
    return 0


def _armijo(
    objective: Objective, point: SparsePoint, r: Array, d: Array, p: Parameters
) -> SparsePoint | None:
    rate = r @ d
    for m in range(_TRIALS):
        alpha = p.beta**m
        if not rate < 0 or ((u := point.u + alpha * d) == point.u).all():
            break
        trial = objective.at(point.S, u, point.fit)
        if objective.F(trial) <= objective.F(point) * _FORGIVEN + p.rho * alpha * rate:
            return trial
    return None
