"""A regularised Newton method on the support. An entry that reaches 0 leaves it."""

import math
from collections.abc import Generator
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from scipy.linalg.lapack import dposv

from hpgsrn.porting import Array

from ...numerics.krylov import conjugate_gradients
from ...numerics.machine import kernel
from ...numerics.objective import Derivatives, Objective, SparsePoint
from ...numerics.proximal import power

_End = TypeVar("_End")
Steps: TypeAlias = Generator[tuple[SparsePoint, bool], None, _End]
"""Yields each point that is reached, and whether by a Newton step."""

LARGEST_DIRECT = 5000
"""A larger Hessian is never formed."""
_RIDGE = 1e-15
"""Relative to the diagonal, whose rounding it covers."""
_PATIENCE = 5
DAMPED_STEPS = 6
STRETCH = 0.6
"""A step is doubled if F falls by this share of what its slope promises. A parabola gives half."""


class Goal(NamedTuple):
    """Two bounds on each entry of ∇F_S. The relative one is a fraction of √(F·∂²ψ)."""

    relative: float
    absolute: float = math.inf


class Face(NamedTuple):
    """F_S at one point."""

    survey: Derivatives
    r: Array
    """∇F_S."""
    shift: Array
    """What Newton's matrix adds to the diagonal of ∇²ψ."""
    relative: float
    absolute: float

    @classmethod
    def at(cls, objective: Objective, point: SparsePoint, damping: float = 0.0) -> "Face":
        survey, out = objective.survey(point, point.S), np.empty((2, len(point.S)))
        scaled, absolute = _slopes(survey, point.u, objective.lams, objective.q, damping, out)
        return cls(
            survey, out[0], out[1], scaled / math.sqrt(objective.F(point) + 1e-300), absolute
        )


@kernel
def _slopes(
    survey: Derivatives, u: Array, lams: Array, q: float, damping: float, out: Array
) -> tuple[float, float]:
    """The shift is the penalty's curvature plus a damping that, like the paper's, vanishes with r.

    At most it gives the even parabola that touches the penalty from above.
    """
    scaled = absolute = 0.0
    for k in range(len(u)):
        size = abs(u[k])
        pull = q * lams[survey.J[k]] * power(size, q) / size
        r = survey.gradient[k] + math.copysign(pull, u[k])
        out[0, k], out[1, k] = r, (damping * min(abs(r), pull) - (1 - q) * pull) / size
        scaled, absolute = max(scaled, abs(r) / math.sqrt(survey.bends[k])), max(absolute, abs(r))
    return scaled, absolute


def polish(
    objective: Objective, point: SparsePoint, goal: Goal, most: float = math.inf
) -> Steps[tuple[SparsePoint, bool]]:
    """Take up to `most` steps. Says whether the goal is met, or rounding hides any further gain."""
    last_F, last_slope, idle, steps = math.inf, math.inf, 0, 0
    while steps < most and idle < _PATIENCE:
        # Where rounding keeps r large, the damping must fade by itself.
        damping = min(1.0, 2 - 2 * objective.q) * 0.7 ** max(steps - DAMPED_STEPS, 0)
        face, F = Face.at(objective, point, damping), objective.F(point)
        if face.relative <= goal.relative and face.absolute <= goal.absolute:
            return point, True
        directions, noise = _directions(objective, point, face), objective.noise(point)
        is_convex = len(directions) == 1
        is_hidden = is_convex and -face.r.dot(directions[0]) <= 4 * noise
        # The slope goes on falling long after F has ceased to show it.
        idle = 0 if F < last_F - noise or face.relative < last_slope / 2 else idle + 1
        if is_hidden and idle:
            return point, True
        last_F, last_slope, slack = F, face.relative, noise if is_convex else -noise
        trials = [t for d in directions if (t := _search(objective, point, face.r, d, slack))]
        if not trials:
            return point, is_hidden
        point, steps = min(trials, key=objective.F), steps + 1
        yield point, True
    return point, False


def _search(
    objective: Objective, point: SparsePoint, r: Array, d: Array, slack: float
) -> SparsePoint | None:
    """Halve the step until F falls, but stop once where the first entry reaches 0."""
    shrink, rate, F = -d / point.u, r.dot(d), objective.F(point)
    alpha, first = 1.0, shrink[shrink.argmax()]
    for _ in range(100):
        u = point.u + alpha * d
        if alpha * first > 1 - 1e-9:
            u[alpha * shrink > 1 - 1e-9] = 0
        trial = objective.at(point.S, u, point.fit)
        if alpha == 1 and 2 * first < 1 and objective.F(trial) < F + STRETCH * rate - abs(slack):
            # The curvature falls along d, as the logistic loss's does while margins grow.
            return objective.lower(trial, objective.at(point.S, u + d, trial.fit))
        if objective.F(trial) <= F + 1e-4 * alpha * rate + slack:
            return trial
        if not -alpha * rate > abs(slack):
            break
        alpha = max(alpha / 2, 1 / first) if alpha * first > 1 + 1e-9 else alpha / 2
    return None


def _directions(objective: Objective, point: SparsePoint, face: Face) -> list[Array]:
    """Newton's direction alone or, if its matrix is indefinite, two to try."""
    survey, r, shift, size = face.survey, face.r, face.shift, len(face.r)

    def times(v: Array) -> Array:
        return np.asarray(objective.hessian_times(point, survey, v) + shift * v)

    if (H := objective.known_hessian(point.S)) is None:
        # CG may spend what the direct way would cost.
        most = int(objective.hessian_cost(point.S) / 2) if size <= LARGEST_DIRECT else size
        if most >= 8:
            accuracy = min(0.3, 5 * max(face.relative, 1e-5) ** 0.5)
            d, is_accurate, downward = conjugate_gradients(times, -r, survey.bends, accuracy, most)
            if downward is not None:
                return [d if d.any() else downward, _to_the_edge(point.u, r, downward)]
            if is_accurate or size > LARGEST_DIRECT:
                return [d]
        H = objective.hessian(point, survey).copy()
    diagonal = H.ravel()[:: size + 1]
    diagonal *= 1 + _RIDGE
    diagonal += shift
    _, d, failed = dposv(H.T, -r)
    if not failed:
        return [d]
    # The pivot that failed is the curvature along this direction.
    k, downward = failed - 1, np.zeros(size)
    downward[k] = 1
    if k:
        downward[:k] = dposv(H[:k, :k], -H[k, :k])[1]
    diagonal += abs(shift)
    for ridge in (1e-15, 1e-14, 1e-12, 1e-9):
        diagonal += ridge * survey.bends
        _, d, failed = dposv(H.T, -r)
        if not failed:
            break
    return [d, _to_the_edge(point.u, r, downward)]


def _to_the_edge(u: Array, r: Array, d: Array) -> Array:
    """±d, downhill, and so long that an entry of u vanishes or, if none shrinks, doubles."""
    d = -d if r @ d > 0 else d
    shrink = -d / u
    return np.asarray(d / (shrink.max() if shrink.max() > 0 else -shrink.min()))
