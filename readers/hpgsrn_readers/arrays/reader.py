"""Pick A and the response from the variables of MATLAB, NumPy and Matrix Market files."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array, Matrix
from hpgsrn.numerics.storage import dense
from hpgsrn.validation import real_matrix, real_vector

from ..cells import response_from
from ..dataset import Dataset, Remarks
from ..responses import Responses
from ..wording import some_of
from .containers import loaded, variables_in
from .variable import NUMBERS, WORDS, Variable

_BOOKKEEPING = re.compile(
    r"(.*\.)?((is|in)?_?(train|test|valid)(ing|ation)?_?(set|mask|flag|idx|ind)?"
    r"|ids?|idx|index|folds?|split)",
    re.IGNORECASE,
)
_CUSTOMARY = re.compile(r"(.*\.)?(y|b|labels?|targets?|class(es)?|response)", re.IGNORECASE)


def read_arrays(
    path: Path,
    responses: Responses,
    remarks: Remarks,
    matrix: str | None,
    target: str | None,
    labels: Path | None,
    transpose: bool,
) -> Dataset:
    """A `target` that is a number, and no variable, is a column: of A, or else of the `labels`."""
    file = _File(path, variables_in(path))
    matrix = file.matrix(matrix, None if labels else target, alone=bool(labels or target))
    A = file.checked_matrix(matrix, transpose)
    remarks.note(f"A is the variable {file.describe([matrix])}" + ", transposed" * transpose)
    home = _File(labels, variables_in(labels)) if labels else file
    rows = f"the {A.shape[0]} rows of {matrix}"
    if target is None or target in home.variables or not target.isdecimal():
        response = home.response(
            target, None if labels else matrix, A.shape, rows, responses, remarks
        )
        return Dataset(A, response, lambda j: str(j + file.base))

    name = home.matrix(None, None, alone=True) if labels else matrix
    B = home.checked_matrix(name, transpose) if labels else A
    column, last = int(target) - home.base, B.shape[1] - 1 + home.base
    if not 0 <= column < B.shape[1]:
        raise InputError(f"--target {target}: the columns of {name} are {home.base} to {last}")
    if B.shape[0] != A.shape[0]:
        raise InputError(f"{labels}: {home.describe([name])} does not have {rows}")
    remarks.note(f"the response is column {target} of {name}, counting from {home.base}")
    response = dense(B[:, [column]]).ravel()
    if labels:
        return Dataset(A, response, lambda j: str(j + file.base))
    if A.shape[1] == 1:
        raise InputError(f"{path} needs two columns or more: the features and the response")
    features = real_matrix(A[:, np.arange(A.shape[1]) != column])
    return Dataset(features, response, lambda j: str(j + (j >= column) + file.base))


@dataclass(frozen=True)
class _File:
    path: Path
    variables: dict[str, Variable]

    @property
    def base(self) -> int:
        """The number of a matrix's first column."""
        return 0 if self.path.suffix.lower() in (".npz", ".npy") else 1

    def matrix(self, given: str | None, target: str | None, *, alone: bool) -> str:
        """One column may be the matrix, if it is `alone` in the role: the response is settled."""
        flat = {
            name: variable
            for name, variable in self.variables.items()
            if variable.kind == NUMBERS and len(variable.shape) == 2 and name != target
        }
        wide = [name for name, variable in flat.items() if min(variable.shape) > 1]
        narrow = [name for name, variable in flat.items() if alone and max(variable.shape) > 1]
        candidates = self._primary(wide) or self._primary(narrow) or wide or narrow or list(flat)
        return self._pick(given, candidates, "the matrix A", "--matrix")

    def checked_matrix(self, name: str, transpose: bool) -> Matrix:
        A = loaded(self.path, name, self.variables[name])
        A = A.T if transpose else A
        try:
            return real_matrix(A[:, None] if A.ndim == 1 else A)
        except InputError as error:
            raise InputError(f"{self.path}, variable {name}: {error}") from None

    def response(
        self,
        given: str | None,
        matrix: str | None,
        shape: tuple[int, int],
        rows: str,
        responses: Responses,
        remarks: Remarks,
    ) -> Array:
        lengths = {name: v.length for name, v in self.variables.items() if name != matrix}
        fitting = [name for name, length in lengths.items() if length == shape[0]]
        if not (fitting or given):
            advice = "--labels FILE" if matrix else "one label on each line, with no header"
            advice += f", or --target N for a column of {matrix or 'a matrix of labels'}"
            advice = "--transpose" if shape[1] in lengths.values() else advice
            raise InputError(
                f"{self.path} has no response for {rows}; give {advice}. "
                f"It has {self.describe(self.variables)}"
            )
        usable = [name for name in fitting if given or self._could_be_response(name, responses)]
        # Beside a matrix that is itself a field, a plain variable has no better claim.
        primary = [] if matrix and self.variables[matrix].is_secondary else self._primary(usable)
        name = self._pick(given, primary or usable or fitting, "the response", "--target")
        if name not in fitting and self.variables[name].kind in (NUMBERS, WORDS):
            raise InputError(
                f"{self.path}: {self.describe([name])} is not a vector with one entry for each of "
                f"{rows}" + "; give --transpose" * (lengths.get(name) == shape[1])
            )
        if given is None:
            self._announce(name, [other for other in usable if other != name], matrix, remarks)
        return self._values(name, responses)

    def describe(self, names: Iterable[str]) -> str:
        return some_of([f"{name} ({self.variables[name]})" for name in names], 20) or "no variables"

    def _announce(self, name: str, rivals: list[str], matrix: str | None, remarks: Remarks) -> None:
        if not _CUSTOMARY.fullmatch(name) and any(map(_CUSTOMARY.fullmatch, rivals)):
            listed = self.describe([name, *rivals])
            remarks.doubt(
                f"{self.path}: the response could be any of {listed}; name it with --target"
            )
        elif matrix and _BOOKKEEPING.fullmatch(name):  # Labels may well be called "train".
            remarks.doubt(
                f"{self.path}: {name} has an entry for each row, but by its name it marks the "
                f"samples and is no response. Give --target N for a column of {matrix}, or "
                f"--target {name} if it is. The file has {self.describe(self.variables)}"
            )
        unread = [other for other, v in self.variables.items() if v.kind not in (NUMBERS, WORDS)]
        remarks.note(
            f"the response is the variable {name} of {self.path.name} (--target changes that)"
            + f"; {some_of(rivals)} would fit too" * bool(rivals)
            + f"; not read: {self.describe(unread)}" * bool(unread)
        )

    def _could_be_response(self, name: str, responses: Responses) -> bool:
        """The names of the samples could not."""
        if self.variables[name].kind == NUMBERS:
            return True
        try:
            values = self._values(name, responses)
        except InputError:
            return False
        return responses != "signs" or len(np.unique(values)) == 2

    def _values(self, name: str, responses: Responses) -> Array:
        values = dense(loaded(self.path, name, self.variables[name])).ravel()
        place = f"{self.path}, variable {name}"
        if values.dtype.kind not in "US":
            return np.array(real_vector(place, values))
        cells = [
            (c if isinstance(c, str) else c.decode("latin-1")).strip() for c in values.tolist()
        ]
        return response_from(cells, responses, lambda i: f"{place}, entry {i + self.base}")

    def _primary(self, names: list[str]) -> list[str]:
        return [name for name in names if not self.variables[name].is_secondary]

    def _pick(self, given: str | None, candidates: list[str], role: str, option: str) -> str:
        if given in self.variables:
            return str(given)
        if given is None and len(candidates) == 1:
            return candidates[0]
        if given is None and candidates:
            listed = self.describe(candidates)
            raise InputError(f"{self.path}: {role} could be any of {listed}; name it with {option}")
        missing = f"variable {given!r} for {option}" if given else f"variable that could be {role}"
        raise InputError(f"{self.path} has no {missing}; it has {self.describe(self.variables)}")
