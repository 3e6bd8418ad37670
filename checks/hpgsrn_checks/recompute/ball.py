"""A number with a bound on its error, so that a formula yields its own tolerance.

Each operation encloses its exact result on the operands' whole ranges. It charges 4 eps of the
sizes involved, and underflow. Half an eps is its own rounding; the rest covers a plain operand that
was itself rounded a few times, such as λq(1 − q) or the exponent 1/(2 − q).
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from hpgsrn.numerics.arithmetic import Number

_CHARGE = 4 * 2.0**-52
_OUTWARD = 1 + _CHARGE
_UNDERFLOW = 2.0**-1070


@dataclass(slots=True, eq=False)
class Ball:
    """`<` is true only beyond doubt, and so `<=` and `==` are true unless surely false."""

    value: Number
    radius: Number = 0

    __array_ufunc__ = None  # NumPy scalars then defer to the reflected operators.

    @property
    def low(self) -> Number:
        return self.value - self._reach

    @property
    def high(self) -> Number:
        return self.value + self._reach

    @property
    def _reach(self) -> Number:
        if not self.radius:
            return 0
        return _padded(self.value, self.radius, abs(self.value))

    def __neg__(self) -> "Ball":
        return Ball(-self.value, self.radius)

    def __abs__(self) -> "Ball":
        return Ball(abs(self.value), self.radius)

    def __add__(self, other: Any) -> "Ball":
        other = ball(other)
        value, size = self.value + other.value, abs(self.value) + abs(other.value)
        return Ball(value, _padded(value, self.radius + other.radius, size))

    def __sub__(self, other: Any) -> "Ball":
        return self + -ball(other)

    def __rsub__(self, other: Any) -> "Ball":
        return -self + ball(other)

    def __mul__(self, other: Any) -> "Ball":
        if isinstance(other, Ball):
            value = self.value * other.value
            spread = (
                abs(self.value) * other.radius + (abs(other.value) + other.radius) * self.radius
            )
        else:
            value, spread = self.value * other, self.radius * abs(other)
        return Ball(value, _padded(value, spread, abs(value)))

    def __truediv__(self, other: Any) -> "Ball":
        other = ball(other)
        nearest = abs(other).low
        if not nearest > 0:
            return Ball(0, math.inf)
        value = self.value / other.value
        spread = self.radius / nearest + abs(value) * (other.radius / nearest)
        return Ball(value, _padded(value, spread, abs(value)))

    def __rtruediv__(self, other: Any) -> "Ball":
        return ball(other) / self

    def __pow__(self, exponent: Any) -> "Ball":
        """A fractional exponent needs a base that is nonnegative in exact arithmetic."""
        if isinstance(exponent, Ball):
            ends = self**exponent.low, self**exponent.high
            return _spanning(self**exponent.value, *ends)
        if self.value < 0 and exponent % 1 == 0:
            sign = -1 if exponent % 2 else 1
            return ball((-self) ** exponent * sign)
        if exponent < 0 and not self.low > 0:
            return Ball(0, math.inf)
        try:
            value = max(self.value, 0) ** exponent
            is_narrow = 0 <= self.radius * (1 + abs(exponent)) < self.value / 1000
            if is_narrow:
                # The first order, and a thousandth of it twice over for all the others.
                spread = value * (self.radius / self.value * abs(exponent) * 1.002)
            else:
                spread = max(abs(max(end, 0) ** exponent - value) for end in (self.low, self.high))
        except OverflowError:
            return Ball(0, math.inf)
        size = value + spread
        # A rounded exponent costs |log| of the result, in eps.
        return Ball(value, _padded(value, spread, size * (1 + abs(_log(size)))))

    def __rpow__(self, base: Any) -> "Ball":
        return ball(base) ** self

    def __lt__(self, other: Any) -> bool:
        return surely_below(self, other)

    def __gt__(self, other: Any) -> bool:
        return surely_below(other, self)

    def __le__(self, other: Any) -> bool:
        return not self > other

    def __ge__(self, other: Any) -> bool:
        return not self < other

    def __eq__(self, other: Any) -> bool:
        return other is not None and not (self < other or self > other)

    def __float__(self) -> float:
        return float(self.value)

    __radd__ = __add__
    __rmul__ = __mul__


def _padded(value: Number, spread: Number, size: Number) -> Number:
    """The radius of a computed `value`. Integers and fractions are exact."""
    if isinstance(value, float):
        return spread * _OUTWARD + size * _CHARGE + _UNDERFLOW
    if hasattr(value, "context"):  # An mpmath number.
        return spread * _OUTWARD + size * _charge_in(value.context, value.context.prec)
    if not spread:
        return 0
    return spread * _OUTWARD + size * _CHARGE


@cache
def _charge_in(context: Any, bits: int) -> Number:
    return context.ldexp(4, 1 - bits)


def _log(size: Number) -> float:
    if not 0 < size < math.inf:
        return 0
    return float(size.context.mag(size) if hasattr(size, "context") else math.log(size))


def _spanning(centre: Ball, *others: Ball) -> Ball:
    return Ball(centre.value, max(abs(other - centre.value).high for other in (centre, *others)))


def ball(number: Any) -> Ball:
    return number if isinstance(number, Ball) else Ball(number)


def least(*numbers: Any) -> Ball:
    balls = [ball(number) for number in numbers]
    smallest = min(balls, key=lambda b: b.value)
    reach = (smallest.value - b.low for b in balls)
    return Ball(smallest.value, max(smallest.radius, *reach) * _OUTWARD)


def greatest(*numbers: Any) -> Ball:
    return -least(*(-number for number in numbers))


def surely_below(left: Any, right: Any) -> bool:
    return bool(ball(left).high < ball(right).low)
