"""Kernels for a matrix that is stored by columns: a Fortran-ordered array, or CSC."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import cache
from typing import Any

import numpy as np
from scipy.sparse import csc_array
from threadpoolctl import ThreadpoolController

from hpgsrn.numerics.arithmetic import Array, Matrix

__all__ = ["Array", "Matrix"]

TINY = 1e-280
"""Stands in for the squared norm of an empty column, which is divided by."""


@cache
def _blas() -> Any:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_thread() -> Iterator[None]:
    """BLAS threads pay on passes over all of A. On a working set they mostly wait."""
    with _blas().limit(limits=1):
        yield


def columns(A: Matrix, keep: Array, dense_from: float = 0.25) -> Matrix:
    """A[:, keep] for sorted indices. A proper part that is this full comes back dense."""
    if len(keep) == A.shape[1]:
        return A
    block = A[:, keep]
    if isinstance(block, csc_array) and block.nnz >= dense_from * block.shape[0] * len(keep):
        return block.toarray(order="F")
    return block


def column(A: Matrix, j: int) -> tuple[Any, Array]:
    """The rows that column j stores, and its entries there."""
    if isinstance(A, np.ndarray):
        return slice(None), A[:, j]
    span = slice(A.indptr[j], A.indptr[j + 1])
    return A.indices[span], A.data[span]


def _with_entries(A: Matrix, entries: Array) -> Matrix:
    twin = copy(A)  # The constructor would check the indices again.
    twin.data = entries
    return twin


def gram(left: Matrix, w: Array, right: Matrix) -> Array:
    """leftᵀ Diag(w) right as a dense matrix, for w ≥ 0. Put the narrower matrix on the left."""
    if isinstance(left, csc_array):
        product = _with_entries(left, left.data * w[left.indices]).T @ right
    elif left is right:
        half = left.T * np.sqrt(w)
        product = half @ half.T  # NumPy sees the symmetry and halves the work.
    else:
        product = (left.T * w) @ right
    return np.asarray(product if isinstance(product, np.ndarray) else product.toarray())


def squared_norms(A: Matrix, w: Array | None = None) -> Array:
    """Σ_i w_i A_ij² for each column j, kept above 0."""
    if isinstance(A, csc_array):
        sums = _with_entries(A, A.data**2).T @ (np.ones(A.shape[0]) if w is None else w)
    else:
        sums = np.vecdot(A.T, A.T) if w is None else np.einsum("ij,ij,i->j", A, A, w)
    return np.asarray(sums + TINY)


def largest_entries(A: Matrix) -> Array:
    """A bound on |A_ij| for each column j, attained unless the column is empty."""
    if isinstance(A, csc_array):
        return np.asarray(np.maximum.reduceat(np.append(abs(A.data), 0), A.indptr[:-1]))
    return np.asarray(np.maximum(A.max(axis=0), -A.min(axis=0)))


def stored_sums(A: Matrix, v: Array) -> Array:
    """The sum of v over the rows that each column stores."""
    if isinstance(A, csc_array):
        return np.asarray(_with_entries(A, np.ones(A.nnz)).T @ v)
    return np.full(A.shape[1], v.sum())
