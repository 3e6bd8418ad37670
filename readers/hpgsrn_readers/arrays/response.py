"""Find the response among the variables of a file."""

import re

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.numerics.storage import dense
from hpgsrn.validation import real_vector

from ..cells import response_from
from ..dataset import RowsToLabel
from ..remarks import Remarks
from ..responses import Responses
from ..wording import some_of
from .containers import loaded
from .file import ArrayFile
from .variable import NUMBERS

_BOOKKEEPING = re.compile(
    r"(.*\.)?((is|in)?_?(train|test|valid)(ing|ation)?_?(set|mask|flag|idx|ind)?"
    r"|ids?|idx|index|folds?|split)",
    re.IGNORECASE,
)
_CUSTOMARY = re.compile(r"(.*\.)?(y|b|labels?|targets?|class(es)?|response)", re.IGNORECASE)


def response_variable(
    file: ArrayFile,
    given: str | None,
    matrix: str | None,
    samples: RowsToLabel,
    responses: Responses,
    remarks: Remarks,
) -> Array:
    """A vector with an entry for each sample. `matrix` names A, if that is in this file too."""
    lengths = {
        name: variable.length
        for name, variable in file.variables.items()
        if name != matrix and variable.length is not None
    }
    fitting = [name for name, length in lengths.items() if length == samples.rows]
    fitting_if_transposed = [
        name for name, length in lengths.items() if length == samples.rows_if_transposed
    ]
    if not (fitting or given):
        advice = "--transpose" if fitting_if_transposed else _how_to_give_one(matrix)
        raise InputError(
            f"{file.path} has no response for {samples}; give {advice}. "
            f"It has {file.describe(file.variables)}"
        )

    usable = [name for name in fitting if given or _could_be_response(file, name, responses)]
    # Beside a matrix that is itself a field, a plain variable has no better claim.
    matrix_is_a_field = matrix is not None and file.variables[matrix].is_secondary
    preferred = [] if matrix_is_a_field else file.primary(usable)
    name = file.pick(given, preferred or usable or fitting, "the response", "--target")
    if name not in fitting and file.variables[name].is_readable:
        advice = "; give --transpose" if name in fitting_if_transposed else ""
        raise InputError(
            f"{file.path}: {file.describe([name])} is not a vector with one entry for each of "
            f"{samples}{advice}"
        )
    if given is None:
        rivals = [other for other in usable if other != name]
        _doubt_guess(file, name, rivals, matrix, remarks)
        _note_guess(file, name, rivals, remarks)
    return _values(file, name, responses)


def _how_to_give_one(matrix: str | None) -> str:
    if matrix:
        return f"--labels FILE, or --target N for a column of {matrix}"
    return "one label on each line, or --target N for a column of a matrix of labels"


def _doubt_guess(
    file: ArrayFile, name: str, rivals: list[str], matrix: str | None, remarks: Remarks
) -> None:
    if not _CUSTOMARY.fullmatch(name) and any(map(_CUSTOMARY.fullmatch, rivals)):
        listed = file.describe([name, *rivals])
        remarks.doubt(f"{file.path}: the response could be any of {listed}; name it with --target")
    elif matrix and _BOOKKEEPING.fullmatch(name):  # A file of labels may well be called "train".
        remarks.doubt(
            f"{file.path}: {name} has an entry for each row, but by its name it marks the "
            f"samples and is no response. Give --target N for a column of {matrix}, or "
            f"--target {name} if it is. The file has {file.describe(file.variables)}"
        )


def _note_guess(file: ArrayFile, name: str, rivals: list[str], remarks: Remarks) -> None:
    text = f"the response is the variable {name} of {file.path.name} (--target changes that)"
    if rivals:
        text += f"; {some_of(rivals)} would fit too"
    if unread := [other for other, variable in file.variables.items() if not variable.is_readable]:
        text += f"; not read: {file.describe(unread)}"
    remarks.note(text)


def _could_be_response(file: ArrayFile, name: str, responses: Responses) -> bool:
    """The names of the samples could not."""
    if file.variables[name].kind == NUMBERS:
        return True
    try:
        values = _values(file, name, responses)
    except InputError:
        return False
    return responses != "signs" or len(np.unique(values)) == 2


def _values(file: ArrayFile, name: str, responses: Responses) -> Array:
    values = dense(loaded(file.path, name, file.variables[name])).ravel()
    place = f"{file.path}, variable {name}"
    if values.dtype.kind not in "US":
        return np.array(real_vector(place, values))
    if values.dtype.kind == "S":
        values = np.char.decode(values, "latin-1")
    cells = [cell.strip() for cell in values.tolist()]
    return response_from(cells, responses, lambda i: f"{place}, entry {i + file.base}")
