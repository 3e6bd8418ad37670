"""The columns that one round works on: the support, and those most eager to enter."""

from typing import NamedTuple

import numpy as np

from hpgsrn.porting import Array

from ..numerics.compiling import kernel
from ..numerics.objective import Derivatives, Objective, SparsePoint
from ..numerics.proximal import power

FEW = 60
"""So many columns are all taken at once."""
FRESH = 40
GROWTH = 1.5
"""A working set has GROWTH·|S| + FRESH columns, or √n for FRESH, since a survey then costs more."""


class WorkingSet(NamedTuple):
    survey: Derivatives
    strongest: float = 0
    weakest: float = 0
    """The range of `urges` in the set. It serves down to `weakest` times λ, which may be 0."""


def urges(objective: Objective, point: SparsePoint) -> Array:
    """The multiple of λ below which each column would enter alone, on Taylor's model; 0 on S."""
    out = np.empty(objective.n)
    _urges(objective.survey(point, objective.all), objective.lams, objective.q, out)
    out[point.S] = 0
    return out


@kernel
def _urges(survey: Derivatives, lams: Array, q: float, out: Array) -> None:
    for j in range(len(out)):
        slope = abs(survey.gradient[j])
        # This length has the best ratio of fall to penalty.
        length = (2 - 2 * q) / (2 - q) * slope / survey.bends[j]
        out[j] = slope * power(length, 1 - q) / ((2 - q) * lams[j])


def working_set(objective: Objective, point: SparsePoint) -> WorkingSet:
    survey = objective.survey(point, objective.all)
    if objective.n <= FEW and not objective.samples.is_logistic:
        return WorkingSet(survey)
    size = int(GROWTH * len(point.S) + max(FRESH, objective.n**0.5))
    urge = urges(objective, point)
    strongest = float(urge[urge.argmax()])
    if 1.5 * size >= objective.n:  # Nothing is left out, but one round reaches only so far.
        return WorkingSet(survey, strongest, strongest / 5)
    # An unpenalised column may have an infinite urge too, and must not displace the support.
    np.fmin(urge, 1e300, out=urge)
    urge[point.S] = np.inf
    J = urge.argpartition(-size)[-size:]
    weakest = urge[J[0]]
    J.sort()
    return WorkingSet(survey.part(J), strongest, float(weakest))
