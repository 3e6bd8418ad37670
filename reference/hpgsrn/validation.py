"""Turn what callers pass into what the algorithms assume, or say what is wrong with it."""

import math
import numbers
from typing import Any

import numpy as np
from scipy import sparse

from .numerics.arithmetic import Array, Matrix, Number, frozen
from .numerics.structure import require_sound_structure
from .outcomes import InputError


def require_between(name: str, value: Number, low: Number, high: Number = math.inf) -> None:
    """Refuse a value outside the open interval (low, high)."""
    if not (isinstance(value, numbers.Real) and low < value < high):
        wanted = f"above {low}" if high == math.inf else f"strictly between {low} and {high}"
        raise InputError(f"{name} must be a finite number {wanted}, not {value!r}")


def require_nonnegative(name: str, value: Number) -> None:
    if not (isinstance(value, numbers.Real) and not value < 0 and value < math.inf):
        raise InputError(f"{name} must be a finite number, 0 or more, not {value!r}")


def require_count(name: str, value: object) -> None:
    if not (isinstance(value, int | np.integer) and value >= 1):
        raise InputError(f"{name} must be a whole number, 1 or more, not {value!r}")


def require_unmasked(name: str, values: Any) -> None:
    parts = values if isinstance(values, list | tuple) else [values]
    are_plain_numbers = set(map(type, parts)) <= {int, float}  # Far quicker on a long list.
    if not are_plain_numbers and any(map(np.ma.is_masked, parts)):
        raise InputError(
            f"{name} has masked entries, whose values would be used: fill or drop them"
        )


def as_floats(name: str, values: Any) -> Array:
    """`values` as float64 numbers; a view where no conversion is needed."""
    require_unmasked(name, values)
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError(f"its type is {array.dtype}")
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array of real numbers: {error}") from None


def real_array(name: str, values: Any) -> Array:
    """The same, and finite."""
    array = as_floats(name, values)
    if not _all_finite(array):
        where = tuple(np.argwhere(~np.isfinite(array))[0])
        raise _not_finite(name, where, array[where])
    return array


def real_vector(name: str, values: Any) -> Array:
    """A read-only copy of a list, row or column, as a 1-D array."""
    array = real_array(name, values)
    if array.size == 0 or array.size != max(array.shape, default=1):
        raise InputError(f"{name} must be a vector with entries, but has shape {array.shape}")
    return frozen(array.flatten())


def real_matrix(values: Any) -> Matrix:
    """A, stored by columns. Sparse stays sparse, and the caller's object is left alone."""
    is_sparse = sparse.issparse(values)
    A = values if is_sparse else real_array("A", values)
    if A.ndim != 2 or 0 in A.shape:
        raise InputError(f"A must be a matrix with rows and columns, but has shape {A.shape}")
    return _sparse_columns(A) if is_sparse else frozen(np.asfortranarray(A).view())


def _sparse_columns(values: Matrix) -> Matrix:
    if values.dtype.kind not in "biuf":
        raise InputError(f"A must be an array of real numbers: its type is {values.dtype}")
    require_sound_structure(values)
    A = sparse.csc_array(values).astype(np.float64, copy=False)
    if not A.has_canonical_format:
        # SciPy would otherwise sort the caller's index arrays in place.
        A = A.copy()
        A.sum_duplicates()
    if not _all_finite(A.data):
        entries = A.tocoo()
        first = np.argmin(np.isfinite(entries.data))
        raise _not_finite("A", (entries.row[first], entries.col[first]), entries.data[first])
    return A


def _all_finite(array: Array) -> bool:
    # One BLAS pass, and no array of flags the size of A, settles all but the overflowing cases.
    flat = array.ravel(order="K")
    with np.errstate(all="ignore"):
        return math.isfinite(flat @ flat) or bool(np.isfinite(flat).all())


def _not_finite(name: str, where: tuple[Any, ...], value: float) -> InputError:
    entry = f"{name}[{', '.join(map(str, where))}]" if where else name
    return InputError(f"{name} must be finite, but {entry} is {'NaN' if value != value else value}")
