"""Coordinate descent on Taylor's model of the loss, which for least squares is the loss itself."""

import math
from collections.abc import Iterable

import numpy as np

from hpgsrn.porting import Array

from ...numerics.columns import Columns, column, dot
from ...numerics.compiling import inlined, kernel, plus
from ...numerics.losses import BENDS, SLOPES
from ...numerics.objective import Derivatives, Objective, SparsePoint
from ...numerics.proximal import power, scalar_prox


def swept(
    objective: Objective, point: SparsePoint, survey: Derivatives, widths: Iterable[float]
) -> SparsePoint:
    """The point after one sweep over the survey's columns for each width. F may rise.

    Width 0 stands for the true penalty, and a larger one for the tangent of (|x_j| + width·t_j)^q,
    where t_j is about the least |x_j| that pays. Under that, columns compete before one locks in.
    """
    x, lam, q = point.on(survey.J), objective.lams[survey.J], objective.q
    exponent = 1 / (2 - q)
    units = np.fmin(lam**exponent / survey.bends**exponent, 1e300)  # These are the t_j.
    slopes = point.fit[SLOPES].copy()
    for width in widths:
        _sweep(objective.A, survey, point.fit[BENDS], slopes, x, units, q, float(width))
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
) -> None:
    """`slopes` is the model's gradient in z, and is kept current."""
    total = lag = 0.0  # The intercept's moves reach the slopes only at the end, through `lag`.
    for i in range(A.m):
        total = plus(total, w[i])
    for k in range(len(x)):
        j, mean, unit = survey.J[k], survey.means[k], units[k]
        slope = dot(A, j, slopes) - mean * total * lag
        unpenalised = x[k] - slope / survey.bends[k]
        new = unit * _shrunk(unpenalised / unit, abs(x[k]) / unit, q, width)
        step = new - x[k]
        x[k] = new
        if step != 0:
            values, rows, is_full, offset = column(A, j)
            for e in range(len(values)):
                i = e if is_full else rows[e]
                slopes[i] += step * (values[e] - offset) * w[i]
            lag += step * mean
    for i in range(A.m):
        slopes[i] -= lag * w[i]


@inlined
def _shrunk(y: float, size: float, q: float, width: float) -> float:
    """The prox at y of the penalty of this width, for an entry that now has this size."""
    if width == 0:
        return scalar_prox(y, 1.0, 1.0, q)
    exponent = max(q, 0.5)  # A flatter penalty would hold no column back.
    pull = exponent * power(size + width, exponent) / (size + width)
    return math.copysign(max(abs(y) - pull, 0.0), y)
