"""Which rows are held out in turn."""

import numbers
from typing import Any, NamedTuple

import numpy as np

from hpgsrn import InputError
from hpgsrn.porting import Array, require_unmasked

FOLDS = 5


class Split(NamedTuple):
    train: Array
    test: Array


def shuffled_folds(classes: Array, folds: int, groups: Array | None = None) -> list[Split]:
    """Each class is dealt out to the folds in turn, however rare it is, in a fixed random order.

    `groups` numbers the rows' groups from 0. A group is dealt whole, as one of its rarest class.
    """
    if groups is None:
        groups = np.arange(len(classes))
    group_classes = _rarest_classes(classes, groups)
    order = np.random.RandomState(0).permutation(len(group_classes))
    order = order[np.argsort(group_classes[order], kind="stable")]
    is_held_out = [np.isin(groups, order[k::folds]) for k in range(folds)]
    return [Split(np.flatnonzero(~mask), np.flatnonzero(mask)) for mask in is_held_out]


def _rarest_classes(classes: Array, groups: Array) -> Array:
    """For each group, the class among its rows that has the fewest rows in all."""
    _, row_classes, sizes = np.unique(classes, return_inverse=True, return_counts=True)
    rarest_first = np.argsort(sizes[row_classes], kind="stable")
    _, first_rows = np.unique(groups[rarest_first], return_index=True)
    return np.asarray(row_classes[rarest_first[first_rows]])


def group_numbers(groups: Any, rows: int) -> Array:
    """The labels of the rows' groups, as numbers from 0."""
    import pandas as pd  # Slow to import, and `cross_validate` has no groups.

    require_unmasked("groups", groups)
    labels = np.asarray(groups, dtype=object)
    if labels.shape not in [(rows,), (rows, 1)]:
        raise InputError(f"groups has shape {labels.shape}, but there are {rows} samples")
    codes, _ = pd.factorize(labels.ravel())
    if codes.min() < 0:
        raise InputError(f"groups has a missing value, at index {codes.argmin()}")
    return np.asarray(codes)


def fold_count(cv: int | None, groups: Array) -> int:
    """How many folds to make of these groups."""
    available = int(groups.max()) + 1
    if available < 2:
        raise InputError("groups must name two groups or more, so that one can be held out")
    if cv is None:
        return min(FOLDS, available)
    if not 2 <= cv <= available:
        raise InputError(f"cv must be from 2 to the {available} groups, not {cv}")
    return cv


def is_splitter_or_list(cv: Any) -> bool:
    """Whether `cv` says itself which rows are held out, and not only how many folds to make."""
    return not (cv is None or isinstance(cv, numbers.Integral))


def divides_a_group(split: Split, groups: Array) -> bool:
    return bool(np.isin(groups[split.test], groups[split.train]).any())
