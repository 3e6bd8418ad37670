"""Step 2 by backward error: does s = x^{k+1} − x^k solve Gs = −αr, for the α of (S5)?

No direction of ours is compared with the port's, so the conditioning of G does not matter.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from ...recompute import step
from ...recompute.ball import Ball
from ...recompute.point import Point, eigenvalues, length
from ..declared import ZETA_ACCURACY, Declared
from .step_one import MAX_TRIALS, TooLong, Trial, fails, holds, legal_trials

_LARGEST_DENSE = 5000
"""On a larger support, H is not formed."""
_LARGEST_WHOLE, _BLOCK = 600, 300
"""A bound on ζ comes from all of H up to the first size, and then from a block of the second."""


class NewtonMove:
    """The move from x to x_next, read as a Newton step on the support of x ≠ 0."""

    def __init__(
        self, here: Point, p: hpgsrn.Parameters, declared: Declared, x_next: Array
    ) -> None:
        self.here, self.p, self.x_next = here, p, x_next
        self.declared = declared.on_support(len(here.S))
        self.s = x_next[here.S] - here.u
        self.s_error = 16 * here.model.eps * (abs(x_next[here.S]) + here.sizes)
        self.leaves_support = bool(x_next[here.x == 0].any())

    @cached_property
    def Hs(self) -> Array:
        return self.here.H_times(self.s)

    @cached_property
    def zeta(self) -> Ball:
        if self.declared.zeta == "upper-bound" or len(self.here.S) > _LARGEST_DENSE:
            return self._zeta_between_bounds()
        if self._is_clearly_definite():
            return Ball(0)
        lowest = self.here.spectrum[0]
        if self.declared.zeta == "estimate":
            lowest += Ball(0, ZETA_ACCURACY * abs(lowest.value))
        return step.zeta(lowest)

    def _is_clearly_definite(self) -> bool:
        """A Cholesky factor costs a tenth of the eigenvalues."""
        here = self.here
        shifted = here.H - 2 * here.H_error * np.eye(len(here.S))
        _, failed_at = lapack.dpotrf(shifted.T, overwrite_a=True, clean=False)
        return bool(failed_at == 0 and np.isfinite(here.H_error))

    def _zeta_between_bounds(self) -> Ball:
        """From a lower bound by interlacing, to twice the upper bound of Weyl's inequality."""
        here = self.here
        size = len(here.S) if len(here.S) <= _LARGEST_WHOLE else _BLOCK
        block = here.H_block(np.argsort(-here.concavity)[:size])
        low = max(-eigenvalues(block)[0], 0)
        high = 2 * (here.concavity.max() + _concavity_of_loss(here))
        return Ball((low + high) / 2, (high - low) / 2 + here.H_error)

    @cached_property
    def damping(self) -> Ball:
        """b₂‖r‖^σ, with room for the port's own rounding of b₂."""
        return step.damping(self.here.r_norm, self.p) * self.here.rounded(1)

    @cached_property
    def xi(self) -> Ball:
        return step.xi(self.zeta, self.damping, self.p)

    def allowance(self, alpha: float, xi: Ball) -> float:
        """What rounding, and the declared tolerance, may leave of ‖Gs + αr‖."""
        here, r = self.here, self.here.r_norm
        from_s = (here.H_size + abs(xi.high)) * length(self.s_error) + here.H_error * length(self.s)
        return float(from_s + abs(alpha) * (r.radius + self.declared.solve_tolerance * r.high))

    def misfit(self, alpha: float, xi: Ball, Hs: Array) -> float:
        """‖(H + ξI)s + αr‖ for the best ξ in the ball."""
        rest, size = Hs + alpha * self.here.r, length(self.s)
        best = -(self.s / size) @ rest / size if size else xi.value
        return float(length(rest + np.clip(best, xi.low, xi.high) * self.s))

    def fitting_powers(self, xi: Ball | None = None, Hs: Array | None = None) -> Iterator[int]:
        """Each m for which α = β^m explains the move. Another ξ or H stands for another G."""
        if self.leaves_support:
            return
        xi = self.xi if xi is None else xi
        Hs = self.Hs if Hs is None else Hs
        at_rest, r_size = self.misfit(0, xi, Hs), self.here.r_norm.high
        for m in range(MAX_TRIALS):
            alpha = self.p.beta**m
            if at_rest > alpha * r_size + self.allowance(alpha, xi):
                return  # The move is too long for this α, and so for any smaller one.
            if self.misfit(alpha, xi, Hs) <= self.allowance(alpha, xi):
                yield m
            alpha_matters = alpha * r_size > self.allowance(0, xi) * self.here.model.eps
            if not alpha_matters:
                return
        raise TooLong

    def is_resolved(self, m: int) -> bool:
        """Whether a clearly different step would have failed."""
        alpha, r_norm = self.p.beta**m, self.here.r_norm
        declared_part = self.declared.solve_tolerance * alpha * r_norm.high
        rounding_part = self.allowance(alpha, self.xi) - declared_part
        return bool(10 * rounding_part < alpha * r_norm.value)

    @cached_property
    def own_direction(self) -> tuple[Array, float]:
        """Our d, and how far a legal one may lie from it."""
        here = self.here
        if len(here.S) > _LARGEST_DENSE:
            return -here.r, np.inf
        values, vectors = np.linalg.eigh(here.H)
        shifted = np.maximum(values + self.xi.value, self.damping.value)
        d = -vectors @ (here.r @ vectors / shifted)
        misfit = (here.H_error + self.xi.radius) * length(d) + here.r_norm.radius
        misfit += self.declared.solve_tolerance * here.r_norm.high
        lowest = shifted[0] - here.H_error - self.xi.radius
        distance = misfit / lowest if lowest > 0 else np.inf
        return d, distance

    @cached_property
    def own_step(self) -> tuple[float, Array]:
        """Our α and x^{k+1}."""
        here, x = self.here, self.here.x.copy()
        d, _ = self.own_direction
        for alpha in self.p.beta ** np.arange(200):
            x[here.S] = here.u + alpha * d
            if here.model.at(x).F.value <= here.F.value + self.p.rho * alpha * (here.r @ d):
                break
        return float(alpha), x

    def armijo_sides(self, m: int, j: int) -> tuple[Ball, Ball]:
        """Both sides of (3.4) at β^j, if the port's step was α = β^m."""
        here, alpha = self.here, self.p.beta**m
        d, error = self.s / alpha, self.s_error / alpha
        # A very short step says little about the direction that it was cut from.
        if length(error) > 1e-3 * length(d):
            own_d, own_error = self.own_direction
            if own_error < length(error):
                d, error = own_d, np.full(len(d), own_error)
        x, x_error = here.x.copy(), np.zeros(len(here.x))
        x[here.S] += self.p.beta**j * d
        x_error[here.S] = self.p.beta**j * error + self.s_error
        slope = Ball(here.r @ d, abs(here.r) @ error + here.r_error @ (abs(d) + error))
        return here.model.at(x).F_within(x_error), here.F + slope * (self.p.rho * self.p.beta**j)

    def is_rejected(self, m: int) -> bool:
        return fails(*self.armijo_sides(m, m))

    def follows_an_accepted_trial(self, m: int) -> bool:
        """If so, the same trial comes before every larger m too."""
        return any(holds(*self.armijo_sides(m, j)) for j in range(m))

    def is_armijo_power(self, m: int) -> bool:
        """Whether m is beyond doubt the smallest integer that passes (3.4)."""
        if not holds(*self.armijo_sides(m, m)):
            return False
        return all(fails(*self.armijo_sides(m, j)) for j in range(m))


def _concavity_of_loss(here: Point) -> float:
    """A bound on how far ∇²ψ on the support goes below 0. It is 0 for the paper's losses."""
    W = here.model.loss.hessian(here.z)
    of_f = max(-W.min(), 0) if W.ndim == 1 else abs(W).sum(axis=1).max()
    return float(of_f * (here.model.column_norms[here.S] ** 2).sum()) if of_f else 0


@dataclass(frozen=True)
class OwnStep:
    trial: Trial
    """What Algorithm 3.1 returned."""
    alpha: float | None
    """None for a proximal-gradient step."""
    x_next: Array


def own_step(here: Point, p: hpgsrn.Parameters, mu: float) -> OwnStep:
    """The step that the oracle would take itself, without the test of (S2)."""
    trial = next(legal_trials(here, p, mu, here.x))
    if not trial.switches:
        return OwnStep(trial, None, trial.x)
    alpha, x_next = NewtonMove(here, p, Declared(), here.x).own_step
    return OwnStep(trial, alpha, x_next)
