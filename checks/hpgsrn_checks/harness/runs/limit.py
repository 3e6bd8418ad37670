"""A whole run: in its own arithmetic until rounding takes over, and from there in mpmath.

Nothing here assumes that the run converges. It is kept however it ends.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, takewhile

import mpmath
import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ...recompute.ball import Ball, least
from ...recompute.minimiser import tie_point
from ...recompute.point import Point
from ..claim import SetAside, Undecided, given, known
from .audit import Audit, audits, have_same_signs
from .run import Run
from .target import Target, target_near

ARRIVED = 1e-25
"""A run has arrived once ‖x − x̄‖ is this small against |x|min."""
PRECISE_STEPS = 24


@dataclass(frozen=True)
class Promise:
    """What a step must gain, by Lemmas 4.1 to 4.3, from what is known at x alone."""

    gamma: Ball
    """F falls by γD²/2."""
    decrease: Ball
    """α̃D²/2 on a PG step, and ϱα̲‖r‖²/Λ on a Newton step."""
    by_direction: Ball
    """ϱα̲λmin(G)‖d‖² on a Newton step."""


def _promise(audit: Audit) -> Promise:
    if not audit.is_newton:
        return Promise(Ball(audit.p.alpha), audit.D**2 * audit.p.alpha / 2, Ball(0))
    newton = audit.newton
    # Where rounding may have refused a good step length, nothing is promised.
    share = newton.promised_share * (1 if audit.is_far_from_rounding else Ball(1, 1))
    per_r = (1 / (newton.highest + newton.xi) + newton.inexactness / newton.r**2) * share
    by_direction = (newton.g * newton.d**2 + newton.inexactness) * share
    return Promise(
        2 * per_r * (audit.run.C * audit.omega_bar) ** 2, per_r * newton.r**2, by_direction
    )


class Stride:
    """What is kept of every step. An `Audit` of each would not fit in memory on real data."""

    def __init__(self, audit: Audit, columns: Array) -> None:
        self.kind, self.support = audit.step.kind, columns[audit.after.S]
        self.F, self.decrease, self.D = audit.here.F, audit.decrease, audit.D
        self.is_settled = audit.is_newton and have_same_signs(audit.here.x, audit.after.x)
        x_min, a = audit.x_min, audit.x_bar_min
        self.over_floor = float(a / audit.nu) if a else np.nan
        self.curvature = float(audit.omega_bar / audit.mu_bar) if a else np.nan
        self.is_quiet = bool(x_min and a and audit.D < least(a / 3, x_min))
        self.promise: Promise | None = None
        try:
            if self.is_quiet and audit.is_newton:
                self.is_quiet = audit.newton.longest_d < x_min
            self.promise = _promise(audit)
        except Undecided:
            self.is_quiet = False


@dataclass
class Limit:
    run: Run
    end: Point
    strides: list[Stride] = field(default_factory=list)
    tail: list[Audit] = field(default_factory=list)
    """The steps from k̂ on: Newton steps that keep their signs."""
    arrival: Audit | None = None
    """The step after the last, if the run arrived."""
    ending: str = "still moving"

    @property
    def k_hat(self) -> int:
        return len(self.strides) - len(self.tail)

    @cached_property
    def nearby(self) -> Target | None:
        with np.errstate(all="ignore"):
            return target_near(self.end) if len(self.end.S) else None

    def require_endless(self) -> None:
        """The paper's standing assumption."""
        given(len(self.end.S), "the run stops at 0 after finitely many steps")

    @property
    def target(self) -> Target:
        """Asking for it leaves out a run that has none."""
        self.require_endless()
        if self.nearby is None and self.arrival:
            raise SetAside("the Hessian at the limit is not semidefinite")
        return known(self.nearby, "the run is still on its way to another support")

    @property
    def least_cosine(self) -> float | None:
        cosines = (float(audit.newton.cosine) for audit in self.tail if audit.step.newton)
        return min(cosines, default=None)

    @property
    def order(self) -> float | None:
        """From the last three distances to the minimisers, if the run arrived."""
        if not (self.arrival and self.nearby and len(self.tail) >= 2):
            return None
        e = [self.nearby.distance(audit.here) for audit in (*self.tail[-2:], self.arrival)]
        if not (e[0] > e[1] > e[2] and e[2].value > 100 * e[2].radius):
            return None
        return float(mpmath.log(e[2].value / e[1].value) / mpmath.log(e[1].value / e[0].value))

    def record(self, audit: Audit, columns: Array) -> None:
        self.strides.append(stride := Stride(audit, columns))
        self.tail = [*self.tail, audit] if stride.is_settled else []
        self.end = audit.after


def followed(run: Run, most_steps: int) -> Limit:
    limit = Limit(run, run.model.at(run.problem.start(run.x0)))
    everything, mu = np.arange(len(limit.end.x)), None
    for audit in islice(audits(run), most_steps):
        if audit.decrease == 0:
            mu = mu or audit.step.mu
            break
        limit.record(audit, everything)
        mu = audit.step.mu_bar
    if len(limit.end.S) == 0:
        limit.ending = "at 0"
    elif mu and len(limit.strides) < most_steps:
        _continue_in_mpmath(limit, mu)
    return limit


def _continue_in_mpmath(limit: Limit, mu: float) -> None:
    """With μ_k held at the last μ̄. A large problem is cut down to the support."""
    run, x = limit.run, limit.end.x
    is_small = np.prod(run.problem.A.shape) <= 100
    columns = np.arange(len(x)) if is_small else limit.end.S
    limit.ending = "at the limit of float64, and mpmath cannot go on"
    for audit in islice(_precise_audits(run.in_mpmath(x, columns, [mu])), PRECISE_STEPS):
        if not is_small and _another_enters(run, columns, audit):
            limit.ending = "about to take in another column"
            return
        if audit.x_min and audit.D.value < ARRIVED * audit.x_min.value:
            limit.end, limit.arrival, limit.ending = audit.here, audit, "arrived"
            return
        if audit.step.kind != "stop":
            limit.record(audit, columns)
        limit.ending = "still moving" if len(limit.end.S) else "at 0"


def _precise_audits(run: Run | None) -> Iterator[Audit]:
    with suppress(Exception):  # A reader's method or loss need not work on mpmath numbers.
        if run:
            yield from audits(run, takewhile(lambda step: step.x_bar.dtype == object, run.steps()))


def _another_enters(run: Run, columns: Array, audit: Audit) -> bool:
    model, mu = run.model, float(audit.step.mu)
    x = np.zeros(model.A.shape[1])
    x[columns] = audit.here.x
    y, error = model.at(model.arithmetic.array(x)).forward(mu)
    return bool((np.delete(abs(y) + error, columns) >= tie_point(model.lam / mu, model.q)).any())
