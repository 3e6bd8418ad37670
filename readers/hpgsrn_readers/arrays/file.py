"""A file of named arrays, and the choice of one of them for a role."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Matrix
from hpgsrn.validation import real_matrix

from ..wording import some_of
from .containers import loaded
from .variable import NUMBERS, Variable


@dataclass(frozen=True)
class ArrayFile:
    path: Path
    variables: dict[str, Variable]

    @property
    def base(self) -> int:
        """The number of a matrix's first column."""
        return 0 if self.path.suffix.lower() in (".npz", ".npy") else 1

    def matrix_name(self, given: str | None, target: str | None, *, may_be_narrow: bool) -> str:
        """A single column may be the matrix if the response is known to be elsewhere."""
        shapes = {
            name: variable.shape
            for name, variable in self.variables.items()
            if variable.kind == NUMBERS and len(variable.shape) == 2 and name != target
        }
        wide = [name for name, shape in shapes.items() if min(shape) > 1]
        narrow = [name for name, shape in shapes.items() if may_be_narrow and max(shape) > 1]
        candidates = self.primary(wide) or self.primary(narrow) or wide or narrow or list(shapes)
        return self.pick(given, candidates, "the matrix A", "--matrix")

    def matrix(self, name: str, transpose: bool) -> Matrix:
        A = loaded(self.path, name, self.variables[name])
        if transpose:
            A = A.T
        if A.ndim == 1:
            A = A[:, None]
        try:
            return real_matrix(A)
        except InputError as error:
            raise InputError(f"{self.path}, variable {name}: {error}") from None

    def primary(self, names: list[str]) -> list[str]:
        return [name for name in names if not self.variables[name].is_secondary]

    def pick(self, given: str | None, candidates: list[str], role: str, option: str) -> str:
        """The variable that `option` gave, or else the only candidate."""
        if given is None:
            if len(candidates) == 1:
                return candidates[0]
            if candidates:
                listed = self.describe(candidates)
                raise InputError(
                    f"{self.path}: {role} could be any of {listed}; name it with {option}"
                )
            missing = f"variable that could be {role}"
        elif given in self.variables:
            return given
        else:
            missing = f"variable {given!r} for {option}"
        raise InputError(f"{self.path} has no {missing}; it has {self.describe(self.variables)}")

    def describe(self, names: Iterable[str]) -> str:
        return some_of([f"{name} ({self.variables[name]})" for name in names], 20) or "no variables"
