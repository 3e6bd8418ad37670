"""Numbers and labels as they are typed."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

from .responses import Responses

NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "?", "-", "."}
_NUMBER = re.compile(NUMBER)


def number_in(cell: str) -> float | None:
    """The finite number that a cell spells with a decimal point, or None."""
    cell = cell.replace("\N{MINUS SIGN}", "-")
    return value if _NUMBER.fullmatch(cell) and math.isfinite(value := float(cell)) else None


def _reader(decimal: str, group: str) -> Callable[[str], float | None]:
    separators = f"[{group} '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}]"
    grouped = re.compile(rf"[+-]?[1-9]\d{{0,2}}({separators}\d{{3}})+(\{decimal}\d*)?")

    def read(cell: str) -> float | None:
        if grouped.fullmatch(cell):
            cell = re.sub(separators, "", cell)
        return None if group in cell else number_in(cell.replace(decimal, "."))

    return read


READERS = {"point": _reader(".", ","), "comma": _reader(",", ".")}
"""By decimal mark. The other mark, or a space, may group thousands."""


def is_numeral(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return READERS["point"](cell) is not None or READERS["comma"](cell) is not None


def fault_of(cell: str) -> str:
    if cell.lower() in MISSING:
        return f"the value is missing ({cell!r})" if cell else "the value is missing"
    return f"{cell[:40]!r} is not a finite number"


def response_from(cells: Sequence[str], responses: Responses, place: Callable[[int], str]) -> Array:
    """Numbers or, for two classes, words. `place` says where a cell is, for the message."""
    numbers = {cell: number_in(cell) for cell in dict.fromkeys(cells)}
    if None not in numbers.values():
        return np.array([numbers[cell] for cell in cells])
    may_be_words = responses == "signs" and set(numbers.values()) == {None}
    for cell, number in numbers.items():
        if number is None and (not may_be_words or cell.lower() in MISSING):
            raise InputError(f"{place(cells.index(cell))}: {fault_of(cell)}")
    return np.array(cells)
