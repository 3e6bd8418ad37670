"""Take A and the response from MATLAB, NumPy and Matrix Market files."""

from pathlib import Path

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array, Matrix
from hpgsrn.numerics.storage import dense
from hpgsrn.validation import real_matrix

from ..dataset import Dataset, Labels, RowsToLabel
from ..remarks import Remarks
from ..responses import Responses
from .containers import variables_in
from .file import ArrayFile
from .response import response_variable


def read_arrays(
    path: Path,
    responses: Responses,
    remarks: Remarks,
    matrix: str | None,
    target: str | None,
    labels: Labels | None,
    transpose: bool,
) -> Dataset:
    """The response is the `labels`, or a column of A, or another variable of the file."""
    file = ArrayFile(path, variables_in(path, remarks))
    name = file.matrix_name(matrix, target, may_be_narrow=bool(labels or target))
    A = file.matrix(name, transpose)
    how = ", transposed" if transpose else ""
    remarks.note(f"A is the variable {file.describe([name])}{how}")
    samples = RowsToLabel(A.shape[0], name, rows_if_transposed=A.shape[1])

    if labels:
        response = labels(samples)
    elif target and _is_column_number(target, file):
        return _split_at_column(file, name, A, target, remarks)
    else:
        response = response_variable(file, target, name, samples, responses, remarks)
    return Dataset(A, response, lambda j: str(j + file.base))


def read_label_array(
    path: Path,
    responses: Responses,
    remarks: Remarks,
    target: str | None,
    transpose: bool,
    samples: RowsToLabel,
) -> Array:
    """A vector, or one column of a matrix that holds several responses."""
    file = ArrayFile(path, variables_in(path, remarks))
    if not (target and _is_column_number(target, file)):
        return response_variable(file, target, None, samples, responses, remarks)
    name = file.matrix_name(None, None, may_be_narrow=True)
    B = file.matrix(name, transpose)
    column = _target_column(file, name, B, target, remarks)
    if B.shape[0] != samples.rows:
        raise InputError(f"{path}: {file.describe([name])} does not have {samples}")
    return dense(B[:, [column]]).ravel()


def _is_column_number(target: str, file: ArrayFile) -> bool:
    return target.isdecimal() and target not in file.variables


def _target_column(file: ArrayFile, name: str, A: Matrix, target: str, remarks: Remarks) -> int:
    first, last = file.base, file.base + A.shape[1] - 1
    if not first <= int(target) <= last:
        raise InputError(f"--target {target}: the columns of {name} are {first} to {last}")
    remarks.note(f"the response is column {target} of {name}, counting from {first}")
    return int(target) - first


def _split_at_column(
    file: ArrayFile, name: str, A: Matrix, target: str, remarks: Remarks
) -> Dataset:
    column = _target_column(file, name, A, target, remarks)
    if A.shape[1] == 1:
        raise InputError(f"{file.path} needs two columns or more: the features and the response")

    def name_of(j: int) -> str:
        place_in_file = j if j < column else j + 1
        return str(place_in_file + file.base)

    features = real_matrix(A[:, np.arange(A.shape[1]) != column])
    return Dataset(features, dense(A[:, [column]]).ravel(), name_of)
