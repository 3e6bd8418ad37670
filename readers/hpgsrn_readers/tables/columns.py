"""What the columns of a table hold: numbers, True and False, or text."""

import re
from typing import NamedTuple

import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ..cells import MISSING, READERS, TRUTHS, is_numeral, is_word, twin_forms, value_of
from ..remarks import Remarks
from .grid import Grid, csv_reader
from .parsing import parse

_AMOUNT = re.compile(r"[-+($€£¥ ]*\d[\d.,．\s]*[-%$€£)]?")
"""A number in a form that is not read, such as $5, 12% or (3.5), is a fault and no category."""


class Words(NamedTuple):
    """A column that has more words than numbers."""

    levels: Array
    """Its distinct cells, sorted."""
    codes: Array
    """For each row, its place in `levels`."""
    are_truths: bool


ParsedColumns = tuple[Array, dict[int, Words]]
"""Each cell by `value_of`, with True as 1 and False as 0; and the columns of words."""


def columns_of(grid: Grid, used: list[int], mark: str, remarks: Remarks) -> ParsedColumns:
    unused = set(range(grid.width)) - set(used)
    sample = grid.sample()
    seen = set(filter(is_word, set().union(*sample)))
    as_text = [j for j in used if seen and any(row[j] in seen for row in sample)]
    values, typed = parse(grid, mark, [*as_text, *unused], remarks)
    # The sample may have shown no more of a column of words than its gaps.
    if late := np.flatnonzero(_mostly_words(values)).tolist():
        as_text += late
        values, typed = parse(grid, mark, [*as_text, *unused], remarks)

    words = {}
    for j in sorted(as_text):
        levels, codes = _levels_and_codes(typed[j], remarks)
        numbers = np.array([value_of(level, mark, grid.missing) for level in levels])
        is_unread = np.isinf(numbers)
        unread = levels[is_unread]
        kinds = np.count_nonzero(~np.isnan(numbers)) + np.isnan(numbers).any()  # Gaps are one.
        if _mostly_words(numbers[codes]) and not _are_faulty_numbers(unread, kinds):
            are_bits = set(numbers[np.isfinite(numbers)]).issubset({0, 1})
            are_truths = are_bits and all(level.lower() in TRUTHS for level in unread)
            if are_truths:
                numbers[is_unread] = [TRUTHS[level.lower()] for level in unread]
            words[j] = Words(levels, codes, are_truths)
        values[:, j] = numbers[codes]
        if j in words and not words[j].are_truths and grid.missing is MISSING:
            values[_rows_that_only_look_missing(grid, j, words[j], remarks), j] = np.inf
    for number in {READERS[mark](word) for word in grid.missing} - {None}:
        values[values == number] = np.nan
    return values, words


def _rows_that_only_look_missing(grid: Grid, j: int, words: Words, remarks: Remarks) -> list[int]:
    """Beside +, a - is a value. So is "NA" in quotes: R writes a gap as NA without them."""
    nas = np.flatnonzero((words.levels == "NA")[words.codes]).tolist()
    marked = csv_reader((grid.rows[i].replace('"NA"', "x") for i in nas), grid.delimiter)
    rows = [i for i, cells in zip(nas, marked, strict=True) if cells[j].strip() == "x"]
    if rows == nas and all(grid.rows[i].count('"') >= 2 * grid.width for i in rows):
        rows = []  # A program that quotes every cell quotes its gaps too.
    if "+" in words.levels:
        rows += np.flatnonzero((words.levels == "-")[words.codes]).tolist()
    if not (rows and remarks.corrects("not-missing")):
        return []
    word = words.levels[words.codes[rows[0]]]
    remarks.note(f"{word!r} is a value in column {j + 1}, and no gap (--missing changes that)")
    return rows


def _levels_and_codes(cells: Array, remarks: Remarks) -> tuple[Array, Array]:
    """As `numpy.unique` would give them, but only the distinct cells are trimmed and sorted."""
    places: dict[str, int] = {}
    place_of_row = [places.setdefault(cell, len(places)) for cell in cells]
    distinct = [cell.strip() for cell in places]
    if (twins := twin_forms(distinct)) and remarks.corrects("unicode-forms"):
        distinct = [twins.get(cell, cell) for cell in distinct]
        remarks.note(f"{min(twins.values())!r} is typed in several Unicode forms, read as one")
    levels, code_of_place = np.unique(np.array(distinct, object), return_inverse=True)
    return levels, code_of_place[place_of_row]


def _are_faulty_numbers(unread: Array, level_count: int) -> bool:
    """Whether the cells that could not be read are amounts, or have the other decimal mark."""
    amounts = [cell for cell in unread if _AMOUNT.fullmatch(cell)]
    are_amounts = level_count > 2 and 2 * len(amounts) > len(unread)
    return are_amounts or all(map(is_numeral, unread))


def _mostly_words(values: Array) -> Array:
    is_unread = np.isinf(values)
    if not is_unread.any():
        return np.zeros(values.shape[1:], bool)
    return np.asarray(is_unread.sum(axis=0) > np.isfinite(values).sum(axis=0))
