"""How a matrix is stored."""

import numpy as np
from scipy import sparse

from .arithmetic import Array, Matrix


def dense(matrix: Matrix) -> Array:
    return np.asarray(matrix.toarray() if sparse.issparse(matrix) else matrix)
