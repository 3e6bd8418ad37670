"""The record of one step of Algorithm 3.2."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..numerics.arithmetic import Array, Number, frozen
from ..numerics.newton_system import Hessian


class _ReadOnlyArrays:
    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                frozen(value)


@dataclass(frozen=True, eq=False)
class NewtonStep(_ReadOnlyArrays):
    """The quantities of steps (S4) to (S6). Vectors hold only the entries on the support.

    F_S is F as a function of those entries. The matrices are the properties `H` and `G`.

    Attributes
    ----------
    S : ndarray of int
        The support: the indices of the nonzero entries of x.
    u : ndarray
        Those entries.
    r : ndarray
        The gradient of F_S at u.
    zeta : float
        ζ = max{0, −λmin(H)}. From 500 nonzeros on it is estimated, and may be too large.
    xi : float
        The shift in G = H + ξI: b₁ζ + b₂‖r‖^σ, unless G needed more to be positive definite.
    d : ndarray
        The Newton direction, which solves Gd = −r.
    m : int
        The number of step lengths that (S5) rejected.
    alpha : float
        The step length β^m that it accepted.
    """

    S: Array
    u: Array
    r: Array
    _hessian: Hessian
    zeta: Number
    xi: Number
    d: Array
    m: int
    alpha: Number

    @property
    def H(self) -> Array:
        """The Hessian of F_S at u, as a dense matrix. It is formed on first use."""
        return self._hessian.matrix

    @property
    def G(self) -> Array:
        """H + ξI, the positive definite matrix of the Newton system."""
        return frozen(self.H + np.eye(len(self.S)) * self.xi)


@dataclass(frozen=True, eq=False)
class Step(_ReadOnlyArrays):
    """Step k of Algorithm 3.2, from x to x_next. Its arrays are read-only.

    Attributes
    ----------
    k : int
        The number of the step, from 0.
    x : ndarray of shape (n,)
        The iterate x^k.
    objective : float
        F(x).
    gradient : ndarray of shape (n,)
        The gradient of ψ(x) = f(Ax).
    mu : float
        μ_k, the inverse step size that (S1) chose before its line search.
    x_bar : ndarray of shape (n,)
        x̄, the proximal-gradient point that the line search accepted.
    mu_bar : float
        μ̄, the inverse step size that gave x̄.
    backtracks : int
        The number of trial points that were rejected before x̄.
    kind : {"pg", "newton", "stop"}
        A proximal-gradient step to x̄, a Newton step, or the last step, on which (S2) held.
    x_next : ndarray of shape (n,)
        The iterate x^{k+1}. After a "stop" it is x.
    omega_bar : float or None
        The curvature ω̄ of (S3), if the step got there. For x̄ = 0 it is μ̄.
    newton : NewtonStep or None
        The details of a Newton step.
    """

    k: int
    x: Array
    objective: Number
    gradient: Array
    mu: Number
    x_bar: Array
    mu_bar: Number
    backtracks: int
    kind: Literal["pg", "newton", "stop"]
    x_next: Array
    omega_bar: Number | None = None
    newton: NewtonStep | None = None
