"""Warnings about a result that is probably unwanted, each with its remedy."""

import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..method.proximal import threshold
from ..model.differences import wrong_derivative
from ..model.functions import Functions, Restriction
from ..model.losses import LeastSquares, Logistic, real_or_nan
from ..model.model_loss import ModelLoss
from ..model.problem import Problem
from ..numerics.arithmetic import Array, Matrix, Number
from ..numerics.matrix_norms import column_sums
from ..numerics.newton_system import is_indefinite
from ..numerics.rank_one import DiagonalPlusRankOne
from ..numerics.vectors import supp
from ..outcomes import SolverWarning

LOOSE_FRACTION = 1e-2
MARKED_FRACTION = 0.05
"""A column is pointed out if it would lower F by more than this share."""
_FAST = "the fast solver (--solver fast, hpgsrn_fast.solve)"


def _warn(message: str) -> None:
    warnings.warn(message, SolverWarning, stacklevel=5)  # The line that called `solve`.


def warn_if_doubtful(problem: Problem, x: Array, tol: Number, gradient_at_0: Array) -> None:
    """Warn of an all-zero result, and of a tolerance that is loose for the data's scale."""
    slopes = abs(gradient_at_0.astype(np.float64, copy=False))
    if not x.any():
        _warn(f"the result is all zeros: {_why_zero(problem, slopes)}")
    if 0 < LOOSE_FRACTION * slopes.max() < tol:
        _warn(
            f"the tolerance {float(tol):g} is loose for this data: it is absolute, and the "
            f"gradient at 0 is only {slopes.max():.3g}. Try a tolerance of "
            f"{1e-5 * slopes.max():.0e}, or rescale the data."
        )


def _why_zero(problem: Problem, slopes: Array) -> str:
    if not slopes.any():
        return "the gradient of the loss vanishes at 0. Check A and b, or start elsewhere."
    if problem.loss.lipschitz is None:
        return "0 is always a local minimiser. Try a smaller lam, or start elsewhere."
    # A step in coordinate j alone leaves 0 when slope/curvature passes threshold(λ/curvature).
    q = float(problem.q)
    with np.errstate(all="ignore"):
        curvatures = problem.loss.lipschitz * column_sums(problem.A, np.square)
        limits = curvatures * (slopes / curvatures / threshold(1.0, q)) ** (2 - q)
    limit = np.nan_to_num(limits).max()
    if problem.lam >= limit:
        return f"lam = {float(problem.lam):.4g} is large for this data. Try one below {limit:.4g}."
    return (
        "one column alone would lower the objective, but 0 is a local minimiser and the line "
        f"search found no step out of it. Try {_FAST}, a smaller lam, or Parameters(tau=2)."
    )


def gradient_is_wrong(functions: Functions, x: Array) -> bool:
    """Check a user's derivatives at x, and warn if either is wrong."""
    loss = functions.problem.loss
    if type(loss) in (LeastSquares, Logistic, ModelLoss):
        return False
    if name := wrong_derivative(loss, functions.times_A(x)):
        source = "value" if name == "gradient" else "gradient"
        _warn(
            f"the loss's {name} is wrong: it disagrees with finite differences of its {source} "
            "at the last iterate. Check its sign and its factors."
        )
    return name == "gradient"


def warn_if_improvable(functions: Functions, x: Array) -> None:
    """Warn of a saddle, and of a column whose entry alone would lower F markedly."""
    S = supp(x)
    if is_indefinite(Restriction(functions, S).hessian(x[S])):
        _warn(
            "the result is not a local minimiser: the Hessian on its support is indefinite, as at "
            f"the saddle that equal columns make. Try {_FAST}, a smaller tolerance, or dropping "
            "redundant columns."
        )
    F = functions.F(x)
    lower, j = min(_one_more_column(functions, x), default=(F, 0))
    if F - lower > MARKED_FRACTION * abs(F):
        squares = column_sums(functions.problem.A, np.square)
        _warn(
            f"the result is a poor one: freeing x[{j}] alone would lower the objective from "
            f"{float(F):.6g} to {float(lower):.6g}. One step size serves all columns, and the "
            f"largest has {(squares.max() / squares[j]) ** 0.5:.3g} times the norm of that one. "
            f"Try {_FAST}, or scale the columns alike (--standardize)."
        )


def _one_more_column(functions: Functions, x: Array) -> Iterator[tuple[Number, int]]:
    """Values of F around a Newton step in one new column, for the three that promise most."""
    A, loss, z = functions.problem.A, functions.problem.loss, functions.times_A(x)
    lam, q, gradient = functions.lam, functions.q, functions.grad_psi(x)
    columns = np.flatnonzero((x == 0) & (gradient != 0))
    slopes = gradient[columns].astype(np.float64)
    steps = -slopes / _curvatures(A, loss.hessian(z))[columns]
    promises = -slopes * steps / 2 - float(lam) * abs(steps) ** float(q)
    penalty = functions.penalty(x)
    for i in np.argsort(-promises)[:3]:  # NaN, from a curvature of 0, sorts last.
        for t in steps[i] * 2.0 ** np.arange(-3, 4):
            moved = z + A[:, [columns[i]]] @ np.array([t])
            with suppress(ArithmeticError, ValueError):  # The step may leave the loss's domain.
                value = real_or_nan(loss.value, moved) + penalty + lam * abs(t) ** q
                if abs(value) < np.inf:
                    yield value, columns[i]


def _curvatures(A: Matrix, W: Matrix) -> Array:
    """A_jᵀWA_j for each column j or, if W has no structure, a bound on it."""
    if isinstance(W, DiagonalPlusRankOne):
        u, v = (A.T @ factor.astype(np.float64) for factor in (W.u, W.v))
        return np.asarray(_curvatures(A, W.d) + u * v)
    rows = abs(W) if W.ndim == 1 else abs(W).sum(axis=1)
    return column_sums(A, np.square, np.ravel(rows).astype(np.float64))
