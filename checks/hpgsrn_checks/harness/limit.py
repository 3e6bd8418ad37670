"""A run in high precision, followed far enough to know its limit."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from hpgsrn.numerics.arithmetic import Number

from ..independent.ball import Ball, surely_below
from ..independent.model import Point, length
from .audit import Audit, audits
from .claim import Case
from .strategies import parameters_of, problem_of, steps_of

DIGITS = 80
MOST_STEPS = 60
ARRIVED = 1e-25
"""A run has arrived once ‖x − x̄‖ is this small against |x|min."""


@dataclass(frozen=True)
class Limit:
    """A run, and the nonzero critical point with a positive definite Hessian that it approaches."""

    run: list[Audit]
    arrival: Audit
    """The step after the run, the first to have arrived."""
    point: Point

    def distance(self, point: Point) -> Ball:
        """‖x − x*‖. The error in x* is at most ‖r*‖/λ_min, doubled for the curvature's drift."""
        error = 2 * self.point.r_norm.high / self.kappa
        return self.point.rounded(length(point.x - self.point.x)) + Ball(0, error)

    @cached_property
    def kappa(self) -> Number:
        """λ_min of the Hessian at x*. Near x*, ‖r‖² ≥ κΔ holds with a factor 2 to spare."""
        return self.point.spectrum[0].value

    def gap(self, point: Point) -> Ball:
        return point.F - self.point.F

    def is_identified(self, audit: Audit) -> bool:
        """Whether a step is a Newton step on the limit's support."""
        supports = (audit.here.S, audit.bar.S, audit.after.S)
        same = all(list(S) == list(self.point.S) for S in supports)
        return same and audit.step.kind == "newton"

    @cached_property
    def k_hat(self) -> int:
        return max((a.step.k + 1 for a in self.run if not self.is_identified(a)), default=0)

    @cached_property
    def kl_tail(self) -> list[Audit]:
        """The longest tail after k̂ on which the KL inequality ‖r‖² ≥ κΔ is certain."""
        start = self.k_hat
        for audit in self.run[self.k_hat :]:
            if not surely_below(self.gap(audit.here) * self.kappa, audit.here.r_norm**2):
                start = audit.step.k + 1
        return self.run[start:]


def limits(case: Case) -> Iterator[Limit | None]:
    """The run's `Limit`, or None if it ends at 0, is slow, or ends where H is not definite."""
    problem = problem_of(case, DIGITS)
    run: list[Audit] = []
    for audit in islice(audits(problem, parameters_of(case), steps_of(case, problem)), MOST_STEPS):
        if audit.x_min and audit.D.value < ARRIVED * audit.x_min.value:
            point = _polished(audit.here)
            yield Limit(run, audit, point) if point else None
            return
        run.append(audit)
    yield None


def _polished(point: Point) -> Point | None:
    """Two plain Newton steps take 25 digits to the working precision."""
    lowest, highest = point.spectrum
    if not lowest.low > 1e-8 * highest.high:
        return None
    for _ in range(2):
        x = point.x.copy()
        x[point.S] -= point.model.arithmetic.solve(point.H, point.r)
        point = point.model.at(x)
    return point
