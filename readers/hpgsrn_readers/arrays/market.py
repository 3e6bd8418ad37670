"""Matrix Market. SciPy parses it, but reads 1,5 and 1.0D+02 as 1, so the entries are vetted."""

import io
import re
from pathlib import Path

import scipy.io
from scipy import sparse

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Matrix

from ..cells import NUMBER
from ..text import lines
from .variable import NUMBERS, Variable

_HEAD = re.compile(r"(?:[ \t]*(?:%.*)?\n)*+.*\n")
_WHOLE = "[+-]?[0-9]++"
_VALUES = {"pattern": [], "integer": [_WHOLE], "real": [NUMBER], "double": [NUMBER]}


def market_variable(path: Path) -> Variable:
    text = "".join(lines(path)) + "\n"
    start = head.end() if (head := _HEAD.match(text)) else len(text)
    rows, columns, entries, form, field, _ = scipy.io.mminfo(_ascii(text[:start]))

    def load() -> Matrix:
        if field not in _VALUES:
            raise InputError(f"{path} must hold real numbers, but they are {field}")
        entry = "[ \t]++".join([_WHOLE] * 2 * (form == "coordinate") + _VALUES[field])
        vetted = re.compile(rf"(?:[ \t]*+(?:{entry}[ \t]*+)?\n)*+").match(text, start)
        if vetted and (end := vetted.end()) < len(text):
            number, line = text.count("\n", 0, end) + 1, text[end : end + 60].partition("\n")[0]
            raise InputError(f"{path}, line {number}: {line!r} is not a {field} {form} entry")
        A = scipy.io.mmread(_ascii(text.replace("+", "")))  # SciPy refuses a leading plus.
        if not sparse.issparse(A):
            return A
        if (summed := sparse.csr_array(A) if rows < columns else sparse.csc_array(A)).nnz < A.nnz:
            raise InputError(f"{path} gives an entry twice, or on both sides of a symmetric matrix")
        return summed

    size = entries if form == "coordinate" else rows * columns
    return Variable((rows, columns), NUMBERS, load, size)


def _ascii(text: str) -> io.BytesIO:
    return io.BytesIO(text.encode("ascii", "replace"))
