"""Section 4, in the limit: support identification and rates, on random runs at 80 digits."""

from collections.abc import Iterator

from ..harness.audit import NewtonAudit
from ..harness.claim import claim
from ..harness.comparison import Comparison, at_most, fact
from ..harness.limit import Limit
from ..harness.sources import LIMITS
from ..independent.ball import Ball, ball, greatest, least, surely_below
from .descent import cosine
from .preliminaries import is_fixed, stationarity_threshold

_REGULAR = "The run approaches an x* ≠ 0 where ∇²F_S is positive definite."
_KL_TAIL = f"{_REGULAR} From step k on, ‖r‖² ≥ κΔ with κ = λmin(∇²F_S(u*))."


@claim(
    "lemma-4.3-limit",
    LIMITS,
    "Where ‖x − x̄‖ has fallen to 1e-25 of |x|min, x is as near to an L-stationary point.",
    _REGULAR,
)
def limit_is_stationary(limit: Limit | None) -> Iterator[Comparison]:
    if limit:
        star = limit.point
        yield fact("x* is a fixed point", is_fixed(star, 2 * stationarity_threshold(star)))
        # ‖r‖ ≤ μ̄D by Lemma 4.4, and e ≤ 2‖r‖/κ this close to x*.
        reach = 2 * limit.arrival.mu_bar * limit.arrival.D / limit.kappa
        yield at_most("e, 2μ̄D/κ", limit.distance(limit.arrival.here), reach)


@claim(
    "lemma-4.5",
    LIMITS,
    "Finite identification: from some k̂ on, every step is a Newton step on the support of x*. "
    "That k̂ comes no later than the first k ≥ 1 with e ≤ 1e-8·|x*|min.",
    f"{_REGULAR} It takes steps from there on, until ‖x − x̄‖ ≤ 1e-25·|x|min.",
)
def support_is_identified(limit: Limit | None) -> Iterator[Comparison]:
    if limit:
        near = 1e-8 * limit.point.sizes.min()
        close = [a.step.k for a in limit.run[1:] if limit.distance(a.here).value <= near]
        if close:
            yield at_most("k̂, the first k that close", limit.k_hat, close[0])


def _contraction(limit: Limit, newton: NewtonAudit) -> Ball:
    return ball(1 - newton.alpha / newton.Lambda * (limit.arrival.p.rho * limit.kappa))


@claim("proposition-4.6", LIMITS, "Q-linear values: Δ⁺ ≤ (1 − ϱακ/Λ)Δ.", _KL_TAIL)
def values_converge_linearly(limit: Limit | None) -> Iterator[Comparison]:
    if limit is None:
        return
    for audit in limit.kl_tail:
        if audit.newton:
            bound = _contraction(limit, audit.newton) * limit.gap(audit.here)
            yield at_most("Δ⁺, its bound", limit.gap(audit.after), bound)


@claim(
    "theorem-4.7",
    LIMITS,
    "Finite length: Σ_{j≥k} ‖x^{j+1} − x^j‖ ≤ φ(Δ_k)/(ϱ c_min) with φ(s) = 2√(s/κ). R-linear rate: "
    "e_j ≤ θ^((j−k)/2) times that bound, where θ is the largest factor of Proposition 4.6.",
    f"{_KL_TAIL} c_min is the least cosine of Assumption 2 on that tail.",
)
def path_has_finite_length(limit: Limit | None) -> Iterator[Comparison]:
    if limit is None or not limit.kl_tail:
        return
    tail = limit.kl_tail
    newtons = [audit.newton for audit in tail if audit.newton]
    factor = 2 / (least(*map(cosine, newtons)) * tail[0].p.rho)
    theta = greatest(*(_contraction(limit, newton) for newton in newtons))
    bounds = [factor * (limit.gap(audit.here) / limit.kappa) ** 0.5 for audit in tail]
    strides = [newton.alpha * newton.d for newton in newtons]
    for j, audit in enumerate(tail):
        yield at_most("the remaining length, its bound", sum(strides[j:]), bounds[j])
        yield at_most("e, its envelope", limit.distance(audit.here), bounds[0] * theta ** (j / 2))


@claim(
    "lemma-4.8",
    LIMITS,
    "ζ ≤ L_H·e, by way of Weyl's λmin(∇²F_S(u*)) − λmin(H) ≤ L_H·e.",
    f"{_REGULAR} A Newton step on its support, with e ≤ |x|min/2.",
)
def negative_curvature_fades(limit: Limit | None) -> Iterator[Comparison]:
    if limit is None:
        return
    for audit in filter(limit.is_identified, limit.run):
        e, newton = limit.distance(audit.here), audit.newton
        if newton and newton.L_H and surely_below(e, newton.x_min / 2):
            yield at_most("the recorded ζ, L_H·e", newton.record.zeta, newton.L_H * e)
            drop = limit.point.spectrum[0] - audit.here.spectrum[0]
            yield at_most("the drop in λmin, L_H·e", drop, newton.L_H * e)


@claim(
    "theorem-4.9",
    LIMITS,
    "Order 1+σ: e⁺ ≤ [2b₂(2‖H*‖e)^σ + L_H·e]·e/κ, with H* = ∇²F_S(u*) and κ = λmin(H*).",
    f"{_REGULAR} A Newton step on its support, with e ≤ min{{|x|min, (1 − 2ϱ)κ/L_H}}/8.",
)
def iterates_converge_superlinearly(limit: Limit | None) -> Iterator[Comparison]:
    if limit is None:
        return
    for audit in filter(limit.is_identified, limit.run):
        e, newton, p = limit.distance(audit.here), audit.newton, audit.p
        if not (newton and newton.L_H):
            continue
        if surely_below(8 * e, least(newton.x_min, (1 - 2 * p.rho) * limit.kappa / newton.L_H)):
            damping = (2 * limit.point.spectrum[1] * e) ** p.sigma * p.b2
            bound = (2 * damping + newton.L_H * e) * e / limit.kappa
            yield at_most("e⁺, its bound", limit.distance(audit.after), bound)
