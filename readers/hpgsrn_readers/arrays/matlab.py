"""The variables of a MATLAB file. A struct's fields go by dotted names."""

import io
import math
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import scipy.io
from scipy import sparse

from hpgsrn.numerics.arithmetic import Array, Matrix

from .variable import NUMBERS, WORDS, Variable

_INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]
_KINDS = dict.fromkeys(["double", "single", "logical", "sparse", *_INTEGERS], NUMBERS)
_KINDS |= {"char": WORDS, "cell": WORDS}
_COMPRESSED = 15
_SMALL_BYTES, _LABEL_BYTES = 10**7, 1000
_OBJECT = Variable((), "damaged, or a MATLAB object; save it as a matrix or with cellstr")


def matlab_variables(path: Path) -> dict[str, Variable]:
    # Some v7.3 files call themselves 7.0, so the header's text is not consulted.
    if h5py.is_hdf5(path):
        with h5py.File(path, "r") as file:
            if found := dict(_hdf5_group(path, file)):
                return found
        raise ValueError("it is HDF5, but has no MATLAB variable; in Octave, save it with -v7")
    if scipy.io.matlab.matfile_version(str(path))[0] == 0:
        return dict(_v5_variables(b"", np.memmap(path, mode="r").data))
    variables: dict[str, Variable] = {}
    for number, (header, part) in enumerate(_v5_parts(path), 1):
        try:
            variables |= dict(_v5_variables(header, part))
        except Exception:  # Whatever is wrong with it, it matters only if it is used.
            variables[f"#{number}"] = _OBJECT
    variables.pop("__function_workspace__", None)
    return variables


def _v5_parts(path: Path) -> Iterator[tuple[bytes, memoryview]]:
    """The header with each variable in turn, since SciPy cannot list past a table or a string."""
    file = np.memmap(path, mode="r").data
    header, rest = bytes(file[:128]), file[128:]
    while rest:
        if (size := 8 + _number(header, rest[4:8])) > len(rest):
            raise ValueError("it is cut off")
        yield header, rest[:size]
        rest = rest[size:]


def _v5_variables(header: bytes, part: memoryview) -> Iterator[tuple[str, Variable]]:
    def load(name: str) -> Matrix:
        return _plain(scipy.io.loadmat(io.BytesIO(header + part), variable_names=[name])[name])

    def fields(name: str) -> Iterator[tuple[str, Variable]]:
        return _v5_fields(name, load(name))

    # Version 4 has no header, and keeps all its variables in one part.
    beginning = part[:4096] if header else part
    is_compressed = header and _number(header, part[:4]) == _COMPRESSED
    tag = zlib.decompressobj().decompress(beginning[8:], 8) if is_compressed else part
    for name, shape, form in scipy.io.whosmat(io.BytesIO(header + beginning)):
        is_large = _number(header, tag[4:8]) > _SMALL_BYTES + _LABEL_BYTES * math.prod(shape)
        if form == "cell" and is_large:
            yield name, Variable(shape, "cells that hold more than labels")
        elif form == "struct" and is_large:
            yield name, Variable((), "a large struct", fields=partial(fields, name))
        elif form == "struct":
            yield from fields(name)
        else:
            # A logical matrix may be sparse.
            entries = 0 if form in ("sparse", "logical") else math.prod(shape)
            kind = _KINDS.get(form, form)
            yield name, Variable(shape, kind, partial(load, name), entries, kind != NUMBERS)


def _number(header: bytes, raw: bytes | memoryview) -> int:
    return int.from_bytes(raw, "little" if header.endswith(b"IM") else "big")


def _v5_fields(name: str, value: Matrix) -> Iterator[tuple[str, Variable]]:
    if type(value) is np.ndarray and value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _v5_fields(f"{name}.{field}", value[field].item())
    elif value.dtype.names:
        yield name, Variable(value.shape, "structs or an object")
    else:
        kind = WORDS if value.dtype.kind in "OU" else NUMBERS
        yield name, Variable(value.shape, kind, partial(_plain, value), is_secondary=True)


def _plain(value: Matrix) -> Matrix:
    return _from_cells(value.ravel()) if value.dtype == object else value


def _from_cells(cells: Any) -> Array:
    """Cells that each hold a word or a number, as words."""
    if any(cell.size > 1 or cell.dtype.kind not in "biufU" for cell in cells):
        raise ValueError("a cell holds more than a word or a number")
    return np.array([str(cell.item()) if cell.size else "" for cell in cells])


def _hdf5_group(path: Path, group: Any) -> Iterator[tuple[str, Variable]]:
    for key in group:
        if not isinstance(group.get(key, getlink=True), h5py.HardLink):
            continue  # Any other link could lead to another file.
        node = group[key]
        name, form = node.name[1:].replace("/", "."), _form(node)
        if not form:
            continue  # MATLAB's own bookkeeping.
        if form == "struct" and isinstance(node, h5py.Group):
            yield from _hdf5_group(path, node)
        elif form not in _KINDS:
            yield name, _OBJECT
        elif not node.attrs.get("MATLAB_empty"):
            yield name, _hdf5_variable(path, node, is_field="." in name)


def _hdf5_variable(path: Path, node: Any, *, is_field: bool) -> Variable:
    place, form = node.name, _form(node)

    def load() -> Matrix:
        with h5py.File(path, "r") as file:
            return _hdf5_value(file[place])

    if "MATLAB_sparse" in node.attrs:
        shape, entries = _sparse_shape(node), len(node.get("data", ()))
    else:
        shape, entries = node.shape[::-1], node.size  # MATLAB stores columns first.
        if form == "char":
            shape = shape[:-1]  # A row of characters is one word.
    kind = _KINDS[form]
    return Variable(shape, kind, load, entries, is_secondary=is_field or kind != NUMBERS)


def _hdf5_value(node: Any) -> Matrix:
    if node.attrs.get("MATLAB_empty"):
        return np.zeros(0)
    if "MATLAB_sparse" in node.attrs:
        if "data" not in node:
            return sparse.csc_array(_sparse_shape(node))
        indices = (node[part][()].astype(np.int64) for part in ("ir", "jc"))
        return sparse.csc_array((node["data"][()], *indices), _sparse_shape(node))
    stored = node[()].T
    if _form(node) == "cell":
        return _from_cells([_hdf5_value(node.file[reference]) for reference in stored.ravel()])
    if _form(node) == "char":
        return np.array([row.astype("<u2").tobytes().decode("utf-16-le") for row in stored])
    return stored


def _form(node: Any) -> str:
    return str(np.bytes_(node.attrs.get("MATLAB_class", b"")).decode())


def _sparse_shape(node: Any) -> tuple[int, ...]:
    return int(node.attrs["MATLAB_sparse"]), len(node["jc"]) - 1
