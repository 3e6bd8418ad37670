"""Proposition 4.6 to Theorem 4.9: rates on the Newton tail of a run, whether or not it arrives."""

from collections.abc import Iterator

from hpgsrn.numerics.arithmetic import Number

from ...harness.claim import claim, given, known
from ...harness.comparison import Comparison, at_most
from ...harness.runs.audit import Audit
from ...harness.runs.limit import Limit
from ...harness.sources import LIMITS
from ...recompute.ball import Ball, ball, greatest
from ...recompute.point import length
from .limits import never_sticks, promise_of

_ROUNDING_OF_C = 1e-12
"""A few eps, times the condition number of the planted forms, which is under 100."""
_FLAT = "the KL exponent is above 1/2"
_KL = (
    "c is a KL constant: ‖r‖ ≥ cΔ^(1−1/p) from k̂ on. On a problem built around known minimisers, "
    "c is derived before the run. Elsewhere it is the least quotient seen, and c² ≤ 2κ."
)
_SEMIDEFINITE = "The run approaches U*, where the Hessian is semidefinite."


def _tail(limit: Limit) -> list[Audit]:
    limit.require_endless()
    return known(limit.tail or None, "the support has not settled yet")


def _kl_constant(limit: Limit) -> Number:
    target, points = limit.target, [audit.here for audit in _tail(limit)]
    if target.planted:
        given(all((point.u >= 1).all() for point in points), "the run leaves the known region")
        c = target.planted.kl_constant(float(limit.run.F0.high)) * (1 - _ROUNDING_OF_C)
        return given(c, "the run starts too far away for the derived KL constant")
    quotients = [(point.r_norm / target.gap(point).high ** 0.5).low for point in points]
    c = min(*quotients, (2 * target.curvature(target.point).low) ** 0.5)
    return known(c if c > 0 else None, "rounding hides the gradient")


def _promised_shares(limit: Limit) -> list[Ball]:
    """ϱα̲c²/Λ for each step of the tail."""
    c, strides = _kl_constant(limit), limit.strides[limit.k_hat :]
    return [
        promise_of(stride).decrease / audit.here.r_norm**2 * c**2
        for stride, audit in zip(strides, limit.tail, strict=True)
    ]


@claim("proposition-4.6", LIMITS, "Δ⁺ ≤ (1 − ϱα̲c²/Λ)Δ from k̂ on.", f"KL exponent 1/2. {_KL}")
def values_converge_linearly(limit: Limit) -> Iterator[Comparison]:
    """F converges Q-linearly at KL exponent 1/2."""
    yield from never_sticks(limit)
    given(limit.target.power == 2, _FLAT)
    for audit, share in zip(limit.tail, _promised_shares(limit), strict=True):
        yield at_most("ϱα̲c²Δ/Λ ≤ Δ − Δ⁺", share * limit.target.gap(audit.here), audit.decrease)


@claim(
    "theorem-4.7",
    LIMITS,
    "Finite length: Σ_{j≥k} ‖x^{j+1} − x^j‖ ≤ φ(Δ_k)/(ϱ c_min) with φ(s) = p·s^(1/p)/c. R-linear "
    "rate for p = 2: e_k is at most that bound at k̂, times the root of Proposition 4.6's factors "
    "since then.",
    f"KL exponent 1 − 1/p. {_KL} c_min is the least cosine of Assumption 2 on the tail.",
)
def path_has_finite_length(limit: Limit) -> Iterator[Comparison]:
    """The path has finite length, and converges R-linearly at KL exponent 1/2."""
    yield from never_sticks(limit)
    target, tail, c = limit.target, _tail(limit), _kl_constant(limit)
    c_min = min(audit.newton.cosine.low for audit in tail)
    given(c_min > 0, "Assumption 2 fails")
    p, gaps = target.power, [target.gap(audit.here) for audit in tail]
    if target.planted:
        for audit, gap in zip(tail, gaps, strict=True):
            yield at_most("cΔ^(1−1/p) ≤ ‖r‖", gap ** (1 - 1 / p) * c, audit.here.r_norm)
    bounds = [gap ** (1 / p) * (p / (c * c_min * limit.run.p.rho)) for gap in gaps]
    remaining = Ball(0)
    for audit, bound in zip(tail[::-1], bounds[::-1], strict=True):
        remaining += audit.here.rounded(length(audit.after.u - audit.here.u))
        yield at_most("the remaining length ≤ φ(Δ)/(ϱ c_min)", remaining, bound)
    if p == 2:
        envelope, kappa = bounds[0], target.curvature(target.point)
        for audit, gap, share in zip(tail, gaps, _promised_shares(limit), strict=True):
            e = target.distance(audit.here)
            if kappa * e**2 / 8 < gap:  # Quadratic growth, which is the exponent 1/2 at this point.
                yield at_most("e ≤ its R-linear envelope", e, envelope)
            envelope *= max(1 - max(share.low, 0), 0) ** 0.5


@claim(
    "lemma-4.8",
    LIMITS,
    "ζ ≤ L_H·e, by way of Weyl's λmin(∇²F_S(u*)) − λmin(H) ≤ L_H·e.",
    f"{_SEMIDEFINITE} A step from k̂ on, with e < |x|min. The first part counts only ζ > 0.",
)
def negative_curvature_fades(limit: Limit) -> Iterator[Comparison]:
    """Negative curvature fades with the distance to the minimisers."""
    target = limit.target
    distances = [(audit.newton, target.distance(audit.here)) for audit in _tail(limit)]
    near = [(newton, e) for newton, e in distances if e < newton.x_min]
    for newton, e in known(near or None, "the run has not come near enough yet"):
        bound = newton.L_H(e, newton.x_min - e) * e
        # Lanczos's ζ is only an estimate, and a reader's method need not record one.
        is_recorded = newton.record.zeta is not None and not newton.inexact
        zeta = Ball(newton.record.zeta, newton.lowest.radius) if is_recorded else newton.zeta
        if zeta > 0:
            yield at_most("ζ ≤ L_H·e", zeta, bound)
        yield at_most("the drop in λmin ≤ L_H·e", target.point.spectrum[0] - newton.lowest, bound)


@claim(
    "theorem-4.9",
    LIMITS,
    "κ₁e⁺ ≤ ξd̄ + L_H·d̄²/2, where ξ = b₁ζ + b₂‖r‖^σ = O(e^σ) and "
    "d̄ = [max{1, ζ/λmin(G)} + L_H·e/(2λmin(G))]e = O(e) bounds ‖d‖.",
    f"{_SEMIDEFINITE} The error bound holds with κ₁ = κ − 11L_H·e > 0. k is so large that "
    "7e < |x|min, d̄ ≤ 3e and L_H·d̄ ≤ 3ξ + 3(1 − 2ϱ)λmin(G), which forces α = 1.",
)
def iterates_converge_superlinearly(limit: Limit) -> Iterator[Comparison]:
    """The iterates converge at order 1 + σ under an error bound."""
    target = limit.target
    given(target.power == 2, "the error bound fails")
    bounds = [(audit, bound) for audit in _tail(limit) if (bound := _next_error(limit, audit))]
    for audit, bound in known(bounds or None, "the run has not come near enough yet"):
        yield at_most("e⁺ ≤ (ξd̄ + L_H·d̄²/2)/κ₁", target.distance(audit.after), bound)


def _next_error(limit: Limit, audit: Audit) -> Ball | None:
    """The bound on e⁺, if k is large enough. Then u⁺ and its projection are within 7e of u."""
    newton, e = audit.newton, limit.target.distance(audit.here)
    if not (audit.is_far_from_rounding and 7 * e < newton.x_min):
        return None
    L_H, g, xi = newton.L_H(7 * e, newton.x_min - 7 * e), newton.g, newton.xi
    kappa_1 = limit.target.curvature(audit.here) - 11 * L_H * e
    d = (greatest(1, newton.zeta / g) + L_H * e / (2 * g)) * e
    takes_unit_step = L_H * d < 3 * xi + 3 * (1 - 2 * audit.p.rho) * g
    if not (kappa_1 > 0 and d < 3 * e and takes_unit_step):
        return None
    return ball((xi * d + L_H * d**2 / 2 + Ball(0, newton.solve_error)) / kappa_1)
