"""That the reference's steps are those of Algorithms 3.1 and 3.2, by our own recomputation."""

from collections.abc import Iterator

import numpy as np

from hpgsrn.numerics.arithmetic import Number
from hpgsrn.numerics.newton_system import CG_TOLERANCE

from ...cases.building import problem_of, steps_of
from ...cases.fixed import RARE_RUNS
from ...harness.claim import WITNESS, Case, claim
from ...harness.comparison import Comparison, at_most, equal, fact
from ...harness.runs.audit import Audit
from ...harness.sources import STEPS
from ...recompute.ball import Ball, surely_below
from ...recompute.minimiser import exact_prox, tie_point
from ...recompute.point import Point, length


def _trial(audit: Audit, mu: Number) -> tuple[Point, Number] | None:
    """The prox step at μ and a bound on its error, or None if an entry is within that of a tie."""
    model = audit.model
    y, error = audit.here.forward(mu)
    threshold = tie_point(model.lam / mu, model.q)
    is_near_a_tie = abs(abs(y) - threshold) <= error + threshold * model.eps * 2**12
    if is_near_a_tie.any():
        return None
    x = exact_prox(y, model.lam / mu, model.q)
    return model.at(x), 2 * length(error[x != 0])


def _sides_of_test(audit: Audit, trial: Point, error: Number) -> tuple[Ball, Ball]:
    distance = audit.here.rounded(length(trial.x - audit.here.x)) + Ball(0, error)
    F_trial = trial.F + Ball(0, trial.r_norm.high * error if error else 0)
    return F_trial, audit.here.F - distance**2 * (audit.p.alpha / 2)


@claim(
    "algorithm-3.1",
    STEPS,
    "x̄ is the prox step at the first μ̄ = τ̃^l μ for which F(x̄) ≤ F(x) − α̃‖x̄ − x‖²/2.",
    about_code=True,
)
def line_search_is_as_printed(audit: Audit) -> Iterator[Comparison]:
    """Our line search is the printed one."""
    step, p = audit.step, audit.p
    grown = audit.here.rounded(step.mu * p.tau**step.backtracks)
    yield equal("μ̄, τ̃^l μ", step.mu_bar, grown, within=grown.radius * step.backtracks)
    if found := _trial(audit, step.mu_bar):
        ours, error = found
        yield fact("x̄ is the prox step", length(ours.x - step.x_bar) <= 2 * error)
    yield at_most("F(x̄) ≤ its target", *_sides_of_test(audit, audit.bar, 0))
    if step.backtracks and (found := _trial(audit, step.mu_bar / p.tau)):
        F_trial, target = _sides_of_test(audit, *found)
        yield at_most("the target ≤ F at the trial before", target, F_trial)


@claim(
    "algorithm-3.2",
    STEPS,
    "(S1) to (S3): μ_k is in range, the run stops iff x̄ = x, and (3.3) decides the kind of step.",
    about_code=True,
)
def switch_is_as_printed(audit: Audit) -> Iterator[Comparison]:
    """Our choice between the two steps is the printed one."""
    step, here, before = audit.step, audit.here, audit.previous
    yield fact("k counts the steps", step.k == (before.k + 1 if before else 0))
    yield fact("μ_k is in range", audit.p.mu_min <= step.mu <= audit.p.mu_max)
    yield equal("the method's F(x), and the check's", step.objective, here.F)
    yield fact(
        "∇ψ(x) is the check's", (abs(step.gradient - here.gradient) <= here.gradient_error).all()
    )
    stays = np.array_equal(step.x, step.x_bar)
    stops = step.kind == "stop"
    yield fact("(S2) stops iff x̄ = x", stops == stays)
    if step.kind != "stop":
        yield equal("the method's ω̄, and the check's", step.omega_bar, audit.omega_bar)
    if step.kind == "newton":
        yield fact(
            "a Newton step has equal signs, and its record", audit.same_signs and step.newton
        )
        yield at_most("ω̄/2 ≤ ω on a Newton step", audit.omega_bar / 2, audit.omega)
        return
    yield fact("the next iterate is x̄", np.array_equal(step.x_next, step.x_bar))
    if step.kind == "pg" and audit.same_signs:
        yield at_most("ω ≤ ω̄/2 on a PG step with equal signs", audit.omega, audit.omega_bar / 2)


@claim(
    "algorithm-3.2-newton",
    STEPS,
    "(S4) to (S6): Gd = −r, m is the smallest integer that passes (3.4), and x⁺ = x + β^m d.",
    "A Newton step. From |S| = 500 on, ‖Gd + r‖ ≤ 1e-6·‖r‖ will do, and ζ may be Lanczos's "
    "estimate from above, or Weyl's bound.",
    about_code=True,
)
def newton_step_is_as_printed(audit: Audit) -> Iterator[Comparison]:
    """Our Newton step is the printed one."""
    newton = audit.newton
    here, p, record = audit.here, audit.p, newton.record
    yield fact("S and u are x's", list(record.S) == list(here.S) and (record.u == here.u).all())
    yield fact("r is the check's", (abs(record.r - here.r) <= here.r_error).all())
    if newton.inexact:
        estimate = newton.zeta + Ball(0, 2 * CG_TOLERANCE * abs(newton.lowest).high)
        is_weyls = record.zeta >= here.rounded(here.concavity.max())
        yield fact("ζ is ours, or a bound on it", record.zeta == estimate or is_weyls)
        shift = newton.damping + p.b1 * record.zeta
        was_raised = record.xi >= shift + here.concavity.max()  # Where CG could not finish.
        yield fact("the shift in G is b₁ζ + b₂‖r‖^σ", record.xi == shift or was_raised)
    else:
        yield fact("H is the check's", abs(record.H - here.H).max() <= here.H_error)
        yield equal("the method's ζ, and the check's", record.zeta, newton.zeta)
        yield equal("the method's shift in G, and the check's", record.xi, newton.xi)
    misfit = length(here.H_times(record.d) + record.d * record.xi + here.r)
    yield fact("Gd = −r", misfit <= newton.solve_error)
    yield fact("α = β^m with m ≥ 0", record.m >= 0 and record.alpha == p.beta**record.m)

    def sides_of_test(alpha: Number) -> tuple[Point, Ball]:
        x = here.x.copy()
        x[here.S] += record.d * alpha
        slope = Ball(here.r @ record.d, here.r_error @ abs(record.d))
        return audit.model.at(x), here.F + slope * (p.rho * alpha)

    taken, target = sides_of_test(record.alpha)
    yield fact("x⁺ = x + αd", np.array_equal(taken.x, audit.step.x_next))
    yield at_most("F(x⁺) ≤ its target", audit.after.F, target)
    if record.m:
        refused, target = sides_of_test(p.beta ** (record.m - 1))
        yield at_most("the target ≤ F at the trial before", target, refused.F)


@claim(
    "algorithm-3.2-rare-branches",
    WITNESS,
    "A Newton step can flip a sign, and the second condition of (3.3) can fail alone.",
)
def rare_branches_exist(_: Case) -> Iterator[Comparison]:
    """The rare branches can be reached."""
    flip, alone = (
        next(steps_of(case, problem_of(case)))
        for case in (RARE_RUNS["sign flip"], RARE_RUNS["second condition alone fails"])
    )
    # At x = 1, r = 4 + 1/2 and H = 1 − 1/4.
    yield equal("x¹, 1 − r/(H + √r)", flip.x_next[0], 1 - 4.5 / (0.75 + 4.5**0.5), within=1e-14)
    yield fact("the sign flips", flip.kind == "newton" and surely_below(flip.x_next[0], 0))
    yield fact("equal signs, yet a PG step", alone.kind == "pg" and alone.x_bar[0] > 0)
