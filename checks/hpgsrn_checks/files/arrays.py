"""Pick A and the response from the variables of .mat and .npz files."""

import math
from pathlib import Path

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Matrix
from hpgsrn.validation import real_matrix, real_vector

from ..independent.model import dense
from .cells import response_from
from .containers import variables_in
from .dataset import Dataset


def read_arrays(
    path: Path,
    loss: str,
    matrix: str | None,
    target: str | None,
    labels: Path | None,
    transpose: bool,
) -> Dataset:
    """A variable is chosen unasked only if no other could be meant."""
    variables = variables_in(path)
    two_sided = [n for n, v in variables.items() if v.ndim == 2 and (labels or n != target)]
    wide = [name for name in two_sided if min(variables[name].shape) > 1]
    matrix = _pick(path, variables, matrix, wide or two_sided, "the matrix A", "--matrix")
    A = variables[matrix].T if transpose else variables[matrix]
    try:
        A = real_matrix(A[:, None] if A.ndim == 1 else A)
    except InputError as error:
        raise InputError(f"{path}, variable {matrix}: {error}") from None

    home = labels or path
    others = variables_in(labels) if labels else {n: v for n, v in variables.items() if n != matrix}
    lengths = {name: _length(value) for name, value in others.items()}
    fitting = [name for name, length in lengths.items() if length == A.shape[0]]
    if not (fitting or target):
        advice = "--transpose" if A.shape[1] in lengths.values() else "--labels FILE"
        raise InputError(
            f"{home} has no response for the {A.shape[0]} rows of {matrix}; give {advice}"
        )
    target = _pick(home, others, target, fitting, "the response", "--target")
    if target not in fitting:
        raise InputError(
            f"{home}: {_describe(others, [target])} is not a vector with one entry for each of the "
            f"{A.shape[0]} rows of {matrix}"
            + "; give --transpose"
            * (lengths[target] == A.shape[1])
        )
    values, place = dense(others[target]).ravel(), f"{home}, variable {target}"
    if values.dtype.kind in "US":
        response = response_from(values.astype(str).tolist(), loss, lambda i: f"{place}[{i}]")
    else:
        response = np.array(real_vector(place, values))
    base = 0 if path.suffix.lower() in (".npz", ".npy") else 1
    return Dataset(A, response, lambda j: str(j + base))


def _length(value: Matrix) -> int | None:
    """The length of a vector, or None for anything else."""
    size = math.prod(value.shape)
    return size if size == max(value.shape, default=0) else None


def _pick(
    path: Path,
    variables: dict[str, Matrix],
    given: str | None,
    candidates: list[str],
    role: str,
    option: str,
) -> str:
    if given in variables:
        return str(given)
    if given is None and len(candidates) == 1:
        return candidates[0]
    if given is None and candidates:
        listed = _describe(variables, candidates)
        raise InputError(f"{path}: {role} could be any of {listed}; name it with {option}")
    missing = f"variable {given!r} for {option}" if given else f"variable that could be {role}"
    listed = _describe(variables, list(variables)) or "no numeric variables"
    raise InputError(f"{path} has no {missing}; it has {listed}")


def _describe(variables: dict[str, Matrix], names: list[str]) -> str:
    return ", ".join(f"{name} ({' x '.join(map(str, variables[name].shape))})" for name in names)
