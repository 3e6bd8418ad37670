"""Section 3: the line search ends, F falls, and small steps switch to Newton's method."""

import math
from collections.abc import Iterator

from ..harness.audit import Audit, newton_radius
from ..harness.claim import Case, claim
from ..harness.comparison import Comparison, at_most, fact
from ..harness.sources import PROXES, STEPS
from ..independent.ball import Ball, ball, greatest, surely_below
from ..independent.model import eigenvalues
from .preliminaries import scalar_prox

NEWTON = "A Newton step with |S| < 500."


@claim(
    "remark-3.1",
    STEPS,
    "Algorithm 3.1 backtracks at most ⌈log_τ̃((L+α̃)/μ)⌉₊ times.",
    "∇ψ is L-Lipschitz, and the search backtracked.",
)
def backtracking_ends(audit: Audit) -> Iterator[Comparison]:
    step, p, L = audit.step, audit.p, audit.model.L
    if L is not None and step.backtracks:
        most = max(0, math.ceil(math.log((L + p.alpha) / step.mu, p.tau)))
        yield at_most("backtracks, their bound", step.backtracks, most)


@claim(
    "remark-3.2",
    STEPS,
    "λmin(G) ≥ (b₁−1)ζ + b₂‖r‖^σ, d is a descent direction, and S is not empty.",
    NEWTON,
)
def newton_step_is_well_defined(audit: Audit) -> Iterator[Comparison]:
    if newton := audit.newton:
        lowest = Ball(eigenvalues(newton.record.G)[0], audit.here.H_error + newton.xi.radius)
        yield at_most("its bound, λmin(G)", newton.zeta * (audit.p.b1 - 1) + newton.damping, lowest)
        yield at_most("0, −⟨r, d⟩", 0, newton.descent)
        yield fact("S is not empty", len(newton.record.S) > 0)


@claim(
    "lemma-3.3",
    STEPS,
    "F(x⁺) ≤ F(x), F(x̄) ≤ F(x), λ‖x⁺‖_q^q ≤ F(x⁰) − c_f, and μ̄ ≤ max{μ_k, τ̃(L+α̃)}.",
)
def objective_never_rises(audit: Audit) -> Iterator[Comparison]:
    model, p = audit.model, audit.p
    yield at_most("F(x⁺), F(x)", audit.after.F, audit.here.F)
    yield at_most("F(x̄), F(x)", audit.bar.F, audit.here.F)
    if model.loss.infimum is not None:
        penalty = audit.after.rounded(audit.after.penalty)
        yield at_most("λ‖x⁺‖_q^q, F(x⁰) − c_f", penalty, audit.F0 - model.loss.infimum)
    if model.L is not None:
        yield at_most("μ̄, its bound", audit.mu_bar, max(audit.step.mu, p.tau * (model.L + p.alpha)))


@claim("lemma-3.3-printed", STEPS, "F(x⁺) ≤ F(x⁰), F(x̄) ≤ F(x⁰), and μ̄ < L̃.")
def iterates_stay_in_the_level_set(audit: Audit) -> Iterator[Comparison]:
    yield at_most("F(x⁺) and F(x̄), F(x⁰)", greatest(audit.after.F, audit.bar.F), audit.F0)
    if audit.printed:
        yield at_most("μ̄, L̃", audit.mu_bar, audit.printed.L_tilde)


_NONZERO_MINIMISER = "t ≠ 0 minimises h(t) = (t − s)²/2 + λ|t|^q, and υ = M = |t|."


@claim("lemma-3.4", PROXES, "h″(t) ≥ ϖ = λ(1−q)(2−q)M^(q−2).", _NONZERO_MINIMISER)
def curvature_at_a_minimiser(case: Case) -> Iterator[Comparison]:
    if found := scalar_prox(case):
        M, lam, q = found
        bend = M ** (q - 2) * (lam * (1 - q))
        yield at_most("ϖ, h″", bend * (2 - q), 1 - bend * q)


@claim(
    "lemma-3.4-printed",
    PROXES,
    "h″(t) ≥ κυ/10 with κ = λq(1−q)(2−q)M^(q−3), the constant that the proof yields.",
    _NONZERO_MINIMISER,
)
def printed_curvature_at_a_minimiser(case: Case) -> Iterator[Comparison]:
    if found := scalar_prox(case):
        M, lam, q = found
        bend = M ** (q - 2) * (lam * q * (1 - q))
        yield at_most("κυ/10, h″", bend * (2 - q) / 10, 1 - bend)


@claim(
    "lemma-3.5-i",
    STEPS,
    "|x̄|min ≥ (K/μ̄)^(1/(2−q)), and on a Newton step |x|min ≥ [4λq(1−q)/((2+q)μ̄)]^(1/(2−q)).",
    "x̄ ≠ 0.",
)
def entries_stay_away_from_zero(audit: Audit) -> Iterator[Comparison]:
    lam, q = audit.model.lam, audit.model.q
    if audit.x_bar_min:
        yield at_most("its bound, |x̄|min", _floor(audit, audit.mu_bar), audit.x_bar_min)
    if audit.step.kind == "newton":
        floor = (4 * lam * q * (1 - q) / (2 + q) / audit.mu_bar) ** (1 / (2 - q))
        yield at_most("its bound, |x|min", floor, audit.x_min or 0)


def _floor(audit: Audit, mu_bar: Ball) -> Ball:
    lam, q = audit.model.lam, audit.model.q
    return ball((2 * lam * (1 - q) / mu_bar) ** (1 / (2 - q)))


@claim("lemma-3.5-i-printed", STEPS, "|x̄|min > ν, and on a Newton step |x|min > ν.", "x̄ ≠ 0.")
def entries_exceed_nu(audit: Audit) -> Iterator[Comparison]:
    if audit.printed and audit.x_bar_min:
        yield at_most("ν, |x̄|min", audit.printed.nu, audit.x_bar_min)
        if audit.step.kind == "newton":
            yield at_most("ν, |x|min", audit.printed.nu, audit.x_min or 0)


@claim("lemma-3.5-ii", STEPS, "The curvature bound: ω̄ ≥ (1 − q/2)μ̄.", "x̄ ≠ 0.")
def curvature_bound(audit: Audit) -> Iterator[Comparison]:
    if audit.x_bar_min:
        yield at_most("(1 − q/2)μ̄, ω̄", audit.mu_bar * (1 - audit.model.q / 2), audit.omega_bar)


@claim("lemma-3.5-ii-printed", STEPS, "ω̄ ≥ ϖ, for M = ((F(x⁰) − c_f)/λ)^(1/q).", "x̄ ≠ 0.")
def printed_curvature_bound(audit: Audit) -> Iterator[Comparison]:
    if audit.x_bar_min and audit.varpi:
        yield at_most("ϖ, ω̄", audit.varpi, audit.omega_bar)


@claim(
    "lemma-3.5-iii",
    STEPS,
    "The step is a Newton step.",
    "With a = |x̄|min: |x|min > a/2 and 0 < D ≤ min{a/3, ω̄(a/2)^(3−q)/(2λq(1−q)(2−q))}.",
)
def small_steps_switch(audit: Audit) -> Iterator[Comparison]:
    if a := audit.x_bar_min:
        yield from _switches_within(audit, a, newton_radius(audit.model, a, audit.omega_bar))


@claim(
    "lemma-3.5-iii-printed",
    STEPS,
    "The step is a Newton step.",
    "|x|min > ν/2 and 0 < D ≤ δ = min{ν/3, ϖ(ν/2)^(3−q)/(2λq(1−q)(2−q))}.",
)
def printed_small_steps_switch(audit: Audit) -> Iterator[Comparison]:
    if audit.printed:
        yield from _switches_within(audit, audit.printed.nu, audit.printed.delta)


def _switches_within(audit: Audit, nu: Ball, delta: Ball) -> Iterator[Comparison]:
    clear_of_zero = audit.x_min and surely_below(nu / 2, audit.x_min)
    if clear_of_zero and audit.D.value > 0 and surely_below(audit.D, delta):
        yield at_most("ω̄/2, ω", audit.omega_bar / 2, audit.omega)
        yield fact("the step is a Newton step", audit.step.kind == "newton")


@claim(
    "corollary-3.6",
    STEPS,
    "D ≥ δ, which bounds the length of any run of PG steps. δ is taken as printed, and again with "
    "ν = (K/μ̄)^(1/(2−q)) for the larger μ̄ of the two steps and ϖ = (1 − q/2)μ̄.",
    "This step and the one before are PG steps.",
)
def runs_of_pg_steps_are_long_strides(audit: Audit) -> Iterator[Comparison]:
    if audit.previous and audit.previous.kind == audit.step.kind == "pg":
        nu = _floor(audit, greatest(audit.mu_bar, audit.previous.mu_bar))
        varpi = audit.mu_bar * (1 - audit.model.q / 2)
        yield at_most("δ, D", newton_radius(audit.model, nu, varpi), audit.D)
        if audit.printed:
            yield at_most("the printed δ, D", audit.printed.delta, audit.D)
