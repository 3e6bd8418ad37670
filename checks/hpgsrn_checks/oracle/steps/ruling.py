"""Find a legal reading of a step, or hand it to the diagnosis."""

import math
from dataclasses import dataclass

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from ...recompute.point import Point
from ..declared import Declared
from ..iterate import Iterate
from ..terms import EPSILON
from ..verdict import Violation, mismatch
from .diagnosis import Diagnosis
from .step_one import TooLong, Trial, legal_trials
from .step_two import NewtonMove


@dataclass(frozen=True)
class Legal:
    decided: bool
    branches: tuple[str, ...] = ()
    """The first is the kind of step."""


@dataclass(frozen=True)
class Referee:
    p: hpgsrn.Parameters
    declared: Declared
    epsilon: float | None
    """The ε of (S2). Where it is unknown, a stop at the test vectors' ε is legal but undecided."""

    def ruling(self, here: Point, told: Iterate, x_next: Array, is_last: bool) -> Legal | Violation:
        p, mu, slack = self.p, float(told.mu or 0), 16 * self.declared.eps
        if not p.mu_min * (1 - slack) <= mu <= p.mu_max * (1 + slack):
            return mismatch("S1", "μ_k", np.clip(mu, p.mu_min, p.mu_max), mu, "μ_k is out of range")
        if not (np.isfinite(here.F.high) and np.isfinite(here.gradient).all()):
            return Legal(decided=False)
        try:
            return self._reading(NewtonMove(here, p, self.declared, x_next), told, mu, is_last)
        except (TooLong, np.linalg.LinAlgError):
            return Legal(decided=False)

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
            nearest = trial if nearest is None or trial.matches(x_next) else nearest
            if repeats and trial.gap.low <= epsilon:
                is_clear = trial.gap.high <= (self.epsilon or 0)
                return _legal(trial, is_clear, {"stop": True, "x-bar-zero": not trial.x.any()})
            if legal := _as_pg_step(trial, x_next) or _as_newton_step(trial, move, told.alpha):
                return legal
        if nearest is None:
            return Diagnosis(move, mu, next(legal_trials(here, self.p, mu, x_next))).of_log(told)
        if repeats and is_last:
            why = "the run ends where (S2) fails: is ε too large, or was no trial accepted?"
            return mismatch("S2", "μ̄‖x − x̄‖∞", epsilon, nearest.gap.value, why, relation="≤")
        return Diagnosis(move, mu, nearest).of_move(told.alpha)


def _agrees_with_log(trial: Trial, told: Iterate) -> bool:
    tolerance = trial.here.rounding * (1 + trial.l)
    # Once x̄ is x to rounding, the port may have backtracked any number of times more.
    return (
        told.mu_bar is None
        or math.isclose(told.mu_bar, trial.mu, rel_tol=tolerance)
        or (trial.stays and not trial.certain and told.mu_bar > trial.mu)
    ) and (told.x_bar is None or trial.matches(told.x_bar))


def _as_pg_step(trial: Trial, x_next: Array) -> Legal | None:
    if not trial.matches(x_next) or (trial.switches and not trial.stays):
        return None
    branches = {
        "stop" if trial.stays else "pg": True,
        "x-bar-zero": not trial.x.any(),
        "second-condition-alone": trial.same_signs and not trial.stays,
    }
    return _legal(trial, trial.is_resolved, branches)


def _as_newton_step(trial: Trial, move: NewtonMove, logged_alpha: float | None) -> Legal | None:
    if trial.switches is False:
        return None
    for m in move.fitting_powers():
        tolerance = trial.here.rounding * (1 + m)
        if logged_alpha is not None and not math.isclose(
            logged_alpha, move.p.beta**m, rel_tol=tolerance
        ):
            continue
        if (is_smallest := move.is_armijo_power(m)) is not False:
            branches = {
                "newton": True,
                "sign-flip": bool((move.x_next * trial.here.x < 0).any()),
                "negative-curvature": move.zeta.low > 0,
                "damped-newton": m > 0,
            }
            return _legal(trial, bool(is_smallest) and move.is_resolved(m), branches)
    return None


def _legal(trial: Trial, clear: bool, branches: dict[str, bool]) -> Legal:
    branches |= {"backtracking": trial.l > 0, "prox-tie": len(trial.prox.ties) > 0}
    decided = clear and trial.certain and trial.switches is not None
    return Legal(decided, tuple(name for name, taken in branches.items() if taken))
