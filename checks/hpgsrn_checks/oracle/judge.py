"""Decide step after step, each from the port's own x^k."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from ..independent.model import Model, Point
from .declared import Declared
from .diagnosis import Diagnosis
from .iterate import Iterate
from .step_one import TooLong, Trial, legal_trials
from .step_two import NewtonMove
from .verdict import Verdict, Violation, mismatch


@dataclass(frozen=True)
class Legal:
    decided: bool
    branches: tuple[str, ...] = ()


def judge_run(
    problem: hpgsrn.Problem,
    parameters: hpgsrn.Parameters,
    declared: Declared,
    iterates: Iterable[Iterate],
    verdict: Verdict,
) -> None:
    """Add the steps of one run to a verdict. Only two iterates are held at a time."""
    model = Model(problem, declared.eps)
    for current, following in pairwise(iterates):
        try:
            with np.errstate(all="ignore"):
                ruling = _judge(model.at(current.x), parameters, declared, current, following.x)
        except (TooLong, np.linalg.LinAlgError):
            ruling = Legal(decided=False)
        if isinstance(ruling, Violation):
            verdict.add(replace(ruling, k=current.k))
        elif ruling.decided:
            verdict.decided += 1
            verdict.branches.update(ruling.branches)
        else:
            verdict.undecided += 1


def _judge(
    here: Point, p: hpgsrn.Parameters, declared: Declared, told: Iterate, x_next: Array
) -> Legal | Violation:
    mu, slack = float(told.mu or 0), 16 * declared.eps
    if not p.mu_min * (1 - slack) <= mu <= p.mu_max * (1 + slack):
        return mismatch("S1", "μ_k", np.clip(mu, p.mu_min, p.mu_max), mu, "μ_k is out of range")
    if not (np.isfinite(here.F.high) and np.isfinite(here.gradient).all()):
        return Legal(decided=False)
    move = NewtonMove(here, p, declared, x_next)
    nearest = None
    for trial in legal_trials(here, p, mu, x_next):
        if not _agrees_with_log(trial, told):
            continue
        nearest = trial if nearest is None or trial.matches(x_next) else nearest
        if legal := _as_pg_step(trial, x_next) or _as_newton_step(trial, move, told.alpha):
            return legal
    if nearest is None:
        return Diagnosis(move, mu, next(legal_trials(here, p, mu, x_next))).of_log(told)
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
