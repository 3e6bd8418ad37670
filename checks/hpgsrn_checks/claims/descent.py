"""Section 4, step by step: the sizes of r, d and α, and the decrease that they buy."""

from collections.abc import Iterator

from ..harness.audit import Audit, NewtonAudit, Printed
from ..harness.claim import claim
from ..harness.comparison import Comparison, at_most
from ..harness.sources import STEPS
from ..independent.ball import Ball, ball, least, surely_below
from .switching import NEWTON

_SMOOTH_NEWTON = f"{NEWTON} ∇²f has a known Lipschitz constant."


@claim("lemma-4.1", STEPS, "‖d‖ ≤ ‖r‖^(1−σ)/b₂ and ‖r‖ ≥ ω̄D/2.", "A Newton step.")
def direction_and_gradient_bounds(audit: Audit) -> Iterator[Comparison]:
    if audit.step.kind == "newton":
        yield at_most("ω̄D/2, ‖r‖", audit.omega_bar * audit.D / 2, audit.here.r_norm)
    if newton := audit.newton:
        yield at_most("‖d‖, its bound", newton.d, newton.r ** (1 - audit.p.sigma) / audit.p.b2)


@claim("lemma-4.1-printed", STEPS, "‖r‖ ≥ ϖD/4.", "A Newton step.")
def printed_gradient_bound(audit: Audit) -> Iterator[Comparison]:
    if audit.step.kind == "newton" and audit.varpi:
        yield at_most("ϖD/4, ‖r‖", audit.varpi * audit.D / 4, audit.here.r_norm)


@claim(
    "lemma-4.2",
    STEPS,
    "α ≥ min{1, β|x|min/(2‖d‖), β√(b₂‖r‖^σ/(L_H‖d‖))}.",
    f"{_SMOOTH_NEWTON} α < 1, as otherwise there is nothing to check.",
)
def step_length_is_bounded_below(audit: Audit) -> Iterator[Comparison]:
    if (newton := audit.newton) and newton.L_H and newton.record.m:
        keeps_signs = newton.x_min / (2 * newton.d)
        keeps_model = (newton.damping / (newton.L_H * newton.d)) ** 0.5
        bound = least(1, keeps_signs * audit.p.beta, keeps_model * audit.p.beta)
        yield at_most("its bound, α", bound, newton.alpha)


def _printed_alpha(audit: Audit, newton: NewtonAudit, printed: Printed) -> Ball:
    """The proof's lower bound, with r_max at its smallest admissible value, ‖r‖."""
    p, r, c3 = audit.p, newton.r, audit.model.L_H(printed.nu)
    keeps_signs = printed.nu * r ** (p.sigma - 1) * p.b2 / 2
    return least(1, keeps_signs, (c3 * r ** (1 - 2 * p.sigma)) ** -0.5 * p.b2) * ball(p.beta)


@claim(
    "lemma-4.2-printed",
    STEPS,
    "α ≥ β min{1, νb₂‖r‖^(σ−1)/2, b₂/√(c̃₃‖r‖^(1−2σ))}.",
    _SMOOTH_NEWTON,
)
def printed_step_length_bound(audit: Audit) -> Iterator[Comparison]:
    if (newton := audit.newton) and audit.printed:
        yield at_most("its bound, α", _printed_alpha(audit, newton, audit.printed), newton.alpha)


@claim(
    "lemma-4.3",
    STEPS,
    "Sufficient decrease: F falls by α̃D²/2 or more on a PG step, by ϱα‖r‖²/Λ on a Newton step.",
)
def sufficient_decrease(audit: Audit) -> Iterator[Comparison]:
    if audit.step.kind == "pg":
        yield at_most("α̃D²/2, the decrease", audit.D**2 * audit.p.alpha / 2, audit.decrease)
    elif newton := audit.newton:
        promised = newton.alpha * newton.r**2 / newton.Lambda * audit.p.rho
        yield at_most("ϱα‖r‖²/Λ, the decrease", promised, audit.decrease)


@claim("lemma-4.3-printed", STEPS, "F falls by γ̂D²/2 or more, with the proof's γ̂.", NEWTON)
def printed_sufficient_decrease(audit: Audit) -> Iterator[Comparison]:
    if (newton := audit.newton) and (printed := audit.printed):
        p = audit.p
        largest_G = printed.c2 * (1 + p.b1) + newton.damping
        from_newton = _printed_alpha(audit, newton, printed) * printed.varpi**2 / largest_G
        gamma = least(from_newton * p.rho / 8, p.alpha)
        yield at_most("γ̂D²/2, the decrease", gamma * audit.D**2 / 2, audit.decrease)


@claim("lemma-4.4", STEPS, "dist(0, ∂F(x)) = ‖r‖ ≤ μ̄D.", "A Newton step.")
def gradient_is_bounded_by_the_step(audit: Audit) -> Iterator[Comparison]:
    if audit.step.kind == "newton":
        yield at_most("‖r‖, μ̄D", audit.here.r_norm, audit.mu_bar * audit.D)


@claim("lemma-4.4-printed", STEPS, "‖r‖ ≤ (L + L̃ + ĉ₂)D.", "A Newton step.")
def printed_gradient_is_bounded_by_the_step(audit: Audit) -> Iterator[Comparison]:
    if audit.step.kind == "newton" and (printed := audit.printed):
        factor = printed.L_tilde + printed.c2 + printed.L
        yield at_most("‖r‖, c̃₂D", audit.here.r_norm, factor * audit.D)


@claim(
    "theorem-4.9-step",
    STEPS,
    "‖r⁺‖ ≤ (b₁ζ + b₂‖r‖^σ)‖d‖ + L_H‖d‖²/2.",
    f"{_SMOOTH_NEWTON} α = 1 and ‖d‖ ≤ |x|min/2.",
)
def unit_steps_shrink_the_gradient(audit: Audit) -> Iterator[Comparison]:
    newton = audit.newton
    if newton and newton.L_H and newton.record.m == 0 and surely_below(newton.d, newton.x_min / 2):
        bound = newton.xi * newton.d + newton.L_H * newton.d**2 / 2 + Ball(0, newton.solve_error)
        yield at_most("‖r⁺‖, its bound", audit.after.r_norm, bound)


@claim(
    "lemma-4.11",
    STEPS,
    "−⟨r, d⟩/(‖r‖‖d‖) ≥ ω̄D/(2Λ‖d‖), so ‖d‖ ≤ ĉD implies Assumption 2.",
    NEWTON,
)
def short_directions_keep_their_angle(audit: Audit) -> Iterator[Comparison]:
    if newton := audit.newton:
        bound = audit.omega_bar * audit.D / (2 * newton.Lambda * newton.d)
        yield at_most("its bound, the cosine", bound, cosine(newton))


def cosine(newton: NewtonAudit) -> Ball:
    """The quotient of Assumption 2."""
    return newton.descent / (newton.r * newton.d)
