"""Know a row of totals by its arithmetic, and tell it from a sample that adds up by chance.

Let a cell c differ by d from a sum of other cells t_i, in a column whose values are multiples of s.
Were it a sample, it would come that close with a chance of about (s + 2d)/|c|. That is multiplied
by the number of cells that are at least as large, since each had its try; by Σ t_i²/c², since a
sample seldom towers over the rest; and by the number of columns for each one that adds up.
The product over the columns that add up estimates the chance of the whole row.
"""

import re

import numpy as np

from hpgsrn.numerics.arithmetic import Array

from .table import Table

_CHANCE = 1 / 3000
_CHANCE_IF_PLAIN, _FEWEST_PLAIN_TERMS = 1 / 100, 5
"""A plain total sums all the other rows in every column, which leaves chance one try."""
_COLUMNS, _ROWS, _REACH = 30, 100, 500
_SAYS_TOTAL = re.compile(r"\b(totals?|sum)\b", re.IGNORECASE)


@np.errstate(all="ignore")
def row_of_totals(table: Table) -> int | None:
    """A row that sums all the others or, as a subtotal does, a run of them."""
    numeric = [j for j in table.kept if j not in table.words]
    X = table.values[:, numeric[:: -(len(numeric) // _COLUMNS + 1)]]
    n, has_gap = len(X), np.asarray(table.where(np.isnan, table.kept).any(axis=1))
    X[np.isnan(X)] = 0
    # A total is near an end, or among the largest rows.
    k, sizes = min(_ROWS, n), abs(X) @ np.nan_to_num(1 / np.ptp(X, axis=0), posinf=0)
    rows = np.unique(np.r_[:k, n - k : n, np.argpartition(-sizes, k - 1)[:k]])
    seen, before = X[rows], np.r_[0 * X[:1], X].cumsum(axis=0)
    for i in rows[~has_gap[rows]].tolist():
        for start, stop, is_sought in _runs(before, i):
            is_inside = start <= i < stop
            count = stop - start - is_inside
            errors = abs(before[stop] - before[start] - (1 + is_inside) * X[i])
            close = np.flatnonzero(errors < 0.05 * abs(X[i]))
            if count < 2 + is_sought or len(close) <= is_sought * X.shape[1] / 2:
                continue
            is_named = count == n - 1 and _SAYS_TOTAL.search(table.grid.rows[i])
            if is_named and 2 * len(close) >= np.count_nonzero(X[i]):
                return int(i)
            terms = np.delete(X[start:stop, close], [i - start] * is_inside, axis=0).T
            chances = np.array([*map(_chance, X[i, close], errors[close], terms, seen.T[close])])
            adding_up = chances[(chances < 1) & _are_new(terms)]
            chance = np.minimum(adding_up * X.shape[1] / np.sum(chances < 1), 1).prod()
            is_plain = count == n - 1 >= _FEWEST_PLAIN_TERMS and len(close) == X.shape[1]
            tries = count**2 if is_sought else 1  # Some run is bound to come near.
            if chance * tries < (_CHANCE_IF_PLAIN if is_plain else _CHANCE):
                return int(i)
    return None


def _runs(before: Array, i: int) -> list[tuple[int, int, bool]]:
    """Slices that row i may sum, and whether each was sought. `before[k]` sums rows 0 to k − 1."""
    n, row = len(before) - 1, before[i + 1] - before[i]
    near = slice(max(i - _REACH, 0), i + _REACH)
    sums = np.array([row, before[n] - row, before[i] - row, before[i + 1] + row])[:, None]
    misses = abs(before[near] - sums) @ np.nan_to_num(1 / abs(row), posinf=0)
    a, b, c, d = (near.start + misses.argmin(axis=1)).tolist()
    # A grand total may stand at the far side of a subtotal's rows, and a mean beside a total.
    usual, sought = [(0, n), (0, i), (1, i), (i, n), (i, n - 1)], [(0, a), (b, n), (c, i), (i, d)]
    return [(*run, False) for run in usual] + [(*run, True) for run in sought]


def _are_new(columns: Array) -> Array:
    """A multiple of an earlier column, such as a price with tax, adds up whenever that does."""
    directions = columns / np.linalg.norm(columns, axis=1, keepdims=True)
    return np.asarray(~np.triu(abs(directions @ directions.T) > 0.9999, 1).any(axis=0))


def _chance(cell: float, error: float, terms: Array, column: Array) -> float:
    unit = 10 ** (np.floor(np.log10(abs(column).max())) - 11)
    step = unit * np.gcd.reduce(np.rint(column / unit).astype(np.int64))
    last_digit = 10.0 ** -len(np.format_float_positional(cell).partition(".")[2])
    if error > max(step * np.sqrt(len(terms)), last_digit, 1e-5 * abs(cell)):
        return 1  # Rounding would not explain it.
    # A repeated row adds up by design, and so does a column that doubles from row to row.
    whole, half, quarter = (np.isclose(terms / cell, part).any() for part in (1, 0.5, 0.25))
    if whole or (half and quarter):
        return 1
    # Scaling to [−1, 1] leaves fractions such as k/48, which are coarser than their digits.
    multiples = np.outer(np.arange(1, 1000), np.unique(column)[:30])
    is_denominator = np.isclose(multiples, multiples.round(), 5e-5).all(axis=1)
    step = max(step, is_denominator.any() / (is_denominator.argmax() + 1))
    tries = np.count_nonzero(abs(column) >= abs(cell))
    return float((step + 2 * error) / abs(cell) * tries * np.square(terms / cell).sum())
