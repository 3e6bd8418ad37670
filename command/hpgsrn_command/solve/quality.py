"""How well a model fits the rows that it was fitted to, and why it may be a poor one."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Matrix
from hpgsrn_checks.recompute.losses.registry import known_loss

from .units import peaks

_WILD_RATIO = 100
_ROUNDING = 1e-9
"""Well above the relative error of a sum of a million terms, so that a tie is never reported."""


def scores(loss: Any, z: Array) -> dict[str, float | None]:
    """R² for least squares, unless the response is constant, and the accuracy for two classes."""
    r2 = accuracy = None
    if type(loss) is hpgsrn.LeastSquares and np.ptp(loss.b) > 0:
        r2 = float(1 - loss.value(z) / _constant_loss(loss))
    if known_loss(loss).responses == "signs":
        accuracy = float(np.mean((z > 0) == (loss.b > 0)))
    return {"r2": r2, "accuracy": accuracy}


def without_intercept(loss: hpgsrn.Loss, z: Array) -> Iterator[str]:
    if type(loss) is not hpgsrn.LeastSquares and type(loss) is not hpgsrn.Logistic:
        return  # No other loss can be given an intercept.
    value, constant = loss.value(z), _constant_loss(loss)
    if value > (1 + _ROUNDING) * constant:
        yield (
            f"the model fits worse than a constant would: its loss is {value:.4g} against "
            f"{constant:.4g}. It has no intercept; give --intercept."
        )


def without_scaling(A: Matrix, name_of: Callable[[int], str]) -> Iterator[str]:
    sizes = peaks(A)
    large = int(sizes.argmax())
    small = int(np.where(sizes > 0, sizes, np.inf).argmin())
    if sizes[large] > _WILD_RATIO * sizes[small]:
        yield (
            f"the columns' scales differ widely: {name_of(large)!r} reaches {sizes[large]:.3g} and "
            f"{name_of(small)!r} only {sizes[small]:.3g}. The penalty favours the large ones; "
            "give --standardize."
        )


def _constant_loss(loss: hpgsrn.LeastSquares | hpgsrn.Logistic) -> float:
    """Of the best constant prediction: the mean, or the log odds of the two classes."""
    mean = loss.b.mean()
    best = 2 * np.arctanh(mean) if isinstance(loss, hpgsrn.Logistic) else mean
    return np.float64(loss.value(np.full(len(loss.b), best)))
