"""The record of one pass through Algorithm 3.2."""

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
    """The quantities of (S4) to (S6). Vectors are restricted to the support."""

    S: Array
    u: Array
    r: Array
    """∇F_S(u)."""
    _hessian: Hessian
    zeta: Number
    xi: Number
    """The shift in G = H + ξI: b₁ζ + b₂‖r‖^σ, unless G needed more to be positive definite."""
    d: Array
    m: int
    alpha: Number

    @property
    def H(self) -> Array:
        """∇²F_S(u), formed on first use."""
        return self._hessian.matrix

    @property
    def G(self) -> Array:
        return frozen(self.H + np.eye(len(self.S)) * self.xi)


@dataclass(frozen=True, eq=False)
class Step(_ReadOnlyArrays):
    """Pass k, from x = x^k to x_next = x^{k+1}."""

    k: int
    x: Array
    objective: Number
    """F(x)."""
    gradient: Array
    """∇ψ(x)."""
    mu: Number
    """μ_k as chosen in (S1), before backtracking."""
    x_bar: Array
    mu_bar: Number
    backtracks: int
    kind: Literal["pg", "newton", "stop"]
    """"stop" marks the last pass, on which (S2) held and x_next is x."""
    x_next: Array
    omega_bar: Number | None = None
    """ω̄ of (S3), if the pass got there. For x̄ = 0 it is μ̄."""
    newton: NewtonStep | None = None
