"""A text table as rows, each of which is split into cells only when it is looked at."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
"""In order of preference. A comma may be a decimal mark, and a space may be part of a name."""
SAMPLE_ROWS = 50
_FEWEST_SAMPLE_ROWS = 5
_SAMPLE_CHARACTERS = 500_000


@dataclass(frozen=True)
class Grid:
    path: Path
    delimiter: str
    rows: list[str]
    lines: Array
    """The line of the file on which each row starts."""
    width: int = 0
    ends_blank: bool = False
    """Whether the last column is only a trailing delimiter, which some rows may lack."""

    def part(self, rows: slice) -> "Grid":
        return replace(self, rows=self.rows[rows], lines=self.lines[rows])

    def below(self, count: int) -> "Grid":
        return self.part(slice(count, None))

    def split(self, i: int) -> list[str]:
        try:
            return [cell.strip() for cell in next(csv_reader([self.rows[i]], self.delimiter))]
        except csv.Error as error:
            raise InputError(f"{self.path}, line {self.lines[i]}: {error}") from None

    def cells(self, i: int) -> list[str]:
        """Row i, with exactly `width` cells."""
        cells = self.split(i)
        is_long = any(cells[self.width :])
        is_short = len(cells) < self.width and not self.ends_blank
        if is_long or is_short:
            raise InputError(
                f"{self.path}, line {self.lines[i]}: {len(cells)} cells, "
                f"where most rows have {self.width}"
            )
        return cells[: self.width] + [""] * (self.width - len(cells))

    @property
    def sample_size(self) -> int:
        """How many rows to look at: fewer, if they are long."""
        affordable = max(_SAMPLE_CHARACTERS // len(self.rows[-1]), _FEWEST_SAMPLE_ROWS)
        return min(affordable, SAMPLE_ROWS, len(self.rows))

    def sample(self) -> list[list[str]]:
        return [self.cells(i) for i in range(self.sample_size)]


def csv_reader(text: Iterable[str], delimiter: str, *, strict: bool = False) -> Any:
    """The delimiter " " stands for any run of spaces and tabs."""
    if delimiter == " ":
        text = (line.replace("\t", " ").strip(" \n") + "\n" for line in text)
    return csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=strict)
