"""Lemmas 3.4 and 3.5 and Corollary 3.6: entries stay away from 0, and small steps switch."""

from collections.abc import Iterator

from ...cases.fixed import corners
from ...harness.claim import Case, claim, given
from ...harness.comparison import Comparison, at_most
from ...harness.runs.audit import Audit
from ...harness.sources import PROXES, STEPS
from ...recompute.ball import Ball, greatest, least
from ..attained import attained
from ..section_2.prox import scalar_prox

_NONZERO_MINIMISER = "t ≠ 0 minimises h(t) = (t − s)²/2 + λ|t|^q, and υ = M = |t|."
_ZERO = "x̄ = 0"


@claim("lemma-3.4", PROXES, "h″(t) ≥ ϖ = λ(1−q)(2−q)M^(q−2).", _NONZERO_MINIMISER)
def curvature_at_a_minimiser(case: Case) -> Iterator[Comparison]:
    """The curvature at a nonzero prox is bounded below."""
    M, lam, q = scalar_prox(case)
    bend = M ** (q - 2) * lam * (1 - q)
    yield at_most("ϖ ≤ h″(t)", bend * (2 - q), 1 - bend * q)


@claim(
    "lemma-3.4-printed",
    PROXES,
    "h″(t) ≥ ϖ = κυ/10 with κ = λq(1−q)(2−q)M^(q−3), the constant that the proof yields.",
    _NONZERO_MINIMISER,
)
def printed_curvature_at_a_minimiser(case: Case) -> Iterator[Comparison]:
    """The curvature at a nonzero prox, with the proof's ϖ."""
    M, lam, q = scalar_prox(case)
    bend = M ** (q - 2) * lam * (q * (1 - q))
    yield at_most("κυ/10 ≤ h″(t)", bend * (2 - q) / 10, 1 - bend)


@claim(
    "lemma-3.5-i",
    STEPS,
    "|x̄|min ≥ ν. On a Newton step |x|min ≥ χν, which is to say that ω ≥ (1 − q/2)μ̄/2.",
    "x̄ ≠ 0.",
)
def entries_stay_away_from_zero(audit: Audit) -> Iterator[Comparison]:
    """Nonzero entries stay away from 0."""
    yield at_most("ν ≤ |x̄|min", audit.nu, given(audit.x_bar_min, _ZERO))
    if audit.is_newton:
        yield at_most("χν ≤ |x|min on a Newton step", audit.run.chi * audit.nu, audit.x_min or 0)


@claim(
    "lemma-3.5-i-printed",
    STEPS,
    "|x̄|min > ν, and on a Newton step |x|min > ν, for the paper's ν = [λq(1−q)/L̃]^(1/(2−q)).",
    "x̄ ≠ 0.",
)
def entries_exceed_nu(audit: Audit) -> Iterator[Comparison]:
    """Nonzero entries stay away from 0, as printed."""
    smallest = given(audit.x_bar_min, _ZERO)
    yield at_most("ν ≤ |x̄|min", audit.printed.nu, smallest)
    if audit.is_newton:
        yield at_most("ν ≤ |x|min on a Newton step", audit.printed.nu, audit.x_min or 0)


def _curvature_of_this_step(audit: Audit) -> Iterator[Comparison]:
    given(audit.x_bar_min, _ZERO)
    yield at_most("(1 − q/2)μ̄ ≤ ω̄", audit.mu_bar * (1 - audit.model.q / 2), audit.omega_bar)


@claim(
    "lemma-3.5-ii",
    STEPS,
    "ω̄ ≥ (1 − q/2)μ̄ ≥ ϖ = λ(1−q)(2−q)M^(q−2), where M = ((F(x⁰) − inf f)/λ)^(1/q).",
    "x̄ ≠ 0. ϖ needs a known inf f.",
)
def curvature_bound(audit: Audit) -> Iterator[Comparison]:
    """The curvature bound."""
    yield from _curvature_of_this_step(audit)
    lam, q, infimum = audit.model.lam, audit.model.q, audit.model.loss.infimum
    if infimum is not None:
        varpi = ((audit.run.F0 - infimum) / lam) ** (1 - 2 / q) * (lam * (1 - q) * (2 - q))
        yield at_most("ϖ ≤ (1 − q/2)μ̄", varpi, audit.mu_bar * (1 - q / 2))


@claim(
    "lemma-3.5-ii-printed",
    STEPS,
    "ω̄ ≥ ϖ, the constant of the paper's proof, computed from its floor ν and F(x⁰) − inf f.",
    "x̄ ≠ 0.",
)
def printed_curvature_bound(audit: Audit) -> Iterator[Comparison]:
    """The curvature bound, as printed."""
    given(audit.x_bar_min, _ZERO)
    yield at_most("ϖ ≤ ω̄", audit.printed.varpi, audit.omega_bar)


@claim(
    "lemma-3.5-iii",
    STEPS,
    "D ≤ (1 − χ)|x̄|min and D < |x|min force a Newton step, and so does D < ν/3 with |x|min > ν/2.",
    "Checked the other way round: on a PG step, D is no smaller than that.",
)
def small_steps_switch(audit: Audit) -> Iterator[Comparison]:
    """A short prox step forces a Newton step."""
    given(audit.step.kind == "pg", "not a PG step")
    if audit.same_signs and audit.x_bar_min:
        bound = (1 - audit.run.chi) * audit.x_bar_min
        yield at_most("(1 − χ)|x̄|min ≤ D if the signs agree", bound, audit.D)
    else:
        smallest = least(*filter(None, (audit.x_min, audit.x_bar_min)))
        yield at_most("min{|x|min, |x̄|min} ≤ D if they differ", smallest, audit.D)


@claim(
    "lemma-3.5-iii-printed",
    STEPS,
    "|x|min > ν/2 and D ≤ δ = min{ν/3, ϖ(ν/2)^(3−q)/(2λq(1−q)(2−q))} force a Newton step.",
    "Checked the other way round: on a PG step with |x|min > ν/2, D > δ.",
)
def printed_small_steps_switch(audit: Audit) -> Iterator[Comparison]:
    """A short prox step forces a Newton step, as printed."""
    given(audit.step.kind == "pg", "not a PG step")
    given(not audit.x_min or audit.x_min > audit.printed.nu / 2, "|x|min ≤ ν/2")
    yield at_most("δ ≤ D", audit.printed.delta, audit.D)


_TWO_PG_STEPS = "This step and the one before are PG steps."


def _mu_bar_before(audit: Audit) -> Ball:
    before = given(audit.previous, "not the second of two PG steps")
    given(before.kind == audit.step.kind == "pg", "not the second of two PG steps")
    # x is a computed prox, so it may lie under its floor by the prox's own error.
    return Ball(before.mu_bar, before.mu_bar * 4 * audit.here.rounding / (1 - audit.model.q))


@claim(
    "corollary-3.6",
    STEPS,
    "D ≥ min{1, 1/χ − 1}·ν > ν/2, with ν for the larger μ̄ of the two steps. "
    "Each such step lowers F by α̃ν²/8, which bounds the length of any run of PG steps.",
    _TWO_PG_STEPS,
)
def runs_of_pg_steps_are_long_strides(audit: Audit) -> Iterator[Comparison]:
    """PG steps in a row are long, so Newton steps keep coming."""
    nu = audit.floor(greatest(_mu_bar_before(audit), audit.mu_bar))
    if audit.same_signs:
        yield at_most("(1/χ − 1)ν ≤ D if the signs agree", (1 / audit.run.chi - 1) * nu, audit.D)
    else:
        yield at_most("ν ≤ D if they differ", nu, audit.D)


@claim("corollary-3.6-printed", STEPS, "D ≥ δ, for the δ of the proof.", _TWO_PG_STEPS)
def printed_runs_of_pg_steps(audit: Audit) -> Iterator[Comparison]:
    """PG steps in a row are long, with the proof's δ."""
    _mu_bar_before(audit)
    yield at_most("δ ≤ D", audit.printed.delta, audit.D)


attained(
    "lemma-3.5",
    [entries_stay_away_from_zero, _curvature_of_this_step, small_steps_switch],
    lambda q: [corners(q)[name] for name in ("just switches", "just fails to switch")],
)
attained(
    "corollary-3.6",
    [runs_of_pg_steps_are_long_strides],
    lambda q: [corners(q)[n] for n in ("fails to switch after a tie", "enters after a PG step")],
)
