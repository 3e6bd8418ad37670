"""Numbers and labels as they are typed."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_NUMBER = re.compile(NUMBER)
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "?", "-", "."}


def number_in(cell: str) -> float | None:
    """The finite number that a cell spells with a decimal point, or None."""
    cell = cell.replace("\N{MINUS SIGN}", "-")
    return value if _NUMBER.fullmatch(cell) and math.isfinite(value := float(cell)) else None


def fault_of(cell: str) -> str:
    if cell.lower() in _MISSING:
        return f"the value is missing ({cell!r})" if cell else "the value is missing"
    return f"{cell[:40]!r} is not a finite number"


def response_from(
    cells: Sequence[str],
    loss: str,
    place: Callable[[int], str],
    read: Callable[[str], float | None] = number_in,
) -> Array:
    """Numbers or, for the logistic loss, words. `place` says where a cell is, for the message."""
    numbers = [read(cell) for cell in cells]
    if None not in numbers:
        return np.array(numbers)
    may_be_words = loss == "logistic" and all(number is None for number in numbers)
    for i, (cell, number) in enumerate(zip(cells, numbers, strict=True)):
        if number is None and (not may_be_words or cell.lower() in _MISSING):
            raise InputError(f"{place(i)}: {fault_of(cell)}")
    return np.array(cells)
