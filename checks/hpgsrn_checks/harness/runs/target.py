"""The minimisers that a run is approaching: planted, or found by a descent of our own."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ...recompute.ball import Ball
from ...recompute.losses.planted import Ellipsoid, PlantedLoss
from ...recompute.point import Point, length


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
