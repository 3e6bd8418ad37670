"""Coordinate descent on Taylor's model of the loss, which for least squares is the loss itself."""

import math
from collections.abc import Iterable

import numpy as np

from hpgsrn.porting import Array

from ...numerics.columns import Columns, add_weighted, dot
from ...numerics.compiling import inlined, kernel, plus
from ...numerics.losses import BENDS, SLOPES
from ...numerics.objective import Derivatives, Objective, SparsePoint
from ...numerics.proximal import excess, floor, power, scalar_prox, threshold


def swept(
    objective: Objective, point: SparsePoint, survey: Derivatives, widths: Iterable[float]
) -> SparsePoint:
    """The point after one sweep over the survey's columns for each width. F may rise.

    Width 0 stands for the true penalty, and a larger one for the tangent of (|x_j| + width·t_j)^q,
    where t_j is about the least |x_j| that pays. Under that, columns compete before one locks in.
    """
    x, lam, q = point.on(survey.J), objective.lams[survey.J], objective.q
    # These are the t_j. Without the roots, the quotient could overflow.
    units = np.fmin((np.sqrt(lam) / np.sqrt(survey.bends)) ** (2 / (2 - q)), 1e300)
    w = point.fit[BENDS]
    limits = floor(1.0, q), threshold(1.0, q)
    slopes = point.fit[SLOPES].copy()
    for width in widths:
        _sweep(objective.A, survey, w, slopes, x, units, q, float(width), limits)
    return objective.at(survey.J, x, point.fit)


@kernel
def _sweep(
    A: Columns,
    survey: Derivatives,
    w: Array,
    slopes: Array,
    x: Array,
    units: Array,
    q: float,
    width: float,
    limits: tuple[float, float],
) -> None:
    """`slopes` is the model's gradient in z, and is kept current."""
    total = lag = 0.0  # The intercept's moves reach the slopes only at the end, through `lag`.
    for i in range(A.m):
        total = plus(total, w[i])
    for k in range(len(x)):
        j, mean, unit = survey.J[k], survey.means[k], units[k]
        slope = dot(A, j, slopes) - mean * total * lag
        unpenalised = x[k] - slope / survey.bends[k]
        if width > 0:
            new = unit * _shrunk(unpenalised / unit, x[k] / unit, q, width)
        else:
            new = unit * _towards_prox(unpenalised / unit, x[k] / unit, q, limits)
        step = new - x[k]
        x[k] = new
        if step != 0:
            add_weighted(A, j, step, w, slopes)
            lag += step * mean
    for i in range(A.m):
        slopes[i] -= lag * w[i]


@inlined
def _shrunk(y: float, now: float, q: float, width: float) -> float:
    """The prox at y of the tangent, at the entry's present value, of the penalty of this width."""
    exponent = max(q, 0.5)  # A flatter penalty would hold no column back.
    size = abs(now) + width
    pull = exponent * power(size, exponent) / size
    return math.copysign(max(abs(y) - pull, 0.0), y)


@inlined
def _towards_prox(y: float, now: float, q: float, limits: tuple[float, float]) -> float:
    """The prox of |·|^q at y or, for an entry that stays on its branch, one Newton step to it."""
    least_prox, least_y = limits
    if not abs(y) > least_y:
        return 0.0
    if now * y > 0 and abs(now) >= least_prox:
        return math.copysign(abs(now) - excess(abs(now), abs(y), 1.0, 1.0, q), y)
    return scalar_prox(y, 1.0, 1.0, q)
