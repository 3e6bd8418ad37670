"""One layout for dense and sparse matrices, and the products with chosen columns."""

from typing import NamedTuple

import numpy as np

from hpgsrn.porting import Array, Matrix, frozen

from .machine import inlined, kernel

FULL_ENOUGH = 0.25
"""Sparse columns that are this full are multiplied sooner by BLAS, a block of rows at a time."""
_BLOCK_ENTRIES = 2**16


class Columns(NamedTuple):
    """CSC, in which a full column does not look at `rows`. A dense matrix has none."""

    values: Array
    rows: Array
    starts: Array
    m: int
    anchor: int
    """Each full column has its entry in this row subtracted, unless it is −1.

    An intercept absorbs that, and a column far from 0 then loses no digits.
    """

    @classmethod
    def of(cls, A: Matrix, anchor: int = -1) -> "Columns":
        m, n = A.shape
        if isinstance(A, np.ndarray):
            values, rows, starts = A.ravel("F"), np.empty(0, np.int32), np.arange(0, m * n + 1, m)
        else:
            values, rows, starts = A.data, A.indices, A.indptr
        # Numba would compile anew for any other type, layout or flag.
        values = frozen(np.require(values, np.float64, ["C", "A"]).view())
        rows = frozen(np.ascontiguousarray(rows, np.int32).view(np.uint32))
        return cls(values, rows, starts.astype(np.int64), m, anchor)

    @property
    def is_dense(self) -> bool:
        return len(self.values) == self.m * (len(self.starts) - 1)

    def entries(self, J: Array) -> int:
        return int((self.starts[J + 1] - self.starts[J]).sum())

    @property
    def pass_cost(self) -> float:
        """Roughly, the nanoseconds of a pass over all columns and of Python's part in a round."""
        return 150_000 + len(self.values) * (0.3 if self.is_dense else 1.5)


@inlined
def column(A: Columns, j: int) -> tuple[Array, Array, bool, float]:
    """Its values and rows, whether it is full, and what to subtract from the values."""
    start, stop = A.starts[j], A.starts[j + 1]
    is_full = stop - start == A.m
    offset = A.values[start + A.anchor] if is_full and A.anchor >= 0 else 0.0
    return A.values[start:stop], A.rows[start:stop], is_full, offset


@inlined
def dot(A: Columns, j: int, v: Array) -> float:
    values, rows, is_full, offset = column(A, j)
    total = 0.0
    for k in range(len(values)):
        total += (values[k] - offset) * v[k if is_full else rows[k]]
    return total


@inlined
def add(A: Columns, j: int, t: float, z: Array) -> None:
    """z += t·A_j."""
    values, rows, is_full, offset = column(A, j)
    for k in range(len(values)):
        z[k if is_full else rows[k]] += t * (values[k] - offset)


def dots(A: Columns, J: Array, v: Array) -> Array:
    """A_Jᵀv."""
    if A.anchor < 0 and len(J) * A.m == len(A.values) and A.is_dense:
        return np.asarray(A.values.reshape(len(J), A.m).dot(v))  # BLAS reads memory the faster.
    _dots(A, J, v, out := np.empty(len(J)))
    return out


@kernel
def _dots(A: Columns, J: Array, v: Array, out: Array) -> None:
    for k in range(len(J)):
        out[k] = dot(A, J[k], v)


@kernel
def combine(A: Columns, J: Array, u: Array, z: Array) -> None:
    """z += A_J u."""
    for k in range(len(J)):
        if u[k] != 0:
            add(A, J[k], u[k], z)


@kernel
def moments(A: Columns, J: Array, v: Array, w: Array, out: Array) -> None:
    """In one pass: A_Jᵀv, and each column's variance times Σw and mean, under the weights w.

    Without an anchor there is no intercept, and the means count as 0.
    """
    total = 0.0
    for i in range(A.m):
        total += w[i]
    for l in range(len(J)):
        values, rows, is_full, offset = column(A, J[l])
        product = first = second = 0.0
        for k in range(len(values)):
            i, a = k if is_full else rows[k], values[k] - offset
            product += a * v[i]
            first += a * w[i]
            second += a * w[i] * a
        mean = first / total if A.anchor >= 0 and total > 0 else 0.0
        # The variance is divided by, so it stays above its own rounding and above 0.
        out[0, l], out[1, l], out[2, l] = (
            product,
            second - (1 - 1e-14) * first * mean + 1e-280,
            mean,
        )


def gram(A: Columns, J: Array, w: Array) -> Array:
    """A_Jᵀ Diag(w) A_J for w ≥ 0."""
    if not A.is_dense and (size := A.entries(J)) < FULL_ENOUGH * A.m * len(J):
        G, ends = np.zeros((len(J), len(J))), np.zeros((2, A.m + 1), np.int64)
        _sparse_gram(A, J, w, G, ends, np.empty(size, np.uint32), np.empty(size))
        return G
    height, root = max(_BLOCK_ENTRIES // len(J), 2 * len(J)), np.sqrt(w)
    G = _block_gram(A, J, root[:height], 0)
    for top in range(height, A.m, height):
        G += _block_gram(A, J, root[top : top + height], top)
    return G


def _block_gram(A: Columns, J: Array, scale: Array, top: int) -> Array:
    _gather(A, J, scale, top, block := np.empty((len(J), len(scale))))
    return np.asarray(block.dot(block.T))  # NumPy sees the symmetry and halves the work.


@kernel
def _gather(A: Columns, J: Array, scale: Array, top: int, block: Array) -> None:
    """The rows from `top` on, scaled and transposed."""
    for l in range(len(J)):
        values, rows, is_full, offset = column(A, J[l])
        if is_full:
            values = values[top:]
            for i in range(len(scale)):
                block[l, i] = (values[i] - offset) * scale[i]
        else:
            for i in range(len(scale)):
                block[l, i] = 0.0
            for k in range(np.searchsorted(rows, top), np.searchsorted(rows, top + len(scale))):
                block[l, rows[k] - top] = values[k] * scale[rows[k] - top]


@kernel
def _sparse_gram(
    A: Columns, J: Array, w: Array, G: Array, ends: Array, owners: Array, entries: Array
) -> None:
    """File each entry under its row, and multiply it with those that are there already."""
    first, last = ends[0], ends[1]
    for l in range(len(J)):
        values, rows, _, offset = column(A, J[l])
        for k in range(len(rows)):
            first[rows[k] + 1] += 1
    for i in range(A.m):
        first[i + 1] += first[i]
        last[i] = first[i]
    for l in range(len(J)):
        values, rows, _, offset = column(A, J[l])
        for k in range(len(rows)):
            i, a = rows[k], values[k] - offset
            owners[last[i]], entries[last[i]] = l, a
            last[i] += 1
            a *= w[i]
            for e in range(np.uint64(first[i]), np.uint64(last[i])):
                G[l, owners[e]] += a * entries[e]
        for k in range(l):
            G[k, l] = G[l, k]
