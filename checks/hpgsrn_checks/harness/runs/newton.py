"""The quantities of Step 2, allowing for an inexact solve, and what a step promises to gain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import hpgsrn
from hpgsrn.numerics.newton_system import CG_TOLERANCE, ITERATIVE_FROM

from ...recompute.ball import Ball, ball, greatest, least
from ...recompute.point import Point, length
from ...recompute.step import damping, xi, zeta
from ..claim import known

LARGEST_SPECTRUM = 1200
"""Beyond this size only a bound on ‖H‖ is used, which leaves most claims undecided."""


class NewtonAudit:
    def __init__(self, here: Point, p: hpgsrn.Parameters, record: hpgsrn.NewtonStep) -> None:
        self.here, self.p, self.record = here, p, record
        size, d = len(here.S), length(record.d)
        self.inexact = size >= ITERATIVE_FROM and here.x.dtype != object
        self.tolerance = CG_TOLERANCE if self.inexact else 0
        if size <= LARGEST_SPECTRUM:
            self.lowest, self.highest = here.spectrum
        else:
            self.lowest = self.highest = Ball(0, here.H_size)
        self.alpha = here.rounded(record.alpha)
        self.x_min = here.rounded(here.sizes.min())
        self.r = here.r_norm
        self.zeta = zeta(self.lowest)
        self.damping = damping(self.r, p)
        self.xi = xi(self.zeta, self.damping, p)
        """The shift that (S4) prescribes."""

        used, d_error = record.xi, 0
        if used is None:  # A method that records neither d nor its shift gives them by x⁺ − x.
            used = -((here.r + here.H_times(record.d)) @ record.d) / d**2 if d else 0 * d
            d_error = here.rounding * length(here.u) / record.alpha
        error = self.r.radius + (here.H_error + here.rounding * abs(used)) * d
        if d_error:
            error += (here.H_size + abs(used)) * d_error
        self.solve_error = error + self.tolerance * self.r.high
        """A bound on ‖Gd + r‖."""
        self.shift = Ball(used, self.solve_error / d if d_error and d else 0)
        """The shift in the G that the method used."""
        if self.inexact:
            self.xi = greatest(self.xi, self.shift)  # Lanczos may overestimate ζ.
        self.Lambda = self.highest + self.shift
        g = (self.lowest + self.shift).low
        self.d = here.rounded(d) + Ball(0, self.solve_error / g if g > 0 else np.inf)
        self.descent = Ball(-(here.r @ record.d), (self.r.radius + here.rounding * self.r.high) * d)
        """−⟨r, d⟩."""
        self.inexactness = Ball(0, 3 * self.solve_error * d)
        """What the error of the solve can take from −⟨r, d⟩ ≥ ‖r‖²/Λ."""

    @cached_property
    def cosine(self) -> Ball:
        """The quotient of Assumption 2."""
        return self.descent / (self.r * Ball(length(self.record.d)))

    def L_H(self, radius: Ball, smallest: Ball) -> Ball:
        return known(self.here.L_H(radius.high, smallest), "∇²f has no known Lipschitz constant")

    def least_alpha(self, d: Ball) -> Ball:
        """Lemma 4.2's bound, for a direction no longer than d."""
        p, L_3 = self.p, self.L_H(least(d, self.x_min), self.x_min)
        damping = self.damping + Ball(0, (self.solve_error / d).high)
        keeps_model = (6 * (1 - p.rho) * damping / (L_3 * d)) ** 0.5
        return least(1, self.x_min / d * p.beta, keeps_model * p.beta)

    # What follows is known at x before the step is taken, so no fault in the step can bend it.

    @cached_property
    def g(self) -> Ball:
        """λmin(G), for the G that (S4) prescribes."""
        return greatest(self.lowest, 0) + ball(self.zeta * (self.p.b1 - 1) + self.damping)

    @cached_property
    def longest_d(self) -> Ball:
        return self.r * Ball(1, self.tolerance) / self.g

    @cached_property
    def promised_share(self) -> Ball:
        """ϱα̲: the least share of −⟨r, d⟩ by which F falls."""
        return self.least_alpha(self.longest_d) * Ball(self.p.rho)


@dataclass(frozen=True)
class Promise:
    """Lower bounds on the decrease of F, by Lemmas 4.1 to 4.3, known before the step is taken."""

    gamma: Ball
    """F falls by γD²/2."""
    decrease: Ball
    """α̃D²/2 on a PG step, and ϱα̲‖r‖²/Λ on a Newton step."""
    by_direction: Ball
    """ϱα̲λmin(G)‖d‖² on a Newton step."""

    def in_doubt(self) -> "Promise":
        """Anything from this down to nothing."""
        doubt = Ball(1, 1)
        return Promise(self.gamma * doubt, self.decrease * doubt, self.by_direction * doubt)


def of_pg_step(alpha: float, D: Ball) -> Promise:
    return Promise(Ball(alpha), D**2 * alpha / 2, Ball(0))


def of_newton_step(newton: NewtonAudit, least_r_over_D: Ball) -> Promise:
    share = newton.promised_share
    per_r_squared = (1 / (newton.highest + newton.xi) + newton.inexactness / newton.r**2) * share
    return Promise(
        gamma=2 * per_r_squared * least_r_over_D**2,
        decrease=per_r_squared * newton.r**2,
        by_direction=(newton.g * newton.d**2 + newton.inexactness) * share,
    )
