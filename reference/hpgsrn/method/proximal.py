"""The proximal mapping of |t|^q. docs/proofs.md derives the formulas.

Beyond the threshold the minimiser is s·y, where s is the larger root of s + ratio·q·s^(q−1) = 1
and ratio = weight·|y|^(q−2). Both are of order one or less, whatever the scale of y.
"""

from typing import Any

import numpy as np

from ..numerics.arithmetic import Array, Number, arithmetic_for, arithmetic_of, with_digits
from ..validation import real_array, require_between, require_nonnegative

_ULPS = 4096
"""`threshold` rounds an exponent, which costs |log weight| ulps: under 750 in float64."""


def prox(y: Any, weight: Number, q: Number) -> Any:
    """Find the t that minimises (t − y)²/2 + weight·|t|^q, for each entry of y.

    Parameters
    ----------
    y : float or array_like
        Finite numbers, which may be mpmath's.
    weight : float
        The weight of the penalty, 0 or more.
    q : float
        The exponent, strictly between 0 and 1.

    Returns
    -------
    float or ndarray
        The minimisers, in the shape of y. They are float64, unless y holds mpmath numbers.

    Notes
    -----
    At one size of y, the threshold, 0 and a nonzero point both minimise, and the result is 0.
    Only a y within a relative 1e-155 of the threshold is taken for such a tie.

    Examples
    --------
    >>> import hpgsrn
    >>> hpgsrn.prox([1.4, 1.5, 4.25, -4.25], weight=1, q=0.5).round(6).tolist()
    [0.0, 0.0, 4.0, -4.0]
    """
    require_nonnegative("weight", weight)
    require_between("q", q, 0, 1)
    real_array("y", y)
    given = np.asarray(y)
    arithmetic = arithmetic_for(given)
    entries = arithmetic.array(given).ravel()
    result = unchecked_prox(entries, arithmetic.number(weight), arithmetic.number(q))
    return result.reshape(given.shape)[()]


def unchecked_prox(y: Array, weight: Number, q: Number) -> Array:
    """`prox` for a vector and numbers that are already in one arithmetic."""
    active = _beyond_threshold(abs(y), weight, q)
    t = arithmetic_of(y).zeros(len(y))
    if active.any():
        size = abs(y[active])
        # The exponent q − 2 would be rounded, and a power magnifies that by |log y|.
        ratio = weight / size * (size**q / size)
        t[active] = y[active] * _shrink_factor(ratio, q)
    return t


def threshold(weight: Number, q: Number) -> Number:
    """The |y| at which 0 and a nonzero point tie."""
    return (2 - q) / (2 - 2 * q) * (2 * weight * (1 - q)) ** (1 / (2 - q))


def _beyond_threshold(size: Array, weight: Number, q: Number) -> Array:
    """size > threshold, decided in far more digits wherever rounding could sway it."""
    arithmetic = arithmetic_of(size)
    rounded = threshold(weight, q)
    beyond: Array = size > rounded
    band = arithmetic.eps * _ULPS
    doubtful = (rounded * (1 - band) < size) & (size < rounded * (1 + band))
    if doubtful.any():
        finer = with_digits(3 * arithmetic.bits)
        exact = threshold(finer.number(weight), finer.number(q))
        beyond[doubtful] = finer.array(size[doubtful]) - exact > exact * finer.eps * _ULPS
    return beyond


def _shrink_factor(ratio: Array, q: Number) -> Array:
    apply = arithmetic_of(ratio).apply
    if 2 * q == 1:
        return np.asarray(1 - q * ratio / cubic_root(ratio, apply))
    if 3 * q == 2:
        return np.asarray(1 - q * ratio / quartic_root(ratio, apply))
    return _newton_root(ratio, q)


def cubic_root(ratio: Any, apply: Any) -> Any:
    """√s for q = 1/2: the largest root of v³ − v + ratio/2, by Viète's formula."""
    angle = apply("acos", -apply("sqrt", 27 * ratio**2) / 4)
    return apply("sqrt", 4 * apply("cos", angle / 3) ** 2 / 3)


def quartic_root(ratio: Any, apply: Any) -> Any:
    """∛s for q = 2/3: the largest root of v⁴ − v + 2·ratio/3, by Ferrari and Cardano."""
    c = 8 * ratio / 9
    cardano = apply("cbrt", (1 + apply("sqrt", 1 - 4 * c**3)) / 2)
    w = apply("sqrt", cardano + c / cardano)
    return (w + apply("sqrt", 2 / w - w**2)) / 2


def _newton_root(ratio: Array, q: Number) -> Array:
    """The equation is convex and rising right of its root, so Newton's iterates fall from s = 1.

    They are kept falling and above the value at the threshold, which makes the loop end.
    """
    at_threshold = (2 - 2 * q) / (2 - q)
    s = arithmetic_of(ratio).array(np.ones(ratio.shape))
    while True:
        pull = ratio * q * s ** (q - 1)
        newton = s - (s + pull - 1) / (1 - (1 - q) * pull / s)
        lower = np.maximum(np.minimum(newton, s), at_threshold)
        if not (lower < s).any():
            return s
        s = lower
