"""Name the rule that an illegal step broke, by finding what would have produced it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ...recompute.ball import Ball
from ...recompute.point import length
from ..iterate import Iterate
from ..verdict import Violation, mismatch, worst_entry
from .mistakes import fitted_alpha, fitted_mu, wrong_matrices, wrong_proxes, wrong_updates
from .step_one import Prox, Trial, holds, is_near, trial_at
from .step_two import NewtonMove

_TRIALS_AROUND = 8
_STAYED_OUT = "a column that should enter stayed at 0: is it screened, or the threshold too high?"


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
            for violation in chain(self._as_wrong_x_bar(x_bar), self._as_inexact_prox(x_bar)):
                return violation
        if told.mu_bar is not None and (
            x_bar is None or not np.isclose(told.mu_bar, legal.mu, atol=0)
        ):
            return mismatch("search", "μ̄", legal.mu, told.mu_bar)
        return worst_entry("prox", legal.x, legal.x if x_bar is None else x_bar)

    def of_move(self, logged_alpha: float | None) -> Violation:
        """The first account that reproduces the step; exact ones come before fitted ones."""
        accounts = [self._as_missed_switch(), self._as_wrong_x_bar(self.move.x_next)]
        if len(self.move.here.S):
            accounts += [self._as_true_direction(logged_alpha), self._as_wrong_newton_step()]
        accounts += [self._as_inexact_prox(self.move.x_next), self._as_fitted(logged_alpha)]
        return next(chain(*accounts))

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
            if is_close and not (self.legal.switches and miss > length(found - self._expected)):
                why = "almost x̄: is the root converged, and the gradient exact and fresh?"
                yield worst_entry("prox", trial.x, found, why)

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
                yield from self._as_screened()
                yield from self._as_unsquared_search()
                why = "the second condition is weakened or missing"
                yield self._switch_violation("the PG step", "a Newton step", why)
            elif move.is_armijo_power(m) is False:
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
        taken = next((t for t in trials if _passes_unsquared(t) is not False), None)
        if taken and taken.switches:
            yield mismatch("search", "μ̄", self.legal.mu, taken.mu, self._search_mistake(taken))

    def _armijo_violation(self, m: int) -> Violation:
        move, beta = self.move, self.move.p.beta
        right = next((j for j in range(m + 200) if holds(*move.armijo_sides(m, j))), m + 200)
        F_next = move.armijo_sides(m, m)[0]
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
        if self.legal.switches is False or not move.s.any():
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
        return self.legal.x if self.legal.switches is False else self.move.own_step[1]

    def _as_fitted(self, logged_alpha: float | None) -> Iterator[Violation]:
        """A free μ or α fits any move in one entry, so these need two."""
        move, legal, x = self.move, self.legal, self.move.here.x
        if length(move.x_next - x) < 1e-6 * length(self._expected - x) + length(move.s_error):
            rule, doubt = "S5", "is F right?"
            if legal.switches is False:
                rule = "search"
            elif move.zeta.low > 0:
                rule, doubt = "S4", "is G positive definite, and F right?"
            why = f"x has hardly moved, so nearly every trial was rejected: {doubt}"
            yield worst_entry(rule, self._expected, move.x_next, why)
        if np.count_nonzero(move.x_next) > 1:
            mu = fitted_mu(move)
            prox = Prox(move.here, mu)
            error = 100 * prox.error
            is_telling = length(error) < 1e-3 * length(move.x_next - x)
            if is_telling and is_near(move.x_next, prox.like(move.x_next), error):
                yield mismatch("search", "μ̄", legal.mu, mu, "μ̄ is not μ_k times a power of τ̃")
        if legal.switches is False or move.leaves_support:
            yield worst_entry("prox", legal.x, move.x_next)
        if len(move.s) > 1:
            alpha = length(move.Hs + move.xi.value * move.s) / move.here.r_norm.value
            misfit, expected = move.misfit(alpha, Ball(move.xi.value), move.Hs), move.own_step[0]
            if misfit <= move.allowance(alpha, move.xi) and abs(alpha / expected - 1) > 1e-3:
                yield mismatch("S5", "α", expected, alpha, "α is not a power of β")
        yield _unsolved(move, logged_alpha or fitted_alpha(move))


def _passes_unsquared(trial: Trial) -> bool | None:
    return holds(trial.F, trial.here.F - trial.distance * trial.p.alpha)


def _as_other_support(trial: Trial, found: Array) -> Iterator[Violation]:
    """x̄ wherever both are nonzero."""
    x_bar, shared = trial.x, (trial.x != 0) & (found != 0)
    if shared.any() and is_near(found[shared], x_bar[shared], trial.prox.error[shared]):
        lost, was_zero = (x_bar != 0) & (found == 0), trial.here.x == 0
        faults = {
            "an entry that should stay is 0: is it flushed, or the threshold too high?": (
                lost & ~was_zero
            ),
            _STAYED_OUT: lost & was_zero,
            "an entry that should be 0 is not: is the threshold too low?": (found != 0) & ~shared,
        }
        for why, entries in faults.items():
            if entries.any():
                yield worst_entry("prox", x_bar * entries, found * entries, why)


def _unsolved(move: NewtonMove, alpha: float) -> Violation:
    """How far d is from solving Gd = −r, and the shift ξ in G = H + ξI that suits it best."""
    s, r, xi = move.s, move.here.r, move.xi
    left = float(move.misfit(alpha, xi, move.Hs) / (alpha * length(r)))
    implied = -s @ (move.Hs + alpha * r) / (s @ s)
    if len(s) > 1 and move.misfit(alpha, Ball(implied), move.Hs) < left * alpha * length(r) / 30:
        why = "d solves the system with another shift: is ζ right, and Lanczos converged?"
    elif 0 < implied < move.zeta.low:
        why = "d implies a shift that leaves G indefinite: is H right, and Lanczos converged?"
    else:
        why = "d does not solve Gd = −r: is the solve cut short, or is H, r or Ax wrong or stale?"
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
