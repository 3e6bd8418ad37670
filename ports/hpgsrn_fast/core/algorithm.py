"""Algorithm 3.2. The columns of the support, and their Gram matrix, last as long as it does."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hpgsrn import Parameters
from hpgsrn.method.safeguards import trials
from hpgsrn.numerics.newton_system import Hessian, lambda_min, solve_shifted
from hpgsrn.outcomes import Breakdown

from .matrices import Array, Matrix, columns, gram
from .objective import Objective, Point, Squares
from .proximal import prox

LARGEST_DIRECT = 2000
"""Larger supports go to the reference's Lanczos and CG."""
_FORGIVEN = 1 + 2e-15
"""Both line searches give F the benefit of its rounding, or they would fail near a minimiser."""
_PATIENCE = 5


class State(NamedTuple):
    point: Point
    mu: float
    slope: float
    """‖∇F_S‖∞."""
    reached_by: str


def passes(objective: Objective, start: Point, p: Parameters) -> Iterator[State]:
    """Yield x⁰, x¹, ... until (S2) holds exactly, or neither F nor the slope falls any more."""
    point: Point | None = start
    signs, kind = np.zeros(0), ""
    least_F, least_slope, idle = np.inf, np.inf, 0
    while point is not None and idle < _PATIENCE and np.isfinite(point.F):
        if not np.array_equal(np.sign(point.x), signs):
            signs, S = np.sign(point.x), point.support
            face = _Face(objective, S, columns(objective.A, S))
        u = point.x[S]
        slopes, weights = objective.loss.derivatives(point.z)
        gradient = objective.At @ slopes
        r = gradient[S] + objective.pull(u)

        # (S1): μ_k is the curvature of the loss along the steepest descent.
        v, Av = (r, face.A_S @ r) if len(S) else (gradient, objective.A @ gradient)
        curvature = weights @ Av**2 / (v @ v)
        mu = float(min(curvature, p.mu_max) if curvature > p.mu_min else p.mu_min)
        slope = abs(r).max(initial=0)
        yield State(point, mu, slope, kind)
        if kind == "stop":
            return
        idle = 0 if slope < least_slope or point.F < least_F * (1 - 1e-14) else idle + 1
        least_F, least_slope = min(least_F, point.F), min(least_slope, slope)

        bar, mu_bar = _algorithm_3_1(objective, point, gradient, mu, p)
        if bar is None or (bar.x == point.x).all():  # (S2)
            point, kind = bar, "stop"
        elif (np.sign(bar.x) == signs).all() and _switches(objective, u, bar.x[S], mu_bar):  # (S3)
            d = face.direction(u, r, weights, p)  # (S4)
            point, kind = face.armijo(point, r, d, p), "newton"  # (S5), (S6)
        else:
            point, kind = bar, "pg"


def _algorithm_3_1(
    objective: Objective, point: Point, gradient: Array, mu: float, p: Parameters
) -> tuple[Point | None, float]:
    for _ in trials():
        trial = objective.at(prox(point.x - gradient / mu, objective.lam / mu, objective.q))
        move = trial.x - point.x
        if trial.F <= point.F * _FORGIVEN - p.alpha / 2 * (move @ move):
            return trial, mu
        if (mu := mu * p.tau) == np.inf:
            break
    return None, mu


def _switches(objective: Objective, u: Array, u_bar: Array, mu_bar: float) -> bool:
    lam, q = objective.lam, objective.q
    omega, omega_bar = (mu_bar + lam * q * (q - 1) * abs(v).min() ** (q - 2) for v in (u, u_bar))
    return bool(omega >= omega_bar / 2)


class _Face:
    """Step 2 on one support."""

    def __init__(self, objective: Objective, S: Array, A_S: Matrix) -> None:
        self.objective, self.S, self.A_S = objective, S, A_S
        self._gram: Array | None = None

    def direction(self, u: Array, r: Array, weights: Array, p: Parameters) -> Array:
        """d, or 0 if rounding leaves G singular."""
        concavity = (1 - self.objective.q) * self.objective.pull(u) / u
        damping = p.b2 * np.linalg.norm(r) ** p.sigma
        try:
            if len(u) > LARGEST_DIRECT:
                operator = Hessian(self.A_S, weights, concavity)
                return solve_shifted(operator, p.b1 * max(-lambda_min(operator), 0) + damping, -r)[
                    0
                ]
            if self._gram is None or not isinstance(self.objective.loss, Squares):
                self._gram = gram(self.A_S, weights, self.A_S)
            G = self._gram - np.diag(concavity)
            G.flat[:: len(u) + 1] += p.b1 * _zeta(G) + damping
            return np.linalg.solve(G, -r)
        except (np.linalg.LinAlgError, Breakdown):
            return np.zeros(len(u))

    def armijo(self, point: Point, r: Array, d: Array, p: Parameters) -> Point | None:
        u, rate = point.x[self.S], r @ d
        for m in trials():
            alpha = p.beta**m
            if not rate < 0 or ((moved := u + alpha * d) == u).all():
                break
            trial = self.objective.at(moved, self.A_S @ moved)
            if trial.F <= point.F * _FORGIVEN + p.rho * alpha * rate:
                return trial.embedded(self.S, len(point.x))
        return None


def _zeta(H: Array) -> float:
    """A Cholesky factor, which usually exists, is far cheaper than an eigenvalue."""
    try:
        np.linalg.cholesky(H)
    except np.linalg.LinAlgError:
        return float(max(-np.linalg.eigvalsh(H)[0], 0))
    return 0
