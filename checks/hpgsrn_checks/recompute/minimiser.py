"""The minimisers of h(t) = (t − y)²/2 + weight·|t|^q, found without the reference's formulas."""

from dataclasses import dataclass

import numpy as np

from hpgsrn.numerics.arithmetic import Array, Number, with_digits

_TIE_DIGITS = 70
"""Three floats can come within 1e-60 of a tie without being one."""


@dataclass(frozen=True)
class Contest:
    """The nonzero local minimiser of h, or 0 if there is none, set against t = 0."""

    local: Number
    advantage: Number
    """(h(0) − h(local))/h(0): positive where the nonzero point wins."""
    accuracy: Number

    @property
    def is_tie(self) -> bool:
        # h is stationary at `local`, so its value there has twice the digits.
        return bool(abs(self.advantage) <= self.accuracy**2)

    @property
    def winner(self) -> Number:
        return self.local if self.advantage > 0 and not self.is_tie else 0 * self.local


def contest(y: Number, weight: Number, q: Number, digits: int = 22) -> Contest:
    """Bisect h′ right of its inflection point, then compare values. No threshold is used."""
    arithmetic = with_digits(2 * digits + 10)
    y, weight, q = map(arithmetic.number, (y, weight, q))
    accuracy = arithmetic.number(10) ** -digits

    def rising(t: Number) -> bool:
        return bool(t - abs(y) + weight * q * t ** (q - 1) >= 0)

    low, high = (weight * q * (1 - q)) ** (1 / (2 - q)), abs(y)
    if low >= high or (low > 0 and rising(low)):
        return Contest(0 * y, -1, accuracy)
    while high - low > accuracy * high / 2:
        middle = (low + high) / 2
        if rising(middle):
            high = middle
        else:
            low = middle
    advantage = 1 - ((high - abs(y)) ** 2 + 2 * weight * high**q) / y**2
    found = Contest(high if y > 0 else -high, advantage, accuracy)
    if found.is_tie and digits < _TIE_DIGITS:
        return contest(y, weight, q, _TIE_DIGITS)
    return found


def smallest_nonzero(weight: Number, q: Number) -> Number:
    """The size of the nonzero minimiser at a tie."""
    return (2 * weight * (1 - q)) ** (1 / (2 - q))


def tie_point(weight: Number, q: Number) -> Number:
    """The y > 0 at which `smallest_nonzero` is stationary."""
    t = smallest_nonzero(weight, q)
    return t + t * q / (2 - 2 * q)


def stationary_points(y: Array, weight: Number, q: Number) -> Array:
    """The nonzero local minimisers, in y's arithmetic, for entries that have one."""
    t = size = abs(y)
    for _ in range(100):
        pull = t**q / t * (weight * q)
        lower = t - (t + pull - size) / (1 - pull / t * (1 - q))
        if not (lower < t).any():
            break
        t = np.where((lower < t) & (lower > 0), lower, t)
    return np.where(y > 0, t, -t)


def exact_prox(y: Array, weight: Number, q: Number) -> Array:
    """The global minimisers, in y's arithmetic. A tie gives 0."""
    t, is_kept = abs(y) * 0, abs(y) > tie_point(weight, q)
    t[is_kept] = stationary_points(y[is_kept], weight, q)
    return t
