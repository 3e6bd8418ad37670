"""The derivatives of F_S, enclosed. Of the reference they take only the problem's data."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Matrix, Number

from ..recompute.losses.registry import known_loss
from .curvature import Curvature
from .enclosures import enclosure, enclosures, times


@dataclass(frozen=True)
class ConvexTerms:
    """A loss that is a weighted sum of convex terms, whose derivatives can be enclosed."""

    enclose: Callable[[Array, Array], tuple[Array, Array]]
    b: Array
    weights: Array
    intercept_at: Callable[[Array], Number] | None

    @property
    def rank(self) -> int:
        """An upper bound on that of ∇²f."""
        samples = int(np.count_nonzero(self.weights))
        return samples - 1 if self.intercept_at else samples


def terms_of(problem: hpgsrn.Problem) -> ConvexTerms | None:
    """None for a loss whose record has no enclosure."""
    loss = problem.loss
    weights = np.ones(problem.A.shape[0])
    intercept_at = None
    if type(loss) is hpgsrn.ModelLoss:
        weights = loss.weights
        intercept_at = loss.intercept_at if loss.intercept else None
        loss = loss.base
    record = known_loss(loss)
    if record.enclose is None:
        return None
    return ConvexTerms(record.enclose, record.loss.b, weights, intercept_at)


def centred(A: Matrix) -> Matrix:
    """A CSC matrix, less the median in each column that lies far from 0, as timestamps do.

    Such a column is almost parallel to the intercept's. The intercept takes up the shift, so F_S
    stays the same, provided that the subtraction is exact. By Sterbenz's lemma it is, for floats
    within a factor of 2 of each other.
    """
    A = A.copy()
    for j in np.flatnonzero(np.diff(A.indptr) == A.shape[0]):
        column = A.data[A.indptr[j] : A.indptr[j + 1]]
        has_one_sign = (column > 0).all() or (column < 0).all()
        if has_one_sign and abs(column).max() <= 2 * abs(column).min():
            column -= np.sort(column)[len(column) // 2]
    return A


class EnclosedRestriction:
    """F_S as a function of v: the entries on S, then the intercept if there is one.

    Minimising over the intercept keeps a strict local minimiser one, since f is convex.
    """

    def __init__(self, problem: hpgsrn.Problem, terms: ConvexTerms, S: Array, u: Array) -> None:
        rows = np.flatnonzero(terms.weights)
        A = sparse.csc_array(problem.A[:, S])[rows]
        self.size = len(S)
        self.start = u
        if terms.intercept_at:
            A = centred(A)
            # Only a first guess, so it needs no rigour.
            z = np.zeros(len(terms.weights))
            z[rows] = A @ u.astype(np.float64)
            self.start = np.append(u, enclosures([np.nan_to_num(terms.intercept_at(z))]))
            A = sparse.hstack([A, sparse.csc_array(np.ones((len(rows), 1)))])
        self._A = A.tocsr()
        self._transposed = A.T.tocsr()
        self._b = terms.b[rows]
        self._weights = terms.weights[rows].astype(object)
        self._enclose = terms.enclose
        self._lam, self._q = enclosure(problem.lam), enclosure(problem.q)

    def derivatives(self, v: Array) -> tuple[Array, Curvature]:
        """The gradient and the Hessian at v."""
        slopes, bends = self._enclose(times(self._A, v), self._b)
        gradient = times(self._transposed, slopes * self._weights)
        gradient[: self.size] += self._penalty_slopes(v)
        return gradient, self._curvature(v, bends)

    def curvature(self, box: Array) -> Curvature:
        """A lower bound on the Hessian throughout a vector of balls."""
        _, bends = self._enclose(times(self._A, box), self._b)
        return self._curvature(box, bends)

    def _penalty_slopes(self, v: Array) -> Array:
        u = v[: self.size]
        return np.asarray(abs(u) ** self._q / u * (self._lam * self._q))

    def _curvature(self, v: Array, bends: Array) -> Curvature:
        concavity = np.full(len(v), enclosure(0))
        concavity[: self.size] = self._penalty_slopes(v) / v[: self.size] * (1 - self._q)
        return Curvature(self._transposed, bends * self._weights, concavity)
