"""Step 1 with rounding in view: every x̄ and μ̄ that Algorithm 3.1 could legally return."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array

from ...recompute.ball import Ball, surely_below
from ...recompute.minimiser import stationary_points, tie_point
from ...recompute.point import Point, length
from ...recompute.step import omega

MAX_TRIALS = 5000
"""A line search that is longer leaves the step undecided."""
_MOST_TIES_ENUMERATED = 4


class TooLong(Exception):
    """A line search exceeds `MAX_TRIALS`."""


def holds(left: Ball, right: Ball) -> bool | None:
    """Whether left ≤ right; None if rounding could give either answer."""
    if left.high <= right.low:
        return True
    if fails(left, right):
        return False
    return None


def fails(left: Ball, right: Ball) -> bool:
    """Whether left ≤ right is false however it rounds. An overflow on the left counts."""
    return bool(left.low > right.high or not np.isfinite(left.value))


class Prox:
    """The prox of y, with the error that a port's value may have and the entries that may tie."""

    def __init__(self, here: Point, mu: float, weight: float | None = None) -> None:
        model = here.model
        weight = model.lam / mu if weight is None else weight
        y, y_error = here.forward(mu)
        threshold = tie_point(weight, model.q)
        # A formula for the threshold or the root has powers with rounded exponents.
        own_error = model.eps * (16 + (abs(math.log(weight)) if 0 < weight < math.inf else 0))
        self.error: Array = 2 * y_error + own_error * abs(y)
        near = abs(abs(y) - threshold) <= y_error + own_error * threshold
        self.ties = np.flatnonzero(near)
        self.nonzero = np.zeros(len(y))
        active = near | (abs(y) > threshold)
        at_least_threshold = np.copysign(np.maximum(abs(y[active]), threshold), y[active])
        self.nonzero[active] = stationary_points(at_least_threshold, weight, model.q)

    def like(self, x: Array) -> Array:
        """The minimiser that settles each tie as x does."""
        return self._keeping(x[self.ties] != 0)

    def _keeping(self, kept: Array) -> Array:
        x = self.nonzero.copy()
        x[self.ties[~kept]] = 0
        return x

    def contains(self, x: Array) -> bool:
        return is_near(x, self.like(x), self.error)

    @property
    def has_many_ties(self) -> bool:
        return len(self.ties) > _MOST_TIES_ENUMERATED

    def minimisers(self, *patterns: Array) -> list[Array]:
        """All of them or, if there are many, those that settle the ties as the patterns do."""
        if self.has_many_ties:
            return [self.like(pattern) for pattern in patterns]
        choices = product((False, True), repeat=len(self.ties))
        return [self._keeping(np.array(kept, dtype=bool)) for kept in choices]


def is_near(found: Array, expected: Array, error: Array) -> bool:
    """Zeros must be exact: the support is the point of the method."""
    return bool((abs(found - expected) <= np.where(expected == 0, 0, error)).all())


@dataclass(frozen=True)
class Trial:
    """One candidate for x̄."""

    here: Point
    p: hpgsrn.Parameters
    l: int
    mu: float
    prox: Prox
    x: Array
    certain: bool = True
    """Whether every comparison on the way here was clear."""

    def matches(self, x: Array) -> bool:
        return is_near(x, self.x, self.prox.error)

    @cached_property
    def stays(self) -> bool:
        """Whether x̄ is x, as far as rounding can tell."""
        return self.same_signs and self.matches(self.here.x)

    @cached_property
    def same_signs(self) -> bool:
        return np.array_equal(np.sign(self.x), np.sign(self.here.x))

    @cached_property
    def distance(self) -> Ball:
        error = length(self.prox.error[self.x != 0])
        move = self.x - self.here.x
        return self.here.rounded(length(move[move != 0])) + Ball(0, error)

    @cached_property
    def gap(self) -> Ball:
        """μ̄‖x − x̄‖∞, which (S2) tests."""
        error = self.prox.error[self.x != 0].max(initial=0)
        return Ball(self.mu * abs(self.x - self.here.x).max(), self.mu * error)

    @cached_property
    def F(self) -> Ball:
        return self.here.model.at(self.x).F_within(self.prox.error)

    @property
    def target(self) -> Ball:
        return self.here.F - self.distance**2 * float(self.p.alpha / 2)

    @cached_property
    def accepted(self) -> bool | None:
        """Whether Algorithm 3.1 accepts this trial; None if rounding leaves it open."""
        if not self.stays:
            return holds(self.F, self.target)
        # Both sides of the test are then F(x). Only at x = 0 is that free of rounding.
        return None if self.here.x.any() else True

    @property
    def may_be_accepted(self) -> bool:
        return self.accepted is not False

    @cached_property
    def omegas(self) -> tuple[Ball, Ball]:
        """ω and ω̄ of (S3), for x̄ with the signs of x ≠ 0."""
        here, mu_bar = self.here, self.here.rounded(self.mu)
        sizes, errors = abs(self.x[here.S]), self.prox.error[here.S]
        # Within their errors, another entry of x̄ may be the smallest.
        error = max(errors[sizes.argmin()], sizes.min() - (sizes - errors).min())
        x_min, x_bar_min = here.rounded(here.sizes.min()), Ball(sizes.min(), error)
        return omega(here.model, mu_bar, x_min), omega(here.model, mu_bar, x_bar_min)

    @cached_property
    def switches(self) -> bool | None:
        """Whether (S3) calls for a Newton step; None if rounding leaves it open."""
        if not (self.same_signs and self.here.x.any()):
            return False
        omega_at_x, omega_bar = self.omegas
        return holds(omega_bar / 2, omega_at_x)

    @property
    def may_switch(self) -> bool:
        return self.switches is not False

    @property
    def is_resolved(self) -> bool:
        """Whether the step to x̄ stands clear of its own rounding error."""
        distance = self.distance
        return distance.radius == 0 or surely_below(10 * distance.radius, distance.value)


def trial_at(here: Point, p: hpgsrn.Parameters, mu: float, l: int, like: Array) -> Trial:
    mu_l = mu * np.float64(p.tau) ** l
    prox = Prox(here, mu_l)
    return Trial(here, p, l, mu_l, prox, prox.like(like))


def legal_trials(here: Point, p: hpgsrn.Parameters, mu: float, x_next: Array) -> Iterator[Trial]:
    """Follow the search down both sides of every unclear comparison."""
    certain = True
    for l in range(MAX_TRIALS):
        first = trial_at(here, p, mu, l, here.x)
        trials = [replace(first, x=x) for x in first.prox.minimisers(here.x, x_next)]
        are_all_listed = not first.prox.has_many_ties
        certain = certain and are_all_listed
        for trial in trials:
            if certain and trial.accepted:
                yield trial
            elif trial.may_be_accepted:
                yield replace(trial, certain=False)
        if any(trial.accepted is None for trial in trials):
            certain = False
        if are_all_listed and all(trial.accepted or trial.stays for trial in trials):
            return
    raise TooLong
