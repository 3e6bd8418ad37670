"""What the readers are given, and what they return."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from hpgsrn.numerics.arithmetic import Array, Matrix

from .responses import Responses


@dataclass(frozen=True)
class Options:
    """The fields between the first and the last are the command line's options."""

    responses: Responses
    """What the loss takes. Only two classes may be named by words."""
    data: Path | None = None
    dataset: str | None = None
    degree: int | None = None
    target: str | None = None
    ignore: Sequence[str] = ()
    header: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    index_base: int | None = None
    matrix: str | None = None
    labels: Path | None = None
    transpose: bool = False
    delimiter: str | None = None
    one_hot: bool = False
    drop_incomplete: bool = False
    missing: Sequence[str] = ()
    keep_totals: bool = False
    corrections: Sequence[str] = ()
    """For a trace: the `Dataset.corrections` of the reading that it was written from."""


@dataclass(frozen=True)
class Dataset:
    """A matrix, a response, and the file's own names for the columns."""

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
