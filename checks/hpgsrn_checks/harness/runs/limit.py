"""What is kept of a whole run, for the claims about its limit."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import mpmath
import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ...recompute.ball import Ball
from ...recompute.point import Point
from ..claim import SetAside, Undecided, given, known
from .audit import Audit, have_same_signs
from .promise import Promise
from .run import Run
from .target import Target, target_near


class Stride:
    """What is kept of every step. An `Audit` of each would not fit in memory on real data."""

    def __init__(self, audit: Audit, columns: Array) -> None:
        self.kind, self.support = audit.step.kind, columns[audit.after.S]
        self.F, self.decrease, self.D = audit.here.F, audit.decrease, audit.D
        self.nu, self.x_min, self.next_x_min = audit.nu, audit.x_min, audit.after.smallest
        self.is_settled = audit.is_newton and have_same_signs(audit.here.x, audit.after.x)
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
