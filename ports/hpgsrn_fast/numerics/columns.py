"""One layout for dense and sparse matrices, and the products with chosen columns."""

from typing import NamedTuple

import numpy as np

from hpgsrn.porting import Array, Matrix, frozen

from .compiling import inlined, kernel, plus

FULL_ENOUGH = 0.25
"""Sparse columns that are this full are multiplied sooner by BLAS, a block of rows at a time."""
_BLOCK_ENTRIES = 2**16
NO_ANCHOR = -1


class Columns(NamedTuple):
    """A in CSC form. A full column does not look at `rows`, which is empty for a dense matrix."""

    values: Array
    rows: Array
    starts: Array
    m: int
    anchor: int
    """Each full column has its entry in this row subtracted, unless this is NO_ANCHOR.

    An intercept absorbs that, and a column far from 0 then loses no digits.
    """

    @classmethod
    def of(cls, A: Matrix, anchor: int = NO_ANCHOR) -> "Columns":
        m, n = A.shape
        if isinstance(A, np.ndarray):
            values, rows = A.ravel("F"), np.empty(0, np.int32)
            starts = np.arange(0, m * n + 1, m)
        else:
            values, rows, starts = A.data, A.indices, A.indptr
        # Numba would compile anew for any other type, layout or flag.
        if not (values.flags.c_contiguous and values.flags.aligned):
            values = values.copy()
        values = frozen(values.astype(np.float64, copy=False).view())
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
    is_anchored = is_full and A.anchor != NO_ANCHOR
    offset = A.values[start + A.anchor] if is_anchored else 0.0
    return A.values[start:stop], A.rows[start:stop], is_full, offset


@inlined
def dot(A: Columns, j: int, v: Array) -> float:
    values, rows, is_full, offset = column(A, j)
    total = 0.0
    for k in range(len(values)):
        i = k if is_full else rows[k]
        total = plus(total, (values[k] - offset) * v[i])
    return total


@inlined
def add(A: Columns, j: int, t: float, z: Array) -> None:
    """z += t·A_j."""
    values, rows, is_full, offset = column(A, j)
    for k in range(len(values)):
        i = k if is_full else rows[k]
        z[i] += t * (values[k] - offset)


@inlined
def add_weighted(A: Columns, j: int, t: float, w: Array, z: Array) -> None:
    """z += t·Diag(w)·A_j."""
    values, rows, is_full, offset = column(A, j)
    for k in range(len(values)):
        i = k if is_full else rows[k]
        z[i] += t * (values[k] - offset) * w[i]


def dots(A: Columns, J: Array, v: Array) -> Array:
    """A_Jᵀv."""
    is_whole_and_dense = len(J) * A.m == len(A.values) and A.is_dense
    if is_whole_and_dense and A.anchor == NO_ANCHOR:
        return np.asarray(A.values.reshape(len(J), A.m).dot(v))  # BLAS reads memory the faster.
    out = np.empty(len(J))
    _dots(A, J, v, out)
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


def moments(A: Columns, J: Array, v: Array, w: Array) -> tuple[Array, Array, Array]:
    """In one pass: A_Jᵀv, each column's sum of squares about its mean, and that mean.

    The last two are under the weights w. Without an anchor there is no intercept, and the means
    count as 0.
    """
    products, squares, means = np.empty(len(J)), np.empty(len(J)), np.empty(len(J))
    _moments(A, J, v, w, products, squares, means)
    return products, squares, means


@kernel
def _moments(
    A: Columns, J: Array, v: Array, w: Array, products: Array, squares: Array, means: Array
) -> None:
    total = 0.0
    for i in range(A.m):
        total = plus(total, w[i])
    is_centred = A.anchor != NO_ANCHOR and total > 0
    for l in range(len(J)):
        values, rows, is_full, offset = column(A, J[l])
        product = first = second = 0.0
        for k in range(len(values)):
            i = k if is_full else rows[k]
            a = values[k] - offset
            product = plus(product, a * v[i])
            first = plus(first, a * w[i])
            second = plus(second, a * w[i] * a)
        products[l] = product
        means[l] = first / total if is_centred else 0.0
        # This is divided by, so it stays above its own rounding and above 0.
        squares[l] = second - (1 - 1e-14) * first * means[l] + 1e-280


def gram(A: Columns, J: Array, w: Array) -> Array:
    """A_Jᵀ Diag(w) A_J for w ≥ 0."""
    if not A.is_dense and (size := A.entries(J)) < FULL_ENOUGH * A.m * len(J):
        G = np.zeros((len(J), len(J)))
        first, last = np.zeros((2, A.m + 1), np.int64)
        owners, entries = np.empty(size, np.uint32), np.empty(size)
        _sparse_gram(A, J, w, G, first, last, owners, entries)
        return G
    height = max(_BLOCK_ENTRIES // len(J), 2 * len(J))
    roots = np.sqrt(w)
    G = _block_gram(A, J, roots[:height], 0)
    for top in range(height, A.m, height):
        G += _block_gram(A, J, roots[top : top + height], top)
    return G


def _block_gram(A: Columns, J: Array, scale: Array, top: int) -> Array:
    block = np.empty((len(J), len(scale)))
    _gather(A, J, scale, top, block)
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
            start, stop = np.searchsorted(rows, top), np.searchsorted(rows, top + len(scale))
            for k in range(start, stop):
                i = rows[k] - top
                block[l, i] = values[k] * scale[i]


@kernel
def _sparse_gram(
    A: Columns,
    J: Array,
    w: Array,
    G: Array,
    first: Array,
    last: Array,
    owners: Array,
    entries: Array,
) -> None:
    """File each entry under its row, and multiply it with those that are there already.

    Row i's entries so far are entries[first[i]:last[i]], and `owners` has their places in J.
    """
    for l in range(len(J)):
        _, rows, _, _ = column(A, J[l])
        for k in range(len(rows)):
            first[rows[k] + 1] += 1
    for i in range(A.m):
        first[i + 1] += first[i]
        last[i] = first[i]
    for l in range(len(J)):
        values, rows, _, offset = column(A, J[l])
        for k in range(len(rows)):
            i, a = rows[k], values[k] - offset
            owners[last[i]] = l
            entries[last[i]] = a
            last[i] += 1
            a *= w[i]
            # Unsigned indices spare Numba its test for negative ones.
            for e in range(np.uint64(first[i]), np.uint64(last[i])):
                G[l, owners[e]] += a * entries[e]
        for k in range(l):
            G[k, l] = G[l, k]
