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
"""A path replaces a λ's solution if it finds a point that is lower there by this fraction."""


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
    """Go down the grid, try a fresh start at its end, and go back wherever that pays.

    Yields each end with the index of its λ, which `objective` has until the next is asked for.
    """
    values: dict[int, float] = {}

    def improves(k: int, point: SparsePoint) -> bool:
        return k not in values or point.F(lams[k]) < (1 - REVISIT) * values[k]

    # A stack of starting points, each with the index of the λ that it is for.
    offers = [(0, objective.zero)]
    if len(lams) > 1:
        offers.insert(0, (len(lams) - 1, objective.zero))
    latest = objective.zero
    while offers:
        k, offer = offers.pop()
        is_fresh = offer is objective.zero
        if is_fresh:
            start = offer
        elif not improves(k, offer):
            continue
        elif offer.S is latest.S:
            start = latest
        else:
            start = objective.at(offer.S, offer.u)
        objective.set_lam(lams[k])
        end = minimise(objective, start, goal, max_iterations)
        if is_fresh and not improves(k, end.point):
            continue
        # Each visit lowers the value, even by rounding's account, so the visits come to an end.
        values[k] = min(offer.F(lams[k]), objective.F(end.point))
        latest = end.point
        yield k, end
        offer = latest._replace(fit=objective.zero.fit)  # A fit for each λ could fill the memory.
        offers += [(near, offer) for near in (k - 1, k + 1) if 0 <= near < len(lams)]
