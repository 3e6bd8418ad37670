"""Go down a grid of α in every fold, each fit starting from the last, and find the best α."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed

from hpgsrn import InputError
from hpgsrn.porting import Array

from .folds import Split
from .model import EXACT_FIT, Model

SIZE = 50
DEPTH = 1e-5
"""The last planned α of a grid over its first."""
_DEEPEST = 1e-30
"""No grid goes on beyond this share of its first α."""
_STRETCH = 10
"""All folds advance by this many α at a time."""
_CLEARLY = 1.02
"""One loss is clearly above another if it is this many times as large."""
_NEGLIGIBLE_LOG_LOSS = 1e-3
"""As a share of the empty model's. If the classes separate, the log loss falls without end."""
_WORTH_WAITING_FOR, _WORTH_A_WARNING = 0.5, 2
"""Levels of `HeldOut.promise`."""


class AlphaGrid(NamedTuple):
    alphas: Array
    """All that may be tried, decreasing."""
    planned: int | None = None
    """About so many are tried, as the losses suggest. If it is None, all are."""


class Fold(NamedTuple):
    """A model on the training rows of one split."""

    split: int
    model: Model
    test_rows: Array
    test_weights: Array


@dataclass(frozen=True, eq=False)
class Curve:
    alphas: Array
    """Those that were tried."""
    losses: Array
    """For each α and split, the held-out loss summed over the models; NaN if none was fitted."""
    is_cut_short: bool
    """Whether a fit reached `max_iter`."""
    promise: float
    """The largest `HeldOut.promise` at the last α."""

    @property
    def means(self) -> Array:
        is_used = ~np.isnan(self.losses[0])
        return np.asarray(self.losses[:, is_used].mean(axis=1))

    @property
    def is_least(self) -> Array:
        """For each α, whether its mean loss is the least, to rounding."""
        return np.asarray(self.means <= self.means.min() * (1 + 1e-9))

    @property
    def best(self) -> int:
        """The index of the largest α whose mean loss is the least."""
        return int(self.is_least.argmax())


def usable_folds(models: Sequence[Model], splits: Sequence[Split]) -> list[Fold]:
    """Each model on each split in which it can be both fitted and scored."""
    folds = []
    for model in models:
        for k, (train, test) in enumerate(splits):
            fold = Fold(k, model.on_rows(train), test, model.weights[test])
            if fold.model.can_be_fitted and fold.test_weights.any():
                folds.append(fold)
    if not folds:
        raise InputError(
            "no fold can be used: one must have weight in its held-out rows and in the others, "
            "and a classifier must train on two classes"
        )
    return folds


def geometric_grid(
    models: Sequence[Model], folds: Sequence[Fold], size: int = SIZE, depth: float = DEPTH
) -> AlphaGrid:
    """It starts where every fold is empty, so that the empty model is scored too.

    Unless the caller asked for a shallower grid than the usual one, it has values to go on with.
    """
    top = max(model.critical_alpha() for model in models)
    for fold in folds:
        top = fold.model.critical_alpha(at_least=top)
    if top == 0:  # No column ever enters, so any α will do.
        top = 1
    shares = np.geomspace(1, depth, size)
    if size > 1 and _DEEPEST < depth <= DEPTH:
        step = shares[1]
        further = int(np.log(_DEEPEST / depth) / np.log(step))
        shares = np.append(shares, depth * step ** np.arange(1, further + 1))
    return AlphaGrid(top * shares, size)


def search(
    folds: Sequence[Fold],
    split_count: int,
    grid: AlphaGrid,
    *,
    n_jobs: int | None = None,
    callback: Callable[[int, int], object] | None = None,
) -> Iterator[Curve]:
    """The curve as it grows. `callback(done, total)` counts fits; the total may grow too."""
    starts = [np.zeros(fold.model.A.shape[1]) for fold in folds]
    unused_splits = np.setdiff1d(range(split_count), [fold.split for fold in folds])
    curve, done = Curve(np.zeros(0), np.zeros((0, split_count)), False, 0), 0
    with _parallel(n_jobs) as parallel:
        for stretch in _stretches(grid):
            alphas = np.append(curve.alphas, stretch)
            losses = np.zeros((len(stretch), split_count))
            losses[:, unused_splits] = np.nan
            is_cut_short, promise = curve.is_cut_short, 0.0
            answers = parallel(
                delayed(fold.model.held_out)(fold.test_rows, fold.test_weights, stretch, x0)
                for fold, x0 in zip(folds, starts.copy(), strict=True)
            )
            for k, answer in enumerate(answers):
                losses[:, folds[k].split] += answer.losses
                starts[k] = answer.last_x
                is_cut_short |= answer.is_cut_short
                promise = max(promise, answer.promise)
                done += len(stretch)
                if callback:
                    callback(done, len(folds) * max(grid.planned or 0, len(alphas)))
            curve = Curve(alphas, np.vstack([curve.losses, losses]), is_cut_short, promise)
            yield curve
            if not _goes_on(curve, grid, len(stretch), folds[0].model.is_logistic):
                return


def ran_out(curve: Curve, grid: AlphaGrid) -> bool:
    """Whether the grid was used up while a smaller α might still have done better."""
    had_a_choice = len(grid.alphas) > 1
    if not had_a_choice or len(curve.alphas) < len(grid.alphas):
        return False
    return bool(curve.is_least[-1]) or curve.promise > _WORTH_A_WARNING


def _stretches(grid: AlphaGrid) -> list[Array]:
    """The planned values, and then the further ones, in pieces that are no longer than the plan."""
    planned = grid.planned or len(grid.alphas)
    length = min(_STRETCH, planned)
    ends = [*range(length, planned, length), *range(planned, len(grid.alphas), length)]
    return np.split(grid.alphas, ends)


def _goes_on(curve: Curve, grid: AlphaGrid, last_stretch: int, is_logistic: bool) -> bool:
    if grid.planned is None or curve.promise > _WORTH_WAITING_FOR:
        return True
    means = curve.means
    if len(means) < grid.planned:
        has_turned_upward = means[-last_stretch:].min() > _CLEARLY * means.min()
        return not has_turned_upward
    recent = max(last_stretch // 2, 1)
    earlier, latest = means[:-recent].min(initial=np.inf), means[-recent:].min()
    negligible = means[0] * (_NEGLIGIBLE_LOG_LOSS if is_logistic else EXACT_FIT)
    is_falling = earlier > _CLEARLY * latest + negligible
    return bool(is_falling)


def _parallel(n_jobs: int | None) -> Any:
    """It yields each answer as it comes, so that progress can be shown, if its backend can."""
    try:
        return Parallel(n_jobs, prefer="threads", return_as="generator")
    except ValueError:
        return Parallel(n_jobs, prefer="threads")
