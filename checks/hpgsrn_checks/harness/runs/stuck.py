"""Tell a run that is stuck from one that has used up its arithmetic.

Both stop lowering F. Only the second may go on in more digits, for a restart would heal the first.
"""

from itertools import islice

import hpgsrn
from hpgsrn.numerics.arithmetic import Number

from ...cases.building import mu_rule
from ...recompute.ball import Ball
from ...recompute.point import Point
from .audit import Audit, is_far_above_rounding
from .run import Run


def owed_by_step(audit: Audit) -> Ball | None:
    """For a step that gained nothing: what it should have gained, if rounding cannot hide that."""
    if audit.breaks_its_promise:
        return audit.promise.decrease
    # The promise can be very small, or unknown. What Algorithm 3.2 gains from x is neither.
    step = audit.step
    ours = _step_of_reference(audit.run, audit.here, step.mu)
    if ours is None:
        return None
    # A method may take a short PG step where Algorithm 3.2 takes a long Newton step.
    chose_otherwise = step.kind != ours.step.kind and (step.x_next != step.x).any()
    return None if chose_otherwise else ours.decrease


def owed_at_end(run: Run, end: Point, last_mu: Number) -> Ball | None:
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
