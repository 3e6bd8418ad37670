"""Follow a whole run: in its own arithmetic until rounding takes over, and from there in mpmath.

Nothing here assumes that the run converges. It is kept however it ends. A run that is stuck and one
that has used up its arithmetic both stop lowering F. Only the second may go on in more digits, for
a restart would heal the first.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Number

from ...cases.building import mu_rule
from ...recompute.ball import Ball
from ...recompute.minimiser import tie_point
from ...recompute.point import Point
from .audit import Audit, audits, is_far_above_rounding
from .limit import Limit
from .run import Run

ARRIVED = 1e-25
"""A run has arrived once ‖x − x̄‖ is this small against |x|min."""
PRECISE_STEPS = 24
_SMALL_PROBLEM = 100
"""Entries of A. A larger problem is cut down to the support before it goes on in mpmath."""


class _NeedsFloats(Exception):
    """A reader's method or loss need not work on mpmath numbers."""


def followed(run: Run, most_steps: int) -> Limit:
    limit = Limit(run, run.model.at(run.problem.start(run.x0)))
    mu = _follow_until_rounding(limit, most_steps)
    if limit.stuck:
        return limit
    if len(limit.end.S) == 0:
        limit.ending = "at 0"
    elif mu:
        _continue_in_mpmath(limit, mu)
    return limit


def _follow_until_rounding(limit: Limit, most_steps: int) -> Number | None:
    """Record the steps that change F, and return the last μ̄ if the run may go on in mpmath."""
    run, every_column, mu = limit.run, np.arange(len(limit.end.x)), None
    for audit in islice(audits(run), most_steps):
        if audit.here.F > limit.end.F:  # It went back on its last step.
            limit.stick(audit.here.F - limit.end.F)
            return None
        if audit.decrease == 0:
            limit.stick(_owed_by_step(audit))
            return mu or audit.step.mu
        limit.record(audit, every_column)
        if audit.decrease < 0:
            return None
        mu = audit.step.mu_bar
    if len(limit.strides) == most_steps:
        return None
    limit.stick(_owed_at_end(run, limit.end, mu or 1))
    return mu


def _continue_in_mpmath(limit: Limit, mu: Number) -> None:
    """With μ_k held at the last μ̄."""
    run, x = limit.run, limit.end.x
    is_small = np.prod(run.problem.A.shape) <= _SMALL_PROBLEM
    columns = np.arange(len(x)) if is_small else limit.end.S
    limit.ending = "at the limit of float64, and mpmath cannot go on"
    precise = run.in_mpmath(x, columns, [mu])
    if precise is None:
        return
    taken = 0
    try:
        for audit in islice(_precise_audits(precise), PRECISE_STEPS):
            if not is_small and _another_enters(run, columns, audit):
                limit.ending = "about to take in another column"
                return
            if audit.decrease == 0:
                limit.stick(_owed_by_step(audit))
            if limit.stuck:
                return
            if audit.x_min and audit.D.value < ARRIVED * audit.x_min.value:
                limit.end, limit.arrival, limit.ending = audit.here, audit, "arrived"
                return
            if audit.step.kind != "stop":
                limit.record(audit, columns)
            limit.ending = "still moving" if len(limit.end.S) else "at 0"
            if not audit.decrease > 0:
                return
            taken += 1
    except _NeedsFloats:
        return
    if 0 < taken < PRECISE_STEPS:
        limit.stick(_owed_at_end(precise, limit.end, mu))


def _precise_audits(run: Run) -> Iterator[Audit]:
    try:
        for audit in audits(run):
            if audit.step.x_bar.dtype != object:
                raise TypeError("the method answered in floats")
            yield audit
    except Exception as error:
        raise _NeedsFloats from error


def _another_enters(run: Run, columns: Array, audit: Audit) -> bool:
    model, mu = run.model, float(audit.step.mu)
    x = np.zeros(model.A.shape[1])
    x[columns] = audit.here.x
    y, error = model.at(model.arithmetic.array(x)).forward(mu)
    return bool((np.delete(abs(y) + error, columns) >= tie_point(model.lam / mu, model.q)).any())


def _owed_by_step(audit: Audit) -> Ball | None:
    """For a step that gained nothing: what it should have gained, if rounding cannot hide that."""
    if audit.breaks_its_promise:
        return audit.promise.decrease
    if audit.run.method is None and not audit.same_signs:
        # Algorithm 3.2 goes to x̄ here. The reference is on trial, so it is not asked.
        gain = audit.here.F - audit.bar.F
        return gain if is_far_above_rounding(gain.value, gain) else None
    # The promise can be very small, or unknown. What Algorithm 3.2 gains from x is neither.
    step = audit.step
    ours = _step_of_reference(audit.run, audit.here, step.mu)
    if ours is None:
        return None
    # A method may take a short PG step where Algorithm 3.2 takes a long Newton step.
    chose_otherwise = step.kind != ours.step.kind and (step.x_next != step.x).any()
    return None if chose_otherwise else ours.decrease


def _owed_at_end(run: Run, end: Point, last_mu: Number) -> Ball | None:
    """For a run that yields no more: what another step would gain, if rounding cannot hide that.

    Its next μ is unknown, and a larger μ has more stationary points, so one is tried too.
    """
    at_last = _step_of_reference(run, end, last_mu)
    if at_last is None or _step_of_reference(run, end, 1000 * last_mu) is None:
        return None
    return at_last.decrease


def _step_of_reference(run: Run, here: Point, mu: Number) -> Audit | None:
    """The step of Algorithm 3.2 from here, if it lowers F by far more than rounding."""
    # As a rule, μ is clipped to its range. As a constant, it would be refused outside it.
    steps = hpgsrn.iterate(run.problem, here.x, run.parameters, mu=mu_rule([mu]))
    for step in islice(steps, 1):
        audit = Audit(run, step, here, None)
        if is_far_above_rounding(audit.decrease.value, audit.decrease):
            return audit
    return None
