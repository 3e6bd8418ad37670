"""F for some or all of the columns, and points that carry their own Ax."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

import hpgsrn

from .matrices import Array, Matrix, columns, largest_entries


@dataclass(frozen=True)
class Squares:
    b: Array
    max_curvature: ClassVar[float] = 1.0

    def terms(self, z: Array) -> Array:
        return np.asarray((z - self.b) ** 2 / 2)

    def derivatives(self, z: Array) -> tuple[Array, Array]:
        return z - self.b, np.ones(z.shape)


@dataclass(frozen=True)
class Logit:
    b: Array
    max_curvature: ClassVar[float] = 0.25

    def terms(self, z: Array) -> Array:
        t = -self.b * z
        return np.asarray(np.maximum(t, 0) + np.log1p(np.exp(-abs(t))))  # np.logaddexp is slower.

    def derivatives(self, z: Array) -> tuple[Array, Array]:
        odds = np.exp(np.minimum(self.b * z, 700.0))
        miss = 1 / (1 + odds)
        return -self.b * miss, odds * miss * miss


class Point(NamedTuple):
    x: Array
    z: Array
    """Ax."""
    F: float

    @property
    def support(self) -> Array:
        return self.x.nonzero()[0]

    def restricted(self, keep: Array) -> "Point":
        """For columns that include the support."""
        return self._replace(x=self.x[keep])

    def embedded(self, keep: Array, n: int) -> "Point":
        x = np.zeros(n)
        x[keep] = self.x
        return self._replace(x=x)


def lower(first: Point, second: Point) -> Point:
    return second if second.F < first.F else first


@dataclass(frozen=True)
class Objective:
    A: Matrix
    loss: Squares | Logit
    lam: float
    q: float

    @classmethod
    def of(cls, problem: hpgsrn.Problem) -> "Objective":
        loss, lam, q = problem.loss, float(problem.lam), float(problem.q)
        if problem.digits is None and type(loss) is hpgsrn.LeastSquares:
            return cls(problem.A, Squares(loss.b), lam, q)
        if problem.digits is None and type(loss) is hpgsrn.Logistic:
            return cls(problem.A, Logit(loss.b), lam, q)
        raise hpgsrn.InputError(
            "the fast port takes LeastSquares or Logistic, without digits; use hpgsrn.solve"
        )

    @cached_property
    def At(self) -> Matrix:
        """SciPy builds a new object for each transpose."""
        return self.A.T

    @cached_property
    def peaks(self) -> Array:
        return largest_entries(self.A)

    def at(self, x: Array, z: Array | None = None) -> Point:
        S = x.nonzero()[0]
        if z is None:
            # Gathering columns pays only if it spares most of a large matrix.
            gather = 8 * len(S) < len(x) and self.A.size > 100_000
            z = self.A[:, S] @ x[S] if gather else self.A @ x
        return Point(x, z, self.loss.terms(z).sum() + self.lam * (abs(x[S]) ** self.q).sum())

    def gradient(self, point: Point) -> Array:
        """∇ψ."""
        return np.asarray(self.At @ self.loss.derivatives(point.z)[0])

    def pull(self, u: Array) -> Array:
        """The gradient of the penalty, at a vector without zeros."""
        return np.asarray(self.lam * self.q * abs(u) ** self.q / u)

    def restricted(self, keep: Array, dense_from: float = 0.25) -> "Objective":
        return replace(self, A=columns(self.A, keep, dense_from))
