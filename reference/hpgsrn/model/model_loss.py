"""Section 5's losses with a weight for each sample and a free intercept."""

from typing import Any

import numpy as np

from ..numerics.arithmetic import Array, Matrix, Number, arithmetic_of
from ..numerics.matrix_norms import column_sums
from ..numerics.rank_one import DiagonalPlusRankOne
from ..outcomes import InputError
from ..validation import real_vector
from .losses import LeastSquares, Logistic, Loss


class ModelLoss(Loss):
    """Least squares or the logistic loss, with a weight for each row and an intercept.

    The loss is f(z) = Σ w_i ℓ_i(z_i + c), where ℓ_i are the terms of `base`. The intercept c is the
    one that minimises this sum. So it is not penalised, f is still a smooth convex function of Ax,
    and a sparse A stays sparse.

    Parameters
    ----------
    base : LeastSquares or Logistic
        The loss without weights.
    weights : array_like of shape (m,), optional
        The w_i, each 0 or more. By default all are 1.
    intercept : bool, default False
        Whether to fit c. If not, c is 0.

    Examples
    --------
    The three points lie on the line 100 + 2t.

    >>> import numpy as np, hpgsrn
    >>> A = np.array([[-1], [0], [1]])
    >>> loss = hpgsrn.ModelLoss(hpgsrn.LeastSquares([98, 100, 102]), intercept=True)
    >>> x = hpgsrn.solve(hpgsrn.Problem(A, loss, lam=0.01)).x
    >>> print(f"{loss.intercept_at(A @ x):.1f} + {x[0]:.1f}t")
    100.0 + 2.0t
    """

    def __init__(
        self, base: LeastSquares | Logistic, *, weights: Any = None, intercept: bool = False
    ) -> None:
        if type(base) not in (LeastSquares, Logistic):
            raise InputError(f"base must be a LeastSquares or Logistic, not {type(base).__name__}")
        if intercept not in (False, True):
            raise InputError(f"intercept must be True or False, not {intercept!r}")
        self.base, self.size, self.intercept = base, base.size, bool(intercept)
        self.weights = w = real_vector(
            "weights", np.ones(base.size) if weights is None else weights
        )
        if len(w) != base.size:
            raise InputError(f"shapes differ: b has {base.size} entries, weights {len(w)}")
        if w.min() < 0 or not w.any():
            raise InputError(f"weights must be 0 or more and not all 0, but one is {w.min():g}")
        if intercept and isinstance(base, Logistic) and not np.ptp(base.b[w > 0]):
            raise InputError("a logistic intercept needs both labels, each with a weight above 0")
        self.lipschitz = base.lipschitz * float(w.max())

    def intercept_at(self, z: Array) -> Number:
        """Find the intercept that goes with the coefficients x.

        Parameters
        ----------
        z : ndarray of shape (m,)
            The product Ax.

        Returns
        -------
        float
            The best c, or 0 if the loss has no intercept.
        """
        arithmetic = arithmetic_of(z)
        if not self.intercept:
            return arithmetic.number(0)
        w = arithmetic.array(self.weights)
        if isinstance(self.base, LeastSquares):
            return w @ (self.base.b - z) / w.sum()
        return _logistic_intercept(self.base, w, z)

    def value(self, z: Array) -> Number:
        return self.weights @ self.base.terms(z + self.intercept_at(z))

    def gradient(self, z: Array) -> Array:
        return np.asarray(self.weights * self.base.gradient(z + self.intercept_at(z)))

    def hessian(self, z: Array) -> Matrix:
        """The diagonal h or, with an intercept, Diag(h) − h·hᵀ/Σh as an operator that has `@`."""
        h = arithmetic_of(z).array(self.weights) * self.base.hessian(z + self.intercept_at(z))
        return DiagonalPlusRankOne(h, -h / h.sum(), h) if self.intercept and h.any() else h

    def lam_scale(self, A: Matrix) -> float:
        """‖Aᵀ∇f(0)‖∞ for least squares, and max_j Σ_i w_i|A_ij| for the logistic loss."""
        if isinstance(self.base, LeastSquares):
            return float(abs(A.T @ self.gradient(np.zeros(self.base.size))).max())
        return float(column_sums(A, np.abs, self.weights).max())


def _logistic_intercept(base: Logistic, w: Array, z: Array) -> Number:
    """The root of the rising slope Σ w_i ℓ_i′(z_i + c), by bisection and then Newton's method.

    As |ℓ‴| ≤ ℓ″, a Newton step of length t ≤ 1/2 lands within t² of the root.
    """
    arithmetic = arithmetic_of(z)
    # Were every z_i equal to t, the root would be the log odds less t.
    log_odds = np.log(float(w[base.b > 0].sum())) - np.log(float(w[base.b < 0].sum()))
    low, high = log_odds - z.max() - 1, log_odds - z.min() + 1
    c, longest = low / 2 + high / 2, 0.5
    while low < c < high:
        slope, bend = w @ base.gradient(z + c), w @ base.hessian(z + c)
        if slope == 0:
            break
        low, high = (low, c) if slope > 0 else (c, high)
        step = slope / bend if abs(slope) < longest * bend else np.inf
        longest = min(0.5, 0.75 * abs(step))  # Steps that do not shrink are following rounding.
        if step**2 < arithmetic.eps:
            return c - step
        c = c - step if low < c - step < high else low / 2 + high / 2
    return c
