"""Section 4, step by step: the sizes of r, d and α, and the decrease that they buy."""

from collections.abc import Iterator

from ...cases.corners import barely_accepted
from ...cases.fixed import corners
from ...harness.claim import claim, given
from ...harness.comparison import Comparison, at_most
from ...harness.runs.audit import Audit
from ...harness.sources import STEPS
from ...recompute.ball import Ball, least
from ..attained import attained

_NEWTON = "A Newton step."
_NOT_NEWTON = "not a Newton step"


@claim("lemma-4.1", STEPS, given=_NEWTON)
def direction_and_gradient_bounds(audit: Audit) -> Iterator[Comparison]:
    """The gradient bounds the prox step and the Newton step."""
    given(audit.is_newton, _NOT_NEWTON)
    r = audit.here.r_norm
    yield at_most("(ω + ω̄)D/2 ≤ ‖r‖", (audit.omega + audit.omega_bar) * audit.D / 2, r)
    yield at_most("C(q)ω̄D ≤ ‖r‖", audit.run.C * audit.omega_bar * audit.D, r)
    yield at_most("‖d‖ ≤ ‖r‖^(1−σ)/b₂", audit.newton.d, r / audit.newton.damping)


@claim("lemma-4.1-printed", STEPS, "‖r‖ ≥ ϖD/4, for the paper's ϖ.", _NEWTON)
def printed_gradient_bound(audit: Audit) -> Iterator[Comparison]:
    """The gradient bounds the prox step, as printed."""
    given(audit.is_newton, _NOT_NEWTON)
    yield at_most("ϖD/4 ≤ ‖r‖", audit.printed.varpi * audit.D / 4, audit.here.r_norm)


@claim(
    "lemma-4.2",
    STEPS,
    "α ≥ α̲ = min{1, β|x|min/‖d‖, β√(6(1−ϱ)b₂‖r‖^σ/(L₃‖d‖))}, where "
    "L₃ = Lip(∇²f)‖A‖³ + λq(1−q)(2−q)|x|min^(q−3).",
    "A Newton step with α < 1, as otherwise there is nothing to check. Lip(∇²f) is taken on the "
    "ball about Ax of radius ‖A‖·min{‖d‖, |x|min}.",
)
def step_length_is_bounded_below(audit: Audit) -> Iterator[Comparison]:
    """The step length is bounded below."""
    newton = audit.newton
    given(newton.record.alpha < 1, "α = 1")
    yield at_most("α̲ ≤ α", newton.least_alpha(newton.d), newton.alpha)


def _printed_alpha(audit: Audit) -> Ball:
    """The proof's lower bound, with r_max at its smallest admissible value, ‖r‖."""
    p, r, printed = audit.p, audit.newton.r, audit.printed
    keeps_signs = printed.nu * r ** (p.sigma - 1) * p.b2 / 2
    keeps_model = (printed.c3 * r ** (1 - 2 * p.sigma)) ** -0.5 * p.b2
    return least(1, keeps_signs, keeps_model) * Ball(p.beta)


@claim("lemma-4.2-printed", STEPS, "α ≥ β min{1, νb₂‖r‖^(σ−1)/2, b₂/√(c̃₃‖r‖^(1−2σ))}.", _NEWTON)
def printed_step_length_bound(audit: Audit) -> Iterator[Comparison]:
    """The step length is bounded below, with the proof's constant."""
    yield at_most("α̲ ≤ α", _printed_alpha(audit), audit.newton.alpha)


def _sharp_decrease(audit: Audit) -> Iterator[Comparison]:
    given(audit.step.kind != "stop", "the run has stopped")
    by_step_one = audit.D**2 * audit.p.alpha / 2
    yield at_most("α̃D²/2 ≤ F(x) − F(x̄)", by_step_one, audit.here.F - audit.bar.F)
    if audit.step.kind == "pg":
        yield at_most("α̃D²/2 ≤ the decrease", by_step_one, audit.decrease)
        return
    newton = audit.newton
    share = newton.alpha * audit.p.rho
    yield at_most("−ϱα⟨r, d⟩ ≤ the decrease", share * newton.descent, audit.decrease)
    least_r = audit.run.C * audit.omega_bar * audit.D
    for name, r in (("‖r‖²/Λ", newton.r), ("C(q)²ω̄²D²/Λ", least_r)):
        yield at_most(
            f"{name} ≤ −⟨r, d⟩", r**2 / newton.Lambda + newton.inexactness, newton.descent
        )


@claim(
    "lemma-4.3",
    STEPS,
    "F(x̄) is lower than F(x) by α̃D²/2 or more. A Newton step lowers F by "
    "−ϱα⟨r, d⟩ ≥ ϱα‖r‖²/Λ ≥ ϱαC(q)²ω̄²D²/Λ, where C(q)² > 9/16, and its α cannot fade.",
    "L is a Lipschitz constant of ∇ψ within |x|min of x.",
)
def sufficient_decrease(audit: Audit) -> Iterator[Comparison]:
    """Each step lowers F by a multiple of D²."""
    yield from _sharp_decrease(audit)
    if audit.is_newton and (L := audit.here.L(audit.newton.x_min.high)):
        # Until a sign changes the penalty is concave, so F curves by at most L along d.
        newton = audit.newton
        accepted = least(newton.x_min / newton.d, newton.descent / newton.d**2 / L)
        floor = least(1, accepted * audit.p.beta)
        yield at_most("min{1, β|x|min/‖d‖, −β⟨r, d⟩/(L‖d‖²)} ≤ α", floor, newton.alpha)


@claim("lemma-4.3-printed", STEPS, "F falls by γ̂D²/2 or more, with the proof's γ̂.", _NEWTON)
def printed_sufficient_decrease(audit: Audit) -> Iterator[Comparison]:
    """Each step lowers F, with the proof's γ̂."""
    newton, p, printed = audit.newton, audit.p, audit.printed
    largest_G = printed.c2 * (1 + p.b1) + newton.damping
    gamma = least(_printed_alpha(audit) * printed.varpi**2 / largest_G * p.rho / 8, p.alpha)
    yield at_most("γ̂D²/2 ≤ the decrease", gamma * audit.D**2 / 2, audit.decrease)


@claim("lemma-4.4", STEPS, given=_NEWTON)
def gradient_is_bounded_by_the_step(audit: Audit) -> Iterator[Comparison]:
    """The prox step bounds the gradient."""
    given(audit.is_newton, _NOT_NEWTON)
    yield at_most("‖r‖ ≤ μ̄D", audit.here.r_norm, audit.mu_bar * audit.D)


@claim("lemma-4.4-printed", STEPS, "‖r‖ ≤ c̃₂D with c̃₂ = L̂ + L̃ + ĉ₂.", _NEWTON)
def printed_gradient_is_bounded_by_the_step(audit: Audit) -> Iterator[Comparison]:
    """The prox step bounds the gradient, as printed."""
    given(audit.is_newton, _NOT_NEWTON)
    printed = audit.printed
    factor = printed.L_tilde + printed.c2 + printed.L
    yield at_most("‖r‖ ≤ c̃₂D", audit.here.r_norm, factor * audit.D)


@claim(
    "theorem-4.9-step",
    STEPS,
    "‖r⁺‖ ≤ (b₁ζ + b₂‖r‖^σ)‖d‖ + L_H‖d‖²/2, plus ‖Gd + r‖ if the solve is inexact.",
    "A Newton step with α = 1 and ‖d‖ < |x|min.",
)
def unit_steps_shrink_the_gradient(audit: Audit) -> Iterator[Comparison]:
    """A unit Newton step shrinks the gradient at order 1 + σ."""
    newton = audit.newton
    given(newton.record.alpha == 1 and newton.d < newton.x_min, "α < 1, or d reaches a zero")
    L_H = newton.L_H(newton.d, newton.x_min - newton.d)
    bound = newton.xi * newton.d + L_H * newton.d**2 / 2 + Ball(0, newton.solve_error)
    yield at_most("‖r⁺‖ ≤ ξ‖d‖ + L_H‖d‖²/2", audit.after.r_norm, bound)


@claim(
    "lemma-4.11",
    STEPS,
    "−⟨r, d⟩/(‖r‖‖d‖) ≥ C(q)ω̄D/(Λ‖d‖), so ‖d‖ ≤ ĉD implies Assumption 2.",
    _NEWTON,
)
def short_directions_keep_their_angle(audit: Audit) -> Iterator[Comparison]:
    """A short Newton direction keeps its angle to the gradient."""
    newton = audit.newton
    along_r = (
        audit.run.C * audit.omega_bar * audit.D / newton.Lambda + newton.inexactness / newton.r
    )
    yield at_most("C(q)ω̄D/(Λ‖d‖) ≤ the cosine", along_r / newton.d, newton.cosine)


attained(
    "lemma-4.1",
    [direction_and_gradient_bounds],
    lambda q: [corners(q)[name] for name in ("just switches", "damping outweighs H")],
)
attained(
    "lemma-4.2", [step_length_is_bounded_below], lambda q: [corners(q)["unit step just refused"]]
)
attained(
    "lemma-4.3",
    [_sharp_decrease],
    lambda q: [barely_accepted(), corners(q)["enters after a PG step"]],
    qs=[0.5],
)
attained("lemma-4.11", [short_directions_keep_their_angle], lambda q: [corners(q)["just switches"]])
