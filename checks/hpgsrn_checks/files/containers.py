"""The numeric variables of a MATLAB or NumPy file. Nothing is ever unpickled."""

import math
import warnings
import zipfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy.io
from scipy import sparse

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Matrix

from .limits import require_fits
from .text import first_bytes

_MATLAB_NUMBERS = {"double", "single", "logical"} | {
    f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)
}


def is_container(path: Path) -> bool:
    has_magic = first_bytes(path, 8).startswith(
        (b"MATLAB 5", b"MATLAB 7", b"PK\x03\x04", b"\x93NUMPY")
    )
    return has_magic or path.suffix.lower() in (".mat", ".npz", ".npy")


def variables_in(path: Path) -> dict[str, Matrix]:
    start = first_bytes(path, 6)
    try:
        with warnings.catch_warnings(action="ignore"):
            if start == b"\x93NUMPY":
                return {path.stem: np.load(path, mmap_mode="r", allow_pickle=False)}
            if start.startswith(b"PK") or path.suffix.lower() in (".npz", ".npy"):
                return _npz(path)
            # Some v7.3 files call themselves 7.0, so the header's text is not consulted.
            return _matlab_hdf5(path) if h5py.is_hdf5(path) else _matlab_v5(path)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each library has its own ways to fail on a damaged file.
        raise InputError(f"{path} cannot be read as a .mat or .npz file: {error}") from None


def _npz(path: Path) -> dict[str, Matrix]:
    with zipfile.ZipFile(path) as archive:
        members = {entry.filename: entry.file_size for entry in archive.infolist()}
    if not all(name.endswith(".npy") for name in members):
        raise InputError(f"{path} is a zip archive but not .npz; save a spreadsheet as CSV")
    require_fits(str(path), 0, sum(members.values()) // 8)
    if {"format.npy", "shape.npy", "data.npy"} <= set(members):
        return {path.stem: _checked(path.stem, sparse.load_npz(path))}
    with np.load(path, allow_pickle=False) as arrays:
        return {name: arrays[name] for name in arrays}


def _matlab_v5(path: Path) -> dict[str, Matrix]:
    wanted = []
    for name, shape, kind in scipy.io.whosmat(str(path)):
        if kind in _MATLAB_NUMBERS | {"sparse"}:
            require_fits(
                f"variable {name}",
                shape[1],
                0 if kind in ("sparse", "logical") else math.prod(shape),
            )
            wanted.append(name)
    loaded = scipy.io.loadmat(str(path), variable_names=wanted)
    return {name: _checked(name, loaded[name]) for name in wanted}


def _matlab_hdf5(path: Path) -> dict[str, Matrix]:
    with h5py.File(path, "r") as file:
        # A link could lead to another file.
        own = [name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)]
        return {
            name: _hdf5_matrix(name, file[name])
            for name in own
            if np.bytes_(file[name].attrs.get("MATLAB_class", b"")).decode() in _MATLAB_NUMBERS
            and not file[name].attrs.get("MATLAB_empty")
        }


def _hdf5_matrix(name: str, node: Any) -> Matrix:
    if "MATLAB_sparse" not in node.attrs:
        require_fits(f"variable {name}", node.shape[0], node.size)
        return node[()].T  # MATLAB stores columns first.
    shape = int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1
    require_fits(f"variable {name}", shape[1], len(node.get("data", ())))
    if "data" not in node:
        return sparse.csc_array(shape)
    indices = (node[part][()].astype(np.int64) for part in ("ir", "jc"))
    return _checked(name, sparse.csc_array((node["data"][()], *indices), shape))


def _checked(name: str, matrix: Matrix) -> Matrix:
    """SciPy trusts the indices of a compressed matrix unless told to look."""
    if sparse.issparse(matrix):
        require_fits(f"variable {name}", max(matrix.shape), matrix.nnz)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix
