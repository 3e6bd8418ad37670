"""Read the iterates of a trace, a line at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.validation import real_array

from ..declared import Iterate
from .header import Header
from .records import Record, blaming, is_blank, misspellings

_FIELDS = [field.name for field in fields(Iterate)]


def iterates_in(
    path: Path, lines: Iterable[tuple[int, Record]], header: Header, warn: Callable[[str], None]
) -> Iterator[Iterate]:
    previous, previous_number = None, 0
    for number, line in lines:
        if previous and previous.mu is None:
            raise InputError(f"{path}, line {previous_number}: only the last line may lack 'mu'")
        with blaming(f"{path}, line {number}"):
            current = _iterate_in(line, header)
            if previous and current.k != previous.k + 1:
                raise InputError(f"k = {current.k} follows k = {previous.k}")
        for warning in misspellings(line, _FIELDS):
            warn(warning)
        yield current
        previous, previous_number = current, number


def _iterate_in(line: Record, header: Header) -> Iterate:
    if missing := [name for name in ("k", "x") if line.get(name) is None]:
        raise InputError(f"the line has no {missing[0]!r}")
    k = number_in(line, "k")
    if k is None or not k.is_integer():
        raise InputError(f"k must be a whole number, not {line['k']!r}")
    has_x_bar = not is_blank(line.get("x_bar"))
    return Iterate(
        k=int(k),
        x=_vector("x", line["x"], header),
        mu=number_in(line, "mu"),
        x_bar=_vector("x_bar", line["x_bar"], header) if has_x_bar else None,
        mu_bar=number_in(line, "mu_bar"),
        alpha=number_in(line, "alpha"),
        seconds=_seconds_in(line),
    )


def _seconds_in(line: Record) -> float | None:
    """Earlier releases passed over a field of this name, so no value of it is refused."""
    seconds = line.get("seconds")
    return float(seconds) if isinstance(seconds, int | float) else None


def number_in(line: Record, name: str) -> float | None:
    if is_blank(line.get(name)):
        return None
    if (value := _numbers(name, line[name])).size != 1:
        raise InputError(f"{name} must be one number")
    return float(value.item())


def _numbers(name: str, value: Any) -> Array:
    """A list, row or column. A port may print NaN, which MATLAB's jsonencode writes as null."""
    try:
        if (array := np.asarray(value)).dtype.kind not in "biufO":
            raise TypeError("it has text")
        array = array.astype(np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of real numbers: {error}") from None
    is_row_or_column = array.size in (0, max(array.shape, default=1))
    if not is_row_or_column:
        raise InputError(f"{name} must be a vector, but has shape {array.shape}")
    return array.ravel()


def _vector(name: str, value: Any, header: Header) -> Array:
    n = header.problem.A.shape[1]
    if value in ([], {}):  # A sparse vector with no entries.
        return np.zeros(n)
    if isinstance(value, dict):
        return _sparse_vector(name, value, n, header.index_base)
    if len(x := _numbers(name, value)) != n:
        raise InputError(f"{name} has {len(x)} entries, but A has {n} columns")
    return x


def _sparse_vector(name: str, value: Record, n: int, base: int) -> Array:
    if "index" not in value or "value" not in value:
        raise InputError(f'a sparse {name} needs "index" and "value"')
    indices = real_array(f"{name}.index", value["index"]).ravel()
    entries = _numbers(f"{name}.value", value["value"])
    if len(indices) != len(entries) or len(np.unique(indices)) != len(indices):
        raise InputError(f"{name} needs one value for each index, and no index twice")
    is_valid = (indices % 1 == 0) & (base <= indices) & (indices < n + base)
    if not is_valid.all():
        index = indices[~is_valid][0]
        complaint = f"{name} has index {index:g}, not one of {base} to {n + base - 1}"
        if index == n and base == 0:
            complaint += '; declare "index_base": 1 in the header'
        raise InputError(complaint)
    x = np.zeros(n)
    x[indices.astype(int) - base] = entries
    return x
