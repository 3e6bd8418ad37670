"""A table whose cells have been read, and the roles of its columns."""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

from ..cells import composed
from ..dataset import Options
from ..remarks import Remarks, some_of
from ..text import decoded_lines
from .columns import Words, columns_of
from .delimiter import delimiter_of
from .grid import Grid, grid_of
from .layout import layout_of
from .marks import columns_under_guessed_mark


@dataclass(frozen=True)
class Table:
    grid: Grid
    names: list[str]
    values: Array
    """By `value_of`: NaN marks a gap, and infinity a cell that is not a number."""
    words: dict[int, Words]
    kept: list[int]
    """The columns that are neither left out nor empty."""
    unnamed: list[int]
    """Those of them that the header gives no name."""
    response: int | None
    options: Options

    @property
    def text(self) -> list[int]:
        """The features that are not numbers."""
        return [j for j, words in self.words.items() if j != self.response and not words.are_truths]

    @property
    def classes(self) -> Words | None:
        """The response, if it names its classes in words."""
        if self.options.responses != "signs" or self.response not in self.words:
            return None
        words = self.words[self.response]
        if words.are_truths:
            # Several spellings of a truth are one class, as they are when read as numbers.
            return words if len(words.levels) <= 2 else None
        has_numbers = np.isfinite(self.values[:, self.response]).any()
        return None if has_numbers else words

    def response_at(self, rows: Array | slice) -> Array:
        if classes := self.classes:
            return np.asarray(classes.levels.astype(str)[classes.codes[rows]])
        return np.array(self.values[rows, self.response])

    def where(self, test: np.ufunc, columns: list[int]) -> Array:
        """For every cell, whether it is in one of the columns and passes the test."""
        found: Array = test(self.values)
        found[:, np.delete(np.arange(self.grid.width), columns)] = False
        return found


def table_of(path: Path, options: Options, remarks: Remarks, *, has_response: bool) -> Table:
    """If it has a response, that is the `target` or else the last column."""
    text = decoded_lines(path, options.encoding, remarks)
    whole = grid_of(path, text, delimiter_of(path, text, options, remarks), remarks)
    layout = layout_of(whole, options.header, remarks)
    del text, whole  # The rows are held once, so that they can be let go.
    grid, titles = layout.body, layout.names
    if options.missing:
        grid = replace(grid, missing={"", *(word.strip().lower() for word in options.missing)})
    names = _distinct(titles) if titles else [str(j + 1) for j in range(grid.width)]
    left_out = {_column(path, names, name, "--ignore") for name in options.ignore}
    if layout.has_row_names and 0 not in left_out:
        remarks.note("column 1 has no name and is left out, as the row names of R or pandas")
        left_out.add(0)
    target = None if options.target is None else _column(path, names, options.target, "--target")

    used = [j for j in range(grid.width) if j not in left_out or j == target]
    if options.decimal:
        values, words = columns_of(grid, used, options.decimal, remarks)
    else:
        values, words = columns_under_guessed_mark(grid, used, remarks)

    top_row = titles or grid.cells(0)
    empty = {j for j in used if not top_row[j] and np.isnan(values[:, j]).all()}
    kept = [j for j in used if j not in empty or j == target]
    if not kept:
        raise InputError(f"{path} has no column left to use")
    unnamed = [j for j in kept if titles and not titles[j]]
    if has_response and target is None:
        target = kept[-1]
        remarks.note(f"the response is the last column, {names[target]!r} (--target changes that)")
    return Table(grid, names, values, words, kept, unnamed, target, options)


def _distinct(titles: list[str]) -> list[str]:
    titles = [titles[0].removeprefix("# "), *titles[1:]]  # As numpy.savetxt writes a header.
    counts = Counter(titles)
    return [
        title if counts[title] == 1 else f"{title} (column {number})"
        for number, title in enumerate(titles, 1)
    ]


def _column(path: Path, names: list[str], wanted: str, option: str) -> int:
    if wanted in names:
        return names.index(wanted)
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    if composed(wanted) in (forms := [*map(composed, names)]):
        return forms.index(composed(wanted))
    listed = some_of([repr(name) for name in names], 12)
    raise InputError(f"{option} {wanted!r} is not a column of {path}, which has {listed}")
