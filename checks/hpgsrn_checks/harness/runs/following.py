"""Follow a whole run: in its own arithmetic until rounding takes over, and from there in mpmath.

Nothing here assumes that the run converges. It is kept however it ends.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from hpgsrn.numerics.arithmetic import Array, Number

from ...recompute.minimiser import tie_point
from .audit import Audit, audits
from .limit import Limit
from .run import Run
from .stuck import owed_at_end, owed_by_step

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
            limit.stick(owed_by_step(audit))
            return mu or audit.step.mu
        limit.record(audit, every_column)
        if audit.decrease < 0:
            return None
        mu = audit.step.mu_bar
    if len(limit.strides) == most_steps:
        return None
    limit.stick(owed_at_end(run, limit.end, mu or 1))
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
                limit.stick(owed_by_step(audit))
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
        limit.stick(owed_at_end(precise, limit.end, mu))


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
