"""Step 2 by backward error: does s = x^{k+1} − x^k solve Gs = −αr, for the α of (S5)?

No direction of ours is compared with the port's, so the conditioning of G does not matter.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from ...recompute.ball import Ball, greatest
from ...recompute.point import Point, eigenvalues, length
from ..declared import ZETA_ACCURACY, Declared
from .step_one import MAX_TRIALS, TooLong, holds

_LARGEST_DENSE = 5000
_LARGEST_WHOLE, _BLOCK = 600, 300


class NewtonMove:
    """The move from x to x_next, read as a Newton step on the support of x ≠ 0."""

    def __init__(
        self, here: Point, p: hpgsrn.Parameters, declared: Declared, x_next: Array
    ) -> None:
        self.here, self.p, self.x_next = here, p, x_next
        self.declared = declared.on_support(len(here.S))
        self.s = x_next[here.S] - here.u
        self.s_error = 16 * here.model.eps * (abs(x_next[here.S]) + here.sizes)
        self.leaves_support = np.count_nonzero(x_next) > np.count_nonzero(x_next[here.S])

    @cached_property
    def Hs(self) -> Array:
        return self.here.H_times(self.s)

    @cached_property
    def zeta(self) -> Ball:
        here = self.here
        if self.declared.zeta != "upper-bound" and len(here.S) <= _LARGEST_DENSE:
            lowest = here.spectrum[0]
            error = ZETA_ACCURACY * abs(lowest.value) * (self.declared.zeta == "estimate")
            return greatest(Ball(0, error) - lowest, 0)
        # Interlacing bounds ζ from below. For a convex loss, Weyl's inequality does from above.
        size = len(here.S) if len(here.S) <= _LARGEST_WHOLE else _BLOCK
        block = here.H_block(np.argsort(-here.concavity)[:size])
        low, high = max(-eigenvalues(block)[0], 0), 2 * here.concavity.max()
        return Ball((low + high) / 2, (high - low) / 2 + here.H_error)

    @cached_property
    def damping(self) -> Ball:
        return self.here.r_norm ** float(self.p.sigma) * self.here.rounded(self.p.b2)

    @cached_property
    def xi(self) -> Ball:
        return self.zeta * float(self.p.b1) + self.damping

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
        xi, Hs = xi or self.xi, self.Hs if Hs is None else Hs
        at_rest = self.misfit(0, xi, Hs)
        for m in range(MAX_TRIALS):
            alpha = self.p.beta**m
            if at_rest > alpha * self.here.r_norm.high + self.allowance(alpha, xi):
                return  # The move is too long for this α, and so for any smaller one.
            if self.misfit(alpha, xi, Hs) <= self.allowance(alpha, xi):
                yield m
            if not alpha * self.here.r_norm.high > self.allowance(0, xi) * self.here.model.eps:
                return
        raise TooLong

    def is_resolved(self, m: int) -> bool:
        """Whether a clearly different step would have failed."""
        alpha = self.p.beta**m
        excused = self.declared.solve_tolerance * alpha * self.here.r_norm.high
        return bool(
            10 * (self.allowance(alpha, self.xi) - excused) < alpha * self.here.r_norm.value
        )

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
        return d, misfit / lowest if lowest > 0 else np.inf

    @cached_property
    def own_step(self) -> tuple[float, Array]:
        """Our α and x^{k+1}."""
        here, (d, _) = self.here, self.own_direction
        x = here.x.copy()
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
        if length(error) > 1e-3 * length(d) and self.own_direction[1] < length(error):
            d, error = self.own_direction[0], np.full(len(d), self.own_direction[1])
        x, x_error = here.x.copy(), np.zeros(len(here.x))
        x[here.S] += self.p.beta**j * d
        x_error[here.S] = self.p.beta**j * error + self.s_error
        slope = Ball(here.r @ d, abs(here.r) @ error + here.r_error @ (abs(d) + error))
        return here.model.at(x).F_within(x_error), here.F + slope * (self.p.rho * self.p.beta**j)

    def is_armijo_power(self, m: int) -> bool | None:
        """Whether m is the smallest integer that passes (3.4); None if rounding leaves it open."""
        clear = True
        for j in range(m + 1):
            passes = holds(*self.armijo_sides(m, j))
            if passes is (j < m):
                return False
            clear &= passes is not None
        return True if clear else None
