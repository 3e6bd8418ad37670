"""One step of the reference, with the paper's quantities recomputed around it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import hpgsrn
from hpgsrn.method.parameters import converted
from hpgsrn.numerics.arithmetic import Number
from hpgsrn.numerics.newton_system import ITERATIVE_FROM

from ..independent.ball import Ball, ball, greatest, least
from ..independent.model import Model, Point, length

RERUN_DIGITS = 80
_LARGEST_RERUN = 10**6


def audits(
    problem: hpgsrn.Problem, parameters: hpgsrn.Parameters, steps: Iterable[hpgsrn.Step]
) -> Iterator["Audit"]:
    """Audit a run, up to and including the first step whose decrease is lost in rounding."""
    model = Model(problem)
    p = converted(parameters, model.arithmetic)
    last = None
    for step in steps:
        here = last.after if last else model.at(step.x)
        last = Audit(model, p, step, here, last.F0 if last else here.F, last.step if last else None)
        yield last
        if not last.decrease.low > 0:
            return


@dataclass(frozen=True)
class Audit:
    """The iterates, μ̄, d and α are the reference's. All that follows from them is our own."""

    model: Model
    p: hpgsrn.Parameters
    step: hpgsrn.Step
    here: Point
    F0: Ball
    previous: hpgsrn.Step | None

    def in_mpmath(self) -> "Audit | None":
        """The step from the same x and μ_k, taken again in high precision."""
        if np.prod(self.model.A.shape) > _LARGEST_RERUN:
            return None
        model = Model(replace(self.model.problem, digits=RERUN_DIGITS))
        step = next(hpgsrn.iterate(model.problem, self.step.x, self.p, mu=self.step.mu), None)
        p = converted(self.p, model.arithmetic)
        return Audit(model, p, step, model.at(step.x), self.F0, self.previous) if step else None

    @cached_property
    def bar(self) -> Point:
        return self.model.at(self.step.x_bar)

    @cached_property
    def after(self) -> Point:
        x_next = self.step.x_next
        return self.bar if x_next is self.step.x_bar else self.model.at(x_next)

    @cached_property
    def decrease(self) -> Ball:
        return self.here.F - self.after.F

    @cached_property
    def mu_bar(self) -> Ball:
        return self.here.rounded(self.step.mu_bar)

    @cached_property
    def D(self) -> Ball:
        """‖x − x̄‖. Where it is nonzero, the prox at most doubles an error in y."""
        error = self.here.forward(self.step.mu_bar)[1][self.bar.S]
        return self.here.rounded(length(self.here.x - self.bar.x)) + Ball(0, 2 * length(error))

    @cached_property
    def x_min(self) -> Ball | None:
        return self.here.rounded(self.here.sizes.min()) if len(self.here.S) else None

    @cached_property
    def x_bar_min(self) -> Ball | None:
        """The prox errs by a few eps·|y|, and |y| is at most |x̄_i|/(1 − q)."""
        if len(self.bar.S) == 0:
            return None
        smallest = self.bar.sizes.min()
        return Ball(smallest, smallest * self.bar.rounding / (1 - self.model.q))

    def omega_at(self, smallest: Ball | None) -> Ball:
        lam, q = self.model.lam, self.model.q
        return self.mu_bar - smallest ** (q - 2) * (lam * q * (1 - q)) if smallest else self.mu_bar

    @cached_property
    def omega(self) -> Ball:
        return self.omega_at(self.x_min)

    @cached_property
    def omega_bar(self) -> Ball:
        return self.omega_at(self.x_bar_min)

    @cached_property
    def same_signs(self) -> bool:
        x, x_bar = self.here.x, self.bar.x
        return bool((((x > 0) == (x_bar > 0)) & ((x < 0) == (x_bar < 0))).all())

    @cached_property
    def varpi(self) -> Ball | None:
        """Lemma 3.4's sharp ϖ for M = ((F(x⁰) − c_f)/λ)^(1/q)."""
        lam, q, infimum = self.model.lam, self.model.q, self.model.loss.infimum
        if infimum is None:
            return None
        return ball(((self.F0 - infimum) / lam) ** ((q - 2) / q) * (lam * (1 - q) * (2 - q)))

    @cached_property
    def printed(self) -> "Printed | None":
        L, varpi = self.model.L, self.varpi
        return None if L is None or varpi is None else Printed(self, L, varpi)

    @cached_property
    def newton(self) -> "NewtonAudit | None":
        """None unless this is a Newton step that was solved directly, as the theory assumes."""
        record = self.step.newton
        return NewtonAudit(self, record) if record and len(record.S) < ITERATIVE_FROM else None


class Printed:
    """The paper's own constants, with the global L in the place of L̂."""

    def __init__(self, audit: Audit, L: Number, varpi: Ball) -> None:
        p, lam, q = audit.p, audit.model.lam, audit.model.q
        self.L = L
        self.L_tilde = audit.here.rounded(max(p.mu_max + 1, p.tau * (2 * self.L + p.alpha)))
        self.nu = (lam * q * (1 - q) / self.L_tilde) ** (1 / (2 - q))
        self.varpi = varpi
        self.c2 = self.nu ** (q - 2) * (lam * q * (1 - q)) + self.L
        self.delta = newton_radius(audit.model, self.nu, varpi)


def newton_radius(model: Model, nu: Ball, varpi: Ball) -> Ball:
    """The δ of Lemma 3.5 (iii), for given lower bounds on |x̄|min and ω̄."""
    lam, q = model.lam, model.q
    return least(nu / 3, varpi * (nu / 2) ** (3 - q) / (2 * lam * q * (1 - q) * (2 - q)))


class NewtonAudit:
    """The quantities of Step 2."""

    def __init__(self, audit: Audit, record: hpgsrn.NewtonStep) -> None:
        here, p = audit.here, audit.p
        lowest, highest = here.spectrum
        self.record = record
        self.alpha = here.rounded(record.alpha)
        self.r = here.r_norm
        self.zeta = greatest(-lowest, 0)
        self.damping = self.r**p.sigma * p.b2
        self.xi = self.zeta * p.b1 + self.damping
        self.Lambda = highest + self.xi
        d = length(record.d)
        self.solve_error = self.r.radius + (here.H_error + self.xi.radius) * d
        """A bound on ‖Gd + r‖."""
        self.d = here.rounded(d) + Ball(0, (self.solve_error / (lowest + self.xi)).high)
        if not (lowest + self.xi).low > 0:
            self.d = Ball(d, np.inf)
        self.descent = Ball(-(here.r @ record.d), (self.r * self.d).radius)
        """−⟨r, d⟩."""
        self.x_min = here.rounded(here.sizes.min())
        self.L_H: Ball | None = audit.model.L_H(self.x_min)
