"""Matrix Market. SciPy parses it, but reads 1,5 and 1.0D+02 as 1, so the entries are vetted."""

import io
import re
from pathlib import Path
from typing import NamedTuple

import scipy.io
from scipy import sparse

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Matrix

from ..cells import NUMBER
from ..remarks import Remarks
from ..text import lines
from .variable import NUMBERS, Variable

_WHOLE = "[+-]?[0-9]++"
_VALUES = {"pattern": [], "integer": [_WHOLE], "real": [NUMBER], "double": [NUMBER]}


class _Header(NamedTuple):
    rows: int
    columns: int
    entries: int
    form: str
    """Either "coordinate", with a row and a column before each value, or "array"."""
    field: str
    symmetry: str


def market_variable(path: Path, remarks: Remarks) -> Variable:
    """Nothing below the line of sizes is read until the matrix is wanted."""
    head = ""
    for line in lines(path):
        head += line
        if line.strip() and not line.lstrip().startswith("%"):
            break
    header, start = _Header(*scipy.io.mminfo(_ascii(head + "\n"))), len(head)

    def load() -> Matrix:
        text = "".join(lines(path)) + "\n"
        _require_entries(path, header, text, start)
        if header.symmetry != "general":
            _doubt_triangle(path, header, text[start:], remarks)
        listed = scipy.io.mmread(_ascii(text.replace("+", "")))  # SciPy refuses a leading plus.
        if not sparse.issparse(listed):
            return listed
        A = sparse.csr_array(listed) if header.rows < header.columns else sparse.csc_array(listed)
        if A.nnz < listed.nnz:  # Compressing adds up the entries that share a place.
            raise InputError(f"{path} gives an entry twice, or on both sides of a symmetric matrix")
        return A

    size = header.entries if header.form == "coordinate" else header.rows * header.columns
    return Variable((header.rows, header.columns), NUMBERS, load, size)


def _require_entries(path: Path, header: _Header, text: str, start: int) -> None:
    """Every line from `start` on must be blank, or one entry of the declared kind."""
    if header.field not in _VALUES:
        raise InputError(f"{path} must hold real numbers, but they are {header.field}")
    indices = [_WHOLE, _WHOLE] if header.form == "coordinate" else []
    entry = "[ \t]++".join(indices + _VALUES[header.field])
    sound_lines = re.compile(rf"(?:[ \t]*+(?:{entry}[ \t]*+)?\n)*+").match(text, start)
    if sound_lines and (end := sound_lines.end()) < len(text):
        number = text.count("\n", 0, end) + 1
        line = text[end : end + 60].partition("\n")[0]
        raise InputError(
            f"{path}, line {number}: {line!r} is not a {header.field} {header.form} entry"
        )


def _doubt_triangle(path: Path, header: _Header, body: str, remarks: Remarks) -> None:
    """A symmetric file holds one triangle. SciPy would take what is missing of it for zeros."""
    n = header.rows
    if header.columns != n:
        remarks.doubt(
            f"{path} is declared {header.symmetry}, but it is not square: {n} x {header.columns}"
        )
    elif header.form == "array":
        diagonal = 0 if header.symmetry == "skew-symmetric" else n
        expected, found = n * (n - 1) // 2 + diagonal, len(body.split())
        if found != expected:
            cause = ", so it is cut off" if found < expected else ""
            remarks.doubt(
                f"{path} has {found:,} entries where a {header.symmetry} {n} x {n} array has "
                f"{expected:,}{cause}"
            )


def _ascii(text: str) -> io.BytesIO:
    return io.BytesIO(text.encode("ascii", "replace"))
