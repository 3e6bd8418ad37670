"""A regularised Newton method on the support. An entry that reaches 0 leaves it."""

import math
from collections.abc import Generator
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from scipy.linalg.lapack import dposv

from hpgsrn.porting import Array

from ...numerics.compiling import kernel
from ...numerics.krylov import conjugate_gradients
from ...numerics.objective import Derivatives, Objective, SparsePoint, diagonal_of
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
"""After these the damping fades, since rounding may be what keeps ∇F_S large."""
STRETCH = 0.6
"""A step is doubled if F falls by this share of what its slope promises. A parabola gives half."""


class Goal(NamedTuple):
    """Two bounds on each entry of ∇F_S. The relative one is a fraction of √(F·∂²ψ)."""

    relative: float
    absolute: float = math.inf


class Face(NamedTuple):
    """F_S, which is F on the vectors with the support S, at one point."""

    survey: Derivatives
    r: Array
    """∇F_S."""
    shift: Array
    """What Newton's matrix adds to the diagonal of ∇²ψ."""
    relative: float
    absolute: float
    """The largest entry of r, in each of the two measures of a `Goal`."""

    @classmethod
    def at(cls, objective: Objective, point: SparsePoint, damping: float = 0.0) -> "Face":
        survey = objective.survey(point, point.S)
        r, shift = np.empty(len(point.S)), np.empty(len(point.S))
        scaled, absolute = _slopes(survey, point.u, objective.lams, objective.q, damping, r, shift)
        return cls(survey, r, shift, scaled / math.sqrt(objective.F(point) + 1e-300), absolute)


@kernel
def _slopes(
    survey: Derivatives, u: Array, lams: Array, q: float, damping: float, r: Array, shift: Array
) -> tuple[float, float]:
    """The shift is the penalty's curvature plus a damping that, like the paper's, vanishes with r.

    At most it gives the even parabola that touches the penalty from above.
    """
    scaled = absolute = 0.0
    for k in range(len(u)):
        size = abs(u[k])
        pull = q * lams[survey.J[k]] * power(size, q) / size
        r[k] = survey.gradient[k] + math.copysign(pull, u[k])
        slope = abs(r[k])
        shift[k] = (damping * min(slope, pull) - (1 - q) * pull) / size
        scaled = max(scaled, slope / math.sqrt(survey.bends[k]))
        absolute = max(absolute, slope)
    return scaled, absolute


def polish(
    objective: Objective,
    point: SparsePoint,
    goal: Goal,
    most: float = math.inf,
    until_drop: bool = False,
) -> Steps[tuple[SparsePoint, bool]]:
    """Take up to `most` steps, and with `until_drop` none after an entry has reached 0.

    Says whether the goal is met, or rounding hides any further gain.
    """
    last_F = last_slope = math.inf
    steps = idle_steps = 0
    while steps < most and idle_steps < _PATIENCE:
        damping = min(1.0, 2 - 2 * objective.q) * 0.7 ** max(steps - DAMPED_STEPS, 0)
        face = Face.at(objective, point, damping)
        if face.relative <= goal.relative and face.absolute <= goal.absolute:
            return point, True
        F, noise = objective.F(point), objective.noise(point)
        # The slope goes on falling long after F has ceased to show it.
        has_gained = F < last_F - noise or face.relative < last_slope / 2
        idle_steps = 0 if has_gained else idle_steps + 1
        last_F, last_slope = F, face.relative

        directions = _directions(objective, point, face)
        is_convex = len(directions) == 1
        is_gain_hidden = is_convex and -face.r.dot(directions[0]) <= 4 * noise
        if is_gain_hidden and not has_gained:
            return point, True
        slack = noise if is_convex else -noise
        trials = [_line_search(objective, point, face.r, d, slack) for d in directions]
        found = [trial for trial in trials if trial is not None]
        if not found:
            return point, is_gain_hidden
        point = min(found, key=objective.F)
        steps += 1
        yield point, True
        if until_drop and len(point.S) < len(face.r):
            break
    return point, False


def _line_search(
    objective: Objective, point: SparsePoint, r: Array, d: Array, slack: float
) -> SparsePoint | None:
    """Halve the step until F falls, but stop once where the first entry reaches 0."""
    F, rate = objective.F(point), r.dot(d)
    shrink = -d / point.u  # An entry reaches 0 where alpha times this is 1.
    fastest = shrink[shrink.argmax()]
    alpha = 1.0
    for _ in range(100):
        u = point.u + alpha * d
        if alpha * fastest > 1 - 1e-9:
            u[alpha * shrink > 1 - 1e-9] = 0
        trial = objective.at(point.S, u, point.fit)
        can_double = alpha == 1 and 2 * fastest < 1
        if can_double and objective.F(trial) < F + STRETCH * rate - abs(slack):
            # The curvature falls along d, as the logistic loss's does while margins grow.
            return objective.lower(trial, objective.at(point.S, u + d, trial.fit))
        if objective.F(trial) <= F + 1e-4 * alpha * rate + slack:
            return trial
        if not -alpha * rate > abs(slack):
            break
        is_past_first_zero = alpha * fastest > 1 + 1e-9
        alpha /= 2
        if is_past_first_zero:
            alpha = max(alpha, 1 / fastest)
    return None


def _directions(objective: Objective, point: SparsePoint, face: Face) -> list[Array]:
    """Newton's direction alone or, if its matrix is indefinite, two to try."""
    H = objective.known_hessian(point.S)
    if H is None:
        if directions := _directions_by_cg(objective, point, face):
            return directions
        H = objective.hessian(point, face.survey).copy()
    return _directions_by_cholesky(H, point, face)


def _directions_by_cg(objective: Objective, point: SparsePoint, face: Face) -> list[Array]:
    """CG may spend what the direct way would cost. The list is empty if that is too little."""
    must_serve = len(point.S) > LARGEST_DIRECT
    most = len(point.S) if must_serve else int(objective.hessian_cost(point.S) / 2)
    if most < 8:
        return []

    def times(v: Array) -> Array:
        return np.asarray(objective.hessian_times(point, face.survey, v) + face.shift * v)

    accuracy = min(0.3, 5 * max(face.relative, 1e-5) ** 0.5)
    d, is_accurate, downward = conjugate_gradients(
        times, -face.r, face.survey.bends, accuracy, most
    )
    if downward is not None:
        return [d if d.any() else downward, _to_the_edge(point.u, face.r, downward)]
    return [d] if is_accurate or must_serve else []


def _directions_by_cholesky(H: Array, point: SparsePoint, face: Face) -> list[Array]:
    """H comes as ∇²ψ on the support, and is overwritten."""
    diagonal = diagonal_of(H)
    diagonal *= 1 + _RIDGE
    diagonal += face.shift
    _, d, failed_pivot = dposv(H.T, -face.r)
    if not failed_pivot:
        return [d]
    # The pivot that failed is the curvature along this direction.
    k = failed_pivot - 1
    downward = np.zeros(len(H))
    downward[k] = 1
    if k > 0:
        _, downward[:k], _ = dposv(H[:k, :k], -H[k, :k])
    diagonal += abs(face.shift)
    for ridge in (1e-15, 1e-14, 1e-12, 1e-9):
        diagonal += ridge * face.survey.bends
        _, d, failed_pivot = dposv(H.T, -face.r)
        if not failed_pivot:
            break
    return [d, _to_the_edge(point.u, face.r, downward)]


def _to_the_edge(u: Array, r: Array, d: Array) -> Array:
    """±d, downhill, and so long that an entry of u vanishes or, if none shrinks, doubles."""
    if r @ d > 0:
        d = -d
    shrink = -d / u
    if shrink.max() > 0:
        return np.asarray(d / shrink.max())
    return np.asarray(d / -shrink.min())
