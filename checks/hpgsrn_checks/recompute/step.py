"""The quantities of (S3) and (S4), for the claims and the oracle alike."""

import hpgsrn

from .ball import Ball, ball, greatest
from .point import KnownProblem


def omega(model: KnownProblem, mu_bar: Ball, smallest: Ball | None) -> Ball:
    """ω where `smallest` is |x|min, and ω̄ where it is |x̄|min. None stands for a zero vector."""
    if smallest is None:
        return mu_bar
    lam, q = model.lam, model.q
    return ball(mu_bar - smallest ** (q - 2) * (lam * q * (1 - q)))


def zeta(lowest: Ball) -> Ball:
    """ζ, from the least eigenvalue of the Hessian."""
    return greatest(-lowest, 0)


def damping(r_norm: Ball, p: hpgsrn.Parameters) -> Ball:
    """b₂‖r‖^σ."""
    return ball(r_norm**p.sigma * p.b2)


def xi(zeta: Ball, damping: Ball, p: hpgsrn.Parameters) -> Ball:
    """The shift in G = H + ξI."""
    return ball(zeta * p.b1 + damping)
