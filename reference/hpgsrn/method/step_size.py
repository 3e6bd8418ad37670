"""Rules for μ_k, which (S1) leaves to the caller."""

from collections.abc import Callable
from typing import TypeAlias

from ..numerics.arithmetic import Array, Number, arithmetic_of
from ..outcomes import InputError
from ..validation import require_between
from .parameters import Parameters
from .step import Step

MuRule: TypeAlias = Callable[[Step | None, Array, Array], Number]
"""(the previous step or None, x^k, ∇ψ(x^k)) -> μ_k."""


def barzilai_borwein(previous: Step | None, x: Array, gradient: Array) -> Number:
    """Choose μ_k as the curvature of ψ(x) = f(Ax) along the last step, as in Section 5.

    Parameters
    ----------
    previous : Step or None
        The step before, or None if this is the first.
    x : ndarray of shape (n,)
        The current iterate.
    gradient : ndarray of shape (n,)
        ∇ψ(x).

    Returns
    -------
    float
        ⟨s, y⟩/⟨s, s⟩, where s is the change in x and y the change in the gradient. It is 1 on the
        first step, and the previous μ_k if the quotient is undefined.
    """
    if previous is None:
        return 1
    s, y = x - previous.x, gradient - previous.gradient
    quotient = (s @ y) / (s @ s) if s @ s > 0 else previous.mu
    return quotient if quotient == quotient else previous.mu


def within_range(mu: MuRule | Number, p: Parameters) -> MuRule:
    """A rule clipped to [μ_min, μ_max], or the constant rule for a number in that range."""
    if not callable(mu):
        require_between("mu", mu, 0)
        if not float(p.mu_min) <= float(mu) <= float(p.mu_max):
            raise InputError(f"mu = {mu} is outside [mu_min, mu_max] = [{p.mu_min}, {p.mu_max}]")

    def clipped(previous: Step | None, x: Array, gradient: Array) -> Number:
        proposal = arithmetic_of(x).number(mu(previous, x, gradient) if callable(mu) else mu)
        if proposal != proposal:
            raise InputError("the rule for mu returned NaN")
        return max(p.mu_min, min(p.mu_max, proposal))

    return clipped
