"""One step of a run, with the paper's quantities recomputed around it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Number

from ...recompute.ball import Ball, ball
from ...recompute.minimiser import tie_point
from ...recompute.point import KnownProblem, Point, length
from ...recompute.step import omega
from ..claim import NotRounding, Undecided, given, known
from .newton import NewtonAudit, Promise, of_newton_step, of_pg_step
from .run import Printed, Replay, Run


def audits(run: Run, steps: Iterable[hpgsrn.Step] | None = None) -> Iterator["Audit"]:
    """Audit a run, up to and including the first step whose decrease is lost in rounding."""
    previous, after = None, None
    for step in run.steps() if steps is None else steps:
        if after is None or after.x is not step.x:
            after = run.model.at(step.x)
        audit = Audit(run, step, after, previous)
        yield audit
        if not audit.decrease.low > 0:
            return
        previous, after = step, audit.after


def is_far_above_rounding(size: Number, change_of_F: Ball) -> bool:
    """With ϱ = 0.499, a good trial may pass (3.4) by a mere thousandth of what it gains."""
    return bool(size > 1000 * change_of_F.radius)


@dataclass(frozen=True)
class Audit:
    """The iterates, μ̄, d and α are the method's. All that follows from them is our own."""

    run: Run
    step: hpgsrn.Step
    here: Point
    previous: hpgsrn.Step | None

    @property
    def model(self) -> KnownProblem:
        return self.run.model

    @property
    def p(self) -> hpgsrn.Parameters:
        return self.run.p

    @property
    def printed(self) -> Printed:
        return known(self.run.printed, "the loss has no known constants")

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
    def is_far_from_rounding(self) -> bool:
        """Whether both line searches compared values of F that rounding can tell well apart."""
        changes = self.decrease, self.here.F - self.bar.F
        return all(is_far_above_rounding(abs(change.value), change) for change in changes)

    @cached_property
    def promise(self) -> Promise:
        if not self.is_newton:
            return of_pg_step(self.p.alpha, self.D)
        promise = of_newton_step(self.newton, self.run.C * self.omega_bar)
        if self.is_far_from_rounding or is_far_above_rounding(promise.decrease.low, self.decrease):
            return promise
        return promise.in_doubt()  # Rounding may have refused a good step length.

    @property
    def breaks_its_promise(self) -> bool:
        """Whether F did not fall at all, though the promised decrease is far above rounding."""
        try:
            promised = self.promise.decrease.low
        except Undecided:
            return False
        return not self.decrease > 0 and is_far_above_rounding(promised, self.decrease)

    @cached_property
    def mu_bar(self) -> Ball:
        return self.here.rounded(self.step.mu_bar)

    @cached_property
    def D(self) -> Ball:
        """‖x − x̄‖. Where it is nonzero, the prox at most doubles an error in y."""
        error = self.here.forward(self.step.mu_bar)[1][self.bar.S]
        return self.here.rounded(length(self.here.x - self.bar.x)) + Ball(0, 2 * length(error))

    @property
    def x_min(self) -> Ball | None:
        return self.here.smallest

    @cached_property
    def x_bar_min(self) -> Ball | None:
        """The prox errs by a few eps·|y|, and |y| is at most |x̄_i|/(1 − q)."""
        if len(self.bar.S) == 0:
            return None
        smallest = self.bar.sizes.min()
        return Ball(smallest, smallest * self.bar.rounding / (1 - self.model.q))

    def floor(self, mu_bar: Ball) -> Ball:
        """ν = (K/μ̄)^(1/(2−q)), the least size of a nonzero entry of a prox step."""
        lam, q = self.model.lam, self.model.q
        return ball((2 * lam * (1 - q) / mu_bar) ** (1 / (2 - q)))

    @cached_property
    def nu(self) -> Ball:
        return self.floor(self.mu_bar)

    @cached_property
    def omega(self) -> Ball:
        return omega(self.model, self.mu_bar, self.x_min)

    @cached_property
    def omega_bar(self) -> Ball:
        return omega(self.model, self.mu_bar, self.x_bar_min)

    @cached_property
    def same_signs(self) -> bool:
        return have_same_signs(self.here.x, self.bar.x)

    @property
    def is_newton(self) -> bool:
        return self.step.kind == "newton"

    @property
    def newton(self) -> NewtonAudit:
        """The quantities of Step 2. Asking for them sets any other kind of step aside."""
        given(self.is_newton, "not a Newton step")
        return self._newton

    @cached_property
    def _newton(self) -> NewtonAudit:
        return NewtonAudit(self.here, self.p, known(self.step.newton, "the method gives no α"))

    def in_mpmath(self) -> "Audit":
        """This step taken again by the same method in high precision, as `Source` describes."""
        if self.breaks_its_promise:
            raise NotRounding("F did not fall, and the promised decrease is far above rounding.")
        if self._again:
            return self._again
        if self.is_far_from_rounding:
            raise NotRounding(
                "It could not be rerun in mpmath, but its decrease is far above rounding."
            )
        raise Undecided("rounding may have swayed the step, and mpmath cannot repeat it")

    @cached_property
    def _again(self) -> "Audit | None":
        run, step = self.run, self.step
        if run.method is None:
            # A step of the reference depends on x and μ_k alone.
            replay, k = Replay(run.in_mpmath(step.x, self._columns_that_matter(), [step.mu])), 0
        else:
            replay, k = run.replay, step.k
        precise, again = replay.run, replay.step(k)
        if precise is None or again is None:
            return None
        has_drifted = k > 0 and length(again.x - step.x) > 1e-6 * length(step.x)
        if has_drifted:
            return None
        previous = replay.step(k - 1) if k > 0 else self.previous
        return Audit(precise, replace(again, k=step.k), precise.model.at(again.x), previous)

    def _columns_that_matter(self) -> Array:
        """The support, and what may enter at μ_k. Nothing else can enter at a larger μ."""
        y, error = self.here.forward(self.step.mu)
        matters = abs(y) + error >= tie_point(self.model.lam / self.step.mu, self.model.q) * 0.999
        matters[self.here.S] = True
        return np.flatnonzero(matters) if matters.any() else np.arange(1)


def have_same_signs(x: Array, y: Array) -> bool:
    return bool((((x > 0) == (y > 0)) & ((x < 0) == (y < 0))).all())
