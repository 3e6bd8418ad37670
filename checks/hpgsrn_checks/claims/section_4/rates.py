"""Proposition 4.6 to Theorem 4.9: rates on the Newton tail of a run, whether or not it arrives."""

from collections.abc import Iterator

from hpgsrn.numerics.arithmetic import Number

from ...harness.claim import claim, given, known
from ...harness.comparison import Comparison, at_most
from ...harness.runs.audit import Audit
from ...harness.runs.limit import Limit
from ...harness.runs.newton import NewtonAudit
from ...harness.sources import LIMITS
from ...recompute import step
from ...recompute.ball import Ball, ball, greatest, least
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
    "Finite length: Σ_{j≥k} ‖x^{j+1} − x^j‖ ≤ Δ_k^(1−θ)/((1 − θ)ϱc·c_min), where c_min is the "
    "least √(λmin(G)/Λ) from k̂ on. That bounds the cosine before the step is taken. If "
    "η = 1 − θ(1 + σ/2) > 0, the sum is also at most √(Λ/b₂)·Δ_k^η/(ηϱc^(1+σ/2)), however small "
    "c_min gets. R-linear rate for θ = 1/2: e_k is at most the bound at k̂, times the root of "
    "Proposition 4.6's factors since then.",
    f"KL exponent θ = 1 − 1/p, and not Assumption 2. {_KL} G is the matrix that (S4) prescribes.",
)
def path_has_finite_length(limit: Limit) -> Iterator[Comparison]:
    """The path has finite length, and converges R-linearly at KL exponent 1/2."""
    yield from never_sticks(limit)
    target, tail, c = limit.target, _tail(limit), _kl_constant(limit)
    p, gaps = target.power, [target.gap(audit.here) for audit in tail]
    if target.planted:
        for audit, gap in zip(tail, gaps, strict=True):
            yield at_most("cΔ^(1−1/p) ≤ ‖r‖", gap ** (1 - 1 / p) * c, audit.here.r_norm)
    for audit in tail:
        yield at_most("√(λmin(G)/Λ) ≤ the cosine", _least_cosine(audit.newton), audit.newton.cosine)
    bounds, remaining = _longest_paths(limit, gaps, c), Ball(0)
    for audit, bound in zip(tail[::-1], bounds[::-1], strict=True):
        remaining += audit.here.rounded(length(audit.after.u - audit.here.u))
        yield at_most("the remaining length ≤ its bound", remaining, bound)
    if p == 2:
        envelope, kappa = bounds[0], target.curvature(target.point)
        for audit, gap, share in zip(tail, gaps, _promised_shares(limit), strict=True):
            e = target.distance(audit.here)
            if kappa * e**2 / 8 < gap:  # Quadratic growth, which is the exponent 1/2 at this point.
                yield at_most("e ≤ its R-linear envelope", e, envelope)
            envelope *= max(1 - max(share.low, 0), 0) ** 0.5


def _longest_paths(limit: Limit, gaps: list[Ball], c: Number) -> list[Ball]:
    """From each step of the tail on: the lesser of the claim's two bounds."""
    newtons, p, theta = [a.newton for a in limit.tail], limit.run.p, 1 - 1 / limit.target.power
    c_min = min(_least_cosine(newton).low for newton in newtons)
    c_min = known(c_min if c_min > 0 else None, "rounding hides the least eigenvalue of G")
    by_angle = [gap ** (1 - theta) / ((1 - theta) * p.rho * c * c_min) for gap in gaps]
    eta = 1 - theta * (1 + p.sigma / 2)
    if eta <= 0:
        return by_angle
    Lambda = greatest(*(newton.highest + newton.xi for newton in newtons))
    factor = (Lambda / p.b2) ** 0.5 / (eta * p.rho * c ** (1 + p.sigma / 2))
    return [least(bound, factor * gap**eta) for bound, gap in zip(by_angle, gaps, strict=True)]


def _least_cosine(newton: NewtonAudit) -> Ball:
    """An inexact d is the exact one for another r, which lies within `solve_error` of ours."""
    turn = Ball(0, (2 * newton.solve_error / newton.r).high)
    return ball((newton.g / (newton.highest + newton.xi)) ** 0.5 + turn)


@claim(
    "theorem-4.7-steps",
    LIMITS,
    "The five inequalities that take the place of Assumption 2. They are in P = ‖r‖/ξ, τ = ‖d‖/P, "
    "R = ‖r⁺‖/‖r‖, B = b₁/(b₁ − 1), M = L_H/b₂² and α₀ = min{1, β√(3/M)}.",
    "A step from k̂ on, with ‖r‖ ≤ 1, ‖d‖ < |x|min and an exact solve.",
)
def five_inequalities_hold(limit: Limit) -> Iterator[Comparison]:
    """Either F falls by a share of ‖r‖P, or P halves."""
    steps = [a for a in _tail(limit) if a.is_far_from_rounding and not a.newton.inexact]
    late = [a for a in steps if a.newton.r < 1 and a.newton.d < a.newton.x_min]
    for audit in known(late or None, "the run has not come near enough yet"):
        newton, p, after = audit.newton, audit.p, audit.after
        xi_next = step.xi(step.zeta(after.spectrum[0]), step.damping(after.r_norm, p), p)
        P, P_next = newton.r / newton.xi, after.r_norm / xi_next
        tau, R = newton.d / P, after.r_norm / newton.r
        B, M = p.b1 / (p.b1 - 1), newton.L_H(newton.d, newton.x_min - newton.d) / p.b2**2
        least_alpha = least(1, (3 / M) ** 0.5 * p.beta)
        yield at_most("(1) τ ≤ B", tau, B)
        floor = 1 if M * tau < 3 else least_alpha
        yield at_most("(2) α₀ ≤ α, and α = 1 if Mτ ≤ 3", floor, newton.alpha)
        yield at_most("(3) R ≤ 1 − α + (1 + M/2)τ", R, 1 - newton.alpha + (1 + M / 2) * tau)
        growth = greatest(R, (1 + p.b1 * M) * R ** (1 - p.sigma))
        yield at_most("(4) P⁺/P ≤ max{R, (1 + b₁M)R^(1−σ)}", P_next / P, growth)
        owed = least_alpha * tau**2 * newton.r * P * p.rho / B
        yield at_most("(5) ϱα₀τ²‖r‖P/B ≤ the decrease", owed, audit.decrease)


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
