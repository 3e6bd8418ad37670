"""F and its derivatives at a point, with the error that any faithful evaluation may carry.

The one rounding argument: a sum of N terms, in any order, is off by at most N·eps times the sum of
their sizes, which count as the least normal float at least, for underflow.
Errors in z = Ax pass through ∇f to F, and through ∇²f to the gradient.
"""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, lobpcg

import hpgsrn
from hpgsrn.numerics.arithmetic import Array, Matrix, Number, arithmetic_of, at_precision
from hpgsrn.numerics.matrix_norms import column_sums
from hpgsrn.numerics.storage import dense

from .ball import Ball, ball
from .losses.registry import known_loss

_NORMAL = np.finfo(np.float64).tiny


class KnownProblem:
    """A problem as the checks see it. `eps` is that of the code under test."""

    def __init__(self, problem: hpgsrn.Problem, eps: Number | None = None) -> None:
        self.problem = problem
        self.arithmetic = problem.arithmetic
        self.eps = eps or self.arithmetic.eps
        self.tiny = 0 if problem.digits else _NORMAL
        self.A = self.arithmetic.array(dense(problem.A)) if problem.digits else problem.A
        self.lam = self.arithmetic.number(problem.lam)
        self.q = self.arithmetic.number(problem.q)
        self.loss = known_loss(problem.loss)
        self._latest: _Columns | None = None

    def columns(self, S: Array) -> "_Columns":
        """The points of one step, and often of many, have the same support."""
        latest = self._latest
        if latest is None or latest.S.tobytes() != S.tobytes():
            latest = self._latest = _Columns(S, self.A[:, S])
        return latest

    def at(self, x: Array) -> "Point":
        return Point(self, x)

    @cached_property
    def column_norms(self) -> Array:
        """Upper bounds: the 1-norm stands in where the squares leave the range of floats."""
        with np.errstate(over="ignore"):
            norms = np.sqrt(column_sums(self.problem.A, np.square))
        lost = (norms < 1e-140) | (norms > 1e140)
        return np.where(lost, column_sums(self.problem.A, np.abs), norms) if lost.any() else norms

    @cached_property
    def A_norm(self) -> Number:
        """An upper bound on ‖A‖: the computed value, raised by far more than its error."""
        A, norm = self.problem.A, length(self.column_norms)
        if 1e-140 < norm < 1e140:
            wide = A if A.shape[0] <= A.shape[1] else A.T
            computed = max(np.sqrt(_largest_eigenvalue(wide)), self.column_norms.max())
            norm = min(norm, computed)
        return self.arithmetic.number(norm * (1 + 1e-10))

    @cached_property
    def L(self) -> Number | None:
        """A Lipschitz constant of ∇ψ."""
        return None if self.loss.lipschitz is None else self.loss.lipschitz * self.A_norm**2

    def third_derivative(self, size: Ball) -> Ball:
        """Of λ|t|^q, at |t| = size."""
        lam, q = self.lam, self.q
        return ball(size ** (q - 3) * (lam * q * (1 - q) * (2 - q)))


@dataclass
class _Columns:
    S: Array
    A_S: Matrix

    @cached_property
    def sizes(self) -> Matrix:
        return abs(self.A_S)


class Point:
    """Everything the checks evaluate at one x, each on first use."""

    def __init__(self, model: KnownProblem, x: Array) -> None:
        self.model, self.x = model, x
        self.S = np.flatnonzero(x != 0)
        self.u = x[self.S]
        self.sizes = abs(self.u)
        self._columns = model.columns(self.S)
        self.A_S = self._columns.A_S
        if len(self.S):
            self.z = self.A_S @ self.u
        else:
            self.z = model.arithmetic.array(np.zeros(model.A.shape[0]))

    @cached_property
    def rounding(self) -> Number:
        """N·eps. N counts the terms, and |log u_i| for each power with a rounded exponent."""
        logs = abs(np.log(self.sizes.astype(np.float64).clip(1e-308, 1e308))).max(initial=0)
        return self.model.eps * (len(self.z) + len(self.S) + 16 + 2 * logs)

    def rounded(self, value: Number) -> Ball:
        return Ball(value, self.rounding * abs(value))

    @cached_property
    def smallest(self) -> Ball | None:
        """|x|min, or None for x = 0."""
        return self.rounded(self.sizes.min()) if len(self.S) else None

    def L(self, radius: Number) -> Number | None:
        """A Lipschitz constant of ∇ψ within `radius` of x."""
        A_norm = self.model.A_norm
        of_f = self.model.loss.constants(self.z, A_norm * radius)[0]
        return None if of_f is None else of_f * A_norm**2

    def L_H(self, radius: Number, smallest: Ball) -> Ball | None:
        """One of ∇²F_S within `radius` of u, as far as no entry is under `smallest`."""
        A_norm = self.model.A_norm
        of_f = self.model.loss.constants(self.z, A_norm * radius)[1]
        return None if of_f is None else self.model.third_derivative(smallest) + of_f * A_norm**3

    @cached_property
    def _z_size(self) -> Array:
        offset = abs(self.model.loss.offset(self.z))
        return np.asarray(self._columns.sizes @ self.sizes + (offset + self.model.tiny))

    @cached_property
    def _slopes(self) -> Array:
        return np.asarray(self.model.loss.gradient(self.z))

    @cached_property
    def _W(self) -> Matrix:
        return self.model.loss.hessian(self.z)

    @cached_property
    def _slope_size(self) -> Array:
        carried = _times(abs(self._W), self._z_size)
        return np.asarray(
            abs(self._slopes) + carried + (self.model.loss.term_size + self.model.tiny)
        )

    @cached_property
    def penalty(self) -> Number:
        return (self.sizes**self.model.q).sum() * self.model.lam

    @cached_property
    def F(self) -> Ball:
        loss = self.model.loss
        f = loss.value(self.z)
        size = abs(f) + self._slope_size @ self._z_size + loss.term_size * len(self.z)
        return Ball(f + self.penalty, self.rounding * (size + self.penalty + self.model.tiny))

    def F_within(self, error: Array) -> Ball:
        """F at any point that differs from x by at most `error`, entry by entry, on the support."""
        model, e = self.model, error[self.S]
        near_zero = self.sizes < 2 * e
        smooth = (abs(self.r) + self.r_error + 2 * self.concavity * e) * e
        cusp = (
            model.lam * (3 * e[near_zero]) ** model.q
            + abs(self.r - self._pull)[near_zero] * e[near_zero]
        )
        bend = self._bend * (model.column_norms[self.S] @ e) ** 2
        return self.F + Ball(0, smooth[~near_zero].sum() + cusp.sum() + bend)

    @cached_property
    def _bend(self) -> Number:
        return self.model.loss.lipschitz or abs(self._W).sum()

    @cached_property
    def gradient(self) -> Array:
        """∇ψ(x)."""
        return np.asarray(self.model.A.T @ self._slopes)

    @cached_property
    def gradient_error(self) -> Array:
        """Entry by entry; Cauchy-Schwarz saves a product with |A|."""
        model = self.model
        return np.asarray(
            (model.column_norms * length(self._slope_size) + model.tiny) * self.rounding
        )

    def forward(self, mu: Number) -> tuple[Array, Array]:
        """y = x − ∇ψ(x)/μ, and the error in each entry."""
        y = self.x - self.gradient / mu
        terms = abs(y) + abs(self.x) + self.model.tiny
        return y, terms * self.rounding + self.gradient_error / mu

    @cached_property
    def _pull(self) -> Array:
        return np.asarray(self.sizes**self.model.q / self.u * (self.model.lam * self.model.q))

    @cached_property
    def r(self) -> Array:
        """∇F_S(u)."""
        return np.asarray(self.A_S.T @ self._slopes + self._pull)

    @cached_property
    def r_error(self) -> Array:
        return np.asarray(self.gradient_error[self.S] + abs(self._pull) * self.rounding)

    @cached_property
    def r_norm(self) -> Ball:
        return Ball(length(self.r), length(self.r_error))

    @cached_property
    def concavity(self) -> Array:
        """Minus the penalty's part of the diagonal of ∇²F_S(u)."""
        return np.asarray(self._pull / self.u * (1 - self.model.q))

    def H_times(self, v: Array) -> Array:
        return np.asarray(self.A_S.T @ _times(self._W, self.A_S @ v) - self.concavity * v)

    @cached_property
    def H(self) -> Array:
        """∇²F_S(u)."""
        return self.H_block(slice(None))

    def H_block(self, entries: Any) -> Array:
        """A principal submatrix of H."""
        W, A_S = self._W, self.A_S[:, entries]
        if W.ndim == 1 and sparse.issparse(A_S):
            weighted = sparse.diags_array(W) @ A_S
        elif W.ndim == 1 and (W == 1).all():
            weighted = A_S  # A product of a matrix with itself costs half.
        elif W.ndim == 1:
            weighted = A_S * W[:, None]
        elif sparse.issparse(W):
            weighted = W @ A_S
        else:
            weighted = W @ dense(A_S)
        return np.asarray(dense(A_S.T @ weighted) - np.diag(self.concavity[entries]))

    @cached_property
    def H_size(self) -> Number:
        """A bound on the terms of H in the spectral norm, and on what errors in z do to them."""
        loss, bend = self.model.loss, self._bend
        drift = bend if loss.hessian_lipschitz is None else loss.hessian_lipschitz
        frobenius = (self.model.column_norms[self.S] ** 2).sum()
        return (bend + drift * self._z_size.max()) * frobenius + self.concavity.max()

    @property
    def H_error(self) -> Number:
        """It covers a backward stable solve or eigensolver too."""
        return self.rounding * (self.H_size + self.model.tiny)

    @cached_property
    def spectrum(self) -> tuple[Ball, Ball]:
        """The smallest and the largest eigenvalue of H."""
        values = eigenvalues(self.H)
        return Ball(values[0], self.H_error), Ball(values[-1], self.H_error)


def _largest_eigenvalue(wide: Matrix) -> Number:
    """Of wide·wideᵀ, from above."""
    side = wide.shape[0]
    if side <= 600:
        return np.linalg.eigvalsh(dense(wide @ wide.T))[-1]
    gram = LinearOperator((side, side), lambda v: wide @ (wide.T @ v), dtype=np.float64)
    # Data made from the same seed could have the start as an eigenvector, so no one picks this one.
    start = np.random.default_rng(list(b"the checks' own norm")).standard_normal((side, 1))
    with warnings.catch_warnings(action="ignore"):  # The residual makes up for an early end.
        (value,), vector = lobpcg(gram, start, tol=_NORMAL, maxiter=60)
    return value + length((gram @ vector - value * vector).ravel()) / length(vector.ravel())


def length(vector: Array) -> Number:
    if vector.dtype == object:
        return (vector @ vector) ** 0.5
    squares = np.vdot(vector, vector)
    if 1e-280 < squares < 1e280:
        return np.sqrt(squares)
    return np.hypot.reduce(vector, initial=0.0)  # Slow, but no square leaves the range of floats.


def eigenvalues(symmetric: Array) -> list[Number]:
    """In rising order."""
    if symmetric.dtype != object:
        return list(np.linalg.eigvalsh(symmetric))
    arithmetic = arithmetic_of(symmetric)
    with at_precision(arithmetic.bits) as mp:
        values = mp.eigsy(mp.matrix(symmetric.tolist()), eigvals_only=True)
        return sorted(map(arithmetic.number, values))


def _times(W: Matrix, vector: Array) -> Array:
    return np.asarray(W * vector if W.ndim == 1 else W @ vector)
