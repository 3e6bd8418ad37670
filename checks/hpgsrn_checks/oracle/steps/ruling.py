"""Find a legal reading of a step, or hand it to the diagnosis."""

import math
from dataclasses import dataclass, replace

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from ...recompute.ball import Ball
from ...recompute.point import Point
from ..declared import Declared, Iterate
from ..terms import EPSILON
from ..verdict import Violation, mismatch
from .diagnosis import Diagnosis
from .step_one import TooLong, Trial, legal_trials
from .step_two import NewtonMove

_EARLY_STOP = (
    "the run stops where μ̄‖x − x̄‖∞ = {:.3g} is above its ε = {:.3g}: is ε ignored? "
    "Only rounding in F, by making a line search reject every trial, could excuse that"
)
_EPSILON_WRITTEN_IN = (
    "the run ends where (S2) fails, but would hold for ε = 1e-6: is that written in? "
    "Read the problem's epsilon, or give --section5"
)


@dataclass(frozen=True)
class Legal:
    decided: bool
    branches: tuple[str, ...] = ()
    """The first is the kind of step."""
    warning: str = ""


@dataclass(frozen=True)
class Referee:
    p: hpgsrn.Parameters
    declared: Declared
    epsilon: float | None
    """The ε of (S2). Where it is unknown, a stop at the test vectors' ε is legal but undecided."""
    may_bound_zeta: bool = False

    def ruling(self, here: Point, told: Iterate, x_next: Array, is_last: bool) -> Legal | Violation:
        p, mu = self.p, float(told.mu or 0)
        slack = 16 * self.declared.eps
        if not p.mu_min * (1 - slack) <= mu <= p.mu_max * (1 + slack):
            return mismatch("S1", "μ_k", np.clip(mu, p.mu_min, p.mu_max), mu, "μ_k is out of range")
        overflows = not (np.isfinite(here.F.high) and np.isfinite(here.gradient).all())
        if overflows:
            return Legal(decided=False)
        try:
            ruling = self._reading(NewtonMove(here, p, self.declared, x_next), told, mu, is_last)
            if isinstance(ruling, Violation) and self.may_bound_zeta:
                ruling = self._with_zeta_bounded(here, told, mu, x_next) or ruling
        except (TooLong, np.linalg.LinAlgError):
            return Legal(decided=False)
        stops = is_last and np.array_equal(here.x, x_next)
        if stops and self.epsilon and isinstance(ruling, Legal):
            gap = next(legal_trials(here, p, mu, x_next)).gap
            if gap.low > self.epsilon:
                return replace(ruling, warning=_EARLY_STOP.format(gap.value, self.epsilon))
        return ruling

    def _with_zeta_bounded(
        self, here: Point, told: Iterate, mu: float, x_next: Array
    ) -> Legal | None:
        """Where Lanczos does not converge, the reference takes the bound of Weyl's inequality."""
        move = NewtonMove(here, self.p, self.declared, x_next)
        if move.declared.zeta != "estimate":
            return None
        move.zeta = Ball(here.concavity.max(), here.H_error)
        ruling = self._reading(move, told, mu, is_last=False)
        return ruling if isinstance(ruling, Legal) else None

    def _reading(
        self, move: NewtonMove, told: Iterate, mu: float, is_last: bool
    ) -> Legal | Violation:
        here, x_next = move.here, move.x_next
        repeats = np.array_equal(here.x, x_next)
        epsilon = EPSILON if self.epsilon is None else self.epsilon
        nearest = None
        for trial in legal_trials(here, self.p, mu, x_next):
            if not _agrees_with_log(trial, told):
                continue
            if nearest is None or trial.matches(x_next):
                nearest = trial
            if repeats and trial.gap.low <= epsilon:
                is_clear = trial.gap.high <= (self.epsilon or 0)
                return _legal(trial, is_clear, {"stop": True, "x-bar-zero": not trial.x.any()})
            if legal := _as_pg_step(trial, x_next) or _as_newton_step(trial, move, told.alpha):
                return legal
        if nearest is None:
            first = next(legal_trials(here, self.p, mu, x_next))
            return Diagnosis(move, mu, first).of_log(told)
        if repeats and is_last:
            why = "the run ends where (S2) fails: is ε too large, or was no trial accepted?"
            if nearest.gap.value <= EPSILON:
                why = _EPSILON_WRITTEN_IN
            return mismatch("S2", "μ̄‖x − x̄‖∞", epsilon, nearest.gap.value, why, relation="≤")
        return Diagnosis(move, mu, nearest).of_move(told.alpha)


def _agrees_with_log(trial: Trial, told: Iterate) -> bool:
    if told.x_bar is not None and not trial.matches(told.x_bar):
        return False
    if told.mu_bar is None:
        return True
    # Once x̄ is x to rounding, the port may have backtracked any number of times more.
    may_have_gone_on = trial.stays and not trial.certain and told.mu_bar > trial.mu
    return may_have_gone_on or _is_logged(trial.mu, told.mu_bar, trial.here, products=trial.l)


def _is_logged(value: float, logged: float, here: Point, products: int) -> bool:
    """Whether they agree, for a value that the port reached by so many multiplications."""
    return math.isclose(logged, value, rel_tol=here.rounding * (1 + products))


def _as_pg_step(trial: Trial, x_next: Array) -> Legal | None:
    if not trial.matches(x_next):
        return None
    newton_step_is_due = trial.switches and not trial.stays
    if newton_step_is_due:
        return None
    branches = {
        "stop": trial.stays,
        "pg": not trial.stays,
        "x-bar-zero": not trial.x.any(),
        "second-condition-alone": trial.same_signs and not trial.stays,
    }
    return _legal(trial, trial.is_resolved, branches)


def _as_newton_step(trial: Trial, move: NewtonMove, logged_alpha: float | None) -> Legal | None:
    if not trial.may_switch:
        return None
    for m in move.fitting_powers():
        alpha = move.p.beta**m
        if logged_alpha is not None and not _is_logged(alpha, logged_alpha, trial.here, products=m):
            continue
        is_certain = move.is_armijo_power(m)
        if not is_certain and move.is_rejected(m):
            continue
        if not is_certain and move.follows_an_accepted_trial(m):
            return None
        branches = {
            "newton": True,
            "sign-flip": bool((move.x_next * trial.here.x < 0).any()),
            "negative-curvature": move.zeta.low > 0,
            "damped-newton": m > 0,
        }
        return _legal(trial, is_certain and move.is_resolved(m), branches)
    return None


def _legal(trial: Trial, is_clear: bool, branches: dict[str, bool]) -> Legal:
    branches |= {"backtracking": trial.l > 0, "prox-tie": len(trial.prox.ties) > 0}
    decided = is_clear and trial.certain and trial.switches is not None
    return Legal(decided, tuple(name for name, taken in branches.items() if taken))
