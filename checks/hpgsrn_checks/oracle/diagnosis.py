"""Name the rule that an illegal step broke, by finding what would have produced it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ..independent.ball import Ball
from ..independent.model import length
from .iterate import Iterate
from .mistakes import fitted_mu, wrong_matrices, wrong_proxes, wrong_updates
from .step_one import Prox, Trial, holds, is_near, trial_at
from .step_two import NewtonMove
from .verdict import Violation, mismatch, worst_entry

_TRIALS_AROUND = 8


@dataclass(frozen=True)
class Diagnosis:
    move: NewtonMove
    mu: float
    legal: Trial
    """What Algorithm 3.1 should have returned."""

    def of_log(self, told: Iterate) -> Violation:
        """The logged x̄ or μ̄ is not one that Algorithm 3.1 could return."""
        legal, x_bar = self.legal, told.x_bar
        if x_bar is not None:
            for violation in self._as_wrong_x_bar(x_bar):
                return violation
        if told.mu_bar is not None and (
            x_bar is None or not np.isclose(told.mu_bar, legal.mu, atol=0)
        ):
            return mismatch("search", "μ̄", legal.mu, told.mu_bar)
        return _with_hint(worst_entry("prox", legal.x, legal.x if x_bar is None else x_bar))

    def of_move(self, logged_alpha: float | None) -> Violation:
        """The first account that reproduces the step; exact ones come before fitted ones."""
        accounts = [self._as_missed_switch(), self._as_wrong_x_bar(self.move.x_next)]
        if len(self.move.here.S):
            accounts += [self._as_true_direction(logged_alpha), self._as_wrong_newton_step()]
        return next(chain(*accounts, self._as_fitted()))

    @cached_property
    def _nearby(self) -> list[Trial]:
        legal = self.legal
        levels = {0, *range(max(-1, legal.l - _TRIALS_AROUND), legal.l + _TRIALS_AROUND)}
        by_distance = sorted(levels, key=lambda l: abs(l - legal.l))
        return [trial_at(legal.here, legal.p, self.mu, l, self.move.x_next) for l in by_distance]

    def _as_missed_switch(self) -> Iterator[Violation]:
        if self.legal.matches(self.move.x_next):
            yield self._switch_violation("a Newton step", "the PG step", "both conditions hold")

    def _switch_violation(self, expected: str, found: str, why: str) -> Violation:
        if not self.legal.same_signs:
            changed = np.mean(np.sign(self.legal.x) != np.sign(self.legal.here.x))
            return Violation("S3", f"{expected}: x and x̄ differ in sign", found, float(changed))
        omega, omega_bar = self.legal.omegas
        ratio = omega.value / omega_bar.value
        return Violation(
            "S3", f"{expected}: ω/ω̄ = {ratio:.6g}", found, float(abs(ratio - 0.5)), why
        )

    def _as_wrong_x_bar(self, found: Array) -> Iterator[Violation]:
        for trial in self._nearby:
            if trial.l != self.legal.l and trial.prox.contains(found):
                yield mismatch("search", "μ̄", self.legal.mu, trial.mu, self._search_mistake(trial))
        if found.any():  # Too many mistakes give 0.
            for trial in self._nearby:
                for name, x in wrong_proxes(trial):
                    if is_near(found, x, trial.prox.error):
                        yield worst_entry("prox", self.legal.x, found, name)

    def _search_mistake(self, taken: Trial) -> str:
        legal = self.legal
        if taken.l < 0:
            return "μ̄ is below the recorded μ_k"
        if holds(taken.F, taken.here.F) is False:
            return "a trial that raises F was accepted"
        unsquared = [_passes_unsquared(t) for t in (legal, taken)]
        hint = "; is ‖x̄ − x‖ squared and halved?"
        if taken.l < legal.l:
            return "too small a decrease was accepted" + hint * bool(unsquared[1])
        return "an acceptable trial was rejected" + hint * (unsquared[0] is False)

    def _as_true_direction(self, logged_alpha: float | None) -> Iterator[Violation]:
        move = self.move
        for m in filter(move.is_resolved, move.fitting_powers()):
            if self.legal.switches is False:
                yield from self._as_unsquared_search()
                why = "the second condition is weakened or missing"
                yield self._switch_violation("the PG step", "a Newton step", why)
            elif move.is_armijo_power(m) is False:
                yield self._armijo_violation(m)
            elif logged_alpha is not None:
                yield mismatch("S6", "α", logged_alpha, move.p.beta**m, "the logged α is not used")

    def _as_unsquared_search(self) -> Iterator[Violation]:
        """A Newton step may be right for the μ̄ of a wrong search."""
        here, p = self.legal.here, self.legal.p
        trials = (trial_at(here, p, self.mu, l, here.x) for l in range(self.legal.l + 100))
        taken = next((t for t in trials if _passes_unsquared(t) is not False), None)
        if taken and taken.switches:
            yield mismatch("search", "μ̄", self.legal.mu, taken.mu, self._search_mistake(taken))

    def _armijo_violation(self, m: int) -> Violation:
        move, beta = self.move, self.move.p.beta
        right = next((j for j in range(m + 200) if holds(*move.armijo_sides(m, j))), m + 200)
        F_next = move.armijo_sides(m, m)[0]
        if right < m:
            why = "an acceptable step was rejected: is ϱ too large, or does m start above 0?"
        elif holds(F_next, move.here.F):
            why = "too small a decrease was accepted: is ϱ too small?"
        else:
            why = "a step that raises F was accepted: is the line search missing?"
        return mismatch("S5", "α", beta**right, beta**m, why)

    def _as_wrong_newton_step(self) -> Iterator[Violation]:
        move = self.move
        if self.legal.switches is False or not move.s.any():
            return
        for name, xi, Hs in wrong_matrices(move):
            if any(map(move.is_resolved, move.fitting_powers(xi, Hs))):
                yield worst_entry("S4", self._expected, move.x_next, name)
        for name, x_next in wrong_updates(move, self.legal):
            mended = NewtonMove(move.here, move.p, move.declared, x_next)
            if any(map(mended.is_resolved, mended.fitting_powers())):
                yield worst_entry("S6", self._expected, move.x_next, name)

    @cached_property
    def _expected(self) -> Array:
        """The iterate that we would have taken."""
        move, here = self.move, self.move.here
        if self.legal.switches is False:
            return self.legal.x
        x, (d, _) = here.x.copy(), move.own_direction
        for alpha in move.p.beta ** np.arange(200):
            x[here.S] = here.u + alpha * d
            if here.model.at(x).F.value <= here.F.value + move.p.rho * alpha * (here.r @ d):
                break
        return x

    def _as_fitted(self) -> Iterator[Violation]:
        """A free μ or α fits any move in one entry, so these need two."""
        move, legal = self.move, self.legal
        if np.count_nonzero(move.x_next) > 1:
            mu = fitted_mu(move)
            prox = Prox(move.here, mu)
            error = 100 * prox.error
            is_telling = length(error) < 1e-3 * length(move.x_next - move.here.x)
            if is_telling and is_near(move.x_next, prox.like(move.x_next), error):
                yield mismatch("search", "μ̄", legal.mu, mu, "μ̄ is not μ_k times a power of τ̃")
        if legal.switches is False or move.leaves_support:
            yield _with_hint(worst_entry("prox", legal.x, move.x_next))
        if length(move.s) < 1e-9 * length(self._expected - move.here.x) + length(move.s_error):
            why = "x has hardly moved: is G positive definite, and d a descent direction?"
            yield worst_entry("S4", self._expected, move.x_next, why)
        if len(move.s) > 1:
            Gs = move.Hs + move.xi.value * move.s
            alpha = length(Gs) / move.here.r_norm.value
            expected = length(self._expected - move.here.x) / length(move.own_direction[0])
            fits = move.misfit(alpha, Ball(move.xi.value), move.Hs) <= move.allowance(
                alpha, move.xi
            )
            if fits and abs(alpha / expected - 1) > 1e-3:
                yield mismatch("S5", "α", expected, alpha, "α is not a power of β")
        yield _with_hint(worst_entry("S4", self._expected, move.x_next))


def _passes_unsquared(trial: Trial) -> bool | None:
    return holds(trial.F, trial.here.F - trial.distance * trial.p.alpha)


def _with_hint(violation: Violation) -> Violation:
    if violation.size > 1e-4:
        return violation
    hint = "a small difference: print 17 digits, or declare float32 or a solve tolerance"
    return replace(violation, explanation=hint)
