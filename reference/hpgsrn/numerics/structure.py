"""Check a sparse matrix's index arrays, before any compiled code follows them.

SciPy checks little when a matrix is built, and nothing when its arrays are changed afterwards. Its
`check_format` rewrites the caller's arrays, and only some formats have one.
"""

from itertools import chain

import numpy as np

from ..outcomes import InputError
from .arithmetic import Array, Matrix


def require_sound_structure(A: Matrix) -> None:
    """Refuse a 2-D sparse matrix whose indices lead outside it, or outside its own arrays."""
    rows, columns = A.shape
    match A.format:
        case "csc":
            _check_compressed(A, lines=columns, name="row", size=rows)
        case "csr":
            _check_compressed(A, lines=rows, name="column", size=columns)
        case "bsr":
            _check_blocks(A)
        case "coo":
            _check_coordinates(A.row, A.col, A.data.shape, A.shape)
        case "dok":
            keys = np.array(list(A.keys()) or np.empty((0, 2), int))
            _check_coordinates(keys[:, 0], keys[:, 1], (len(keys),), A.shape)
        case "lil":
            _check_lists(A)
        case "dia":
            _check_diagonals(A)


def _check_compressed(A: Matrix, lines: int, name: str, size: int, data_axes: int = 1) -> None:
    indptr = _integers("indptr", A.indptr)
    indices = _integers("indices", A.indices)
    if len(indptr) != lines + 1:
        raise _damaged(f"indptr has {len(indptr)} entries where {lines + 1} are needed")
    if indptr[0] != 0 or (indptr[1:] < indptr[:-1]).any():
        raise _damaged("indptr must start at 0 and never fall")
    if A.data.ndim != data_axes or len(A.data) != len(indices):
        raise _damaged(f"it has {len(indices)} indices, but data of shape {A.data.shape}")
    if indptr[-1] > len(indices):
        raise _damaged(f"indptr ends at {indptr[-1]}, but there are {len(indices)} indices")
    _check_range(name, indices[: indptr[-1]], size)


def _check_blocks(A: Matrix) -> None:
    block = A.data.shape[1:]
    if len(block) != 2 or 0 in block or np.remainder(A.shape, block).any():
        raise _damaged(f"blocks of shape {block} do not tile the shape {A.shape}")
    rows, columns = np.floor_divide(A.shape, block)
    _check_compressed(A, lines=rows, name="block column", size=columns, data_axes=3)


def _check_coordinates(
    rows: Array, columns: Array, data_shape: tuple[int, ...], shape: tuple[int, int]
) -> None:
    for name, given, size in (("row", rows, shape[0]), ("column", columns, shape[1])):
        indices = _integers(f"the {name} indices", given)
        if indices.shape != data_shape:
            raise _damaged(f"it has {len(indices)} {name} indices, but data of shape {data_shape}")
        _check_range(name, indices, size)


def _check_lists(A: Matrix) -> None:
    lengths = list(map(len, A.rows))
    if len(lengths) != A.shape[0] or lengths != list(map(len, A.data)):
        raise _damaged("each row needs a list of columns and a list of values, of one length")
    if columns := list(chain.from_iterable(A.rows)):
        _check_range("column", _integers("the column indices", np.array(columns)), A.shape[1])


def _check_diagonals(A: Matrix) -> None:
    # Any offset will do: the part of a diagonal that lies outside the matrix is ignored.
    offsets = _integers("offsets", A.offsets)
    if A.data.ndim != 2 or len(A.data) != len(offsets):
        raise _damaged(f"it has {len(offsets)} offsets, but data of shape {A.data.shape}")
    if len(np.unique(offsets)) < len(offsets):
        raise _damaged("an offset is repeated")


def _integers(name: str, values: Array) -> Array:
    if not (isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iu"):
        raise _damaged(f"{name} must be a 1-D array of integers")
    return values


def _check_range(name: str, indices: Array, size: int) -> None:
    for index in (indices.min(initial=0), indices.max(initial=0)):
        if not 0 <= index < size:
            raise _damaged(f"it has the {name} index {index}, outside 0 to {size - 1}")


def _damaged(cause: str) -> InputError:
    return InputError(f"A is not a valid sparse matrix: {cause}")
