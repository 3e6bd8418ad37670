"""Choose A and the response among the variables of a MATLAB, NumPy or Matrix Market file."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array, Matrix
from hpgsrn.numerics.storage import dense
from hpgsrn.validation import real_matrix, real_vector

from ..cells import response_from
from ..dataset import Dataset, Labels, Options, RowsToLabel
from ..remarks import Remarks, some_of
from .containers import loaded, reading, variables_in
from .variable import NUMBERS

_BOOKKEEPING = re.compile(
    r"(.*\.)?((is|in)?_?(train|test|valid)(ing|ation)?_?(set|mask|flag|idx|ind)?"
    r"|ids?|idx|index|folds?|split)",
    re.IGNORECASE,
)
_CUSTOMARY = re.compile(r"(.*\.)?(y|b|labels?|targets?|class(es)?|response)", re.IGNORECASE)


def read_arrays(path: Path, options: Options, remarks: Remarks, labels: Labels | None) -> Dataset:
    """The response is the `labels`, or a column of A, or another variable of the file."""
    file = _File(path, options, remarks)
    name, A = file.matrix(options.matrix, may_be_narrow=bool(labels or options.target))
    how = ", transposed" if options.transpose else ""
    remarks.note(f"A is the variable {file.describe([name])}{how}")
    samples = RowsToLabel(A.shape[0], name, rows_if_transposed=A.shape[1])
    if not file.target_is_a_column:
        response = labels(samples) if labels else file.response(samples, matrix=name)
        return Dataset(A, response, lambda j: str(j + file.base))

    column, response = file.target_column(name, A)
    if A.shape[1] == 1:
        raise InputError(f"{path} needs two columns or more: the features and the response")
    others = np.delete(np.arange(A.shape[1]), column)
    return Dataset(real_matrix(A[:, others]), response, lambda j: str(others[j] + file.base))


def read_label_array(path: Path, options: Options, remarks: Remarks, samples: RowsToLabel) -> Array:
    """A vector, or one column of a matrix that holds several responses."""
    file = _File(path, options, remarks)
    if not file.target_is_a_column:
        return file.response(samples, matrix=None)
    name, B = file.matrix(None, may_be_narrow=True)
    _, response = file.target_column(name, B)
    if len(response) != samples.rows:
        raise InputError(f"{path}: {file.describe([name])} does not have {samples}")
    return response


class _File:
    def __init__(self, path: Path, options: Options, remarks: Remarks) -> None:
        self.path, self.options, self.remarks = path, options, remarks
        self.variables = variables_in(path, remarks)
        self.base = 0 if path.suffix.lower() in (".npz", ".npy") else 1
        """The number of a matrix's first column."""
        target = options.target or ""
        self.target_is_a_column = target.isdecimal() and target not in self.variables

    def matrix(self, given: str | None, *, may_be_narrow: bool) -> tuple[str, Matrix]:
        """A single column may be the matrix if the response is known to be elsewhere."""
        shapes = {
            name: variable.shape
            for name, variable in self.variables.items()
            if variable.kind == NUMBERS and len(variable.shape) == 2 and name != self.options.target
        }
        wide = [name for name, shape in shapes.items() if min(shape) > 1]
        narrow = [name for name, shape in shapes.items() if may_be_narrow and max(shape) > 1]
        plain = self._primary(wide) or self._primary(narrow)
        if (given or not plain) and self._opens_structs(given):
            return self.matrix(given, may_be_narrow=may_be_narrow)
        name = self._pick(given, plain or wide or narrow or [*shapes], "the matrix A", "--matrix")
        A = loaded(self.path, name, self.variables[name])
        A = A.T if self.options.transpose else A
        try:
            return name, real_matrix(A[:, None] if A.ndim == 1 else A)
        except InputError as error:
            raise InputError(f"{self.path}, variable {name}: {error}") from None

    def target_column(self, name: str, A: Matrix) -> tuple[int, Array]:
        """Its place from 0, and its values."""
        target, first, last = int(str(self.options.target)), self.base, self.base + A.shape[1] - 1
        if not first <= target <= last:
            raise InputError(f"--target {target}: the columns of {name} are {first} to {last}")
        self.remarks.note(f"the response is column {target} of {name}, counting from {first}")
        return target - first, dense(A[:, [target - first]]).ravel()

    def response(self, samples: RowsToLabel, matrix: str | None) -> Array:
        """A vector with an entry for each sample. `matrix` names A, if that is in this file too."""
        given = self.options.target
        # Beside a matrix that is itself a field, a plain variable has no better claim.
        matrix_is_a_field = matrix is not None and self.variables[matrix].is_secondary
        if given or matrix_is_a_field or not self._primary(self._vectors(samples.rows, matrix)):
            self._opens_structs(given)
        fitting = self._vectors(samples.rows, matrix)
        fitting_if_transposed = self._vectors(samples.rows_if_transposed, matrix)
        if not (fitting or given):
            advice = "one label on each line, or --target N for a column of a matrix of labels"
            if matrix:
                advice = f"--labels FILE, or --target N for a column of {matrix}"
            raise InputError(
                f"{self.path} has no response for {samples}; "
                f"give {'--transpose' if fitting_if_transposed else advice}. "
                f"It has {self.describe(self.variables)}"
            )

        usable = [name for name in fitting if given or self._could_be_response(name)]
        preferred = [] if matrix_is_a_field else self._primary(usable)
        name = self._pick(given, preferred or usable or fitting, "the response", "--target")
        if name not in fitting and self.variables[name].is_readable:
            advice = "; give --transpose" if name in fitting_if_transposed else ""
            raise InputError(
                f"{self.path}: {self.describe([name])} is not a vector with one entry for each of "
                f"{samples}{advice}"
            )
        if given is None:
            self._remark_on_guess(name, [other for other in usable if other != name], matrix)
        return self._values(name)

    def describe(self, names: Iterable[str]) -> str:
        return some_of([f"{name} ({self.variables[name]})" for name in names], 20) or "no variables"

    def _opens_structs(self, wanted: str | None) -> bool:
        """Load the large struct with the field `wanted`, or else all. Say if there was any."""
        before = dict(self.variables)
        for name, variable in before.items():
            if variable.fields and (wanted is None or wanted.startswith(f"{name}.")):
                with reading(f"{self.path}, variable {name}"):
                    del self.variables[name]
                    self.variables |= dict(variable.fields())
        return self.variables != before

    def _primary(self, names: list[str]) -> list[str]:
        return [name for name in names if not self.variables[name].is_secondary]

    def _vectors(self, length: int | None, matrix: str | None) -> list[str]:
        others = [name for name in self.variables if name != matrix]
        return [name for name in others if length and self.variables[name].length == length]

    def _pick(self, given: str | None, candidates: list[str], role: str, option: str) -> str:
        """The variable that `option` gave, or else the only candidate."""
        if given is None and len(candidates) > 1:
            listed = self.describe(candidates)
            raise InputError(f"{self.path}: {role} could be any of {listed}; name it with {option}")
        if given is None and candidates:
            return candidates[0]
        if given in self.variables:
            return given
        wanted = f"that could be {role}" if given is None else f"{given!r} for {option}"
        listed = self.describe(self.variables)
        raise InputError(f"{self.path} has no variable {wanted}; it has {listed}")

    def _remark_on_guess(self, name: str, rivals: list[str], matrix: str | None) -> None:
        if not _CUSTOMARY.fullmatch(name) and any(map(_CUSTOMARY.fullmatch, rivals)):
            self.remarks.doubt(
                f"{self.path}: the response could be any of {self.describe([name, *rivals])}; "
                "name it with --target"
            )
        elif matrix and _BOOKKEEPING.fullmatch(name):  # A file of labels may be called "train".
            self.remarks.doubt(
                f"{self.path}: {name} has an entry for each row, but by its name it marks the "
                f"samples and is no response. Give --target N for a column of {matrix}, or "
                f"--target {name} if it is. The file has {self.describe(self.variables)}"
            )
        text = f"the response is the variable {name} of {self.path.name} (--target changes that)"
        if rivals:
            text += f"; {some_of(rivals)} would fit too"
        if unread := [other for other in self.variables if not self.variables[other].is_readable]:
            text += f"; not read: {self.describe(unread)}"
        self.remarks.note(text)

    def _could_be_response(self, name: str) -> bool:
        """The names of the samples could not."""
        if self.variables[name].kind == NUMBERS:
            return True
        try:
            values = self._values(name)
        except InputError:
            return False
        return self.options.responses != "signs" or len(np.unique(values)) == 2

    def _values(self, name: str) -> Array:
        values = dense(loaded(self.path, name, self.variables[name])).ravel()
        place = f"{self.path}, variable {name}"
        if values.dtype.kind not in "US":
            return np.array(real_vector(place, values))
        if values.dtype.kind == "S":
            values = np.char.decode(values, "latin-1")
        cells, responses = [cell.strip() for cell in values.tolist()], self.options.responses
        return response_from(cells, responses, lambda i: f"{place}, entry {i + self.base}")
