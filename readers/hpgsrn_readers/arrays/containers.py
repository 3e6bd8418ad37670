"""Files of named arrays. A variable is read only if it is used, and nothing is ever unpickled."""

import math
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Matrix

from ..limits import require_fits
from ..remarks import Remarks
from ..text import first_bytes, lines, marked_encoding
from .market import market_variable
from .variable import NUMBERS, WORDS, Variable


def format_of(path: Path) -> str | None:
    """The kind of container, or None for other text. MATLAB's `save -ascii` writes a table."""
    start, suffix = first_bytes(path, 128), path.suffix.lower()
    if start.startswith((b"PK\x03\x04", b"\x93NUMPY")) or suffix in (".npz", ".npy"):
        return "NumPy"
    if start.startswith(b"Octave-1-"):
        raise InputError(f"{path} is in Octave's binary format; save it with -v7")
    is_binary = b"\0" in start and not marked_encoding(path)
    if start.startswith((b"MATLAB 5", b"MATLAB 7", b"\x89HDF")) or (suffix == ".mat" and is_binary):
        return "MATLAB"
    first_characters = start.replace(b"\0", b"")[:20]  # UTF-16 has zero bytes between them.
    return "Matrix Market" if b"%matrixmarket" in first_characters.lower() else None


def variables_in(path: Path, remarks: Remarks) -> dict[str, Variable]:
    """Text that is not Matrix Market counts as one vector, with an entry on each line."""
    name, form = path.name.partition(".")[0], format_of(path)
    with reading(path):
        if form == "MATLAB":
            from .matlab import matlab_variables  # h5py is slow to import.

            return matlab_variables(path)
        if form == "Matrix Market":
            return {name: market_variable(path, remarks)}
        if form is None:
            return {name: _text_vector(path)}
        if first_bytes(path, 6) != b"\x93NUMPY":
            return _npz(path)
        with path.open("rb") as file:
            return {path.stem: _npy(file, partial(np.load, path, "r", allow_pickle=False))}


def loaded(path: Path, name: str, variable: Variable) -> Matrix:
    what = f"{path}, variable {name}"
    if not variable.is_readable:
        raise InputError(f"{what} cannot be read: it is {variable.kind}")
    rows, *columns = variable.shape or (0,)
    require_fits(what, max(columns, default=1), variable.entries, rows)
    with reading(what):
        value = variable.load()
        require_fits(what, 1, value.size)
        if hasattr(value, "check_format"):  # SciPy trusts the indices unless told to look.
            value.check_format(full_check=True)
        return value


@contextmanager
def reading(what: object) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each library has its own ways to fail on a damaged file.
        raise InputError(f"{what} cannot be read: {error}") from None


def _text_vector(path: Path) -> Variable:
    cells = [line.strip().strip('"') for line in lines(path) if line.strip()]
    if len(cells) == 1:  # A row, not a column.
        cells = cells[0].replace(",", " ").split()
    words = np.array(cells)
    return Variable(words.shape, WORDS, lambda: words)


def _npz(path: Path) -> dict[str, Variable]:
    def load(member: str) -> Matrix:
        with np.load(path, allow_pickle=False) as arrays:
            return arrays[member]

    variables = {}
    with zipfile.ZipFile(path) as archive:
        if not all(member.endswith(".npy") for member in archive.namelist()):
            raise InputError(f"{path} is a zip archive but not .npz; save a spreadsheet as CSV")
        for member in archive.namelist():
            with archive.open(member) as file:
                variables[member.removesuffix(".npy")] = _npy(file, partial(load, member))
    if not {"format", "shape", "data"}.issubset(variables):  # As SciPy saves a sparse matrix.
        return variables
    shape = tuple(loaded(path, "shape", variables["shape"]).tolist())
    entries = max(variable.entries for variable in variables.values())
    return {path.stem: Variable(shape, NUMBERS, partial(sparse.load_npz, path), entries)}


def _npy(file: IO[bytes], load: Any) -> Variable:
    npy: Any = np.lib.format
    read = npy.read_array_header_1_0 if npy.read_magic(file)[0] == 1 else npy.read_array_header_2_0
    shape, _, dtype = read(file)
    return Variable(shape, _kind_of(dtype), load, math.prod(shape))


def _kind_of(dtype: np.dtype[Any]) -> str:
    if dtype.hasobject:
        return "Python objects, which allow_pickle=False keeps out; save it as float or str"
    if dtype.kind in "biufc":
        return NUMBERS
    return WORDS if dtype.kind in "US" else f"of type {dtype}"
