"""Read a trace a line at a time. Its contents are only ever parsed as JSON."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate
from pathlib import Path
from typing import Any

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array
from hpgsrn.validation import real_array, real_vector

from ..files.text import lines
from ..oracle.iterate import Iterate
from .header import Header, parse_header

MAX_DEPTH = 100


def read_trace(path: Path) -> tuple[Header, Iterator[Iterate]] | None:
    """The header and a stream of the iterates, or None for a file with nothing in it."""
    numbered = ((number, text) for number, text in enumerate(lines(path), 1) if text.strip())
    for number, text in numbered:
        with _blaming(path, number):
            header = parse_header(_object_in(text), path.parent)
        return header, _iterates(path, numbered, header)
    return None


def _iterates(path: Path, numbered: Iterator[tuple[int, str]], header: Header) -> Iterator[Iterate]:
    previous, previous_number = None, 0
    for number, text in numbered:
        if previous and previous.mu is None:
            raise InputError(f"{path}, line {previous_number}: only the last line may lack 'mu'")
        with _blaming(path, number):
            current = _iterate_in(_object_in(text), header)
            if previous and current.k != previous.k + 1:
                raise InputError(f"k = {current.k} follows k = {previous.k}")
        yield current
        previous, previous_number = current, number


@contextmanager
def _blaming(path: Path, number: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}, line {number}: {error}") from None


def _object_in(text: str) -> dict[str, Any]:
    steps = (1 if bracket in "[{" else -1 for bracket in re.findall(r"[][{}]", text))
    if (depth := max(accumulate(steps), default=0)) > MAX_DEPTH:
        raise InputError(f"brackets are nested {depth} deep; the limit is {MAX_DEPTH}")
    try:
        found = json.loads(
            text, parse_int=lambda digits: int(digits) if len(digits) < 16 else float(digits)
        )
    except json.JSONDecodeError as error:
        is_cut = not text.rstrip().endswith("}")
        cause = "the line is cut off or is not JSON" if is_cut else "this is not JSON"
        raise InputError(f"{cause} ({error.msg}, column {error.pos + 1})") from None
    if not isinstance(found, dict):
        raise InputError("each line must be one JSON object")
    return found


def _iterate_in(line: dict[str, Any], header: Header) -> Iterate:
    if missing := [name for name in ("k", "x") if line.get(name) is None]:
        raise InputError(f"the line has no {missing[0]!r}")
    k = _number(line, "k")
    if k is None or not k.is_integer():
        raise InputError(f"k must be a whole number, not {line['k']!r}")
    return Iterate(
        int(k),
        _vector("x", line["x"], header),
        _number(line, "mu"),
        None if line.get("x_bar") is None else _vector("x_bar", line["x_bar"], header),
        _number(line, "mu_bar"),
        _number(line, "alpha"),
    )


def _number(line: dict[str, Any], name: str) -> float | None:
    if line.get(name) in (None, []):  # MATLAB's way to say nothing is [].
        return None
    if (value := real_array(name, line[name])).size != 1:
        raise InputError(f"{name} must be one number")
    return float(value.item())


def _vector(name: str, value: Any, header: Header) -> Array:
    n, base = header.problem.A.shape[1], header.index_base
    if not isinstance(value, dict):
        if len(x := real_vector(name, value)) != n:
            raise InputError(f"{name} has {len(x)} entries, but A has {n} columns")
        return x
    if not {"index", "value"} <= set(value):
        raise InputError(f'a sparse {name} needs "index" and "value"')
    indices, entries = (
        real_array(f"{name}.{key}", value[key]).ravel() for key in ("index", "value")
    )
    if len(indices) != len(entries) or len(np.unique(indices)) != len(indices):
        raise InputError(f"{name} needs one value for each index, and no index twice")
    for index in indices[(indices % 1 != 0) | (indices < base) | (indices >= n + base)][:1]:
        hint = '; declare "index_base": 1 in the header' * bool(index == n and base == 0)
        raise InputError(f"{name} has index {index:g}, not one of {base} to {n + base - 1}{hint}")
    x = np.zeros(n)
    x[indices.astype(int) - base] = entries
    return x
