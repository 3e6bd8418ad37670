"""Name the rule that an illegal step broke, by finding what would have produced it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ...recompute.ball import Ball
from ...recompute.point import length
from ..declared import Iterate
from ..terms import LOOSEST_SOLVE
from ..verdict import Violation, mismatch, worst_entry
from .mistakes import fitted_alpha, fitted_mu, wrong_matrices, wrong_proxes, wrong_updates
from .step_one import Prox, Trial, fails, holds, is_near, trial_at
from .step_two import NewtonMove

_TRIALS_AROUND = 8
_STAYED_OUT = "a column that should enter stayed at 0: is it skipped, or the threshold too high?"
_DROPPED = "an entry that should stay is 0: are small entries zeroed, or is the threshold too high?"
_KEPT = "an entry that should be 0 is not: is the threshold too low?"


@dataclass(frozen=True)
class Diagnosis:
    move: NewtonMove
    mu: float
    legal: Trial
    """What Algorithm 3.1 should have returned."""

    def of_log(self, told: Iterate) -> Violation:
        """The logged x̄ or μ̄ is not one that Algorithm 3.1 could return."""
        legal, x_bar = self.legal, told.x_bar
        mu_bar = legal.mu if told.mu_bar is None else told.mu_bar
        wrong_mu_bar = mismatch("search", "μ̄", legal.mu, mu_bar)
        if x_bar is None:
            return wrong_mu_bar
        accounts = chain(self._as_wrong_x_bar(x_bar), self._as_inexact_prox(x_bar))
        if violation := next(accounts, None):
            return violation
        if np.isclose(mu_bar, legal.mu, atol=0):
            return worst_entry("prox", legal.x, x_bar)
        return wrong_mu_bar

    def of_move(self, logged_alpha: float | None) -> Violation:
        """The first account that reproduces the step; exact ones come before fitted ones."""
        accounts = [self._as_missed_switch(), self._as_wrong_x_bar(self.move.x_next)]
        if len(self.move.here.S):
            accounts += [self._as_true_direction(logged_alpha), self._as_wrong_newton_step()]
        accounts += [self._as_inexact_prox(self.move.x_next), self._as_fitted(logged_alpha)]
        return next(chain(*accounts))

    @cached_property
    def _nearby(self) -> list[Trial]:
        """The first trial, and those around the legal one. Level −1 is under μ_k."""
        legal = self.legal
        lowest = max(legal.l - _TRIALS_AROUND, -1)
        levels = {0, *range(lowest, legal.l + _TRIALS_AROUND)}
        by_distance = sorted(levels, key=lambda l: abs(l - legal.l))
        return [trial_at(legal.here, legal.p, self.mu, l, self.move.x_next) for l in by_distance]

    def _as_missed_switch(self) -> Iterator[Violation]:
        if self.legal.matches(self.move.x_next):
            why = "both conditions hold, so a Newton step is due"
            yield self._switch_violation("a Newton step", "the PG step", why)

    def _switch_violation(self, expected: str, found: str, why: str) -> Violation:
        if not self.legal.same_signs:
            changed = np.mean(np.sign(self.legal.x) != np.sign(self.legal.here.x))
            expected += ": x and x̄ differ in sign"
            return Violation("S3", expected, found, float(changed), measure="of the signs")
        omega, omega_bar = self.legal.omegas
        ratio = omega.value / omega_bar.value
        expected += f": ω/ω̄ = {ratio:.6g}"
        return Violation("S3", expected, found, float(abs(ratio - 0.5)), why, measure="in ω/ω̄")

    def _as_wrong_x_bar(self, found: Array) -> Iterator[Violation]:
        for trial in self._nearby:
            if trial.l != self.legal.l and trial.prox.contains(found):
                yield mismatch("search", "μ̄", self.legal.mu, trial.mu, self._search_mistake(trial))
        if found.any():  # Too many mistakes give 0.
            for trial in self._nearby:
                for name, x in wrong_proxes(trial):
                    if is_near(found, x, trial.prox.error):
                        yield worst_entry("prox", self.legal.x, found, name)
            for trial in self._nearby:
                yield from _as_other_support(trial, found)

    def _as_inexact_prox(self, found: Array) -> Iterator[Violation]:
        """Much nearer to a trial than that is to x, or than to the Newton step."""
        for trial in self._nearby:
            miss = length(found - trial.x)
            is_close = miss < 1e-3 * length(trial.x - trial.here.x)
            if is_close and not self._is_nearer_the_newton_step(found, miss):
                why = "almost x̄: is the root converged, and the gradient exact and fresh?"
                yield worst_entry("prox", trial.x, found, why)

    def _is_nearer_the_newton_step(self, found: Array, than: float) -> bool:
        return bool(self.legal.switches and length(found - self._expected) < than)

    def _search_mistake(self, taken: Trial) -> str:
        legal = self.legal
        if taken.l < 0:
            return "μ̄ is below the recorded μ_k"
        if fails(taken.F, taken.here.F):
            return "a trial that raises F was accepted"
        if taken.l < legal.l:
            mistake = "too small a decrease was accepted"
            norm_explains_it = holds(*_unsquared_test(taken))
        else:
            mistake = "an acceptable trial was rejected"
            norm_explains_it = fails(*_unsquared_test(legal))
        return f"{mistake}; is ‖x̄ − x‖ squared and halved?" if norm_explains_it else mistake

    def _as_true_direction(self, logged_alpha: float | None) -> Iterator[Violation]:
        """The move is along the Newton direction, so the switch or α is at fault."""
        move = self.move
        for m in filter(move.is_resolved, move.fitting_powers()):
            if not self.legal.may_switch:
                yield from self._as_screened()
                yield from self._as_unsquared_search()
                why = "the second condition, ω ≥ ω̄/2, is weakened or missing"
                yield self._switch_violation("the PG step", "a Newton step", why)
            elif move.is_rejected(m) or move.follows_an_accepted_trial(m):
                yield self._armijo_violation(m)
            elif logged_alpha is not None:
                yield mismatch("S6", "α", logged_alpha, move.p.beta**m, "the logged α is not used")

    def _as_screened(self) -> Iterator[Violation]:
        """A Newton step may be right for an x̄ that no column entered."""
        legal = self.legal
        screened = replace(legal, x=np.where(legal.here.x != 0, legal.x, 0))
        if screened.switches:
            yield worst_entry("prox", legal.x, screened.x, _STAYED_OUT)

    def _as_unsquared_search(self) -> Iterator[Violation]:
        """A Newton step may be right for the μ̄ of a wrong search."""
        here, p = self.legal.here, self.legal.p
        trials = (trial_at(here, p, self.mu, l, here.x) for l in range(self.legal.l + 100))
        taken = next((t for t in trials if not fails(*_unsquared_test(t))), None)
        if taken and taken.switches:
            yield mismatch("search", "μ̄", self.legal.mu, taken.mu, self._search_mistake(taken))

    def _armijo_violation(self, m: int) -> Violation:
        move, beta = self.move, self.move.p.beta
        last = m + 200
        right = next((j for j in range(last) if holds(*move.armijo_sides(m, j))), last)
        F_next, _ = move.armijo_sides(m, m)
        if right < m:
            why = (
                "an acceptable step was rejected: is F wrong, ϱ too large, or does m start above 0?"
            )
        elif holds(F_next, move.here.F):
            why = "too small a decrease was accepted: is F wrong, or ϱ too small?"
        else:
            why = "a step that raises F was accepted: is the line search missing?"
        return mismatch("S5", "α", beta**right, beta**m, why)

    def _as_wrong_newton_step(self) -> Iterator[Violation]:
        move = self.move
        if not (self.legal.may_switch and move.s.any()):
            return
        for name, xi, Hs in wrong_matrices(move):
            if any(map(move.is_resolved, move.fitting_powers(xi, Hs))):
                yield worst_entry("S4", self._expected, move.x_next, name)
        for name, x_next in wrong_updates(move, self.legal):
            mended = NewtonMove(move.here, move.p, move.declared, x_next)
            if any(map(mended.is_resolved, mended.fitting_powers())):
                yield worst_entry("S6", self._expected, move.x_next, name)

    @property
    def _expected(self) -> Array:
        """The iterate that we would have taken."""
        return self.move.own_step[1] if self.legal.may_switch else self.legal.x

    def _as_fitted(self, logged_alpha: float | None) -> Iterator[Violation]:
        """Accounts with a free μ or α, and at last one that fits any move."""
        move, legal = self.move, self.legal
        yield from self._as_failed_search()
        yield from self._as_free_mu()
        if move.leaves_support or not legal.may_switch:
            yield worst_entry("prox", legal.x, move.x_next)
        yield from self._as_free_alpha()
        yield _unsolved(move, logged_alpha or fitted_alpha(move))

    def _as_failed_search(self) -> Iterator[Violation]:
        move, x = self.move, self.move.here.x
        negligible = 1e-6 * length(self._expected - x) + length(move.s_error)
        if length(move.x_next - x) < negligible:
            if not self.legal.may_switch:
                rule, question = "search", "is F right?"
            elif move.zeta.low > 0:
                rule, question = "S4", "is G positive definite, and F right?"
            else:
                rule, question = "S5", "is F right?"
            why = f"x has hardly moved, so nearly every trial was rejected: {question}"
            yield worst_entry(rule, self._expected, move.x_next, why)

    def _as_free_mu(self) -> Iterator[Violation]:
        move = self.move
        if np.count_nonzero(move.x_next) < 2:  # Some μ fits any move in one entry.
            return
        mu = fitted_mu(move)
        prox = Prox(move.here, mu)
        error = 100 * prox.error
        is_telling = length(error) < 1e-3 * length(move.x_next - move.here.x)
        if is_telling and is_near(move.x_next, prox.like(move.x_next), error):
            yield mismatch("search", "μ̄", self.legal.mu, mu, "μ̄ is not μ_k times a power of τ̃")

    def _as_free_alpha(self) -> Iterator[Violation]:
        move, xi = self.move, self.move.xi
        if len(move.s) < 2:  # Some α fits any move in one entry.
            return
        alpha = length(move.Hs + xi.value * move.s) / move.here.r_norm.value
        expected, _ = move.own_step
        fits = move.misfit(alpha, Ball(xi.value), move.Hs) <= move.allowance(alpha, xi)
        if fits and abs(alpha / expected - 1) > 1e-3:
            yield mismatch("S5", "α", expected, alpha, "α is not a power of β")


def _unsquared_test(trial: Trial) -> tuple[Ball, Ball]:
    """Both sides of Algorithm 3.1's test, with α̃‖x̄ − x‖ in place of α̃‖x̄ − x‖²/2."""
    return trial.F, trial.here.F - trial.distance * trial.p.alpha


def _as_other_support(trial: Trial, found: Array) -> Iterator[Violation]:
    """The port has x̄ wherever both are nonzero."""
    x_bar, shared = trial.x, (trial.x != 0) & (found != 0)
    if not (shared.any() and is_near(found[shared], x_bar[shared], trial.prox.error[shared])):
        return
    lost, gained = (x_bar != 0) & ~shared, (found != 0) & ~shared
    was_zero = trial.here.x == 0
    faults = {_DROPPED: lost & ~was_zero, _STAYED_OUT: lost & was_zero, _KEPT: gained}
    for why, entries in faults.items():
        if entries.any():
            yield worst_entry("prox", np.where(entries, x_bar, 0), np.where(entries, found, 0), why)


def _unsolved(move: NewtonMove, alpha: float) -> Violation:
    """How far d is from solving Gd = −r, and the shift ξ in G = H + ξI that suits it best."""
    s, r, xi = move.s, move.here.r, move.xi
    left = float(move.misfit(alpha, xi, move.Hs) / (alpha * length(r)))
    implied = -s @ (move.Hs + alpha * r) / (s @ s)
    left_by_implied = move.misfit(alpha, Ball(implied), move.Hs) / (alpha * length(r))
    if len(s) > 1 and left_by_implied < left / 30:
        why = "d solves the system with another shift: is ζ right, and Lanczos converged?"
    elif 0 < implied < move.zeta.low:
        why = "d implies a shift that leaves G indefinite: is H right, and Lanczos converged?"
    else:
        why = "d does not solve Gd = −r: is the solve cut short, or is H, r or Ax wrong or stale?"
    if left < LOOSEST_SOLVE:
        why += ' If it is inexact on purpose, declare a larger "solve_tolerance".'
    is_range = move.declared.zeta == "upper-bound"
    right = f"{xi.low:.10g} to {xi.high:.10g}" if is_range else f"{xi.value:.10g}"
    return Violation(
        "S4",
        f"‖Gd + r‖/‖r‖ = 0, with the shift b₁ζ + b₂‖r‖^σ = {right}",
        f"‖Gd + r‖/‖r‖ = {left:.3g}, and d implies the shift {implied:.10g}, if α = {alpha:.6g}",
        left,
        why,
        measure="of ‖r‖",
    )
