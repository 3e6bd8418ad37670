"""Linear algebra for a symmetric matrix that is known only by its products."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hpgsrn.porting import Array


class Solution(NamedTuple):
    d: Array
    is_accurate: bool
    downward: Array | None = None
    """A direction of negative curvature, if one ended the search."""


def conjugate_gradients(
    times: Callable[[Array], Array], rhs: Array, diagonal: Array | float, accuracy: float, most: int
) -> Solution:
    """Preconditioned by `diagonal`. SciPy's would run on through negative curvature."""
    d, residual = np.zeros(len(rhs)), rhs
    p = residual / diagonal
    size = first_size = residual @ p
    for _ in range(most):
        if size <= accuracy**2 * first_size:
            return Solution(d, is_accurate=True)
        image = times(p)
        curvature = p @ image
        if not curvature > 0:
            return Solution(d, is_accurate=False, downward=p)
        length = size / curvature
        d = d + length * p
        residual = residual - length * image
        scaled = residual / diagonal
        last_size, size = size, residual @ scaled
        p = scaled + size / last_size * p
    return Solution(d, is_accurate=False)
