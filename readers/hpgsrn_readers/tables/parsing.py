"""Read the numbers of a table, block by block. What the libraries refuse goes cell by cell."""

import io
import re
from functools import partial
from typing import Any

import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ..cells import TRUTHS, value_of
from ..remarks import Remarks
from .grid import Grid

_BLOCK_CELLS = 500_000
_FEWEST_BLOCK_ROWS = 100
_WIDE = 2000
_TRUTH = re.compile("|".join(TRUTHS), re.IGNORECASE)
_Block = tuple[Array, Array]
"""Numbers, and the cells that are wanted as text."""


def parse(
    grid: Grid, mark: str, as_text: list[int], remarks: Remarks
) -> tuple[Array, dict[int, Array]]:
    """The cells by `value_of`, but for the columns `as_text`, which come back as typed."""
    values = np.empty((len(grid.rows), grid.width), order="F")
    texts = np.empty((len(grid.rows), len(as_text)), dtype=object)
    step = max(_BLOCK_CELLS // grid.width, _FEWEST_BLOCK_ROWS)
    for start in range(0, len(grid.rows), step):
        rows = slice(start, start + step)
        part = grid.part(rows)
        values[rows], texts[rows] = (
            _by_numpy(part, mark, as_text)
            or _by_pandas(part, mark, as_text, remarks)
            or _by_cell(part, mark, as_text)
        )
    values[:, as_text] = 0
    return values, dict(zip(as_text, texts.T, strict=True))


def _by_numpy(grid: Grid, mark: str, as_text: list[int]) -> _Block | None:
    """For wide tables, on which pandas spends its time making columns."""
    if grid.width < _WIDE or mark != "point":
        return None
    typed: dict[int, list[str]] = {j: [] for j in as_text}
    converters: Any = {j: partial(_collect, cells) for j, cells in typed.items()}
    try:
        values = np.loadtxt(
            grid.rows,
            comments=None,
            delimiter=None if grid.delimiter == " " else grid.delimiter,
            converters=converters,
            quotechar='"',
            ndmin=2,
        )
        texts = np.array(list(typed.values()), object).reshape(-1, len(grid.rows)).T
    except ValueError:
        return None
    # Unlike the other two parsers, NumPy keeps a quote that follows a space.
    has_quote = '"' in "".join(texts.flat)
    if has_quote or values.shape != (len(grid.rows), grid.width) or not np.isfinite(values).all():
        return None
    return values, texts


def _collect(cells: list[str], cell: str) -> float:
    cells.append(cell)
    return 0


def _by_pandas(grid: Grid, mark: str, as_text: list[int], remarks: Remarks) -> _Block | None:
    import pandas as pd  # Slow to import, and other formats need none.

    # Before 3.1, pandas' default parser misses the nearest float.
    version = tuple(int(number) for number in pd.__version__.split(".")[:2])
    precision = {"float_precision": "round_trip"} if version < (3, 1) else {}
    gaps: Any = [*grid.missing, *map(str.upper, grid.missing), "NaN"]
    if as_text:  # There NA may be a word, so it has to come back as typed.
        gaps = dict.fromkeys(range(grid.width), gaps) | {j: [""] for j in as_text}
    try:
        frame = pd.read_csv(
            io.BytesIO("".join(grid.rows).encode()),
            sep=r"\s+" if grid.delimiter == " " else grid.delimiter,
            header=None,
            dtype=dict.fromkeys(range(grid.width), float) | dict.fromkeys(as_text, object),
            decimal="." if mark == "point" else ",",
            na_values=gaps,
            keep_default_na=False,
            skipinitialspace=True,
            low_memory=False,
            engine="c",
            **precision,
        )
    except ValueError:
        return None
    if frame.shape != (len(grid.rows), grid.width):
        return None
    if not grid.ends_blank:
        # pandas pads a short row without a word, whereas `cells` refuses it.
        for i in np.flatnonzero(frame[grid.width - 1].isna()):
            grid.cells(int(i))
    texts = frame[as_text].to_numpy(object, na_value="")
    for j in as_text:
        frame[j] = 0.0
    values = frame.to_numpy(float)
    if _has_read_truths(grid, values, as_text) and remarks.corrects("true-among-numbers"):
        return None
    return values, texts


def _has_read_truths(grid: Grid, values: Array, as_text: list[int]) -> bool:
    """pandas reads True as 1 if a block's column has only truths, so its first value tells."""
    first_filled_row = np.isnan(values).argmin(axis=0)
    rows = (grid.cells(i) for i in set(first_filled_row.tolist()) if _TRUTH.search(grid.rows[i]))
    truths = {j for row in rows for j, cell in enumerate(row) if cell.lower() in TRUTHS}
    return not truths.issubset(as_text)


def _by_cell(grid: Grid, mark: str, as_text: list[int]) -> _Block:
    cells = np.array([grid.cells(i) for i in range(len(grid.rows))], object)
    numbers = {cell: value_of(cell, mark, grid.missing) for cell in set(cells.flat)}
    return np.vectorize(numbers.get, [float])(cells), cells[:, as_text]
