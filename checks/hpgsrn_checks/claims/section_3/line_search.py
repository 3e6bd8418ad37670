"""Remarks 3.1 and 3.2 and Lemma 3.3: the searches end, F falls, and μ̄ stays bounded."""

import math
from collections.abc import Iterator

from hpgsrn.numerics.arithmetic import Number

from ...harness.claim import claim, given, known
from ...harness.comparison import Comparison, at_most, fact
from ...harness.runs.audit import Audit
from ...harness.sources import STEPS
from ...recompute.ball import greatest
from ...recompute.point import length

_LOCAL_L = "L is a Lipschitz constant of ∇ψ on a ball that holds the last refused trial."


def _local_L(audit: Audit) -> Number:
    """A trial at μ is no worse than x for the prox, so μt²/2 ≤ ‖∇ψ‖t + λg(x) at its distance t."""
    here, mu = audit.here, audit.step.mu_bar / audit.p.tau
    slope = length(here.gradient)
    radius = (slope + (slope**2 + 2 * mu * here.penalty) ** 0.5) / mu
    return known(here.L(radius), "∇f has no known Lipschitz constant")


@claim("remark-3.1", STEPS, given=f"The search backtracked. {_LOCAL_L}")
def backtracking_ends(audit: Audit) -> Iterator[Comparison]:
    """The line search ends."""
    step, p = audit.step, audit.p
    given(step.backtracks, "no backtracking")
    most = max(0, math.ceil(math.log((_local_L(audit) + p.alpha) / step.mu, p.tau)))
    yield at_most("backtracks ≤ ⌈log_τ̃((L+α̃)/μ)⌉₊", step.backtracks, most)


@claim(
    "remark-3.2",
    STEPS,
    "λmin(G) ≥ (b₁−1)ζ + b₂‖r‖^σ, d is a descent direction, and S is not empty.",
    "A Newton step.",
)
def newton_step_is_well_defined(audit: Audit) -> Iterator[Comparison]:
    """The Newton step is well defined."""
    newton = audit.newton
    bound = newton.zeta * (audit.p.b1 - 1) + newton.damping
    yield at_most("(b₁−1)ζ + b₂‖r‖^σ ≤ λmin(G)", bound, newton.lowest + newton.shift)
    if not newton.descent > 0:
        yield fact("d is a descent direction", newton.descent >= 0)
    yield fact("S is not empty", len(newton.record.S) > 0)


@claim("lemma-3.3", STEPS, given=_LOCAL_L)
def objective_never_rises(audit: Audit) -> Iterator[Comparison]:
    """Monotone decrease, bounded iterates and bounded μ̄."""
    infimum, p = audit.model.loss.infimum, audit.p
    yield at_most("F(x⁺) ≤ F(x)", audit.after.F, audit.here.F)
    yield at_most("F(x̄) ≤ F(x)", audit.bar.F, audit.here.F)
    if infimum is not None:
        penalty = audit.after.rounded(audit.after.penalty)
        yield at_most("λ‖x⁺‖_q^q ≤ F(x⁰) − c_f", penalty, audit.run.F0 - infimum)
    if audit.step.mu_bar > audit.step.mu:
        bound = p.tau * (_local_L(audit) + p.alpha)
        yield at_most("μ̄ ≤ τ̃(L+α̃) after backtracking", audit.mu_bar, bound)


@claim("lemma-3.3-printed", STEPS)
def iterates_stay_in_the_level_set(audit: Audit) -> Iterator[Comparison]:
    """The level set and the bound L̃, as printed."""
    yield at_most("F(x⁺), F(x̄) ≤ F(x⁰)", greatest(audit.after.F, audit.bar.F), audit.run.F0)
    yield at_most("μ̄ ≤ L̃", audit.mu_bar, audit.printed.L_tilde)
