"""Norms of a float64 matrix stored by columns, computed without a second copy of it."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from .arithmetic import Array, Matrix
from .lanczos import lowest_ritz_value
from .vectors import norm, unit_vector

_SMALL_SIDE = 64
_BLOCK_ENTRIES = 2**16
_LANCZOS_TOLERANCE = 1e-8
_LANCZOS_STEPS = 300
_ALLOWANCE = 1e-3
"""Whatever the spectrum, k steps from a random start fall short by about (log n/2k)² at most."""


def column_sums(
    A: Matrix, function: Callable[[Array], Array], weights: Array | None = None
) -> Array:
    """Σ_i weights_i·function(A_ij) for each column j, where function(0) = 0."""
    n = A.shape[1]
    weights = np.ones(A.shape[0]) if weights is None else weights
    sums = np.zeros(n)
    width = max(1, n * _BLOCK_ENTRIES // max(1, A.size))
    for start in range(0, n, width):
        block = slice(start, start + width)
        if sparse.issparse(A):
            bounds = A.indptr[start : start + width + 1]
            filled = np.flatnonzero(np.diff(bounds))
            entries = slice(bounds[0], bounds[-1])
            values = function(A.data[entries]) * weights[A.indices[entries]]
            sums[start + filled] = np.add.reduceat(values, bounds[filled] - bounds[0])
        else:
            sums[block] = weights @ function(A[:, block])
    return sums


def spectral_norm_squared(A: Matrix) -> float:
    """‖A‖², by Lanczos as in Section 5. Rounded up if the top of the spectrum is too crowded."""
    is_wide = A.shape[0] <= A.shape[1]
    wide = A if is_wide else A.T
    side = wide.shape[0]
    with np.errstate(all="ignore"):
        if side <= _SMALL_SIDE:
            gram = wide @ wide.T
            gram = gram.toarray() if sparse.issparse(gram) else gram
            return float(np.linalg.eigvalsh(gram)[-1] if np.isfinite(gram).all() else np.inf)
        # No column is longer than ‖A‖, so the longest one tests Lanczos's answer.
        probe = unit_vector(column_sums(A, np.square).argmax(), A.shape[1])
        if is_wide:
            column = A @ probe
            probe = column / norm(column)
        value, residual = lowest_ritz_value(
            lambda v: -(wide @ (wide.T @ v)),
            np.ones(side),
            _LANCZOS_TOLERANCE,
            _LANCZOS_STEPS,
            probe,
        )
        largest = float(abs(value))
        return largest if residual <= _LANCZOS_TOLERANCE * largest else largest * (1 + _ALLOWANCE)
