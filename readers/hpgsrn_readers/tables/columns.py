"""What the columns of a table hold: numbers, True and False, or text."""

import re
from typing import NamedTuple

import numpy as np

from hpgsrn.numerics.arithmetic import Array

from ..cells import MISSING, is_numeral
from .grid import Grid, value_of

_TRUTHS = {"true": 1.0, "false": 0.0}


class Words(NamedTuple):
    """A column that has more words than numbers."""

    levels: Array
    """Its distinct cells, sorted."""
    codes: Array
    """For each row, its place in `levels`."""
    are_truths: bool


def columns_of(grid: Grid, used: list[int], mark: str) -> tuple[Array, dict[int, Words]]:
    """The `used` columns by `value_of`, with True as 1 and False as 0; and those of words."""
    sample, unused = grid.sample(), set(range(grid.width)) - set(used)
    seen = set(filter(_is_word, set().union(*sample)))
    as_text = [j for j in used if seen and any(row[j] in seen for row in sample)]
    values, typed = grid.parse(mark, [*as_text, *unused])
    # The sample may have shown no more of a column of words than its gaps.
    if late := set(np.flatnonzero(_mostly_words(values)).tolist()):
        as_text += late
        values, typed = grid.parse(mark, [*as_text, *unused])
    words = {}
    for j in sorted(as_text):
        places: dict[str, int] = {}
        codes = [places.setdefault(cell, len(places)) for cell in typed[j]]
        levels, merged = np.unique(np.array([*map(str.strip, places)], object), return_inverse=True)
        numbers, rows = np.array([value_of(cell, mark) for cell in levels]), merged[codes]
        unread = levels[np.isinf(numbers)]
        is_amounts = len(levels) > 2 and 2 * sum(map(_is_amount, unread)) > len(unread)
        if _mostly_words(numbers[rows]) and not is_amounts and not all(map(is_numeral, unread)):
            are_bits = set(numbers[np.isfinite(numbers)]) <= {0, 1}
            words[j] = Words(levels, rows, are_bits and all(c.lower() in _TRUTHS for c in unread))
            if words[j].are_truths:
                numbers[np.isinf(numbers)] = [_TRUTHS[cell.lower()] for cell in unread]
        values[:, j] = numbers[rows]
    return values, words


def _is_amount(cell: str) -> bool:
    """A number in a form that is not read, such as $5, 12% or (3.5), is a fault and no category."""
    return bool(re.fullmatch(r"[-+($€£¥ ]*\d[\d.,．\s]*[-%$€£)]?", cell))


def _is_word(cell: str) -> bool:
    return not is_numeral(cell) and cell.lower() not in MISSING


def _mostly_words(values: Array) -> Array:
    if not (is_word := np.isinf(values)).any():
        return np.zeros(values.shape[1:], bool)
    return np.asarray(is_word.sum(axis=0) > np.isfinite(values).sum(axis=0))
