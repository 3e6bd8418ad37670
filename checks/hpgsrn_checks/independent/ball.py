"""A number with a bound on its error, so that a formula yields its own tolerance.

The operations add no rounding of their own. Every inexact input carries a relative radius of at
least 16 eps, which covers the few operations of one formula.
"""

import math
from dataclasses import dataclass
from typing import Any

from hpgsrn.numerics.arithmetic import Number

_FEW_ULPS = 32 * 2.0**-52


@dataclass(slots=True)
class Ball:
    value: Number
    radius: Number = 0

    __array_ufunc__ = None  # NumPy scalars then defer to the reflected operators.

    @property
    def low(self) -> Number:
        return self.value - self.radius

    @property
    def high(self) -> Number:
        return self.value + self.radius

    def __neg__(self) -> "Ball":
        return Ball(-self.value, self.radius)

    def __add__(self, other: Any) -> "Ball":
        other = ball(other)
        return Ball(self.value + other.value, self.radius + other.radius)

    def __sub__(self, other: Any) -> "Ball":
        return self + -ball(other)

    def __rsub__(self, other: Any) -> "Ball":
        return -self + ball(other)

    def __mul__(self, other: Any) -> "Ball":
        if not isinstance(other, Ball):
            return Ball(self.value * other, self.radius * abs(other))
        spread = abs(self.value) * other.radius + (abs(other.value) + other.radius) * self.radius
        return Ball(self.value * other.value, spread)

    def __truediv__(self, other: Any) -> "Ball":
        return self * other**-1 if isinstance(other, Ball) else self * (1 / other)

    def __rtruediv__(self, other: Any) -> "Ball":
        return self**-1 * ball(other)

    def __pow__(self, exponent: Number) -> "Ball":
        """For a quantity that is nonnegative in exact arithmetic."""
        if exponent < 0 and not self.low > 0:
            return Ball(0, math.inf)
        value = max(self.value, 0) ** exponent
        below, above = max(self.low, 0) ** exponent, max(self.high, 0) ** exponent
        # A small exponent would shrink the radius to less than the power's own rounding.
        kept = value * min(self.radius / self.value, _FEW_ULPS) if self.value > 0 else 0
        return Ball(value, max(abs(above - value), abs(value - below), kept))

    __radd__ = __add__
    __rmul__ = __mul__


def ball(number: Any) -> Ball:
    return number if isinstance(number, Ball) else Ball(number)


def least(*numbers: Any) -> Ball:
    balls = [ball(number) for number in numbers]
    smallest = min(balls, key=lambda b: b.value)
    reach = (smallest.value - b.low for b in balls)
    return Ball(smallest.value, max(smallest.radius, *reach))


def greatest(*numbers: Any) -> Ball:
    return -least(*(-number for number in numbers))


def surely_below(left: Any, right: Any) -> bool:
    return bool(ball(left).high < ball(right).low)
