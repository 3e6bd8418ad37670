"""A text table as rows of cells. Libraries parse it; what they refuse goes cell by cell."""

import csv
import io
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress, islice
from pathlib import Path
from typing import Any

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

from ..cells import MISSING, READERS, is_numeral
from ..dataset import Remarks

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
"""In order of preference. A comma may be a decimal mark, and a space may be part of a name."""
SAMPLE_ROWS = 50
_BLOCK_CELLS, _FEWEST_BLOCK_ROWS, _WIDE = 500_000, 100, 2000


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

    def below(self, count: int) -> "Grid":
        return replace(self, rows=self.rows[count:], lines=self.lines[count:])

    def split(self, i: int) -> list[str]:
        try:
            return [cell.strip() for cell in next(_reader([self.rows[i]], self.delimiter))]
        except csv.Error as error:
            raise InputError(f"{self.path}, line {self.lines[i]}: {error}") from None

    def cells(self, i: int) -> list[str]:
        """Row i, with exactly `width` cells."""
        cells = self.split(i)
        if any(cells[self.width :]) or (len(cells) < self.width and not self.ends_blank):
            raise InputError(
                f"{self.path}, line {self.lines[i]}: {len(cells)} cells, "
                f"where most rows have {self.width}"
            )
        return cells[: self.width] + [""] * (self.width - len(cells))

    @property
    def sample_size(self) -> int:
        """How many rows to look at: fewer, if they are long."""
        return min(max(_BLOCK_CELLS // len(self.rows[-1]), 5), SAMPLE_ROWS, len(self.rows))

    def sample(self) -> list[list[str]]:
        return [self.cells(i) for i in range(self.sample_size)]

    def parse(self, mark: str, as_text: list[int]) -> tuple[Array, dict[int, Array]]:
        """The cells by `value_of`, but for the columns `as_text`, which come back as typed."""
        values = np.empty((len(self.rows), self.width), order="F")
        texts = np.empty((len(self.rows), len(as_text)), dtype=object)
        step = max(_BLOCK_CELLS // self.width, _FEWEST_BLOCK_ROWS)
        for start in range(0, len(self.rows), step):
            rows = slice(start, start + step)
            block = replace(self, rows=self.rows[rows], lines=self.lines[rows])
            values[rows], texts[rows] = (
                block._by_numpy(mark, as_text)
                or block._by_pandas(mark, as_text)
                or block._by_cell(mark, as_text)
            )
        values[:, as_text] = 0
        return values, dict(zip(as_text, texts.T, strict=True))

    def _by_numpy(self, mark: str, as_text: list[int]) -> tuple[Array, Array] | None:
        """For wide tables, on which pandas spends its time making columns."""
        if self.width < _WIDE or mark != "point":
            return None
        typed: dict[int, Any] = {j: [] for j in as_text}
        keepers: Any = {j: lambda cell, j=j: typed[j].append(cell) or 0 for j in as_text}
        gap = self.delimiter.strip(" ") or None
        with suppress(ValueError):
            values = np.loadtxt(self.rows, float, None, gap, keepers, quotechar='"', ndmin=2)
            texts = np.array([*typed.values()], object).reshape(-1, len(self.rows)).T
            # Unlike the other two, NumPy keeps a quote that follows a space.
            is_plain = np.isfinite(values).all() and '"' not in "".join(texts.flat)
            if is_plain and values.shape == (len(self.rows), self.width):
                return values, texts
        return None

    def _by_pandas(self, mark: str, as_text: list[int]) -> tuple[Array, Array] | None:
        import pandas as pd  # Slow to import, and other formats need none.

        # Before 3.1, pandas' default parser misses the nearest float.
        is_exact = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
        try:
            frame = pd.read_csv(
                io.BytesIO("".join(self.rows).encode()),
                sep=r"\s+" if self.delimiter == " " else self.delimiter,
                header=None,
                dtype=dict.fromkeys(range(self.width), float) | dict.fromkeys(as_text, object),
                decimal="." if mark == "point" else ",",
                na_values=[*MISSING, *map(str.upper, MISSING), "NaN"],
                keep_default_na=False,
                skipinitialspace=True,
                low_memory=False,
                engine="c",
                **({} if is_exact else {"float_precision": "round_trip"}),
            )
        except ValueError:
            return None
        if frame.shape != (len(self.rows), self.width):
            return None
        if not self.ends_blank:  # pandas pads a short row without a word.
            for i in np.flatnonzero(frame[self.width - 1].isna()):
                self.cells(int(i))
        texts = frame[as_text].to_numpy(object, na_value="")
        for j in as_text:
            frame[j] = 0.0
        return frame.to_numpy(float), texts

    def _by_cell(self, mark: str, as_text: list[int]) -> tuple[Array, Array]:
        cells = np.array([self.cells(i) for i in range(len(self.rows))], object)
        numbers = {cell: value_of(cell, mark) for cell in set(cells.flat)}
        return np.vectorize(numbers.get, [float])(cells), cells[:, as_text]


def value_of(cell: str, mark: str) -> float:
    """The number in a cell; NaN if it is missing, and infinity if it is anything else."""
    if (number := READERS[mark](cell)) is not None:
        return number
    return np.nan if cell.lower() in MISSING else np.inf


def grid_of(path: Path, text: list[str], delimiter: str | None, remarks: Remarks) -> Grid:
    """The rows that have anything in them, titles included. `text` is used up."""
    if declared := text and re.fullmatch(r'"?sep=([^"\n])"?\s*', text[0]):
        text[0] = ""
    if delimiter and delimiter not in DELIMITERS:
        raise InputError(f"--delimiter must be one of {', '.join(DELIMITERS)}")
    mark = DELIMITERS[delimiter] if delimiter else declared[1] if declared else _delimiter(text)
    _join_quoted_lines(path, text, mark, remarks)
    has_content = re.compile(rf'[^\s"{re.escape(mark)}]').search
    filled = np.fromiter(map(has_content, text), bool, len(text))
    if not filled.any():
        raise InputError(f"{path} has no rows")
    if empty := sum(mark in text[i] for i in np.flatnonzero(~filled) if text[i].strip()):
        remarks.note(f"skipped {empty} row{'s' * (empty > 1)} of empty cells")
    return Grid(path, mark, list(compress(text, filled.tobytes())), np.flatnonzero(filled) + 1)


def _delimiter(text: list[str]) -> str:
    """The first candidate that most of the last lines contain; titles are at the other end."""
    last = islice(filter(str.strip, reversed(text)), SAMPLE_ROWS)
    sample = [re.sub(r'"[^"]*"', "x", line).strip(" \n") for line in last]
    for delimiter in DELIMITERS.values():
        found = [delimiter in line for line in sample]
        if 2 * sum(found) > len(sample) or (len(found) > 1 and all(found[:2])):
            return delimiter
    return ","


def _reader(text: Iterable[str], delimiter: str, *, strict: bool = False) -> Any:
    if delimiter == " ":
        text = (line.replace("\t", " ").strip(" \n") + "\n" for line in text)
    return csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _join_quoted_lines(path: Path, text: list[str], delimiter: str, remarks: Remarks) -> None:
    """Move a row whose quoted cell has line breaks onto its first line, and blank the others."""
    closed = re.compile(rf'(?:[^"]*+(?<![^"{re.escape(delimiter)}])"[^"]*+")*+[^"]*+').fullmatch
    for i in [i for i, line in enumerate(text) if '"' in line and not closed(line)]:
        reader = _reader(map(text.__getitem__, range(i, len(text))), delimiter)
        try:
            next(reader)
        except csv.Error:
            raise InputError(f"{path}, line {i + 1}: a quote opens and does not close") from None
        if len(parts := text[i : i + reader.line_num]) > 1:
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
        width = len(next(_reader(parts, delimiter, strict=True)))
    except csv.Error:
        return True
    ends = _reader((line.replace('"', "x") for line in (parts[0], parts[-1])), delimiter)
    return all(len(row) >= width and any(is_numeral(c.strip()) for c in row) for row in ends)
