"""The stages of a solve. benchmarks/fast/heuristics.py measures what each heuristic buys."""

import math

import numpy as np
from scipy.linalg.lapack import dposv

from ..numerics.objective import Derivatives, Objective, SparsePoint, diagonal_of
from .moves.coordinates import coordinate_steps
from .moves.exchange import exchanged
from .moves.newton import Goal, Steps, polish
from .moves.sweeps import swept
from .working_set import FEW, working_set

COOLING = 2.0
"""λ falls by this factor at least in each round of the first stage."""
CROWDED = 0.8
"""If this share of a working set ends up in the support, exchanges had little to choose.

The next round then takes two sweeps in their place.
"""
PROGRESS = 1e-2
"""Working sets are renewed while they lower F by this fraction."""
EXCHANGE_BUDGET = 60
"""Exchanges take up to |J|³ operations: at most this many for each nanosecond of reading A."""
WIDTHS = (3, 1, 0, 0, 0, 0)
"""Of the penalty, in the sweeps that stand in for exchanges."""
LARGE = 50
"""A support of this size is not worth its last digits while it is still changing."""
SEPARATED = 0.7
"""The classes nearly separate if the loss is less than this share of F."""
SMALL = 30
"""Minima with a smaller support can differ so widely that a second start is considered."""
_NARROWING = np.geomspace(4, 0.3, 48).reshape(8, 6).tolist()
_ROUGH, _FAIR = Goal(3e-2), Goal(1e-3)


def descend(
    objective: Objective, start: SparsePoint, goal: Goal
) -> Steps[tuple[SparsePoint, bool]]:
    """End where no step in one coordinate lowers F. Says whether `polish` succeeded there."""
    start = objective.lower(objective.zero, start)
    # No isolated minimiser has more nonzeros than A has rows.
    is_too_full = len(start.S) > objective.A.m
    cooled = yield from _cool(objective, objective.zero if is_too_full else start)
    point, is_settled = yield from _search(objective, objective.lower(start, cooled), goal)
    if start is not objective.zero or len(point.S) >= SMALL:
        return point, is_settled

    if objective.samples.is_logistic:
        rival = yield from _start_from_l1(objective, point)
    else:
        rival = _start_from_all_columns(objective, point)
    is_other = rival is not point and not np.array_equal(rival.S, point.S)
    if is_other and objective.F(rival) < 1.05 * objective.F(point):
        rival, is_rival_settled = yield from _search(objective, rival, goal)
        if objective.lower(point, rival) is rival:
            return rival, is_rival_settled
    return point, is_settled


def _cool(objective: Objective, start: SparsePoint) -> Steps[SparsePoint]:
    """Keep λ so high that the columns which are left out of each working set would not enter."""
    lam, point = objective.lam, start
    heat = 1e15  # The multiple of λ. It is capped because an unpenalised column's urge is infinite.
    is_crowded = False
    while True:
        survey, strongest, weakest = working_set(objective, point)
        heat = min(heat / COOLING, strongest / COOLING, weakest)
        if not heat > 1.5:
            if not is_crowded:
                return point
            heat = 1.0  # Cheap rounds go on for as long as the support fills its sets.
        objective.set_lam(lam * heat)
        if is_crowded:
            point = yield from _lower(objective, point, swept(objective, point, survey, (1, 0)))
        else:
            point = yield from _improve(objective, point, survey)
        is_crowded = len(survey.J) < objective.n and len(point.S) >= CROWDED * len(survey.J)
        if objective.samples.is_logistic:
            point, _ = yield from polish(objective, point, _ROUGH, most=3)
        objective.set_lam(lam)


def _search(
    objective: Objective, point: SparsePoint, goal: Goal
) -> Steps[tuple[SparsePoint, bool]]:
    """Improve on working sets while that pays, and then by coordinate steps over all columns."""
    is_logistic = objective.samples.is_logistic
    if is_logistic:
        point, _ = yield from polish(objective, point, _ROUGH, most=8)
    last_F, last_J = math.inf, None
    is_polished = is_settled = False
    while True:
        F, moved = objective.F(point), point
        if F < (1 - PROGRESS) * last_F:
            survey = working_set(objective, point).survey
            if is_logistic or survey.J is not last_J:
                moved = yield from _improve(objective, point, survey)
            last_F, last_J = F, survey.J
        if moved is point:
            moved = coordinate_steps(objective, point)
            if moved is not point:
                yield moved, False
            elif is_polished:
                return point, is_settled
        if len(moved.S) < LARGE:
            point, is_settled = yield from polish(objective, moved, goal)
            is_polished = True
        elif np.array_equal(moved.S, point.S):
            point, is_settled = yield from polish(objective, moved, goal, until_drop=True)
            is_polished = len(point.S) == len(moved.S)
        else:
            point, is_settled = yield from polish(objective, moved, _FAIR, most=2)
            is_polished = False


def _improve(objective: Objective, point: SparsePoint, survey: Derivatives) -> Steps[SparsePoint]:
    """One round on a working set, with a few Newton steps if it needs them. `point` if it fails."""
    is_costly = len(survey.J) ** 3 >= EXCHANGE_BUDGET * objective.A.pass_cost
    if is_costly:
        trial = swept(objective, point, survey, WIDTHS)
    else:
        trial = exchanged(objective, point, survey)
    has_risen = objective.F(point) + objective.noise(point) < objective.F(trial) < math.inf
    if has_risen:
        trial, _ = yield from polish(objective, trial, _FAIR, most=5)
    return (yield from _lower(objective, point, trial))


def _lower(objective: Objective, point: SparsePoint, trial: SparsePoint) -> Steps[SparsePoint]:
    """Step to the trial if it is the lower."""
    lowest = objective.lower(point, trial)
    if lowest is not point:
        yield lowest, False
    return lowest


def _start_from_l1(objective: Objective, first: SparsePoint) -> Steps[SparsePoint]:
    """If the classes nearly separate, start again under a penalty that narrows from nearly ℓ1."""
    if first.loss > min(SEPARATED * objective.F(first), objective.zero.loss / 4):
        return first
    point = objective.zero
    J = np.union1d(working_set(objective, first).survey.J, working_set(objective, point).survey.J)
    for widths in _NARROWING:
        point = swept(objective, point, objective.survey(point, J), widths)
        if not objective.F(point) < math.inf:
            return first
    point, _ = yield from polish(objective, point, _ROUGH, most=8)
    return point


def _start_from_all_columns(objective: Objective, first: SparsePoint) -> SparsePoint:
    """If a few columns fit far better together than `first` does, start again from all of them."""
    if objective.n > FEW or len(first.S) == objective.n:
        return first
    survey = objective.survey(first, objective.all)
    G = objective.hessian(first, survey).copy()
    diagonal_of(G)[:] = (1 + 1e-9) * survey.bends
    _, step, _ = dposv(G, -survey.gradient)
    fall = -survey.gradient.dot(step) / 2
    if not fall > 0.1 * objective.F(first):
        return first
    whole = objective.at(objective.all, first.on(objective.all) + step)
    return exchanged(objective, whole, objective.survey(whole, objective.all))
