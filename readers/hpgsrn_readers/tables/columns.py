"""What the columns of a table hold: numbers, True and False, or text."""

import re
from typing import NamedTuple

import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ..cells import TRUTHS, is_numeral, is_word, twin_forms, value_of
from ..remarks import Remarks
from .grid import Grid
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


class ParsedColumns(NamedTuple):
    values: Array
    """Each cell by `value_of`. In a column of truths, True is 1 and False is 0."""
    words: dict[int, Words]


def columns_of(grid: Grid, used: list[int], mark: str, remarks: Remarks) -> ParsedColumns:
    unused = set(range(grid.width)) - set(used)
    as_text = _with_words_in_sample(grid, used)
    values, typed = parse(grid, mark, [*as_text, *unused], remarks)
    # The sample may have shown no more of a column of words than its gaps.
    if late := np.flatnonzero(_mostly_words(values)).tolist():
        as_text += late
        values, typed = parse(grid, mark, [*as_text, *unused], remarks)

    words = {}
    for j in sorted(as_text):
        levels, codes = _levels_and_codes(typed[j], remarks)
        numbers = np.array([value_of(level, mark) for level in levels])
        is_unread = np.isinf(numbers)
        unread = levels[is_unread]
        if _mostly_words(numbers[codes]) and not _are_faulty_numbers(unread, len(levels)):
            are_bits = set(numbers[np.isfinite(numbers)]).issubset({0, 1})
            are_truths = are_bits and all(level.lower() in TRUTHS for level in unread)
            if are_truths:
                numbers[is_unread] = [TRUTHS[level.lower()] for level in unread]
            words[j] = Words(levels, codes, are_truths)
        values[:, j] = numbers[codes]
    return ParsedColumns(values, words)


def _with_words_in_sample(grid: Grid, used: list[int]) -> list[int]:
    sample = grid.sample()
    words = {cell for cell in set().union(*sample) if is_word(cell)}
    if not words:
        return []
    return [j for j in used if any(row[j] in words for row in sample)]


def _levels_and_codes(cells: Array, remarks: Remarks) -> tuple[Array, Array]:
    """As `numpy.unique` would give them, but only the distinct cells are trimmed and sorted."""
    places: dict[str, int] = {}
    place_of_row = [places.setdefault(cell, len(places)) for cell in cells]
    distinct = [cell.strip() for cell in places]
    twins = twin_forms(distinct)
    if twins and remarks.corrects("unicode-forms"):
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
