"""Warnings about a result that is correct but probably unwanted."""

import warnings

import numpy as np

from ..method.proximal import threshold
from ..model.problem import Problem
from ..numerics.arithmetic import Array, Number
from ..numerics.matrix_norms import column_sums
from ..outcomes import SolverWarning

LOOSE_FRACTION = 1e-2


def warn_if_doubtful(problem: Problem, x: Array, tol: Number, gradient_at_0: Array) -> None:
    """Warn of an all-zero result, and of a tolerance that is loose for the data's scale."""
    slopes = abs(gradient_at_0.astype(np.float64))
    if not x.any():
        warnings.warn(f"the result is all zeros: {_why_zero(problem, slopes)}", SolverWarning, 4)
    if 0 < LOOSE_FRACTION * slopes.max() < tol:
        message = (
            f"the tolerance {float(tol):g} is loose for this data: it is absolute, and the "
            f"gradient at 0 is only {slopes.max():.3g}. Try a tolerance of "
            f"{1e-5 * slopes.max():.0e}, or rescale the data."
        )
        warnings.warn(message, SolverWarning, 4)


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
        "search found no step out of it. Try the fast solver (--solver fast, hpgsrn_fast.solve), "
        "a smaller lam, or Parameters(tau=2)."
    )
