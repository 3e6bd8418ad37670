"""Centre and scale the columns for the solver, and bring its answer back to the file's units."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hpgsrn.numerics.arithmetic import Array, Matrix
from hpgsrn.numerics.storage import dense


@dataclass(frozen=True)
class Rescaled:
    A: Matrix
    """The file's matrix, less `centres` and divided by `scales`. Sparse stays sparse."""
    centres: Array
    scales: Array

    def in_file_units(self, x: Array, intercept: float) -> tuple[Array, float]:
        coefficients = x / self.scales
        return coefficients, intercept - float(self.centres @ coefficients)


def rescaled(A: Matrix, *, intercept: bool, standardize: bool) -> Rescaled:
    """A scale is the standard deviation or, without an intercept, the root mean square.

    An intercept absorbs any shift, so centring changes only the conditioning. A column that is
    half zeros or more has a mean below its deviation, and is left where it is.
    """
    m, n = A.shape
    centres, scales = np.zeros(n), np.ones(n)
    if not (intercept or standardize):
        return Rescaled(A, centres, scales)
    is_sparse = sparse.issparse(A)
    A = sparse.csc_array(A, dtype=float, copy=True) if is_sparse else np.array(A, float, order="F")
    if intercept:
        # The mean of a constant column may round, and the error would be scaled up to 1.
        centres = np.clip(A.T @ np.full(m, 1 / m), *_extremes(A))
        is_half_zeros = 2 * (A != 0).sum(axis=0) <= m
        centres[is_half_zeros] = 0
        if is_sparse:
            A -= sparse.csc_array(np.ones((m, 1))) @ sparse.csc_array(centres[None])
        else:
            A -= centres
    if standardize:
        scales = _divided(A, peaks(A))  # First, so that no square overflows.
        squares = A.power(2).sum(axis=0) if is_sparse else np.einsum("ij,ij->j", A, A)
        spreads = squares / m
        if intercept:
            spreads -= (A.sum(axis=0) / m) ** 2
        scales *= _divided(A, np.sqrt(spreads))
    return Rescaled(A, centres, scales)


def peaks(A: Matrix) -> Array:
    """The largest magnitude in each column."""
    low, high = _extremes(A)
    return np.asarray(np.maximum(-low, high))


def _extremes(A: Matrix) -> tuple[Array, Array]:
    return dense(A.min(axis=0)).ravel(), dense(A.max(axis=0)).ravel()


def _divided(A: Matrix, sizes: Array) -> Array:
    """Divide the columns in place by those `sizes` that are not 0, and return the divisors."""
    divisors = np.where(sizes > 0, sizes, 1)
    if sparse.issparse(A):
        A.data /= np.repeat(divisors, np.diff(A.indptr))
    else:
        A /= divisors
    return divisors
