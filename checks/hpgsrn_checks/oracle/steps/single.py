"""Closer rounding bounds for a port that works in float32.

The argument is that of `recompute.point`. Its blunt constants cost nothing in float64, where
they leave room for an iterative solve. In float32 they would swallow a whole Newton step. So here
an operation costs the unit roundoff, and each row counts with its own slope and curvature.
"""

from functools import cached_property

import numpy as np

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Number

from ...recompute.ball import Ball
from ...recompute.losses.least_squares import KnownLeastSquares
from ...recompute.losses.logistic import KnownLogistic
from ...recompute.losses.registry import known_loss
from ...recompute.point import KnownProblem, Point, length
from ..declared import Declared

_UNIT = 2.0**-24
_ARGUED_FOR = (KnownLeastSquares, KnownLogistic)
"""The bounds below use facts of these two. Any other loss keeps the general ones."""


def model_for(problem: hpgsrn.Problem, declared: Declared) -> KnownProblem:
    if declared.precision == "float32" and type(known_loss(problem.loss)) in _ARGUED_FOR:
        return _SingleModel(problem, 2 * _UNIT)
    return KnownProblem(problem, declared.eps)


class _SingleModel(KnownProblem):
    def at(self, x: Array) -> Point:
        return _SinglePoint(self, x)


class _SinglePoint(Point):
    @cached_property
    def rounding(self) -> Number:
        """The 16 covers data rounded to float32 and x printed with 7 digits. q is rounded too."""
        logs = abs(np.log(self.sizes)).max(initial=0)
        return _UNIT * (len(self.z) + len(self.S) + 16 + 2 * logs + 1 / (1 - self.model.q))

    @cached_property
    def _z_terms(self) -> Array:
        return np.asarray(self._columns.sizes @ self.sizes)

    @cached_property
    def _z_range(self) -> tuple[Array, Array]:
        """Where the port's z may lie. For a large x, that can span the logistic loss's bend."""
        error = self.rounding * self._z_terms
        return self.z - error, self.z + error

    @cached_property
    def _steepest(self) -> Array:
        """The largest slopes in that range. A convex loss has them at an end."""
        low, high = map(self.model.loss.gradient, self._z_range)
        return np.asarray(np.maximum(abs(low), abs(high)))

    @cached_property
    def _weights(self) -> Array:
        """The largest curvatures in that range. They fall with |z|, or are constant."""
        return np.asarray(self.model.loss.hessian(np.clip(0, *self._z_range)))

    @property
    def _cancelled(self) -> float:
        """What log(1 + ·) or 1 − p loses in each row, however small the result."""
        return 4 * _UNIT * self.model.loss.term_size

    @cached_property
    def F(self) -> Ball:
        loss, terms = self.model.loss, self._z_terms
        f = loss.value(self.z)
        carried = self._steepest @ terms
        if loss.is_quadratic:  # It may be expanded through the Gram matrix.
            carried += terms @ terms
        error = self.rounding * (f + carried + self.penalty) + self._cancelled * len(self.z)
        return Ball(f + self.penalty, error)

    @cached_property
    def gradient_error(self) -> Array:
        sizes = self._steepest + self._weights * self._z_terms
        return np.asarray(self.model.column_norms * length(self.rounding * sizes + self._cancelled))

    @cached_property
    def _row_squares(self) -> Array:
        return np.asarray(self.A_S**2 @ np.ones(len(self.S)))

    @cached_property
    def H_size(self) -> Number:
        return self._weights @ self._row_squares + self.concavity.max()

    @property
    def H_error(self) -> Number:
        # The logistic loss has a third derivative that is no larger than its second.
        third = np.zeros(len(self.z)) if self.model.loss.is_quadratic else self._weights
        drift = self.rounding * third * self._z_terms
        return self.rounding * self.H_size + (drift + self._cancelled) @ self._row_squares
