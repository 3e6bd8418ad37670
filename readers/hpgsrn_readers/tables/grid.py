"""A text table as rows, each of which is split into cells only when it is looked at."""

import csv
import re
from collections.abc import Iterable, Set
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

from ..cells import MISSING, is_numeral
from ..remarks import Remarks, plural

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
SAMPLE_ROWS = 50
_FEWEST_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 5, 500_000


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
    missing: Set[str] = MISSING
    """The cells that mark a gap, in lower case."""

    def part(self, rows: slice) -> "Grid":
        return replace(self, rows=self.rows[rows], lines=self.lines[rows])

    def below(self, count: int) -> "Grid":
        return self.part(slice(count, None))

    def without(self, rows: Iterable[int]) -> "Grid":
        kept = np.delete(np.arange(len(self.rows)), list(rows))
        return replace(self, rows=[self.rows[i] for i in kept.tolist()], lines=self.lines[kept])

    def split(self, i: int) -> list[str]:
        try:
            return [cell.strip() for cell in next(csv_reader([self.rows[i]], self.delimiter))]
        except csv.Error as error:
            raise InputError(f"{self.path}, line {self.lines[i]}: {error}") from None

    def fits(self, cells: list[str]) -> bool:
        return not any(cells[self.width :]) and (len(cells) >= self.width or self.ends_blank)

    def cells(self, i: int) -> list[str]:
        """Row i, with exactly `width` cells."""
        cells = self.split(i)
        if not self.fits(cells):
            advice = "; a comment needs a line of its own" if " #" in self.rows[i] else ""
            raise InputError(
                f"{self.path}, line {self.lines[i]}: {len(cells)} cells, "
                f"where most rows have {self.width}{advice}"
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


def grid_of(path: Path, text: list[str], delimiter: str, remarks: Remarks) -> Grid:
    """The rows that have anything in them, titles included. `text` is used up."""
    _join_quoted_lines(path, text, delimiter, remarks)

    has_content = re.compile(rf'[^\s"{re.escape(delimiter)}]').search
    filled = np.fromiter(map(has_content, text), bool, len(text))
    if not filled.any():
        raise InputError(f"{path} has no rows")
    if empty := [i for i in np.flatnonzero(~filled) if text[i].strip() and delimiter in text[i]]:
        remarks.note(f"skipped {len(empty)} {plural('row', len(empty))} of empty cells")
    rows = list(compress(text, filled.tobytes()))
    return Grid(path, delimiter, rows, np.flatnonzero(filled) + 1)


def _join_quoted_lines(path: Path, text: list[str], delimiter: str, remarks: Remarks) -> None:
    """Move a row whose quoted cell has line breaks onto its first line, and blank the others."""
    at_start_of_cell = rf'(?<![^"{re.escape(delimiter)}])'
    quotes_close = re.compile(rf'(?:[^"]*+{at_start_of_cell}"[^"]*+")*+[^"]*+').fullmatch
    suspects = [i for i, line in enumerate(text) if '"' in line and not quotes_close(line)]
    for i in suspects:
        reader = csv_reader((text[k] for k in range(i, len(text))), delimiter)
        try:
            next(reader)
        except csv.Error:
            raise InputError(f"{path}, line {i + 1}: a quote opens and does not close") from None
        parts = text[i : i + reader.line_num]
        if len(parts) == 1:
            continue
        if _is_stray_quote(parts, delimiter):
            remarks.doubt(
                f"{path}, line {i + 1}: a quote opens here and runs on to line "
                f"{i + len(parts)}, which would join those rows. Remove it, or put the cell "
                "in quotes and double it"
            )
        text[i : i + len(parts)] = ["".join(parts)] + [""] * (len(parts) - 1)


def _is_stray_quote(parts: list[str], delimiter: str) -> bool:
    """Whether the quotes are ill-formed, or the first and last line are each a whole row."""
    if delimiter != " ":
        parts = [re.sub('" +', '"', line) for line in parts]  # Padding is no fault.
    try:
        width = len(next(csv_reader(parts, delimiter, strict=True)))
    except csv.Error:
        return True

    def is_whole_row(line: str) -> bool:
        cells = next(csv_reader([line.replace('"', "x")], delimiter))
        return len(cells) >= width and any(is_numeral(cell.strip()) for cell in cells)

    return is_whole_row(parts[0]) and is_whole_row(parts[-1])
