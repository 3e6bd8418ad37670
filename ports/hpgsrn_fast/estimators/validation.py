"""Cross-validation of a `Problem`, in its own λ and without scikit-learn."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

import hpgsrn
from hpgsrn.porting import Array, require_count

from ..api import path
from ..numerics.losses import unwrapped
from .folds import FOLDS, shuffled_folds
from .model import Model
from .search import geometric_grid, ran_out, search, usable_folds


@dataclass(frozen=True, eq=False)
class Validation:
    """What `cross_validate` found.

    Attributes
    ----------
    lams : ndarray
        The values of λ that were tried, decreasing. At the first, x is 0 in every fold.
    losses : ndarray of shape (len(lams), folds)
        The mean loss of a held-out row. A fold that leaves only one label to train on is NaN.
    path : list of hpgsrn.Result
        For each λ, the solution on all the rows. `path[best]` is the one that `solve` gives at
        that λ. The others start from a neighbour's x, and can be other local minimisers.
    best : int
        The index of the λ whose mean loss over the folds is the least.

    Examples
    --------
    >>> import numpy as np, hpgsrn, hpgsrn_fast
    >>> A = np.random.default_rng(0).standard_normal((60, 4))
    >>> found = hpgsrn_fast.cross_validate(hpgsrn.Problem(A, hpgsrn.LeastSquares(3 * A[:, 2]), 1))
    >>> found.losses.shape == (len(found.lams), 5)
    True
    >>> found.path[0].x
    array([0., 0., 0., 0.])
    """

    lams: Array
    losses: Array
    path: list[hpgsrn.Result]
    best: int


def cross_validate(
    problem: hpgsrn.Problem,
    folds: int = FOLDS,
    *,
    callback: Callable[[int, int], object] | None = None,
) -> Validation:
    """Choose λ by the loss on held-out rows.

    About 50 values are tried, downward from one at which x is 0. There are fewer if the held-out
    loss turns upward, and more while it still falls or a useful column has yet to enter.

    Parameters
    ----------
    problem : hpgsrn.Problem
        Its loss is `LeastSquares`, `Logistic` or a `ModelLoss` of either. Its `lam` is not used.
    folds : int, default 5
        The rows are shuffled with a fixed seed into this many parts, and each is held out in turn.
        Under the logistic loss, each part gets its share of both labels.
    callback : callable, optional
        Called as `callback(done, total)` with counts of fits, to show progress. The search may end
        before `total`, or raise it.

    Returns
    -------
    Validation
        The values of λ, their held-out losses and solutions, and the index of the best.

    Warns
    -----
    hpgsrn.SolverWarning
        If the smallest λ allowed is reached while a smaller one might do better.

    Examples
    --------
    >>> import numpy as np, hpgsrn, hpgsrn_fast
    >>> rng = np.random.default_rng(0)
    >>> A = rng.standard_normal((100, 4))
    >>> b = 3 * A[:, 2] + 0.01 * rng.standard_normal(100)
    >>> found = hpgsrn_fast.cross_validate(hpgsrn.Problem(A, hpgsrn.LeastSquares(b), lam=1))
    >>> abs(found.path[found.best].x).round(1)
    array([0., 0., 3., 0.])
    """
    *_, found = validations(problem, folds, callback)
    return found


def validations(
    problem: hpgsrn.Problem, folds: int, callback: Callable[[int, int], object] | None
) -> Iterator[Validation]:
    """What has been found so far, for a caller that may stop early. Only the last has a path."""
    base, weights, intercept = unwrapped(problem)
    require_count("folds", folds)
    if not 2 <= folds <= len(weights):
        raise hpgsrn.InputError(f"folds must be from 2 to the {len(weights)} rows, not {folds}")
    model = Model(problem.A, base, float(problem.q), weights, intercept)
    classes = base.b if model.is_logistic else np.zeros(len(weights))
    usable = usable_folds([model], shuffled_folds(classes, folds))
    grid = geometric_grid([model], usable)
    for curve in search(usable, folds, grid, callback=callback):
        lams = curve.alphas * weights.sum()  # α goes with the mean loss, and λ with the sum.
        yield Validation(lams, curve.losses, [], curve.best)
    if ran_out(curve, grid):
        message = f"no lam below {lams[-1]:.3g} was tried, and a smaller one might do better"
        warnings.warn(message, hpgsrn.SolverWarning, stacklevel=3)
    results = path(problem, lams)
    # Solved alone, so that the chosen λ is enough to get the chosen model again.
    (results[curve.best],) = path(problem, [lams[curve.best]])
    yield Validation(lams, curve.losses, results, curve.best)
