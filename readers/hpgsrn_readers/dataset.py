"""Data as read from a file: a matrix, a response, and the file's own names for the columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hpgsrn.numerics.arithmetic import Array, Matrix


@dataclass(frozen=True)
class Dataset:
    A: Matrix
    response: Array
    """Numbers, or the words of two classes."""
    name_of: Callable[[int], str]
    notes: Sequence[str] = ()
    """What the reader assumed, for the user to see."""
    corrections: Sequence[str] = ()
    """Where an earlier release read this file otherwise. A trace has to record them."""


class RowsToLabel(NamedTuple):
    """The rows that a response is sought for."""

    rows: int
    source: str
    """The name of their file or variable."""
    rows_if_transposed: int | None = None

    def __str__(self) -> str:
        return f"the {self.rows} rows of {self.source}"


Labels = Callable[[RowsToLabel], Array]
"""Reads the response from a second file."""
