"""Monotone decrease (Lemmas 3.3 and 4.3): every step lowers F, and by a known amount.

Each step of Algorithm 3.2 finds a proximal gradient point x̄ from x, with the step size 1/μ̄, at
the distance D = ‖x − x̄‖. It goes on to x⁺, which is x̄ or the end of a Newton step. The lemmas say
that F(x) − F(x⁺) is at least a fixed multiple of D². In explicit form,

    F(x) − F(x̄)  ≥ α̃D²/2                            on every step,
    F(x) − F(x⁺) ≥ −ϱα⟨r, d⟩ ≥ ϱα(3ω̄D/4)²/λmax(G)   on a Newton step.

Here α̃ and ϱ are parameters, r is the gradient of F on the support of x, and the Newton step is αd,
where Gd = −r. The curvature ω̄ is at least (1 − q/2)μ̄, and the length α cannot fade (Lemma 4.2).
"""

from dataclasses import replace

import numpy as np
from hypothesis import assume, example, given, target
from hypothesis import strategies as st

from hpgsrn import LeastSquares, Parameters, Problem
from theory_tests.support import (
    ROUNDING,
    FiniteRun,
    counted,
    distance,
    long_run,
    mp,
    runs,
    smallest,
)


def jump_to_zero(lam, alpha):
    """F(t) = t²/2 + λ√|t| from t = 1. The first trial is 0, where F is lower by 1/2 + λ."""
    return FiniteRun(
        Problem([[1]], LeastSquares([0]), lam), [1], Parameters(alpha=alpha), mu=1, max_steps=1
    )


def with_alpha_near_the_limit(run, factor):
    """Multiply by `factor` the largest α̃ under which the run's first x̄ would be accepted."""
    for step in replace(run, max_steps=1).steps():
        gain = 2 * (run.F(step.x) - run.F(step.x_bar)) / distance(step.x, step.x_bar) ** 2
        if gain > 0:
            alpha = float(mp.nstr(gain * factor, 6))
            return replace(run, parameters=replace(run.parameters, alpha=alpha))
    return run


factors = st.sampled_from([0.9, 0.999, 1.001, 1.1])


@counted(share=0.5)
@given(runs(max_steps=2) | st.builds(with_alpha_near_the_limit, runs(max_steps=1), factors))
@example(jump_to_zero(lam=1, alpha=3 + 1e-9))  # The first trial falls short by a hair.
@example(long_run())
def test_the_proximal_gradient_point_lowers_F(run):
    steps = run.steps()
    assume(steps)

    ratios = []
    for step in steps:
        decrease = run.F(step.x) - run.F(step.x_bar)
        promised = run.parameters.alpha * distance(step.x, step.x_bar) ** 2 / 2

        assert decrease >= promised - ROUNDING * run.F(step.x)
        if step.kind == "pg":
            assert run.F(step.x) - run.F(step.x_next) >= promised - ROUNDING * run.F(step.x)
        ratios.append(promised / decrease)
    target(float(max(ratios)))


@counted(share=0.25)
@given(lam=st.floats(0.01, 100))
@example(lam=1)
def test_that_decrease_is_attained(lam):
    run = jump_to_zero(lam, alpha=(1 + 2 * lam) * (1 - 1e-9))
    (step,) = run.steps()

    decrease = run.F(step.x) - run.F(step.x_next)
    promised = run.parameters.alpha * distance(step.x, step.x_bar) ** 2 / 2
    assert promised <= decrease <= promised * (1 + 2e-9)


@counted(share=0.5)
@given(runs(max_steps=5))
# The whole step crosses 0 and lowers F, but by less than ϱ asks.
@example(FiniteRun(Problem([[1]], LeastSquares([-3]), lam=1), [1], Parameters(rho=0.49), mu=10))
@example(long_run())
@example(long_run(digits=None))
def test_a_newton_step_lowers_F(run):
    steps = [step for step in run.steps() if step.kind == "newton"]
    assume(steps)

    rho, beta = run.parameters.rho, run.parameters.beta
    L = run.problem.loss.lipschitz * np.sum(run.problem.A**2)
    ratios = []
    for step in steps:
        r, d, alpha = run.gradient(step.x), step.newton.d, step.newton.alpha
        decrease = run.F(step.x) - run.F(step.x_next)
        promised = -rho * alpha * mp.fdot(r, d)
        D, omega_bar = distance(step.x, step.x_bar), (1 - run.q / 2) * step.mu_bar
        lambda_max = np.linalg.norm(step.newton.G.astype(float), 2)

        assert decrease >= promised - ROUNDING * run.F(step.x)
        # The best constant exceeds 3/4 by 4%, which leaves room for λmax in float64.
        assert promised >= rho * alpha * (3 * omega_bar * D / 4) ** 2 / lambda_max
        # Until a sign changes the penalty is concave, so F curves by at most L along d.
        surely_accepted = min(smallest(step.x) / mp.norm(d), -mp.fdot(r, d) / (L * mp.fdot(d, d)))
        assert alpha >= min(1, beta * surely_accepted)
        ratios.append(promised / decrease)
    target(float(max(ratios)))
