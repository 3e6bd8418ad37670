"""The functions that the paper builds from a problem: F, ∇ψ and the restriction F_S."""

from collections.abc import Callable

import numpy as np

from ..numerics.arithmetic import Array, Number, frozen
from ..numerics.newton_system import Hessian
from ..numerics.vectors import sign, supp
from ..outcomes import Breakdown, Status
from .losses import real_or_nan
from .problem import Problem


class Functions:
    """F and ∇ψ for one run.

    Each remembers its last few arguments, so the algorithms can write F(x) as often as the paper
    does and pay once. Arguments are told apart by identity, and are made read-only for that reason.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.arithmetic = problem.arithmetic
        self.lam = self.arithmetic.number(problem.lam)
        self.q = self.arithmetic.number(problem.q)
        self.times_A = _remembering(self._times_A)
        self.F = _remembering(self._F)
        self.grad_psi = _remembering(self._grad_psi)

    def penalty(self, x: Array) -> Number:
        return self.lam * (abs(x[supp(x)]) ** self.q).sum()

    def _times_A(self, x: Array) -> Array:
        A, S = self.problem.A, supp(x)
        if 4 * len(S) > len(x):  # Gathering that many columns costs more than it saves.
            return self.arithmetic.product(A, x)
        return self.arithmetic.product(A[:, S], x[S])

    def _F(self, x: Array) -> Number:
        return real_or_nan(self.problem.loss.value, self.times_A(x)) + self.penalty(x)

    def _grad_psi(self, x: Array) -> Array:
        z = self.times_A(x)
        slopes = real_or_nan(self.problem.loss.gradient, z, z.shape)
        gradient = self.arithmetic.product(self.problem.A.T, slopes)
        if not (self.arithmetic.is_finite(gradient) and self.arithmetic.is_finite(self.F(x))):
            raise Breakdown(Status.NON_FINITE)
        return frozen(gradient)


class Restriction:
    """F_S of (1.3), with the derivatives of Lemma 2.6."""

    def __init__(self, functions: Functions, S: Array) -> None:
        self._functions = functions
        self._product = functions.arithmetic.product
        self._loss = functions.problem.loss
        self._A_S = functions.problem.A[:, S]

    def __call__(self, u: Array) -> Number:
        z = self._product(self._A_S, u)
        return real_or_nan(self._loss.value, z) + self._functions.penalty(u)

    def gradient(self, u: Array) -> Array:
        lam, q = self._functions.lam, self._functions.q
        smooth = self._product(self._A_S.T, self._loss.gradient(self._product(self._A_S, u)))
        return np.asarray(smooth + lam * q * sign(u) * abs(u) ** (q - 1))

    def hessian(self, u: Array) -> Hessian:
        lam, q = self._functions.lam, self._functions.q
        W = self._loss.hessian(self._product(self._A_S, u))
        return Hessian(self._A_S, W, concavity=lam * q * (1 - q) * abs(u) ** (q - 2))


def _remembering(function: Callable[[Array], Number], size: int = 3) -> Callable[[Array], Number]:
    # An entry holds its argument, which keeps another array from taking over its id.
    recent: dict[int, tuple[Array, Number]] = {}

    def remembered(x: Array) -> Number:
        entry = recent.pop(id(x)) if id(x) in recent else (frozen(x), function(x))
        recent[id(x)] = entry
        if len(recent) > size:
            del recent[next(iter(recent))]
        return entry[1]

    return remembered
