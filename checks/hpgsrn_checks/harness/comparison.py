"""The two sides of one relation, on one case."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from hpgsrn.numerics.arithmetic import Number

from ..recompute.ball import Ball, ball


@dataclass(slots=True)
class Comparison:
    what: str
    """For an inequality, the name of the part of its claim."""
    left: Ball
    relation: Literal["≤", "="]
    right: Ball

    @property
    def allowance(self) -> Number:
        return self.left.radius + self.right.radius

    @property
    def size(self) -> Number:
        return max(abs(self.left.value), abs(self.right.value))

    @property
    def violated(self) -> bool:
        excess = self.left.value - self.right.value
        if _is_nan(excess):
            # ∞ − ∞ with an infinite allowance decides nothing. A side that is NaN is a fault.
            return self.informative or _is_nan(self.size)
        if self.relation == "=":
            excess = abs(excess)
        return bool(excess > self.allowance)

    @property
    def informative(self) -> bool:
        """False where the allowance hides even the first digit, so that passing means nothing."""
        return bool(10 * self.allowance <= self.size and self.allowance < math.inf)

    @property
    def ratio(self) -> float:
        """left/right for an inequality, as far as it is certain: above 1 only if it is violated."""
        left, right = self.left.low, self.right.high
        if left > 0:
            return float(left / right) if right > 0 else math.inf
        if left < 0 and right < 0:
            return float(right / left)
        return 0.0

    @property
    def slack(self) -> float | None:
        """The room in an inequality, relative to its larger side.

        It is 0 if the sides agree to nine digits or more, and None if rounding hides it sooner.
        """
        if self.relation == "=":
            return None
        room = self.right.value - self.left.value
        if abs(room) <= self.allowance:
            return 0.0 if self.allowance <= 1e-9 * self.size else None
        return float(room / self.size)


def _is_nan(number: Number) -> bool:
    return bool(number != number)  # It works for fractions and mpmath numbers too.


def at_most(what: str, left: Any, right: Any) -> Comparison:
    return Comparison(what, ball(left), "≤", ball(right))


def equal(what: str, left: Any, right: Any, within: Number = 0) -> Comparison:
    return Comparison(what, ball(left), "=", ball(right) + Ball(0, within))


def fact(what: str, is_true: object) -> Comparison:
    """A statement without sides: 1 stands for true."""
    return equal(what, int(bool(is_true)), 1)
