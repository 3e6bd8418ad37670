"""Choose α by cross-validation, along a warm-started path in each fold."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from joblib import Parallel, delayed

import hpgsrn
from hpgsrn.porting import Array, require_count

from ..api import path
from ..numerics.losses import unwrapped
from .model import Model

FOLDS = 5
GRID = 50
DEPTH = 1e-5
"""The last α of a grid over its first."""
_STRETCH = 10
"""All folds advance by this many α at a time."""
_WORSE = 1.02
"""A grid ends early after a stretch on which the loss is this many times its least, throughout."""

Split = tuple[Array, Array]


@dataclass(frozen=True, eq=False)
class Validation:
    lams: Array
    """Decreasing, from the least λ at which no column enters."""
    losses: Array
    """For each λ and fold, the mean loss of a held-out sample; NaN if the fold lacks a label."""
    path: list[hpgsrn.Result]
    """For each λ, the solution on all rows."""
    best: int
    """The index of the least mean loss."""


def cross_validate(
    problem: hpgsrn.Problem,
    folds: int = FOLDS,
    *,
    callback: Callable[[int, int], object] | None = None,
) -> Validation:
    """Try a grid of λ on shuffled folds. `problem.lam` is unused.

    `callback(done, total)` counts fits. It stops short of `total` if the loss clearly turns upward.
    """
    base, weights, intercept = unwrapped(problem)
    require_count("folds", folds)
    if not 2 <= folds <= len(weights):
        raise hpgsrn.InputError(f"folds must be from 2 to the {len(weights)} rows, not {folds}")
    model = Model(problem.A, base, float(problem.q), weights, intercept)
    splits = shuffled_folds(base.b if type(base) is hpgsrn.Logistic else 0 * base.b, folds)
    alphas, losses = validate([model], splits, grid([model]), may_stop=True, callback=callback)
    lams = alphas * weights.sum()
    return Validation(lams, losses, path(problem, lams), best_of(losses))


def shuffled_folds(classes: Array, folds: int) -> list[Split]:
    """Each class is dealt out to the folds in turn, however rare it is, in a fixed random order."""
    order = np.random.RandomState(0).permutation(len(classes))
    order = order[np.argsort(classes[order], kind="stable")]
    tests = [order[k::folds] for k in range(folds)]
    return [(np.setdiff1d(order, test), test) for test in tests]


def grid(models: Sequence[Model], size: int = GRID, depth: float = DEPTH) -> Array:
    top = max(model.critical_alpha() for model in models) or 1
    return np.asarray(top * np.geomspace(1, depth, size))


def validate(
    models: Sequence[Model],
    splits: Sequence[Split],
    alphas: Array,
    *,
    may_stop: bool,
    n_jobs: Any = None,
    callback: Callable[[int, int], object] | None = None,
) -> tuple[Array, Array]:
    """The α that were tried, and for each α and split the held-out loss, summed over the models."""
    jobs = list(product(models, splits))
    starts = [np.zeros(model.A.shape[1]) for model, _ in jobs]
    losses, done = np.zeros((0, len(splits))), 0
    with Parallel(n_jobs, prefer="threads", return_as="generator") as parallel:
        for stretch in np.split(alphas, range(_STRETCH, len(alphas), _STRETCH)):
            calls = [
                delayed(model.held_out)(*split, stretch, x0)
                for (model, split), x0 in zip(jobs, starts, strict=True)
            ]
            found = np.empty((len(jobs), len(stretch)))
            for k, answer in enumerate(parallel(calls)):
                found[k], starts[k] = answer
                done += len(stretch)
                if callback:
                    callback(done, len(jobs) * len(alphas))
            losses = np.vstack([losses, found.reshape(len(models), len(splits), -1).sum(axis=0).T])
            means = _means(losses)
            if may_stop and means[-len(stretch) :].min() > _WORSE * means.min():
                break
    return alphas[: len(losses)], losses


def best_of(losses: Array) -> int:
    """The largest α whose mean loss is the least, to rounding."""
    means = _means(losses)
    return int(np.argmax(means <= means.min() * (1 + 1e-9)))


def _means(losses: Array) -> Array:
    usable = ~np.isnan(losses[0])
    if not usable.any():
        raise hpgsrn.InputError(
            "no fold can be used: each must train on every class, and have weight on both sides"
        )
    return np.asarray(losses[:, usable].mean(axis=1))
