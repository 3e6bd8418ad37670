"""The curvature bound (Lemma 3.5 (ii)): the prox's objective is never flat at its minimiser.

Each step of Algorithm 3.2 finds a proximal gradient point x̄ from x, with the step size 1/μ̄.
At an entry of size t, the function that x̄ minimises has the second derivative

    ω(t) = μ̄ − λq(1 − q)t^(q−2).

Write |x|min for the least size of a nonzero entry, and ω̄ = ω(|x̄|min). The lemma says that ω̄ ≥ ϖ
for some ϖ > 0 that serves the whole run. With our sharper constants, for a loss f ≥ 0,

    ω̄ ≥ (1 − q/2)μ̄ ≥ ϖ = λ(1 − q)(2 − q)M^(q−2),   where M = (F(x⁰)/λ)^(1/q).

The test (S3) allows a Newton step only if ω(|x|min) ≥ ω̄/2, so there x has half of that curvature.
Both multiples of μ̄ are the best possible.
"""

import numpy as np
import pytest
from hypothesis import assume, example, given, target
from hypothesis import strategies as st

from hpgsrn import LeastSquares, Problem
from theory_tests.support import ROUNDING, FiniteRun, counted, long_run, runs, smallest


def omega(run, step, x):
    lam, q = run.lam, run.q
    return step.mu_bar - lam * q * (1 - q) * smallest(x) ** (q - 2)


def edge(q):
    """If |x̄|min = ν, then (S3) holds just when |x|min is at least this multiple of ν."""
    return (2 * q / (2 + q)) ** (1 / (2 - q))


@st.composite
def runs_near_both_bounds(draw):
    """x̄ has 1 to 5 entries just over ν = 1, and x is near the edge. So b has to be solved for."""
    q = draw(st.sampled_from([0.5, 0.1, 0.3, 2 / 3, 0.9]))
    sizes = st.sampled_from([1.1, 1.01, 1.000001])
    factors = st.sampled_from([1.001, 1.1, 1.5, 0.999, 0.5])
    entry = st.tuples(st.sampled_from([1, -1]), sizes, factors)
    sign, size, factor = np.transpose(draw(st.lists(entry, min_size=1, max_size=5)))
    A = np.eye(len(sign)) + draw(st.integers(-9, 9)) / 10 * np.eye(len(sign), k=1)
    mu = draw(st.integers(4, 20))  # ‖A‖² is under 4, so the first trial is accepted.
    lam = mu / (2 - 2 * q)

    x_bar, x = sign * size, np.round(sign * size.min() * edge(q) * factor, 9)
    slope = mu * (x - x_bar) - lam * q * size**q / x_bar
    b = np.round(A @ x - np.linalg.solve(A.T, slope), 9)
    return FiniteRun(Problem(A, LeastSquares(b), lam, q), x, mu=mu, max_steps=2)


def scalar_step(x, y, lam=1, q=0.5):
    """One step from x, with μ̄ = 2, on data such that x̄ is the prox of y."""
    return FiniteRun(Problem([[1]], LeastSquares([2 * y - x]), lam, q), [x], mu=2, max_steps=1)


@counted(share=0.5)
@given(runs(max_steps=4) | runs_near_both_bounds())
@example(scalar_step(x=1, y=0.95))  # The prox's threshold is 0.945.
@example(scalar_step(x=0.01, y=1.5))  # The signs agree, but ω is negative at x.
# The first entry falls just short of the threshold. The prox must pass over a local minimiser.
@example(FiniteRun(Problem(np.eye(2), LeastSquares([0.88, 2]), lam=1), [1, 1], mu=2, max_steps=1))
# The line search has to raise μ from 1 to 100.
@example(FiniteRun(Problem([[10]], LeastSquares([1]), lam=0.1), [0.2], mu=1, max_steps=1))
@example(long_run())
def test_the_curvature_is_bounded_below(run):
    steps = [step for step in run.steps() if any(step.x_bar)]
    assume(steps)

    lam, q = run.lam, run.q
    M = (run.F(run.x0) / lam) ** (1 / q)
    varpi = lam * (1 - q) * (2 - q) * M ** (q - 2)
    ratios, ratios_at_x = [], [0]
    for step in steps:
        omega_bar = omega(run, step, step.x_bar)
        bound = (1 - q / 2) * step.mu_bar
        rounding = ROUNDING * step.mu_bar

        assert omega_bar >= bound - rounding
        assert bound >= varpi - rounding
        if step.kind == "newton":
            assert omega(run, step, step.x) >= bound / 2 - rounding
            ratios_at_x.append(bound / 2 / omega(run, step, step.x))
        ratios.append(bound / omega_bar)
    target(float(max(ratios)), label="at x̄")
    target(float(max(ratios_at_x)), label="at x")


@counted(share=0.25)
@given(lam=st.floats(0.01, 100), q=st.floats(0.05, 0.95))
@example(lam=1, q=0.5)
@example(lam=1, q=0.9)
def test_both_bounds_are_attained(lam, q):
    """Put x̄ where the prox jumps from 0, and x on either side of where (S3) changes its mind."""
    nu = (lam * (1 - q)) ** (1 / (2 - q))
    y = nu * (2 - q) / (2 - 2 * q) * (1 + 1e-12)
    below = scalar_step(edge(q) * nu * (1 - 1e-9), y, lam, q)
    above = scalar_step(edge(q) * nu * (1 + 1e-9), y, lam, q)
    (pg,), (newton,) = below.steps(), above.steps()

    assert (pg.kind, newton.kind) == ("pg", "newton")
    # A relative change of 1e-9 in t moves ω(t) by less than 2e-9·μ̄.
    bound = (1 - q / 2) * newton.mu_bar
    assert omega(above, newton, newton.x_bar) == pytest.approx(bound, rel=1e-8)
    assert omega(above, newton, newton.x) == pytest.approx(bound / 2, rel=1e-8)
