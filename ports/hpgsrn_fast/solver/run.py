"""The driver: it starts the stages, counts and reports their steps, and stops them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import hpgsrn
from hpgsrn import Status
from hpgsrn.porting import MAX_ITERATIONS, Callback

from ..numerics.objective import Objective, SparsePoint
from .moves.newton import Goal
from .stages import descend

REVISIT = 5e-3
"""A path solves a λ again if a neighbour's solution is lower there by this fraction."""


class End(NamedTuple):
    point: SparsePoint
    iterations: int
    newton_steps: int
    status: Status
    """`converged` if the goal is met, or if rounding hides any further gain."""


def minimise(
    objective: Objective,
    start: SparsePoint,
    goal: Goal,
    max_iterations: int = MAX_ITERATIONS,
    callback: Callback | None = None,
) -> End:
    """The end is no higher than `start`, nor than 0. Call it inside `machine.solving`."""
    if not (objective.is_finite and np.isfinite(objective.F(start))):
        return End(start, 0, 0, Status.NON_FINITE)
    lam = objective.lam  # The stages raise the objective's own λ for a while.
    lowest, lowest_F = start, objective.F(start)
    iterations = newton_steps = 0
    steps = descend(objective, start, goal)
    while True:
        try:
            point, is_newton = next(steps)
        except StopIteration as stop:
            point, is_settled = stop.value
            status = Status.CONVERGED if is_settled else Status.STALLED
            return End(point, iterations, newton_steps, status)
        if iterations == max_iterations:
            objective.set_lam(lam)
            lowest = objective.lower(objective.zero, lowest)
            return End(lowest, iterations, newton_steps, Status.ITERATION_LIMIT)
        iterations += 1
        if is_newton:
            newton_steps += 1
        F = point.F(lam)
        if F < lowest_F:
            lowest, lowest_F = point, F
        if callback:
            x = point.on(objective.all)
            callback(hpgsrn.Progress(x, F, np.inf, iterations, newton_steps))


def follow(
    objective: Objective, lams: list[float], goal: Goal, max_iterations: int
) -> Iterator[tuple[int, End]]:
    """Go down the grid, and back where that pays.

    Yields each end with the index of its λ, which `objective` has until the next is asked for.
    """
    values: dict[int, float] = {}
    latest = objective.zero
    offers = [(0, latest)]  # Starting points, each with the index of the λ that it is for.
    while offers:
        k, offer = offers.pop()
        offered = offer.F(lams[k])
        if k in values and not offered < (1 - REVISIT) * values[k]:
            continue
        objective.set_lam(lams[k])
        is_latest = offer.S is latest.S
        start = latest if is_latest else objective.at(offer.S, offer.u)
        end = minimise(objective, start, goal, max_iterations)
        # Each visit lowers the value, even by rounding's account, so the visits come to an end.
        values[k] = min(offered, objective.F(end.point))
        latest = end.point
        yield k, end
        offer = latest._replace(fit=objective.zero.fit)  # A fit for each λ could fill the memory.
        offers += [(near, offer) for near in (k - 1, k + 1) if 0 <= near < len(lams)]
