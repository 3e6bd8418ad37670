"""What is kept of a whole run, and the minimisers that it approaches."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import mpmath
import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ...recompute.ball import Ball, greatest
from ...recompute.losses.planted import Ellipsoid, PlantedLoss
from ...recompute.point import Point, length
from ..claim import SetAside, Undecided, given, known
from .audit import Audit, have_same_signs
from .newton import Promise
from .run import Run


@dataclass(frozen=True)
class Target:
    """A point of U*. Unless it is planted, it is isolated and its Hessian is positive definite."""

    point: Point
    planted: PlantedLoss | None = None

    @property
    def power(self) -> int:
        """The KL exponent is 1 − 1/power."""
        return self.planted.power if self.planted else 2

    def gap(self, point: Point) -> Ball:
        """Δ = F(x) − F*."""
        return point.F - self.point.F

    def distance(self, point: Point) -> Ball:
        """dist(u, U*), for a point on the same support."""
        if self.planted:
            return self.planted.distance(point.u) + Ball(0, point.rounding * length(point.u))
        # The error in u* is at most ‖r*‖/λmin, doubled for the drift of the curvature.
        error = 2 * self.point.r_norm.high / self.curvature(self.point).low
        return point.rounded(length(point.u - self.point.u)) + Ball(0, error)

    def curvature(self, point: Point) -> Ball:
        """The least eigenvalue of H across U*. An ellipsoid has one direction across it."""
        lowest, highest = point.spectrum
        return highest if isinstance(self.planted, Ellipsoid) else lowest


def target_near(point: Point) -> Target | None:
    """None if there is no minimiser downhill with the signs of this point."""
    loss = point.model.problem.loss
    if isinstance(loss, PlantedLoss) and list(point.S) == list(range(len(loss.centre))):
        u = loss.minimiser_near(point.u)
        if (u > 1).all() and (point.u > 1).all():
            return Target(_moved(point, u), loss)
    with suppress(np.linalg.LinAlgError):
        for _ in range(40):
            if point.r_norm.low <= 0:
                return Target(point) if point.spectrum[0] > 0 else None
            point = _downhill(point)
    return None


def _downhill(point: Point) -> Point:
    """A Newton step on the Hessian with its least eigenvalue reflected, halved until it is safe."""
    shift = max(-2 * point.spectrum[0].value, 0)
    d = point.model.arithmetic.solve(point.H + np.eye(len(point.S)) * shift, -point.r)
    d = d / max(1, 2 * (-d / point.u).max())
    for _ in range(30):
        trial = _moved(point, point.u + d)
        if trial.F <= point.F:
            return trial
        d = d / 2
    return point


def _moved(point: Point, u: np.ndarray) -> Point:
    x = point.x.copy()
    x[point.S] = u
    return point.model.at(x)


class Stride:
    """What is kept of every step. An `Audit` of each would not fit in memory on real data."""

    def __init__(self, audit: Audit, columns: Array) -> None:
        self.kind, self.support = audit.step.kind, columns[audit.after.S]
        self.F, self.decrease, self.D = audit.here.F, audit.decrease, audit.D
        self.nu, self.x_min, self.next_x_min = audit.nu, audit.x_min, audit.after.smallest
        self.is_settled = audit.is_newton and have_same_signs(audit.here.x, audit.after.x)
        self.has_same_signs = audit.same_signs
        self.length = greatest(audit.D, audit.here.rounded(length(audit.after.x - audit.here.x)))
        a = audit.x_bar_min
        self.over_floor = float(a / audit.nu) if a else np.nan
        self.curvature = float(audit.omega_bar / audit.mu_bar) if a else np.nan
        self.is_short_newton = False
        """Whether the d of (S4) is sure to be shorter than |x|min/3."""
        self.promise: Promise | None = None
        with suppress(Undecided):
            if audit.is_newton:
                self.is_short_newton = audit.newton.longest_d < audit.newton.x_min / 3
            self.promise = audit.promise


@dataclass
class Limit:
    run: Run
    end: Point
    strides: list[Stride] = field(default_factory=list)
    tail: list[Audit] = field(default_factory=list)
    """The steps from k̂ on: Newton steps that keep their signs."""
    arrival: Audit | None = None
    """The step after the last, if the run arrived."""
    stuck: Ball | None = None
    """If the run stopped lowering F too soon: what its next step should have gained."""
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
        is_falling, has_two_digits = e[0] > e[1] > e[2], e[2].value > 100 * e[2].radius
        if not (is_falling and has_two_digits):
            return None
        return float(mpmath.log(e[2].value / e[1].value) / mpmath.log(e[1].value / e[0].value))

    def record(self, audit: Audit, columns: Array) -> None:
        self.strides.append(stride := Stride(audit, columns))
        if stride.is_settled:
            self.tail.append(audit)
        else:
            self.tail = []
        self.end = audit.after

    def stick(self, owed: Ball | None) -> None:
        """End the run as stuck, if its next step owed a decrease."""
        if owed is not None:
            self.stuck, self.ending = owed, "stuck"
