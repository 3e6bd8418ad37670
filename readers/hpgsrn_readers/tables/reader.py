"""CSV, TSV and the like: which columns are the features, and which is the response."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse

from hpgsrn import InputError
from hpgsrn.numerics.arithmetic import Array

from ..cells import fault_of
from ..dataset import Dataset, Remarks
from ..responses import Responses
from ..text import decoded_lines
from ..wording import some_of
from .columns import Words, columns_of
from .grid import Grid, grid_of
from .layout import decimal_mark, layout_of

_TOTAL = re.compile(r"\b(totals?|sum)\b", re.IGNORECASE)


def read_table(
    path: Path,
    responses: Responses,
    remarks: Remarks,
    target: str | None,
    ignore: Sequence[str],
    header: str | None,
    decimal: str | None,
    encoding: str | None,
    delimiter: str | None,
    one_hot: bool,
    drop_incomplete: bool,
) -> Dataset:
    """Columns are picked by name or by number from 1, which is their name if there is no header."""
    grid, titles, has_row_names = layout_of(
        grid_of(path, decoded_lines(path, encoding, remarks), delimiter, remarks), header, remarks
    )
    names = _distinct(titles) if titles else [str(j + 1) for j in range(grid.width)]
    left_out = {_column(path, names, name, "--ignore") for name in ignore}
    if has_row_names:
        remarks.note("the header is one name short, so column 1 is left out as row names")
        left_out.add(0)
    chosen = None if target is None else _column(path, names, target, "--target")
    used = [j for j in range(grid.width) if j not in left_out or j == chosen]
    if (mark := decimal or decimal_mark(grid, used)) == "comma" and not decimal:
        remarks.note("the decimal mark is a comma (--decimal changes that)")
    values, words = columns_of(grid, used, mark)

    top = titles or grid.cells(0)
    kept = [j for j in used if top[j] or j == chosen or not np.isnan(values[:, j]).all()]
    if len(kept) < 2:
        raise InputError(f"{path} needs two columns or more: the features and the response")
    response = kept[-1] if chosen is None else chosen
    table = _Table(grid, names, values, words, kept, response, responses)
    unnamed = [j + 1 for j in kept if titles and not titles[j]]
    if needs := list(table.needs(unnamed, target is None, one_hot, drop_incomplete)):
        raise InputError(f"{path}, " + "\n  Also, ".join(needs))
    if target is None:
        remarks.note(
            f"the response is the last column, {names[response]!r} (--target changes that)"
        )
    return table.dataset(remarks)


@dataclass(frozen=True)
class _Table:
    grid: Grid
    names: list[str]
    values: Array
    words: dict[int, Words]
    kept: list[int]
    """The features and the response."""
    response: int
    responses: Responses

    @property
    def text(self) -> list[int]:
        """The features that are not numbers."""
        return [j for j, words in self.words.items() if j != self.response and not words.are_truths]

    @property
    def labels(self) -> Words | None:
        """The response, if it names its classes. Several spellings of a truth are one class."""
        words = self.words.get(self.response) if self.responses == "signs" else None
        if words and words.are_truths:
            return words if len(words.levels) <= 2 else None
        return None if np.isfinite(self.values[:, self.response]).any() else words

    def needs(
        self, unnamed: list[int], response_is_a_guess: bool, one_hot: bool, drop_incomplete: bool
    ) -> Iterator[str]:
        """All that keeps the table from being read, so that one refusal names every option."""
        if unnamed:
            yield (
                f"column {unnamed[0]} has no name, as row numbers often have. "
                f"Name it, or give --ignore {unnamed[0]}"
            )
        numeric = set(self.kept) - set(self.text) - ({self.response} if self.labels else set())
        if (junk := self._within(np.isinf, list(numeric))).any():
            is_guess = response_is_a_guess and junk[junk.any(axis=1).argmax()][self.response]
            hint = "; the last column is the response unless --target names another"
            yield self._first_fault(junk) + hint * bool(is_guess)
        if self.text and not one_hot:
            yield (
                f"{self._first_fault(self._within(np.isinf, self.text))}. There is text in "
                f"{some_of([repr(self.names[j]) for j in self.text])}: --one-hot gives each value "
                "a column, --ignore leaves a column out, and --target makes it the response"
            )
        gaps = self._within(np.isnan, self.kept)
        count, rows = np.count_nonzero(gaps.any(axis=1)), len(gaps)
        if count == rows or (count and not drop_incomplete):
            advice = "" if count < rows else ", so --ignore the emptiest columns"
            yield (
                f"{self._first_fault(gaps)}. --drop-incomplete leaves out each row with a gap: "
                f"{count:,} of {rows:,}{advice}"
            )

    def dataset(self, remarks: Remarks) -> Dataset:
        """The complete rows, with a column of zeros and ones for each value of a text column."""
        self._doubt_totals(remarks)
        rows: Array | slice = slice(None)
        if (incomplete := np.asarray(self._within(np.isnan, self.kept).any(axis=1))).any():
            rows, lines = ~incomplete, self.grid.lines[incomplete].tolist()
            remarks.note(
                f"left out {len(lines):,} of {len(incomplete):,} rows as incomplete: "
                f"line{'s' * (len(lines) > 1)} {some_of(lines)}"
            )
        if truths := [repr(self.names[j]) for j, words in self.words.items() if words.are_truths]:
            remarks.note(f"True and False are 1 and 0 in {some_of(truths)}")
        self.grid.rows.clear()  # The text is about as large as the matrix.
        numeric = sorted(set(self.kept) - {self.response, *self.text})
        is_leading = numeric == list(range(len(numeric)))  # Then nothing need be copied.
        features = self.values[:, : len(numeric)] if is_leading else self.values[:, numeric]
        parts = [np.asfortranarray(features[rows])]
        names = [self.names[j] for j in numeric]
        for j in self.text:
            levels, codes, _ = self.words[j]
            present, codes = np.unique(codes[rows], return_inverse=True)
            parts.append(sparse.eye_array(len(present), format="csr")[codes])
            names += [f"{self.names[j]}={level}" for level in levels[present]]
            remarks.note(
                f"{self.names[j]!r} became a column for each of its {len(present):,} values: "
                + _listed(levels[present].tolist())
            )
        A = sparse.hstack([*map(sparse.csc_array, parts)], "csc") if self.text else parts[0]
        if labels := self.labels:
            return Dataset(A, labels.levels.astype(str)[labels.codes[rows]], names.__getitem__)
        return Dataset(A, self.values[rows, self.response].copy(), names.__getitem__)

    def _within(self, test: np.ufunc, columns: list[int]) -> Array:
        found: Array = test(self.values)
        found[:, np.delete(np.arange(self.grid.width), columns)] = False
        return found

    def _first_fault(self, where: Array) -> str:
        i = int(where.any(axis=1).argmax())
        j = int(where[i].argmax())
        cell = self.grid.cells(i)[j]
        return f"row {self.grid.lines[i]}, column {self.names[j]!r}: {fault_of(cell)}"

    def _doubt_totals(self, remarks: Remarks) -> None:
        if len(self.values) > 2 and _TOTAL.search(self.grid.rows[-1]):
            numeric = self.values[:, [j for j in self.kept if np.isfinite(self.values[-1, j])]]
            with np.errstate(all="ignore"):
                is_sum = np.isclose(np.nansum(numeric[:-1], axis=0), numeric[-1], 1e-2, 0)
            if 2 * is_sum.sum() >= len(is_sum) > 0:
                place = f"{self.grid.path}, line {self.grid.lines[-1]}"
                remarks.doubt(f"{place} is a row of totals, not a sample; delete it")


def _listed(levels: list[str]) -> str:
    """A few values, and any that may be two spellings of one."""
    plain = [unicodedata.normalize("NFKC", level).casefold().rstrip(".") for level in levels]
    counts = Counter(plain)
    alike = [ascii(level) for level, key in zip(levels, plain, strict=True) if counts[key] > 1]
    caution = f". These look alike, but are kept apart: {some_of(alike)}"
    return some_of([repr(level[:30]) for level in levels[:5]], 4) + caution * bool(alike)


def _distinct(titles: list[str]) -> list[str]:
    titles = [titles[0].removeprefix("# "), *titles[1:]]  # As numpy.savetxt writes a header.
    counts = Counter(titles)
    return [t if counts[t] == 1 else f"{t} (column {j})" for j, t in enumerate(titles, 1)]


def _column(path: Path, names: list[str], wanted: str, option: str) -> int:
    if wanted in names:
        return names.index(wanted)
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    listed = some_of(list(map(repr, names)), 12)
    raise InputError(f"{option} {wanted!r} is not a column of {path}, which has {listed}")
